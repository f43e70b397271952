//! A temporary file for what a writer cannot hold in memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, Result};

/// Bytes that are appended, and then read from any offset by any number of threads. The file is
/// made only once it is needed, and has no name.
pub(crate) struct Overflow {
    file: Option<Mutex<File>>,
    len: u64,
    temp_dir: PathBuf,
}

impl Overflow {
    pub(crate) fn new(temp_dir: PathBuf) -> Self {
        Self {
            file: None,
            len: 0,
            temp_dir,
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn temp_dir(&self) -> &Path {
        &self.temp_dir
    }

    /// Returns where the bytes lie. After an error the overflow is as it was.
    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<Range<u64>> {
        self.write(bytes).map_err(Error::at(&self.temp_dir))?;
        let start = self.len;
        self.len += bytes.len() as u64;
        Ok(start..self.len)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile_in(&self.temp_dir)?)),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.len))?;
        file.write_all(bytes)
    }

    /// Fills `bytes` from byte `start` on.
    pub(crate) fn read(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        let Some(file) = &self.file else {
            return io::empty().read_exact(bytes);
        };
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(bytes)
    }
}
