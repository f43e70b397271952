//! Huffman-coded strings, read where they lie.
//!
//! The strings follow each other in one stream of bits. A code stands for up to
//! 16 bytes, and says whether the string ends with them. To reach a string, look
//! up the nearest indexed one before it and step over the rest, several codes at
//! a time. A *position* here is a bit of the file.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::alphabet::{Alphabet, MAX_SYMBOL_LEN};
use super::key::Key;
use super::symbol_decoder::{Symbol, SymbolDecoder};
use crate::MAX_TERM_LEN;
use crate::bits::{BitReader, Cpu, Monotone, low_bits, peek_bits, peek_wide, prefetch_bit};
use crate::huffman::CodeTable;

const MAX_SHIFT: u8 = 8;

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
    pub(super) fn locate(&self, cpu: impl Cpu, file: &[u8], number: u64) -> u64 {
        let indexed = self.indexed(file, number >> self.shift);
        self.skip(cpu, file, indexed, low_bits(number, self.shift) as u32)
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
            let (start, len) = (self.symbols.start + symbol.offset as usize, term.len());
            if len + usize::from(symbol.size) > MAX_TERM_LEN {
                return None;
            }
            // A copy of fixed width is one instruction, but is no reason to allocate.
            match file.get(start..start + MAX_SYMBOL_LEN) {
                Some(padded) if term.capacity() - len >= MAX_SYMBOL_LEN => {
                    term.extend_from_slice(padded);
                    term.truncate(len + usize::from(symbol.size));
                }
                _ => term.extend_from_slice(self.bytes(file, symbol)?),
            }
            position += u64::from(symbol.code_len);
            if symbol.is_last {
                return Some(position);
            }
        }
    }

    /// What is left of `key` after the string at `position`, if it starts with that.
    #[inline(always)]
    pub(super) fn strip<'k>(
        &self,
        file: &[u8],
        mut position: u64,
        mut key: Key<'k>,
    ) -> Option<Key<'k>> {
        loop {
            let symbol = self.symbol(file, position);
            let start = (self.symbols.start as u64 + u64::from(symbol.offset)) * 8;
            key = key.strip(peek_wide(file, start), symbol.size)?;
            if symbol.is_last {
                return Some(key);
            }
            position += u64::from(symbol.code_len);
        }
    }

    /// Among strings with rising first bytes, the number and position of the first that starts with
    /// `byte` or more. `known` is the position of `numbers.start`.
    #[inline(always)]
    pub(super) fn find(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        numbers: Range<u64>,
        known: Option<u64>,
        byte: u8,
    ) -> Option<(u64, u64)> {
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
        let position = match known {
            Some(position) if block == first_block => position,
            _ => self.locate(cpu, file, start),
        };
        // One loop over symbols, as a second for the rest of a string would be mispredicted.
        let (mut reader, mut number, mut is_first) = (BitReader::new(file, position), start, true);
        while reader.position() < self.stream.end {
            let symbol = self.decoder.symbol(reader.peek());
            if is_first & ((symbol.first_byte >= byte) | (number == numbers.end)) {
                return (number < numbers.end).then_some((number, reader.position()));
            }
            reader.consume(symbol.code_len.into());
            reader.refill();
            (number, is_first) = (number + u64::from(symbol.is_last), symbol.is_last);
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

    #[inline(always)]
    fn bytes<'f>(&self, file: &'f [u8], symbol: Symbol) -> Option<&'f [u8]> {
        let start = self.symbols.start + symbol.offset as usize;
        file.get(start..start + usize::from(symbol.size))
    }

    /// The position after so many `strings` from `position`.
    #[inline(always)]
    fn skip(&self, cpu: impl Cpu, file: &[u8], mut position: u64, mut strings: u32) -> u64 {
        while strings > 0 && position < self.stream.end {
            // One load has the bits for three strides.
            let mut bits = peek_bits(file, position);
            for _ in 0..3 {
                let stride = self.decoder.stride(bits);
                if u32::from(stride.strings) >= strings {
                    return position + u64::from(stride.bits_of(cpu, strings));
                }
                strings -= u32::from(stride.strings);
                position += u64::from(stride.bits);
                bits >>= stride.bits;
            }
        }
        position
    }
}
