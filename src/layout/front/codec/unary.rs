//! Rank and select on bits that are few enough to scan.

use crate::bits::{Cpu, low_bits};

/// Some bytes, and whatever fills their last word.
#[derive(Clone, Copy)]
pub(super) struct Unary<'a> {
    words: &'a [[u8; 8]],
    len: usize,
}

impl<'a> Unary<'a> {
    /// The first `len` of `bytes`, which a word must follow.
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8], len: usize) -> Option<Self> {
        Some(Self {
            words: bytes.as_chunks().0.get(..=len / 8)?,
            len,
        })
    }

    pub(super) fn ones(self) -> u64 {
        self.ones_before(8 * self.len as u64)
    }

    #[inline(always)]
    fn word(self, bit: u64) -> u64 {
        self.words
            .get((bit / 64) as usize)
            .map_or(0, |&word| u64::from_le_bytes(word))
    }

    #[inline(always)]
    pub(super) fn is_set(self, bit: u64) -> bool {
        (bit / 8 < self.len as u64) & (self.word(bit) >> (bit % 64) & 1 == 1)
    }

    /// The place of the one, or with `flip` the zero, that has `rank` before it. It may be past the end.
    #[inline(always)]
    pub(super) fn select(self, cpu: impl Cpu, mut rank: u64, flip: u64) -> Option<u64> {
        for (start, &word) in (0..).step_by(64).zip(self.words) {
            let word = u64::from_le_bytes(word) ^ flip;
            match rank.checked_sub(word.count_ones().into()) {
                Some(rest) => rank = rest,
                None => return Some(start + u64::from(cpu.select_in_word(word, rank as u32))),
            }
        }
        None
    }

    #[inline(always)]
    pub(super) fn ones_before(self, bit: u64) -> u64 {
        let whole = self
            .words
            .iter()
            .take((bit / 64) as usize)
            .map(|&word| u64::from_le_bytes(word).count_ones());
        (whole.sum::<u32>() + low_bits(self.word(bit), bit as u32).count_ones()).into()
    }
}
