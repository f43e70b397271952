//! What a library implements to take part.

use std::fs::File;
use std::path::Path;

use anyhow::Result;
use memmap2::{Mmap, MmapMut};

use crate::harness::Terms;

#[derive(Clone, Copy, PartialEq)]
pub enum Load {
    /// Read into memory, in whatever way the library likes best.
    Memory,
    Mapped,
    /// Mapped, with the library's checksum or validation.
    MappedChecked,
}

/// An open dictionary. Each method takes many queries, so that a library can keep its buffers
/// between them and its loop is compiled for it alone.
pub trait Contender: Sized + 'static {
    /// Whether IDs are ranks, and a scan is in order.
    const RANKED: bool = true;
    /// Whether [`Load::MappedChecked`] checks anything.
    const CHECKS: bool = true;
    /// Whether `batch_ids` and `batch_terms` are more than loops over single calls.
    const BATCHES: bool = false;
    /// A library that is far slower than the rest gets only one in this many queries.
    const THINNING: usize = 1;

    fn open(path: &Path, load: Load) -> Result<Self>;

    fn ids(&self, terms: &Terms, answer: impl FnMut(Option<u64>));

    /// An ID that is not found goes unanswered.
    fn terms(&self, ids: &[u64], answer: impl FnMut(&[u8]));

    fn scan(&self, answer: impl FnMut(&[u8]));

    fn batch_ids(&self, terms: &Terms, answer: impl FnMut(Option<u64>)) {
        self.ids(terms, answer);
    }

    fn batch_terms(&self, ids: &[u64], answer: impl FnMut(&[u8])) {
        self.terms(ids, answer);
    }
}

/// A file's bytes, for the libraries that leave loading to their user. A copy in memory is an
/// anonymous map, so that reaching the bytes costs neither a branch nor a virtual call.
pub fn load_bytes(path: &Path, load: Load) -> Result<Mmap> {
    // SAFETY: the benchmark never changes a file once it has written it.
    let file = unsafe { Mmap::map(&File::open(path)?)? };
    if load != Load::Memory {
        return Ok(file);
    }
    let mut copy = MmapMut::map_anon(file.len())?;
    copy.copy_from_slice(&file);
    Ok(copy.make_read_only()?)
}
