//! The hash index, which turns most absent terms away before the layout is searched.
//!
//! It is a Bloom [`filter`]. Release 0.1.1 wrote [`buckets`] of fingerprints instead, which serve the
//! same end. `docs/format-hash.md` describes the bytes of both.

mod buckets;
mod filter;
mod parts;
#[cfg(test)]
mod tests;

use xxhash_rust::xxh3::xxh3_64;

pub(crate) use filter::write;

use crate::error::Result;
use crate::format::Contents;
use crate::layout::cursor::TermCursor;
use buckets::Buckets;
use filter::Filter;

/// Where a hash index lies in a file.
pub(crate) enum HashIndex {
    Filter(Filter),
    Buckets(Buckets),
}

impl HashIndex {
    /// The file's index, if it has one.
    pub(crate) fn open(contents: &Contents) -> Result<Option<Self>> {
        Ok(match Filter::open(contents)? {
            Some(filter) => Some(Self::Filter(filter)),
            None => Buckets::open(contents)?.map(Self::Buckets),
        })
    }

    /// True for every term of the dictionary, and for one or two in a hundred others.
    #[inline(never)]
    pub(crate) fn may_contain(&self, file: &[u8], term: &[u8]) -> bool {
        let hash = xxh3_64(term);
        match self {
            Self::Filter(filter) => filter.may_contain(file, hash),
            Self::Buckets(buckets) => buckets.may_contain(file, hash),
        }
    }

    /// Checks the index against all the `terms`, given by a cursor before the first.
    pub(crate) fn verify(&self, file: &[u8], mut terms: impl TermCursor) -> Result<()> {
        let hashes =
            std::iter::from_fn(|| terms.advance().then(|| (terms.id(), xxh3_64(terms.term()))));
        match self {
            Self::Filter(filter) => filter.verify(file, hashes),
            Self::Buckets(buckets) => buckets.verify(file, hashes),
        }
    }
}

/// The one of `words` that a hash falls to. It rises with the hash, whose high bits decide it.
#[inline(always)]
fn word_of(hash: u64, words: u64) -> u64 {
    ((u128::from(hash) * u128::from(words)) >> 64) as u64
}
