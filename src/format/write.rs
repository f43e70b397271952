//! Writing a file as its sections are made.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use super::header::{Directory, Header, to_postcard};
use super::pages::{PageWriter, root_name};
use super::tail::MAX_TAIL;
use super::trailer::Trailer;
use super::{CHECKSUM_LEN, MAGIC, VERSION};
use crate::error::Result;

/// Sections of this size or more start on a cache line.
const ALIGNED_FROM: usize = 4096;
const CACHE_LINE: u64 = 64;
/// Opening a remote file fetches its tail, so that is kept to a fiftieth of it, within these bounds.
const TAIL_BYTES: (u64, u64) = (256 << 10, MAX_TAIL);
/// What is set aside of the tail for the directory, and for roots that are still to come.
const TAIL_RESERVE: u64 = 16 << 10;

/// A file being written.
pub(crate) struct Sections<'a> {
    out: Counted<'a>,
    temp_dir: PathBuf,
    written: Vec<(String, u64, u64)>,
    held: Vec<(String, Vec<u8>)>,
    resident: Vec<(String, Vec<u8>)>,
    reserved: u64,
    /// What the tail may have past its usual bound.
    extra_tail: u64,
}

impl<'a> Sections<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, temp_dir: PathBuf) -> Result<Self> {
        let mut out = Counted {
            out: BufWriter::with_capacity(1 << 16, out),
            checksum: Xxh3::new(),
            len: 0,
        };
        out.write_all(&MAGIC)?;
        out.write_all(&VERSION.to_le_bytes())?;
        Ok(Self {
            out,
            temp_dir,
            written: Vec::new(),
            held: Vec::new(),
            resident: Vec::new(),
            reserved: TAIL_RESERVE,
            extra_tail: 0,
        })
    }

    /// The bytes of the sections so far, sent out or not.
    pub(crate) fn size(&self) -> u64 {
        let waiting = self.held.iter().chain(&self.resident);
        self.out.len + waiting.map(|(_, bytes)| bytes.len() as u64).sum::<u64>()
    }

    /// Keeps more of the tail free of roots, for sections that are still to come.
    pub(crate) fn reserve_tail(&mut self, bytes: u64) {
        self.reserved += bytes;
    }

    /// Lets the tail pass its usual bound, so that large tables leave the roots their room.
    pub(crate) fn extend_tail(&mut self, bytes: u64) {
        self.extra_tail += bytes;
    }

    /// Adds a section that was made in memory, and holds it until the end.
    pub(crate) fn add(&mut self, name: impl Into<String>, bytes: Vec<u8>) {
        self.held.push((name.into(), bytes));
    }

    /// Adds a small section to the tail.
    pub(crate) fn add_resident(&mut self, name: impl Into<String>, bytes: Vec<u8>) {
        self.resident.push((name.into(), bytes));
    }

    /// Adds a resident section that holds `parameters` in postcard.
    pub(crate) fn add_parameters(&mut self, name: impl Into<String>, parameters: &impl Serialize) {
        self.add_resident(name, to_postcard(parameters));
    }

    /// Has `write` send a section straight out. It starts on a cache line if it is `aligned`.
    pub(crate) fn stream<T>(
        &mut self,
        name: impl Into<String>,
        aligned: bool,
        write: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        if aligned {
            let padding = self.out.len.wrapping_neg() % CACHE_LINE;
            self.out
                .write_all(&[0; CACHE_LINE as usize][..padding as usize])?;
        }
        let start = self.out.len;
        let result = write(&mut self.out)?;
        self.written
            .push((name.into(), start, self.out.len - start));
        Ok(result)
    }

    /// Has `write` send out a section of pages, and adds their index.
    pub(crate) fn stream_pages(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut PageWriter) -> Result<()>,
    ) -> Result<()> {
        let (temp_dir, before) = (self.temp_dir.clone(), self.out.len);
        let taken: usize = self
            .resident
            .iter()
            .map(|(name, bytes)| name.len() + bytes.len())
            .sum();
        let (taken, extra) = (taken as u64 + self.reserved, self.extra_tail);
        let root = self.stream(name, false, |out| {
            let mut pages = PageWriter::new(out, &temp_dir);
            write(&mut pages)?;
            let tail = ((before + pages.bytes()) / 50)
                .max(TAIL_BYTES.0 + extra)
                .min(TAIL_BYTES.1);
            pages.finish(tail.saturating_sub(taken) as usize)
        })?;
        self.add_resident(root_name(name), root);
        Ok(())
    }

    /// Writes what is left, and returns the file's length.
    pub(crate) fn finish(mut self, header: Header) -> Result<u64> {
        for (name, bytes) in std::mem::take(&mut self.held) {
            self.stream(name, bytes.len() >= ALIGNED_FROM, |out| {
                Ok(out.write_all(&bytes)?)
            })?;
        }
        let (mut out, mut tail) = (self.out, Vec::new());
        for (name, bytes) in self.resident {
            self.written
                .push((name, out.len + tail.len() as u64, bytes.len() as u64));
            tail.extend(bytes);
        }
        let sections = self
            .written
            .iter()
            .map(|(name, start, len)| (name.as_str(), *start, *len));
        let directory = to_postcard(&Directory {
            header: header.into(),
            sections: sections.collect(),
        });
        tail.extend(&directory);
        let trailer = Trailer::encode(&tail, directory.len(), out.len);
        out.write_all(&tail)?;
        out.write_all(&trailer)?;
        let checksum: [u8; CHECKSUM_LEN] = out.checksum.digest().to_le_bytes();
        out.write_all(&checksum)?;
        out.flush()?;
        Ok(out.len)
    }
}

/// A writer that keeps the length and the checksum of what has passed.
struct Counted<'a> {
    out: BufWriter<&'a mut dyn Write>,
    checksum: Xxh3,
    len: u64,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.out.write(bytes)?;
        self.checksum.update(&bytes[..len]);
        self.len += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
