//! Dealing numbers into parts, in bounded memory and linear time.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

/// Smaller writes would spend all their time in the system.
const MIN_CHUNK: usize = 64;
const NO_CHUNK: u64 = u64::MAX;

/// Lists of numbers. Each has its latest in a chunk in memory, and full chunks in a temporary file.
pub(super) struct Parts {
    /// A chunk starts with the place of the part's chunk before it, so the file needs no index.
    chunks: Vec<Vec<[u8; 8]>>,
    chunk_len: usize,
    file: SpooledTempFile,
    written: u64,
}

impl Parts {
    /// Room for `count` parts, which will seldom have more than `most` numbers each.
    pub(super) fn new(count: usize, most: usize, memory: usize, temp_dir: &Path) -> Self {
        let chunk_len = (memory / 8 / count).min(most).max(MIN_CHUNK);
        let start_chunk = |_| {
            let mut chunk = Vec::with_capacity(chunk_len);
            chunk.push(NO_CHUNK.to_le_bytes());
            chunk
        };
        Self {
            chunks: (0..count).map(start_chunk).collect(),
            chunk_len,
            file: tempfile::spooled_tempfile_in(0, temp_dir),
            written: 0,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, part: usize, number: u64) -> io::Result<()> {
        let chunk = &mut self.chunks[part];
        if chunk.len() == self.chunk_len {
            self.file.write_all(chunk.as_flattened())?;
            chunk.clear();
            chunk.push(self.written.to_le_bytes());
            self.written += 8 * self.chunk_len as u64;
        }
        chunk.push(number.to_le_bytes());
        Ok(())
    }

    /// Empties a part, and shows `visit` its numbers from the last to the first.
    /// Nothing may be pushed afterwards.
    pub(super) fn drain(&mut self, part: usize, mut visit: impl FnMut(u64)) -> io::Result<()> {
        let mut chunk = std::mem::take(&mut self.chunks[part]);
        loop {
            for &number in chunk[1..].iter().rev() {
                visit(u64::from_le_bytes(number));
            }
            match u64::from_le_bytes(chunk[0]) {
                NO_CHUNK => return Ok(()),
                place => self.file.seek(SeekFrom::Start(place))?,
            };
            chunk.resize(self.chunk_len, [0; 8]);
            self.file.read_exact(chunk.as_flattened_mut())?;
        }
    }
}
