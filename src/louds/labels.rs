//! Reading labels where they lie.
//!
//! The labels of nodes 1, 2, 3... follow each other, as bytes or as Huffman
//! codes. A code stands for up to 16 bytes and says whether the label ends with
//! them. To reach a coded label, look up the nearest indexed one before it and
//! step over the rest, several codes at a time.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::alphabet::{Alphabet, MAX_SYMBOL_LEN};
use super::symbol_decoder::SymbolDecoder;
use super::{LABEL_TABLES, LABELS, Parameters, open_sections};
use crate::bits::{Cpu, Monotone, load_u64, low_bits};
use crate::format::Contents;
use crate::huffman::CodeTable;
use crate::{Coding, MAX_TERM_LEN, Result};

const MAX_SHIFT: u8 = 8;

/// A *position* here is a place in the section: a byte if plain, otherwise a bit.
pub(super) struct Labels {
    section: Range<usize>,
    coded: Option<Coded>,
}

struct Coded {
    decoder: SymbolDecoder,
    /// The position of one label in `2^shift`.
    index: Monotone,
    shift: u32,
    code_lengths: Range<usize>,
    symbols: Range<usize>,
}

/// The bytes of one symbol, as a place in the file.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    start: usize,
    len: usize,
    pub(super) ends_label: bool,
    /// The position after its code.
    pub(super) next: u64,
}

impl Piece {
    #[inline(always)]
    pub(super) fn bytes(self, file: &[u8]) -> &[u8] {
        file.get(self.start..self.start + self.len)
            .unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn first_byte(self, file: &[u8]) -> u8 {
        file.get(self.start).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn append_to(self, file: &[u8], term: &mut Vec<u8>) {
        let len = term.len();
        let padded = file.get(self.start..self.start + MAX_SYMBOL_LEN);
        // A copy of fixed width is one instruction, but is no reason to allocate.
        match padded.filter(|_| term.capacity() - len >= MAX_SYMBOL_LEN) {
            Some(padded) => {
                term.extend_from_slice(padded);
                term.truncate(len + self.len);
            }
            None => term.extend_from_slice(self.bytes(file)),
        }
    }
}

impl Labels {
    /// `parameters.nodes` must be known to fit the file.
    pub(super) fn open(file: &[u8], contents: &Contents, parameters: &Parameters) -> Result<Self> {
        let (labels, shift) = (parameters.nodes - 1, parameters.label_shift);
        let is_plain = contents.header.coding == Coding::Plain;
        let section = open_sections(contents, [LABELS], |[section]| {
            let len = section.len() as u64;
            let fits = if is_plain {
                len == labels && shift == 0
            } else {
                len * 8 >= labels
            };
            (fits && shift <= MAX_SHIFT).then_some(section)
        })?;
        let open_tables = |[at, code_lengths, symbols]: [Range<usize>; 3]| {
            let index = Monotone::open(file, at.start, labels.div_ceil(1 << shift))?;
            let alphabet = Alphabet::read(&file[code_lengths.clone()], symbols.len())?;
            let fits = index.end() == at.end && alphabet.sizes.is_empty() == (labels == 0);
            fits.then_some(Coded {
                decoder: SymbolDecoder::new(&alphabet)?,
                index,
                shift: shift.into(),
                code_lengths,
                symbols,
            })
        };
        let coded = (!is_plain).then(|| open_sections(contents, LABEL_TABLES, open_tables));
        let coded = coded.transpose()?;
        Ok(Self { section, coded })
    }

    /// The position of the label of `node`, which is not the root.
    #[inline(always)]
    pub(super) fn locate(&self, cpu: impl Cpu, file: &[u8], node: u64) -> u64 {
        let label = node - 1;
        let Some(coded) = &self.coded else {
            return label;
        };
        let indexed = coded.index.get(file, label >> coded.shift);
        self.skip(
            cpu,
            file,
            coded,
            indexed,
            low_bits(label, coded.shift) as u32,
        )
    }

    /// The symbol at `position`.
    #[inline(always)]
    pub(super) fn piece(&self, file: &[u8], position: u64) -> Piece {
        let Some(coded) = &self.coded else {
            return Piece {
                start: self.section.start + position as usize,
                len: 1,
                ends_label: true,
                next: position + 1,
            };
        };
        let symbol = coded.decoder.symbol(self.peek(file, position));
        Piece {
            start: coded.symbols.start + symbol.offset(),
            len: symbol.size(),
            ends_label: symbol.ends_label(),
            next: position + u64::from(symbol.code_len()),
        }
    }

    /// Appends the label at `position` to `term`, and returns the position of the next.
    ///
    /// `None` if the term grows too long, which only damage can cause.
    #[inline(always)]
    pub(super) fn append(&self, file: &[u8], mut position: u64, term: &mut Vec<u8>) -> Option<u64> {
        loop {
            let piece = self.piece(file, position);
            if term.len() + piece.len > MAX_TERM_LEN {
                return None;
            }
            piece.append_to(file, term);
            position = piece.next;
            if piece.ends_label {
                return Some(position);
            }
        }
    }

    /// The first of `siblings` whose label starts with `byte` or a greater one, with
    /// that label's position and first symbol. `known` is the first sibling's position.
    #[inline(always)]
    pub(super) fn find(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        siblings: Range<u64>,
        known: Option<u64>,
        byte: u8,
    ) -> Option<(u64, u64, Piece)> {
        if siblings.is_empty() {
            return None;
        }
        let Some(coded) = &self.coded else {
            let start = self.section.start + siblings.start as usize - 1;
            let labels = file.get(start..start + (siblings.end - siblings.start) as usize)?;
            let node = siblings.start + labels.partition_point(|&label| label < byte) as u64;
            return (node < siblings.end).then(|| (node, node - 1, self.piece(file, node - 1)));
        };

        // Indexed labels can be read at once, so bisect those, and scan from the best.
        let first_block = (siblings.start - 1) >> coded.shift;
        let mut block = first_block;
        let mut blocks = ((siblings.end - 2) >> coded.shift) - first_block + 1;
        while blocks > 1 {
            let middle = block + blocks / 2;
            let first = self
                .piece(file, coded.index.get(file, middle))
                .first_byte(file);
            block = select_unpredictable(first <= byte, middle, block);
            blocks -= blocks / 2;
        }
        let start = siblings.start.max((block << coded.shift) + 1);
        let mut position = match known {
            Some(position) if block == first_block => position,
            _ => self.locate(cpu, file, start),
        };
        for node in start..siblings.end {
            let piece = self.piece(file, position);
            if piece.first_byte(file) >= byte {
                return Some((node, position, piece));
            }
            position = self.skip(cpu, file, coded, piece.next, (!piece.ends_label).into());
        }
        None
    }

    /// Whether the index has the label of `node` at `position`, if it has it at all.
    pub(super) fn agrees_with_index(&self, file: &[u8], node: u64, position: u64) -> bool {
        self.coded.as_ref().is_none_or(|coded| {
            let label = node - 1;
            low_bits(label, coded.shift) != 0
                || coded.index.get(file, label >> coded.shift) == position
        })
    }

    /// Whether the section holds nothing but padding from `position` on.
    pub(super) fn ends_at(&self, file: &[u8], position: u64) -> bool {
        let bit = if self.coded.is_some() {
            position
        } else {
            position * 8
        };
        bit.div_ceil(8) == self.section.len() as u64
            && load_u64(&file[self.section.clone()], (bit / 8) as usize) >> (bit % 8) == 0
    }

    pub(super) fn code_table(&self, file: &[u8]) -> Option<CodeTable> {
        let coded = self.coded.as_ref()?;
        let symbols = &file[coded.symbols.clone()];
        Alphabet::read(&file[coded.code_lengths.clone()], symbols.len())?.listing(symbols)
    }

    /// The position after so many `labels` from `position`.
    #[inline(always)]
    fn skip(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        coded: &Coded,
        mut position: u64,
        mut labels: u32,
    ) -> u64 {
        while labels > 0 && position / 8 < self.section.len() as u64 {
            // One load has the bits for three strides.
            let mut bits = self.peek(file, position);
            for _ in 0..3 {
                let stride = coded.decoder.stride(bits);
                if u32::from(stride.labels) >= labels {
                    return position + u64::from(stride.bits_of(cpu, labels));
                }
                labels -= u32::from(stride.labels);
                position += u64::from(stride.bits);
                bits >>= stride.bits;
            }
        }
        position
    }

    #[inline(always)]
    fn peek(&self, file: &[u8], position: u64) -> u64 {
        load_u64(
            file,
            self.section.start.wrapping_add((position / 8) as usize),
        ) >> (position % 8)
    }
}
