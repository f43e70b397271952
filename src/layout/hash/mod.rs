//! The hash index: an optional way from a term to its ID, beside either layout.
//!
//! A term's hash gives a bucket and a one-byte fingerprint. The bucket lists the fingerprints and
//! IDs of its terms, four on average. So most absent terms are turned away at once, and the rest,
//! like every hit, are compared with the term that has the ID.
//!
//! ```text
//! directory   a word for six buckets: the size of each (4 bits), then their first slot (40)
//! buckets     each with its fingerprints, and then its IDs
//! ```
//!
//! A few slots are left empty, which keeps every bucket near a place that the hash alone gives. A
//! lookup thus fetches the word and the bucket together, and waits for memory once.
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
const BUCKETS: &str = "hash.buckets";

const SIZE_BITS: u32 = 4;
const FULL: u64 = (1 << SIZE_BITS) - 1;
const BUCKETS_PER_WORD: u32 = 6;
const SIZES_BITS: u32 = BUCKETS_PER_WORD * SIZE_BITS;
/// With four terms to a bucket, one absent term in 65 meets its fingerprint, one bucket in 50,000
/// is full, and the directory takes a third of a byte for each term.
const TERMS_PER_WORD: u64 = 4 * BUCKETS_PER_WORD as u64;
/// The slots for eight words: as many as keep the index within 4.5 bytes a term. A word's buckets
/// then start about a dozen slots past their home.
const SLOTS_PER_8_WORDS: u64 = 199;
/// Even so many terms leave the number of every slot within a word.
const MAX_TERMS: u64 = 1 << (u64::BITS - SIZES_BITS - 1);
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

    /// The bytes for a fingerprint and an ID.
    #[inline(always)]
    fn slot_len(self) -> usize {
        1 + self.id_bytes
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

/// The slot at which the buckets of a word start, unless earlier ones reach past it.
#[inline(always)]
fn home(word: u64) -> u64 {
    word * SLOTS_PER_8_WORDS / 8
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// Its place in the file.
    start: usize,
    size: u64,
}

/// Where a hash index lies in a file.
pub(crate) struct HashIndex {
    geometry: Geometry,
    directory: Span,
    buckets: Span,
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
        if directory.len() as u64 != geometry.words * 8 || terms > MAX_TERMS {
            return Err(Error::damaged(format!(
                "section {DIRECTORY:?} does not fit the number of terms"
            )));
        }
        Ok(Some(Self {
            geometry,
            directory,
            buckets: contents.section(BUCKETS)?,
            terms,
        }))
    }

    pub(crate) fn id(&self, reader: &Reader, file: &[u8], term: &[u8]) -> Option<u64> {
        dispatch!(|cpu| {
            let address = self.geometry.address(term);
            self.prefetch_bucket(file, address);
            let bucket = self.bucket(file, address);
            for id in self.candidates(cpu, file, bucket, address) {
                if with_reader!(reader, |reader| reader.is_term(file, id, term)) {
                    return Some(id);
                }
            }
            (bucket.size == FULL).then(|| with_reader!(reader, |reader| reader.id(file, term)))?
        })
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
                prefetch(file, bucket.start);
                prefetch(
                    file,
                    bucket.start + bucket.size as usize * self.geometry.slot_len(),
                );
            }
            for &mut (address, bucket) in stages {
                let first = self.candidates(cpu, file, bucket, address).next();
                guesses.push(first.or((bucket.size == FULL).then_some(0)));
            }
        });
        guesses
    }

    /// Checks that the buckets lie where they should, and that each term is in its own unless that is full.
    pub(crate) fn verify(&self, reader: &Reader, file: &[u8]) -> Result<()> {
        let slot_len = self.geometry.slot_len() as u64;
        let end = (0..self.geometry.words).try_fold(0, |end: u64, number| {
            let (word, first) = (load_u64(file, self.word_at(number)), end.max(home(number)));
            let gap = (self.buckets.of(file))
                .get((end * slot_len) as usize..(first * slot_len) as usize)?;
            (word >> SIZES_BITS == first && gap.iter().all(|&byte| byte == 0))
                .then(|| first + entries_before(word, BUCKETS_PER_WORD))
        });
        if end.map(|end| end * slot_len) != Some(self.buckets.len() as u64) {
            return Err(Error::damaged(format!(
                "sections {DIRECTORY:?} and {BUCKETS:?} do not add up"
            )));
        }
        let mut cursor = reader.cursor(file);
        while cursor.advance() {
            let (id, address) = (cursor.id(), self.geometry.address(cursor.term()));
            let bucket = self.bucket(file, address);
            let mut candidates = dispatch!(|cpu| self.candidates(cpu, file, bucket, address));
            if bucket.size < FULL && !candidates.any(|candidate| candidate == id) {
                return Err(Error::damaged(format!(
                    "section {BUCKETS:?} does not lead to term {id}"
                )));
            }
        }
        Ok(())
    }

    /// Asks for the three lines in which most buckets lie, without a look at the directory.
    #[inline(always)]
    fn prefetch_bucket(&self, file: &[u8], address: Address) {
        let slot = home(address.word) + 4 * u64::from(address.bucket);
        for line in 0..3 {
            prefetch(file, self.slot_at(slot) + 64 * line);
        }
    }

    #[inline(always)]
    fn bucket(&self, file: &[u8], address: Address) -> Bucket {
        let word = load_u64(file, self.word_at(address.word));
        let slot = (word >> SIZES_BITS) + entries_before(word, address.bucket);
        Bucket {
            start: self.slot_at(slot),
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
        let fingerprints: [u8; 16] = with_window(file, bucket.start, |bytes| *bytes);
        let equal = cpu.equal_bytes(&fingerprints, address.fingerprint);
        Candidates {
            ids: file
                .get(bucket.start + bucket.size as usize..)
                .unwrap_or_default(),
            index: self,
            entries: low_bits(equal.into(), bucket.size as u32),
        }
    }

    #[inline(always)]
    fn word_at(&self, word: u64) -> usize {
        self.directory.start() + word as usize * 8
    }

    #[inline(always)]
    fn slot_at(&self, slot: u64) -> usize {
        let offset = slot * self.geometry.slot_len() as u64;
        self.buckets.start() + offset.min(self.buckets.len() as u64) as usize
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
