//! A stream of bytes as blocks, coded and decoded on all cores.

use std::io::{self, Cursor, Read, Write};

use super::block::{Block, MAX_BLOCK_LEN};
use super::frame::{FrameReader, FrameWriter};
use super::into_io;
use super::pipeline::Pipeline;
use crate::error::Result;
use crate::format::Coding;

/// Cuts what is written to it into blocks.
pub(super) struct BlockWriter<W> {
    frames: FrameWriter<W>,
    coded: Pipeline<Block>,
    filling: Vec<u8>,
    block_len: usize,
    coding: Coding,
    vocabulary: usize,
}

impl<W: Write> BlockWriter<W> {
    pub(super) fn new(frames: FrameWriter<W>, coding: Coding, vocabulary: usize) -> Self {
        // A table of bytes is cheap enough to renew often. A vocabulary needs text to repay it.
        let (block_len, job_memory) = match coding {
            Coding::Multi => (MAX_BLOCK_LEN, 6 * MAX_BLOCK_LEN),
            _ => (MAX_BLOCK_LEN / 16, MAX_BLOCK_LEN / 4),
        };
        Self {
            frames,
            coded: Pipeline::new(job_memory),
            filling: Vec::with_capacity(block_len),
            block_len,
            coding,
            vocabulary,
        }
    }

    fn end_block(&mut self) -> io::Result<()> {
        if self.coded.is_full()
            && let Some(block) = self.coded.pop()
        {
            self.frames.write(&block)?;
        }
        let data = std::mem::replace(&mut self.filling, Vec::with_capacity(self.block_len));
        let (coding, vocabulary) = (self.coding, self.vocabulary);
        self.coded
            .push(move || Block::encode(data, coding, vocabulary))
    }

    pub(super) fn finish(mut self) -> io::Result<W> {
        if !self.filling.is_empty() {
            self.end_block()?;
        }
        while let Some(block) = self.coded.pop() {
            self.frames.write(&block)?;
        }
        self.frames.finish()
    }
}

impl<W: Write> Write for BlockWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.filling.len() == self.block_len {
            self.end_block()?;
        }
        let room = self.block_len - self.filling.len();
        self.filling.write(&bytes[..bytes.len().min(room)])
    }

    /// Does nothing: where blocks end must depend on the data alone.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Reads the bytes of the blocks, decoding ahead. It ends only where the archive properly does.
pub(super) struct BlockReader<'a> {
    frames: FrameReader<'a>,
    decoded: Pipeline<Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    has_failed: bool,
}

impl<'a> BlockReader<'a> {
    pub(super) fn new(frames: FrameReader<'a>) -> Self {
        Self {
            frames,
            decoded: Pipeline::new(3 * MAX_BLOCK_LEN),
            current: Cursor::default(),
            has_failed: false,
        }
    }

    fn next_block(&mut self) -> Result<Option<Vec<u8>>> {
        while !self.decoded.is_full()
            && let Some(block) = self.frames.next()
        {
            // A frame's error queues too, so that all that comes before the damage is read.
            self.decoded.push(move || block?.decode())?;
        }
        self.decoded.pop().transpose()
    }
}

impl Read for BlockReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_failed {
            return Err(io::Error::other("an earlier block could not be read"));
        }
        if self.current.position() == self.current.get_ref().len() as u64 {
            let block = self.next_block().inspect_err(|_| self.has_failed = true);
            self.current = Cursor::new(block.map_err(into_io)?.unwrap_or_default());
        }
        self.current.read(buffer)
    }
}
