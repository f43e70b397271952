//! The frame around each block: its coding, its lengths and a checksum.
//!
//! ```text
//! coding (1) | unpacked length (4) | payload length (4) | payload | XXH3-64 (8)
//! ```
//!
//! Each checksum is seeded with the one before, so a block that is lost, repeated or moved is
//! noticed. An empty block ends the archive.

use std::io::{self, Read, Write};

use xxhash_rust::xxh3::Xxh3;

use super::block::{Block, MAX_BLOCK_LEN};
use super::envelope::{PRELUDE_LEN, Sink};
use super::from_io;
use crate::error::{Error, Result};
use crate::format::Coding;

const HEADER_LEN: usize = 9;
const CHECKSUM_LEN: usize = 8;
/// The codings, by their number in the file.
const CODINGS: [Coding; 3] = [Coding::Plain, Coding::Huffman, Coding::Multi];

fn checksum(previous: u64, header: &[u8], payload: &[u8]) -> u64 {
    let mut hasher = Xxh3::with_seed(previous);
    hasher.update(header);
    hasher.update(payload);
    hasher.digest()
}

pub(super) struct FrameWriter<W> {
    out: Sink<W>,
    checksum: u64,
}

impl<W: Write> FrameWriter<W> {
    pub(super) fn new(out: Sink<W>) -> Self {
        Self { out, checksum: 0 }
    }

    pub(super) fn write(&mut self, block: &Block) -> io::Result<()> {
        let coding = CODINGS.iter().position(|&coding| coding == block.coding);
        let mut header = vec![coding.expect("every coding has a number") as u8];
        header.extend((block.len as u32).to_le_bytes());
        header.extend((block.payload.len() as u32).to_le_bytes());
        self.checksum = checksum(self.checksum, &header, &block.payload);
        self.out.write_all(&header)?;
        self.out.write_all(&block.payload)?;
        self.out.write_all(&self.checksum.to_le_bytes())
    }

    pub(super) fn finish(mut self) -> io::Result<W> {
        self.write(&Block::stored(Vec::new()))?;
        self.out.finish()
    }
}

/// Yields the blocks whose checksums match, and nothing more after the end or an error.
pub(super) struct FrameReader<'a> {
    input: Option<Box<dyn Read + 'a>>,
    position: u64,
    blocks: u64,
    checksum: u64,
}

impl<'a> FrameReader<'a> {
    pub(super) fn new(input: Box<dyn Read + 'a>) -> Self {
        Self {
            input: Some(input),
            position: PRELUDE_LEN as u64,
            blocks: 0,
            checksum: 0,
        }
    }

    fn read_block(&mut self, input: &mut dyn Read) -> Result<Option<Block>> {
        self.blocks += 1;
        let (number, start) = (self.blocks, self.position);
        let damaged = |fault| Error::damaged(format!("block {number}, at byte {start}, {fault}"));

        let header = self.read_bytes(input, HEADER_LEN)?;
        let [len, payload_len] =
            [1, 5].map(|at| crate::bits::load_u64(&header, at) as u32 as usize);
        let coding = CODINGS
            .get(usize::from(header[0]))
            .filter(|&&coding| match coding {
                Coding::Plain => len <= MAX_BLOCK_LEN && payload_len == len,
                _ => len <= MAX_BLOCK_LEN && payload_len < len,
            })
            .ok_or_else(|| damaged("has an invalid header"))?;

        let payload = self.read_bytes(input, payload_len)?;
        self.checksum = checksum(self.checksum, &header, &payload);
        if self.read_bytes(input, CHECKSUM_LEN)? != self.checksum.to_le_bytes() {
            return Err(damaged("does not match its checksum"));
        }
        if len == 0
            && input
                .take(1)
                .read_to_end(&mut Vec::new())
                .map_err(from_io)?
                > 0
        {
            return Err(damaged("ends the archive, but more bytes follow"));
        }
        Ok((len > 0).then_some(Block {
            number,
            coding: *coding,
            len,
            payload,
        }))
    }

    fn read_bytes(&mut self, input: &mut dyn Read, len: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(len);
        let expected = self.position + len as u64;
        let read = input.take(len as u64).read_to_end(&mut bytes);
        self.position += read.map_err(from_io)? as u64;
        match self.position {
            found if found < expected => Err(Error::Truncated { expected, found }),
            _ => Ok(bytes),
        }
    }
}

impl Iterator for FrameReader<'_> {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Result<Block>> {
        let mut input = self.input.take()?;
        let block = self.read_block(&mut input).transpose()?;
        self.input = block.is_ok().then_some(input);
        Some(block)
    }
}
