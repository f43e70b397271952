//! Bytes that are appended, and later read from the start, in bounded memory.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The temporary file that all tapes share: a file for each could be more than a process may open.
pub(super) struct Overflow {
    file: Option<File>,
    len: u64,
    temp_dir: PathBuf,
}

impl Overflow {
    pub(super) fn new(temp_dir: PathBuf) -> Self {
        Self {
            file: None,
            len: 0,
            temp_dir,
        }
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<Range<u64>> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(&self.temp_dir)?),
        };
        let start = file.seek(SeekFrom::Start(self.len))?;
        file.write_all(bytes)?;
        self.len += bytes.len() as u64;
        Ok(start..self.len)
    }
}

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

    /// Gives up the tape's memory. After an error it is as it was.
    pub(super) fn spill(&mut self, overflow: &mut Overflow) -> Result<()> {
        if !self.recent.is_empty() {
            let place = overflow.append(&self.recent);
            self.spilled
                .push(place.map_err(Error::at(&overflow.temp_dir))?);
            self.recent = Vec::new();
        }
        Ok(())
    }

    pub(super) fn read<'a>(&'a self, overflow: &'a Overflow) -> TapeReader<'a> {
        let spilled = Spilled {
            file: overflow.file.as_ref(),
            current: 0..0,
            later: &self.spilled,
        };
        TapeReader {
            source: BufReader::new(spilled).chain(&self.recent[..]),
            temp_dir: &overflow.temp_dir,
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
    file: Option<&'a File>,
    current: Range<u64>,
    later: &'a [Range<u64>],
}

impl Read for Spilled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.is_empty() {
            self.current = self.later.split_off_first().cloned().unwrap_or_default();
        }
        let Some(mut file) = self.file else {
            return Ok(0);
        };
        // Another tape's reader may have moved the file's position.
        file.seek(SeekFrom::Start(self.current.start))?;
        let len = file
            .take(self.current.end - self.current.start)
            .read(buffer)?;
        self.current.start += len as u64;
        Ok(len)
    }
}
