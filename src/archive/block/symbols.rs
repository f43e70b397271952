//! The table of a `multi` block, and decoding with it.
//!
//! The symbols are sorted and front-coded, and stored as four columns of bytes with a Huffman
//! table each: code lengths, bytes shared with the symbol before, bytes added, and those bytes.

use encoding_rs::UTF_8;

use super::bytes::{self, ByteCode};
use crate::archive::encoding;
use crate::bits::{BitReader, BitWriter, common_prefix};
use crate::huffman::{Decoder, printable};

/// Three codes of this length fit in one refill of a reader.
pub(super) const MAX_CODE_LEN: u8 = 16;
/// The bits that hold the number of symbols.
const COUNT_BITS: u32 = 16;
pub(super) const MAX_SYMBOL_LEN: usize = u8::MAX as usize;
/// Nearly every symbol is copied as this many bytes, whatever its length.
const SHORT: usize = 16;

/// Strings of 1 to 255 bytes, and the lengths of their codes.
#[derive(Default)]
pub(super) struct SymbolTable {
    text: Vec<u8>,
    /// For each symbol, `start << 8 | len`, where `start` is in `text`.
    spans: Vec<u32>,
    lengths: Vec<u8>,
}

impl SymbolTable {
    /// The table of a `huffman` block.
    pub(super) fn of_bytes(lengths: [u8; 256]) -> Self {
        let mut table = Self::default();
        for (byte, len) in (0..=u8::MAX).zip(lengths) {
            table.push(&[byte], len);
        }
        table
    }

    pub(super) fn push(&mut self, symbol: &[u8], code_len: u8) {
        self.spans
            .push((self.text.len() << 8 | symbol.len()) as u32);
        self.text.extend(symbol);
        self.lengths.push(code_len);
    }

    pub(super) fn lengths(&self) -> &[u8] {
        &self.lengths
    }

    /// The symbols for people to read. If most are UTF-16, those are decoded and marked `u"…"`.
    pub(super) fn printable(&self) -> impl Iterator<Item = String> {
        let is_units = |symbol: &[u8]| {
            let (units, rest) = symbol.as_chunks();
            rest.is_empty() && !units.contains(&[0, 0])
        };
        let units = self.symbols().filter(|symbol| is_units(symbol));
        let encoding = encoding::guess(&Vec::from_iter(units.flatten().copied()));
        self.symbols().map(move |symbol| {
            match encoding.decode_without_bom_handling_and_without_replacement(symbol) {
                Some(text) if encoding != UTF_8 && is_units(symbol) => {
                    format!("u{}", printable(text.as_bytes()))
                }
                _ => printable(symbol),
            }
        })
    }

    fn symbols(&self) -> impl Iterator<Item = &[u8]> {
        let spans = self.spans.iter().map(|&span| split(span));
        spans.map(|(start, len)| &self.text[start..][..len])
    }

    pub(super) fn write(&self, writer: &mut BitWriter) {
        let (mut shared, mut added, mut tails) = (Vec::new(), Vec::new(), Vec::new());
        let mut previous = &[][..];
        for symbol in self.symbols() {
            let common = common_prefix(previous, symbol);
            shared.push(common as u8);
            added.push((symbol.len() - common) as u8);
            tails.extend(&symbol[common..]);
            previous = symbol;
        }
        writer.write(self.spans.len() as u64, COUNT_BITS);
        for column in [&self.lengths, &shared, &added, &tails] {
            ByteCode::new(column).write(column, writer);
        }
    }

    /// Reads what [`write`](Self::write) wrote; `None` if it is damaged.
    pub(super) fn read(reader: &mut BitReader) -> Option<Self> {
        let count = reader.read(COUNT_BITS) as usize;
        let lengths = bytes::read(reader, count)?;
        let (shared, added) = (bytes::read(reader, count)?, bytes::read(reader, count)?);
        // Every symbol occurs in the block, so together they are no longer than it may be.
        let total: usize = shared.iter().chain(&added).map(|&n| usize::from(n)).sum();
        if count == 0 || total > super::MAX_BLOCK_LEN {
            return None;
        }
        let tails = bytes::read(reader, added.iter().map(|&n| usize::from(n)).sum())?;

        let (mut table, mut symbol, mut tails) = (Self::default(), Vec::new(), &tails[..]);
        for ((code_len, shared), added) in lengths.into_iter().zip(shared).zip(added) {
            let (shared, added) = (usize::from(shared), usize::from(added));
            let is_valid = shared <= symbol.len()
                && (1..=MAX_SYMBOL_LEN).contains(&(shared + added))
                && (1..=MAX_CODE_LEN).contains(&code_len);
            if !is_valid {
                return None;
            }
            symbol.truncate(shared);
            symbol.extend(tails.split_off(..added)?);
            table.push(&symbol, code_len);
        }
        Some(table)
    }

    /// Decodes symbols that come to exactly `len` bytes.
    pub(super) fn decode(mut self, reader: &mut BitReader, len: usize) -> Option<Vec<u8>> {
        // Long codes are the rule here, so a second table would be a mispredicted branch.
        let decoder = Decoder::new(&self.lengths, *self.lengths.iter().max()?)?;
        self.text.extend([0; SHORT]);
        let (text, spans) = (&self.text[..], &self.spans[..]);
        let mut data = vec![0; len + MAX_SYMBOL_LEN];
        let (mut bits, mut filled) = (*reader, 0);
        while filled < len {
            bits.refill();
            for _ in 0..3 {
                let (start, symbol_len) = split(spans[usize::from(decoder.decode(&mut bits))]);
                data[filled..filled + SHORT].copy_from_slice(&text[start..start + SHORT]);
                if symbol_len > SHORT {
                    data[filled..][..symbol_len].copy_from_slice(&text[start..][..symbol_len]);
                }
                filled += symbol_len;
                if filled >= len {
                    break;
                }
            }
        }
        *reader = bits;
        data.truncate(len);
        (filled == len).then_some(data)
    }
}

fn split(span: u32) -> (usize, usize) {
    (span as usize >> 8, span as usize & 0xFF)
}
