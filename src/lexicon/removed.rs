//! The ranks of the removed terms that a segment still holds.

use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::bits::low_bits;

/// A bitmap that keeps only the words with a bit set. It is stored as those, in order.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<(u64, u64)>", into = "Vec<(u64, u64)>")]
pub(super) struct Removed {
    words: FxHashMap<u64, u64>,
    len: u64,
}

impl Removed {
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub(super) fn contains(&self, rank: u64) -> bool {
        self.len > 0
            && (self.words.get(&(rank / 64))).is_some_and(|word| word >> (rank % 64) & 1 == 1)
    }

    pub(super) fn insert(&mut self, rank: u64) {
        self.len += u64::from(!self.contains(rank));
        *self.words.entry(rank / 64).or_default() |= 1 << (rank % 64);
    }

    pub(super) fn count_in(&self, ranks: Range<u64>) -> u64 {
        let below = |rank: u64| -> u64 {
            let ones = |(&index, &word): (&u64, &u64)| match (rank / 64).checked_sub(index) {
                Some(0) => low_bits(word, rank as u32 % 64).count_ones(),
                Some(_) => word.count_ones(),
                None => 0,
            };
            self.words.iter().map(ones).map(u64::from).sum()
        };
        below(ranks.end).saturating_sub(below(ranks.start))
    }
}

impl From<Vec<(u64, u64)>> for Removed {
    fn from(words: Vec<(u64, u64)>) -> Self {
        let words = FxHashMap::from_iter(words);
        let len = words
            .values()
            .map(|word| u64::from(word.count_ones()))
            .sum();
        Self { words, len }
    }
}

impl From<Removed> for Vec<(u64, u64)> {
    fn from(removed: Removed) -> Self {
        let mut words = Vec::from_iter(removed.words);
        words.sort_unstable();
        words
    }
}
