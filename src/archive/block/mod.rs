//! One block: up to 4 MiB of the stream, coded with no reference to any other block.

mod bytes;
mod symbols;
mod tokens;
mod vocabulary;

use std::fmt;

use crate::bits::{BitReader, BitWriter};
use crate::error::{Error, Result};
use crate::format::Coding;
use crate::huffman::{CodeTable, canonical_codes};
use bytes::ByteCode;
use symbols::SymbolTable;
pub(super) use vocabulary::MAX_VOCABULARY;

pub(super) const MAX_BLOCK_LEN: usize = 4 << 20;

/// One of the independently coded parts of an archive, from [`Archive::blocks`](super::Archive::blocks).
pub struct Block {
    /// For messages: its place in the archive that it was read from, from 1.
    pub(super) number: u64,
    pub(super) coding: Coding,
    pub(super) len: usize,
    pub(super) payload: Vec<u8>,
}

impl Block {
    /// How it is coded. A block gets a simpler coding than was asked for if that is smaller.
    pub fn coding(&self) -> Coding {
        self.coding
    }

    /// The bytes that it holds: the files' contents, and their tar headers and padding.
    pub fn unpacked_size(&self) -> u64 {
        self.len as u64
    }

    /// The bytes that its table and codes take.
    pub fn packed_size(&self) -> u64 {
        self.payload.len() as u64
    }

    /// Its Huffman table, unless it is stored as it is.
    ///
    /// # Errors
    ///
    /// [`Error::Damaged`] if the table is invalid.
    pub fn codes(&self) -> Result<Option<CodeTable>> {
        let reader = &mut BitReader::new(&self.payload, 0);
        let table = match self.coding {
            Coding::Plain => return Ok(None),
            Coding::Huffman => bytes::read_code_lengths(reader).map(SymbolTable::of_bytes),
            Coding::Multi => SymbolTable::read(reader),
        };
        let table = table.ok_or_else(|| self.damaged())?;
        let codes = canonical_codes(table.lengths()).ok_or_else(|| self.damaged())?;
        let name = format!("block {}", self.number);
        Ok(Some(CodeTable::new(name, table.printable().zip(codes))))
    }

    pub(super) fn stored(data: Vec<u8>) -> Self {
        Self::new(Coding::Plain, data.len(), data)
    }

    fn new(coding: Coding, len: usize, payload: Vec<u8>) -> Self {
        Self {
            number: 0,
            coding,
            len,
            payload,
        }
    }

    /// Codes `data` in the smallest of `coding` and the codings simpler than it.
    pub(super) fn encode(data: Vec<u8>, coding: Coding, vocabulary: usize) -> Self {
        if coding == Coding::Plain {
            return Self::stored(data);
        }
        let byte_code = ByteCode::new(&data);
        let byte_coded_len = byte_code.coded_len();
        if coding == Coding::Multi
            && !is_noise(&data, byte_coded_len)
            && let Some(payload) = vocabulary::encode(&data, vocabulary)
            && payload.len() < byte_coded_len.min(data.len())
        {
            return Self::new(Coding::Multi, data.len(), payload);
        }
        if byte_coded_len >= data.len() {
            return Self::stored(data);
        }
        let mut writer = BitWriter::default();
        byte_code.write(&data, &mut writer);
        Self::new(Coding::Huffman, data.len(), writer.finish())
    }

    pub(super) fn decode(self) -> Result<Vec<u8>> {
        let mut reader = BitReader::new(&self.payload, 0);
        let data = match self.coding {
            Coding::Plain => return Ok(self.payload),
            Coding::Huffman => bytes::read(&mut reader, self.len),
            Coding::Multi => {
                SymbolTable::read(&mut reader).and_then(|table| table.decode(&mut reader, self.len))
            }
        };
        data.filter(|_| reader.position().div_ceil(8) == self.packed_size())
            .ok_or_else(|| self.damaged())
    }

    fn damaged(&self) -> Error {
        Error::damaged(format!("block {} has invalid codes", self.number))
    }
}

/// Whether `data` is like compressed or encrypted bytes, on which learning would be wasted.
fn is_noise(data: &[u8], byte_coded_len: usize) -> bool {
    // A counting sequence also has every byte equally often, but it has few distinct pairs.
    let has_most_pairs = || {
        let mut seen = vec![false; 1 << 16];
        for &pair in data.as_chunks().0 {
            seen[usize::from(u16::from_le_bytes(pair))] = true;
        }
        seen.iter().filter(|&&seen| seen).count() > 60_000
    };
    byte_coded_len > data.len() - data.len() / 200 && has_most_pairs()
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Block")
            .field("coding", &self.coding)
            .field("unpacked_size", &self.unpacked_size())
            .field("packed_size", &self.packed_size())
            .finish()
    }
}
