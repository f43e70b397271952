//! The Huffman tables of a file, as they are stored.
//!
//! Three *shared* tables code the start of a head, the start of a term in a
//! block, and the rest of either. A symbol that predicts its successor well also
//! has a table of its own, for its usual successors and an escape to the shared one.

use super::symbols::{END, describe, read_symbols, write_symbols};
use crate::bits::{BitReader, BitWriter};
use crate::huffman::{CodeTable, Codeword, Decoder, canonical_codes, read_lengths, write_lengths};

pub(super) const HEAD_START: usize = 0;
pub(super) const TERM_START: usize = 1;
pub(super) const REST: usize = 2;

/// The shared table for what follows `symbol` in a block.
pub(super) fn shared_after(symbol: &[u16]) -> usize {
    if symbol.last() == Some(&END) {
        TERM_START
    } else {
        REST
    }
}

/// One Huffman code.
pub(super) struct Table {
    /// The bits that a decoder looks up at once, 1 to 16.
    pub(super) width: u8,
    /// The symbols in ascending order, with their code lengths. The escape follows the last symbol.
    pub(super) coded: Vec<(u32, u8)>,
}

impl Table {
    fn lengths(&self) -> Vec<u8> {
        self.coded.iter().map(|&(_, len)| len).collect()
    }

    /// Each symbol with its code; none if the lengths are damaged.
    pub(super) fn codes(&self) -> impl Iterator<Item = (usize, Codeword)> {
        let codes = canonical_codes(&self.lengths()).unwrap_or_default();
        self.coded
            .iter()
            .map(|&(symbol, _)| symbol as usize)
            .zip(codes)
    }

    /// A decoder that yields positions in `coded`.
    pub(super) fn decoder(&self) -> Option<Decoder> {
        Decoder::new(&self.lengths(), self.width)
    }

    /// The slots of its decoder.
    pub(super) fn slots(&self) -> usize {
        Decoder::size(&self.lengths(), self.width)
    }

    fn write(&self, writer: &mut BitWriter) {
        writer.write(u64::from(self.width) - 1, 4);
        write_lengths(writer, &self.coded);
    }

    fn read(reader: &mut BitReader, alphabet: usize) -> Option<Self> {
        let width = reader.read(4) as u8 + 1;
        let coded = read_lengths(reader, alphabet)?;
        (!reader.overran()).then_some(Self { width, coded })
    }
}

/// The symbols of a file and all their codes.
pub(super) struct Tables {
    /// In ascending order of their tokens.
    pub(super) symbols: Vec<Vec<u16>>,
    pub(super) shared: [Table; 3],
    /// Each symbol's own table, if it has one.
    pub(super) own: Vec<Option<Table>>,
}

impl Tables {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut writer = BitWriter::default();
        write_symbols(&mut writer, &self.symbols);
        self.shared
            .iter()
            .for_each(|table| table.write(&mut writer));
        for table in &self.own {
            writer.write(table.is_some().into(), 1);
            table.iter().for_each(|table| table.write(&mut writer));
        }
        writer.finish()
    }

    /// `None` if the bytes are damaged.
    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let reader = &mut BitReader::new(bytes, 0);
        let symbols = read_symbols(reader)?;
        let mut shared = || Table::read(reader, symbols.len());
        let shared = [shared()?, shared()?, shared()?];
        let own = symbols.iter().map(|_| match reader.read(1) {
            0 => Some(None),
            _ => Table::read(reader, symbols.len() + 1).map(Some),
        });
        let own = own.collect::<Option<_>>()?;
        (reader.position().div_ceil(8) == bytes.len() as u64).then_some(Self {
            symbols,
            shared,
            own,
        })
    }

    pub(super) fn listing(&self) -> Vec<CodeTable> {
        let name = |symbol: usize| {
            self.symbols
                .get(symbol)
                .map_or("escape".to_owned(), |tokens| describe(tokens))
        };
        let shared = ["start of a head", "start of a term", "rest"]
            .map(String::from)
            .into_iter()
            .zip(&self.shared);
        let own = self.own.iter().enumerate();
        let own = own.filter_map(|(symbol, table)| Some((table.as_ref()?, symbol)));
        shared
            .chain(own.map(|(table, symbol)| (format!("after {}", name(symbol)), table)))
            .map(|(title, table)| {
                CodeTable::new(
                    title,
                    table.codes().map(|(symbol, code)| (name(symbol), code)),
                )
            })
            .collect()
    }
}
