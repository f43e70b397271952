//! The hash index: an optional way from a term to its ID, beside either layout.
//!
//! A term's hash gives a bucket and a one-byte fingerprint. The bucket lists the fingerprints and
//! IDs of its terms, four on average. So most absent terms are turned away after two reads, and
//! the rest, like every hit, are compared with the term that has the ID.
//!
//! ```text
//! directory      a word for six buckets: the size of each (4 bits), then the entries before (40)
//! fingerprints   of all entries, bucket by bucket
//! IDs            in the same order
//! ```
//!
//! The fingerprints lie apart so that absent terms need only a third of the index in a cache.
//!
//! A bucket takes at most 15 terms, and leaves any others to the layout's own search. Keys that
//! were chosen to collide therefore cost a bounded time, in building and in lookups.
//!
//! `docs/format-hash.md` describes the bytes.

mod parts;
#[cfg(test)]
mod tests;
mod write;

use xxhash_rust::xxh3::xxh3_64;

pub(crate) use write::write;

use super::cursor::TermCursor;
use super::reader::{Reader, with_reader};
use crate::bits::{Cpu, bit_width, dispatch, load_u64, low_bits, prefetch, with_window};
use crate::error::{Error, Result};
use crate::format::{Contents, Span};

const DIRECTORY: &str = "hash.directory";
const FINGERPRINTS: &str = "hash.fingerprints";
const IDS: &str = "hash.ids";

const SIZE_BITS: u32 = 4;
const FULL: u64 = (1 << SIZE_BITS) - 1;
const BUCKETS_PER_WORD: u32 = 6;
const SIZES_BITS: u32 = BUCKETS_PER_WORD * SIZE_BITS;
/// With four terms to a bucket, one absent term in 65 meets its fingerprint, one bucket in 50,000
/// is full, and the directory takes a third of a byte for each term.
const TERMS_PER_WORD: u64 = 4 * BUCKETS_PER_WORD as u64;
/// A batch has this many reads under way, which is about what a core can keep track of.
const IN_FLIGHT: usize = 32;

/// What follows from the number of terms.
#[derive(Clone, Copy)]
struct Geometry {
    words: u64,
    id_bytes: usize,
}

/// Where a term belongs.
#[derive(Clone, Copy, Default)]
struct Address {
    word: u64,
    bucket: u32,
    fingerprint: u8,
}

impl Geometry {
    fn of(terms: u64) -> Self {
        Self {
            words: terms.div_ceil(TERMS_PER_WORD).max(1),
            id_bytes: bit_width(terms.saturating_sub(1)).div_ceil(8) as usize,
        }
    }

    #[inline(always)]
    fn address(self, term: &[u8]) -> Address {
        let hash = xxh3_64(term);
        Address {
            word: ((u128::from(hash) * u128::from(self.words)) >> 64) as u64,
            bucket: (u32::from((hash >> 8) as u16) * BUCKETS_PER_WORD) >> 16,
            fingerprint: hash as u8,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// The number of its first entry.
    first: usize,
    size: u64,
}

/// Where a hash index lies in a file.
pub(crate) struct HashIndex {
    geometry: Geometry,
    directory: Span,
    fingerprints: Span,
    ids: Span,
    terms: u64,
}

impl HashIndex {
    /// The file's index, if it has one.
    pub(crate) fn open(contents: &Contents) -> Result<Option<Self>> {
        let Some(directory) = contents.find(DIRECTORY) else {
            return Ok(None);
        };
        let terms = contents.header.len;
        let geometry = Geometry::of(terms);
        if directory.len() as u64 != geometry.words * 8 || bit_width(terms) > 64 - SIZES_BITS {
            return Err(Error::damaged(format!(
                "section {DIRECTORY:?} does not fit the number of terms"
            )));
        }
        Ok(Some(Self {
            geometry,
            directory,
            fingerprints: contents.section(FINGERPRINTS)?,
            ids: contents.section(IDS)?,
            terms,
        }))
    }

    pub(crate) fn id(&self, reader: &Reader, file: &[u8], term: &[u8]) -> Option<u64> {
        let address = self.geometry.address(term);
        let bucket = self.bucket(file, address);
        prefetch(file, self.id_at(bucket.first));
        for id in dispatch!(|cpu| self.candidates(cpu, file, bucket, address)) {
            if with_reader!(reader, |reader| reader.is_term(file, id, term)) {
                return Some(id);
            }
        }
        (bucket.size == FULL).then(|| with_reader!(reader, |reader| reader.id(file, term)))?
    }

    /// For each term, `None` if it is absent, and otherwise an ID that is nearly always its own.
    pub(crate) fn guesses(&self, file: &[u8], terms: &[impl AsRef<[u8]>]) -> Vec<Option<u64>> {
        let mut guesses = Vec::with_capacity(terms.len());
        let mut stages = [(Address::default(), Bucket::default()); IN_FLIGHT];
        dispatch!(|cpu| for terms in terms.chunks(IN_FLIGHT) {
            let stages = &mut stages[..terms.len()];
            for ((address, _), term) in stages.iter_mut().zip(terms) {
                *address = self.geometry.address(term.as_ref());
                prefetch(file, self.word_at(address.word));
            }
            for (address, bucket) in stages.iter_mut() {
                *bucket = self.bucket(file, *address);
                prefetch(file, self.fingerprints.start() + bucket.first);
                prefetch(file, self.id_at(bucket.first));
            }
            for &mut (address, bucket) in stages {
                let first = self.candidates(cpu, file, bucket, address).next();
                guesses.push(first.or((bucket.size == FULL).then_some(0)));
            }
        });
        guesses
    }

    /// Checks that the buckets fill the entries, and that each term is in its own unless that is full.
    pub(crate) fn verify(&self, reader: &Reader, file: &[u8]) -> Result<()> {
        let total = (0..self.geometry.words).try_fold(0, |before, word| {
            let word = load_u64(file, self.word_at(word));
            (word >> SIZES_BITS == before).then(|| before + entries_before(word, BUCKETS_PER_WORD))
        });
        let entries = self.fingerprints.len();
        if total != Some(entries as u64) || entries * self.geometry.id_bytes != self.ids.len() {
            return Err(Error::damaged(format!(
                "section {DIRECTORY:?} does not add up"
            )));
        }
        let mut cursor = reader.cursor(file);
        while cursor.advance() {
            let (id, address) = (cursor.id(), self.geometry.address(cursor.term()));
            let bucket = self.bucket(file, address);
            let mut candidates = dispatch!(|cpu| self.candidates(cpu, file, bucket, address));
            if bucket.size < FULL && !candidates.any(|candidate| candidate == id) {
                return Err(Error::damaged(format!(
                    "sections {FINGERPRINTS:?} and {IDS:?} do not lead to term {id}"
                )));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn bucket(&self, file: &[u8], address: Address) -> Bucket {
        let word = load_u64(file, self.word_at(address.word));
        let before = (word >> SIZES_BITS) + entries_before(word, address.bucket);
        Bucket {
            first: before.min(self.fingerprints.len() as u64) as usize,
            size: word >> (address.bucket * SIZE_BITS) & FULL,
        }
    }

    /// The IDs in `bucket` that have the fingerprint of `address`.
    #[inline(always)]
    fn candidates<'a>(
        &'a self,
        cpu: impl Cpu,
        file: &'a [u8],
        bucket: Bucket,
        address: Address,
    ) -> Candidates<'a> {
        let fingerprints: [u8; 16] =
            with_window(file, self.fingerprints.start() + bucket.first, |bytes| {
                *bytes
            });
        let equal = cpu.equal_bytes(&fingerprints, address.fingerprint);
        Candidates {
            ids: file.get(self.id_at(bucket.first)..).unwrap_or_default(),
            index: self,
            entries: low_bits(equal.into(), bucket.size as u32),
        }
    }

    #[inline(always)]
    fn word_at(&self, word: u64) -> usize {
        self.directory.start() + word as usize * 8
    }

    #[inline(always)]
    fn id_at(&self, entry: usize) -> usize {
        self.ids
            .start()
            .wrapping_add(entry.wrapping_mul(self.geometry.id_bytes))
    }
}

/// Some of the IDs of a bucket. One that is past the last term ends them.
struct Candidates<'a> {
    index: &'a HashIndex,
    ids: &'a [u8],
    /// A one for each.
    entries: u64,
}

impl Iterator for Candidates<'_> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        let entry = self.entries.trailing_zeros() as usize;
        self.entries &= self.entries.checked_sub(1)?;
        let width = self.index.geometry.id_bytes;
        let id = low_bits(load_u64(self.ids, entry * width), 8 * width as u32);
        (id < self.index.terms).then_some(id)
    }
}

/// The sum of the sizes of a word's first `buckets`.
#[inline(always)]
fn entries_before(word: u64, buckets: u32) -> u64 {
    const EVEN: u64 = 0x0F_0F0F;
    let sizes = low_bits(word, buckets * SIZE_BITS);
    (((sizes & EVEN) + (sizes >> SIZE_BITS & EVEN)) * 0x01_0101) >> 16 & 0xFF
}
