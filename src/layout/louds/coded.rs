//! Huffman-coded strings, read where they lie.
//!
//! The strings follow each other in one stream of bits. A code stands for up to
//! 16 bytes, and says whether the string ends with them. To reach a string, look
//! up the nearest indexed one before it and step over the rest, several codes at
//! a time. A *position* here is a bit of the file.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::alphabet::{Alphabet, MAX_SYMBOL_LEN};
use super::symbol_decoder::{Symbol, SymbolDecoder};
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, Key, Monotone, bits_from, low_bits, peek_bits, prefetch_bit, with_window};
use crate::huffman::CodeTable;

const MAX_SHIFT: u8 = 8;

/// The start of a string, with its first symbol decoded.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) position: u64,
    symbol: Symbol,
}

pub(super) struct CodedStrings {
    stream: Range<u64>,
    decoder: SymbolDecoder,
    /// Where one string in `2^shift` starts in the stream.
    index: Monotone,
    shift: u32,
    code_lengths: Range<usize>,
    symbols: Range<usize>,
}

impl CodedStrings {
    /// Finds `count` strings; `None` unless their parts fill their ranges.
    pub(super) fn open(
        file: &[u8],
        [stream, at, code_lengths, symbols]: [Range<usize>; 4],
        count: u64,
        shift: u8,
    ) -> Option<Self> {
        let shift: u32 = Some(shift).filter(|&shift| shift <= MAX_SHIFT)?.into();
        let index = Monotone::open(file, at.start, count.div_ceil(1 << shift))?;
        let alphabet = Alphabet::read(&file[code_lengths.clone()], symbols.len())?;
        let fits = index.end() == at.end && alphabet.sizes.is_empty() == (count == 0);
        fits.then_some(Self {
            stream: stream.start as u64 * 8..stream.end as u64 * 8,
            decoder: SymbolDecoder::new(&alphabet, &file[symbols.clone()])?,
            index,
            shift,
            code_lengths,
            symbols,
        })
    }

    /// The position of the string with this `number`.
    #[inline(always)]
    pub(super) fn locate(&self, file: &[u8], number: u64) -> u64 {
        let indexed = self.indexed(file, number >> self.shift);
        self.skip(file, indexed, low_bits(number, self.shift) as u32)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, file: &[u8], number: u64) {
        prefetch_bit(file, self.indexed(file, number >> self.shift));
    }

    /// Appends the string at `position` to `term`, and returns the position of the next.
    ///
    /// `None` if the term grows too long, which only damage can cause.
    #[inline(always)]
    pub(super) fn append(&self, file: &[u8], mut position: u64, term: &mut Vec<u8>) -> Option<u64> {
        loop {
            let symbol = self.symbol(file, position);
            let padded = with_window(file, self.bytes_of(symbol), |bytes| *bytes);
            push(term, padded, symbol.size)?;
            position += u64::from(symbol.code_len);
            if symbol.is_last {
                return Some(position);
            }
        }
    }

    #[inline(always)]
    pub(super) fn start_at(&self, file: &[u8], position: u64) -> Start {
        Start {
            position,
            symbol: self.symbol(file, position),
        }
    }

    /// Where the string at `start` ends in `key`, if it is there from `at` on.
    #[inline(always)]
    pub(super) fn strip(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        mut start: Start,
        key: &Key,
        mut at: usize,
    ) -> Option<usize> {
        loop {
            let Start { position, symbol } = start;
            let padded: [u8; MAX_SYMBOL_LEN] =
                with_window(file, self.bytes_of(symbol), |bytes| *bytes);
            let same = cpu.common_prefix(key.chunk_at(at), &padded, symbol.size);
            at += usize::from(symbol.size);
            if same < symbol.size.into() || at > key.bytes.len() {
                return None;
            } else if symbol.is_last {
                return Some(at);
            }
            start = self.start_at(file, position + u64::from(symbol.code_len));
        }
    }

    /// Among strings with rising first bytes, the number and start of the first that starts with
    /// `byte` or more. `known` is the position of `numbers.start`.
    #[inline(always)]
    pub(super) fn find(
        &self,
        file: &[u8],
        numbers: Range<u64>,
        known: Option<u64>,
        byte: u8,
    ) -> Option<(u64, Start)> {
        // Indexed strings can be read at once, so bisect those, and scan from the best.
        let first_block = numbers.start >> self.shift;
        let mut block = first_block;
        if numbers.end > numbers.start + 4 {
            let mut blocks = ((numbers.end - 1) >> self.shift) - first_block + 1;
            while blocks > 1 {
                let middle = block + blocks / 2;
                let first_byte = self.symbol(file, self.indexed(file, middle)).first_byte;
                block = select_unpredictable(first_byte <= byte, middle, block);
                blocks -= blocks / 2;
            }
        }
        let start = numbers.start.max(block << self.shift);
        let mut position = match known {
            Some(position) if block == first_block => position,
            _ => self.locate(file, start),
        };
        // One loop over symbols, as a second for the rest of a string would be mispredicted.
        // Within a string, `least` is more than any byte.
        let (mut number, mut least) = (start, u32::from(byte));
        let mut bits = bits_from(file, position)?;
        while number < numbers.end {
            let symbol = self.decoder.symbol(bits);
            if u32::from(symbol.first_byte) >= least {
                return Some((number, Start { position, symbol }));
            }
            // A load from before this code has the next one too, and need not wait for the table.
            bits = bits_from(file, position)? >> symbol.code_len;
            position += u64::from(symbol.code_len);
            number += u64::from(symbol.is_last);
            least = select_unpredictable(symbol.is_last, byte.into(), u32::MAX);
        }
        None
    }

    /// Whether `count` strings fill the stream, each where the index says.
    pub(super) fn is_consistent(&self, file: &[u8], count: u64) -> bool {
        let stream = &file[(self.stream.start / 8) as usize..(self.stream.end / 8) as usize];
        let mut starts = self.decoder.starts(stream);
        let indexed = starts.clone().take(count as usize).step_by(1 << self.shift);
        let padding = starts
            .nth(count as usize)
            .map(|end| self.stream.start + end..self.stream.end);
        self.index.holds(file, indexed)
            && padding.is_some_and(|Range { start, end }| {
                end - start < 8 && low_bits(peek_bits(file, start), (end - start) as u32) == 0
            })
    }

    pub(super) fn code_table(&self, file: &[u8]) -> Option<CodeTable> {
        let symbols = &file[self.symbols.clone()];
        Alphabet::read(&file[self.code_lengths.clone()], symbols.len())?.listing(symbols)
    }

    #[inline(always)]
    fn indexed(&self, file: &[u8], block: u64) -> u64 {
        self.stream.start + self.index.get(file, block)
    }

    #[inline(always)]
    fn symbol(&self, file: &[u8], position: u64) -> Symbol {
        self.decoder.symbol(peek_bits(file, position))
    }

    /// Where the bytes of `symbol` are in the file.
    #[inline(always)]
    fn bytes_of(&self, symbol: Symbol) -> usize {
        self.symbols.start + symbol.offset as usize
    }

    /// The position after so many `strings` from `position`.
    #[inline(always)]
    fn skip(&self, file: &[u8], mut position: u64, mut strings: u32) -> u64 {
        while position < self.stream.end {
            // One load has the bits for three strides.
            let mut bits = peek_bits(file, position);
            for _ in 0..3 {
                let stride = self.decoder.stride(bits);
                if u32::from(stride.strings) >= strings {
                    return position + u64::from(stride.bits_of(strings));
                }
                strings -= u32::from(stride.strings);
                position += u64::from(stride.bits);
                bits >>= stride.bits;
            }
        }
        position
    }
}

/// Appends the first `size` of `padded`, unless that makes `term` too long.
#[inline(always)]
fn push(term: &mut Vec<u8>, padded: [u8; MAX_SYMBOL_LEN], size: u8) -> Option<()> {
    let len = Some(term.len() + usize::from(size)).filter(|&len| len <= MAX_TERM_LEN)?;
    // A copy of fixed width is one instruction, but is no reason to allocate.
    if term.capacity() - term.len() >= MAX_SYMBOL_LEN {
        term.extend_from_slice(&padded);
        term.truncate(len);
    } else {
        term.extend(padded.into_iter().take(size.into()));
    }
    Some(())
}
