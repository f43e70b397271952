//! Bytes that are appended, and later read from the start, in bounded memory.

use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use crate::error::{Error, Result};
use crate::format::Overflow;

#[derive(Default)]
pub(super) struct Tape {
    /// Where the earlier bytes lie in the overflow.
    spilled: Vec<Range<u64>>,
    recent: Vec<u8>,
}

impl Tape {
    /// Returns the number of bytes.
    #[inline]
    pub(super) fn push(&mut self, bytes: &[u8]) -> usize {
        self.recent.extend_from_slice(bytes);
        bytes.len()
    }

    /// Moves the bytes in memory to the overflow file. An error leaves the tape unchanged.
    pub(super) fn spill(&mut self, overflow: &mut Overflow) -> Result<()> {
        if !self.recent.is_empty() {
            self.spilled.push(overflow.append(&self.recent)?);
            self.recent = Vec::new();
        }
        Ok(())
    }

    pub(super) fn read<'a>(&'a self, overflow: &'a Overflow) -> TapeReader<'a> {
        let spilled = Spilled {
            overflow,
            current: 0..0,
            later: &self.spilled,
        };
        TapeReader {
            source: BufReader::new(spilled).chain(&self.recent[..]),
            temp_dir: overflow.temp_dir(),
        }
    }
}

pub(super) struct TapeReader<'a> {
    source: io::Chain<BufReader<Spilled<'a>>, &'a [u8]>,
    temp_dir: &'a Path,
}

impl TapeReader<'_> {
    pub(super) fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        (self.source.read_exact(bytes)).map_err(Error::at(self.temp_dir))
    }

    pub(super) fn append_to(&mut self, out: &mut Vec<u8>, len: usize) -> Result<()> {
        let start = out.len();
        out.resize(start + len, 0);
        self.fill(&mut out[start..])
    }
}

struct Spilled<'a> {
    overflow: &'a Overflow,
    current: Range<u64>,
    later: &'a [Range<u64>],
}

impl Read for Spilled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.is_empty() {
            self.current = self.later.split_off_first().cloned().unwrap_or_default();
        }
        let len = (self.current.end - self.current.start).min(buffer.len() as u64) as usize;
        self.overflow.read(self.current.start, &mut buffer[..len])?;
        self.current.start += len as u64;
        Ok(len)
    }
}
