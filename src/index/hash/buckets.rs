//! The hash index that release 0.1.1 wrote: buckets of fingerprints and IDs.
//!
//! ```text
//! directory   a word for six buckets: the size of each (4 bits), then their first slot (40)
//! buckets     each with its fingerprints, and then its IDs
//! ```
//!
//! A term's hash gives a bucket and a one-byte fingerprint. Lookups use the fingerprints as a filter
//! and leave the IDs alone, since checking an ID takes as long as searching for the term.

use super::word_of;
use crate::bits::{Cpu, Portable, bit_width, load_u64, low_bits, prefetch, with_window};
use crate::error::{Error, Result};
use crate::format::{Contents, Span};

pub(super) const DIRECTORY: &str = "hash.directory";
pub(super) const BUCKETS: &str = "hash.buckets";

const SIZE_BITS: u32 = 4;
/// A bucket of this size may lack some of its terms.
const FULL: usize = (1 << SIZE_BITS) - 1;
const BUCKETS_PER_WORD: u32 = 6;
const SIZES_BITS: u32 = BUCKETS_PER_WORD * SIZE_BITS;
const TERMS_PER_WORD: u64 = 24;
const SLOTS_PER_8_WORDS: u64 = 199;
/// Even so many terms leave the number of every slot within a word.
const MAX_TERMS: u64 = 1 << (u64::BITS - SIZES_BITS - 1);

/// Where the index lies in a file.
pub(crate) struct Buckets {
    directory: Span,
    buckets: Span,
    words: u64,
    /// A slot is the bytes of one fingerprint and one ID.
    slot_len: u64,
}

struct Bucket {
    /// Its place in the file.
    start: usize,
    size: usize,
}

impl Buckets {
    pub(super) fn open(contents: &Contents) -> Result<Option<Self>> {
        let Some(directory) = contents.find(DIRECTORY) else {
            return Ok(None);
        };
        let terms = contents.header.len;
        let words = terms.div_ceil(TERMS_PER_WORD).max(1);
        if directory.len() as u64 != words * 8 || terms > MAX_TERMS {
            return Err(Error::damaged(format!(
                "section {DIRECTORY:?} does not fit the number of terms"
            )));
        }
        Ok(Some(Self {
            directory,
            buckets: contents.section(BUCKETS)?,
            words,
            slot_len: 1 + u64::from(bit_width(terms.saturating_sub(1)).div_ceil(8)),
        }))
    }

    pub(super) fn may_contain(&self, file: &[u8], hash: u64) -> bool {
        let Bucket { start, size } = self.bucket(file, hash);
        let equal = with_window(file, start, |fingerprints: &[u8; FULL + 1]| {
            Portable.equal_bytes(fingerprints, hash as u8)
        });
        (size == FULL) | (low_bits(equal.into(), size as u32) != 0)
    }

    /// Checks that the buckets lie where they should, and that each of `terms`, an ID and a hash, is
    /// in its own unless that is full.
    pub(super) fn verify(
        &self,
        file: &[u8],
        mut terms: impl Iterator<Item = (u64, u64)>,
    ) -> Result<()> {
        let end = (0..self.words).try_fold(0, |end: u64, number| {
            let (word, first) = (self.word(file, number), end.max(home(number)));
            let gap = (self.buckets.of(file))
                .get((end * self.slot_len) as usize..(first * self.slot_len) as usize)?;
            (word >> SIZES_BITS == first && gap.iter().all(|&byte| byte == 0))
                .then(|| first + entries_before(word, BUCKETS_PER_WORD))
        });
        if end.map(|end| end * self.slot_len) != Some(self.buckets.len() as u64) {
            return Err(Error::damaged(format!(
                "sections {DIRECTORY:?} and {BUCKETS:?} do not add up"
            )));
        }
        match terms.find(|&(id, hash)| !self.accounts_for(file, id, hash)) {
            Some((id, _)) => Err(Error::damaged(format!(
                "section {BUCKETS:?} does not lead to term {id}"
            ))),
            None => Ok(()),
        }
    }

    fn accounts_for(&self, file: &[u8], id: u64, hash: u64) -> bool {
        let (Bucket { start, size }, id_len) = (self.bucket(file, hash), self.slot_len - 1);
        let is_its_entry = |entry: usize| {
            let stored = load_u64(file, start + size + entry * id_len as usize);
            file.get(start + entry) == Some(&(hash as u8))
                && low_bits(stored, 8 * id_len as u32) == id
        };
        size == FULL || (0..size).any(is_its_entry)
    }

    #[inline(always)]
    fn bucket(&self, file: &[u8], hash: u64) -> Bucket {
        let number = word_of(hash, self.words);
        let within = (u32::from((hash >> 8) as u16) * BUCKETS_PER_WORD) >> 16;
        // Most buckets lie in these three lines, which can be fetched along with the word.
        let near = self.slot_at(home(number) + 4 * u64::from(within));
        (0..3).for_each(|line| prefetch(file, near + 64 * line));
        let word = self.word(file, number);
        Bucket {
            start: self.slot_at((word >> SIZES_BITS) + entries_before(word, within)),
            size: (word >> (within * SIZE_BITS)) as usize & FULL,
        }
    }

    #[inline(always)]
    fn word(&self, file: &[u8], number: u64) -> u64 {
        load_u64(file, self.directory.start() + number as usize * 8)
    }

    #[inline(always)]
    fn slot_at(&self, slot: u64) -> usize {
        self.buckets.start() + (slot * self.slot_len).min(self.buckets.len() as u64) as usize
    }
}

/// The slot at which the buckets of a word start, unless earlier ones reach past it.
#[inline(always)]
fn home(word: u64) -> u64 {
    word * SLOTS_PER_8_WORDS / 8
}

/// The sum of the sizes of a word's first `buckets`.
#[inline(always)]
fn entries_before(word: u64, buckets: u32) -> u64 {
    const EVEN: u64 = 0x0F_0F0F;
    let sizes = low_bits(word, buckets * SIZE_BITS);
    (((sizes & EVEN) + (sizes >> SIZE_BITS & EVEN)) * 0x01_0101) >> 16 & 0xFF
}
