//! Counting what is packed.

use std::io::{self, Write};
use std::path::PathBuf;

/// What went into an archive, from [`Packer::finish`](super::Packer::finish).
#[derive(Clone, Debug, Default)]
pub struct Summary {
    files: u64,
    unpacked_size: u64,
    pub(super) packed_size: u64,
    pub(super) skipped: Vec<PathBuf>,
}

impl Summary {
    /// The number of regular files.
    pub fn files(&self) -> u64 {
        self.files
    }

    /// The bytes in those files.
    pub fn unpacked_size(&self) -> u64 {
        self.unpacked_size
    }

    /// The bytes in the archive.
    pub fn packed_size(&self) -> u64 {
        self.packed_size
    }

    /// The sockets, pipes and devices that were met. An archive cannot hold them.
    pub fn skipped(&self) -> &[PathBuf] {
        &self.skipped
    }

    pub(super) fn count_file(&mut self, size: u64) {
        self.files += 1;
        self.unpacked_size += size;
    }
}

/// Counts the bytes written through it.
pub(super) struct Counted<W> {
    out: W,
    pub(super) len: u64,
}

impl<W> Counted<W> {
    pub(super) fn new(out: W) -> Self {
        Self { out, len: 0 }
    }
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out
            .write(bytes)
            .inspect(|&written| self.len += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
