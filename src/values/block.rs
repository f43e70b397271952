//! Up to 128 values, any one of which can be read without the others.
//!
//! A block holds each value's distance from the least of them, split in two. The low bits are
//! packed at one width. What becomes of the high bits depends on the [`Scheme`]:
//!
//! ```text
//! packed   tag | low bits
//! rising   tag | low bits | each high part's gap from the one before, in unary
//! skewed   tag | low bits | each high part's length, in unary | ... its digits, from the end back
//! ```
//!
//! The second is Elias-Fano. The third is an Elias gamma code with the lengths set apart from
//! the digits. In both, the number of zeros before the i-th one bit of the unary part is a running
//! total: of the gaps, or of the lengths. So one *select* finds any value, and it is quick, since
//! the unary part has at most eight words.

use super::shape::{MAX_UNARY_WORDS, Scheme, Shape};
use crate::bits::{Cpu, Portable, load_u64, read_bits, with_window};

/// A block, read in position. Arithmetic wraps, so that damage gives wrong values and nothing worse.
pub(super) struct Block<'a> {
    /// From after the tag to the end of the file or page, so that word loads stay on their fast path.
    body: &'a [u8],
    /// The bytes of `body` that are this block's.
    size: usize,
    count: usize,
    pub(super) shape: Shape,
}

impl<'a> Block<'a> {
    /// The block of `count` values that lies at `start..end` in `blocks`.
    #[inline(always)]
    pub(super) fn new(blocks: &'a [u8], start: u64, end: u64, count: usize) -> Self {
        let rest = blocks.get(start as usize..).unwrap_or_default();
        let (&tag, body) = rest.split_first().unwrap_or((&0, &[]));
        let size = (end.wrapping_sub(start).wrapping_sub(1) as usize).min(body.len());
        Block {
            body,
            size,
            count,
            shape: Shape::from_tag(tag),
        }
    }

    /// The block of `count` values, at least one, that `bytes` start with, and what follows it.
    #[inline(always)]
    pub(super) fn split_off(bytes: &'a [u8], count: usize) -> Option<(Self, &'a [u8])> {
        let mut block = Self::new(bytes, 0, 1, count);
        let unary = || block.select(count - 1)[0] as usize + 1;
        let high_bits = match block.shape.scheme {
            Scheme::Packed => 0,
            Scheme::Rising => unary(),
            // There is a digit for each zero.
            Scheme::Skewed => (2 * unary()).saturating_sub(count),
        };
        block.size = block.unary_start() + high_bits.div_ceil(8);
        let rest = bytes.get(1 + block.size..)?;
        Some((block, rest))
    }

    /// The bytes after the tag.
    pub(super) fn own_bytes(&self) -> &'a [u8] {
        &self.body[..self.size]
    }

    /// The value at `index`, less the block's least.
    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> u64 {
        let low = self.low(index);
        let high = match self.shape.scheme {
            Scheme::Packed => return low,
            Scheme::Rising => self.select(index)[0].wrapping_sub(index as u64),
            Scheme::Skewed => {
                let [before, one] = match index {
                    0 => [u64::MAX, self.select(0)[0]],
                    _ => self.select(index - 1),
                };
                let start = before.wrapping_add(1);
                let len = one.wrapping_sub(start) as u32;
                self.skewed_high(start.wrapping_sub(index as u64), len)
            }
        };
        high << self.shape.width | low
    }

    /// The deltas at `index` and after it. In a rising block, one search finds both.
    #[inline(always)]
    pub(super) fn pair(&self, index: usize) -> [u64; 2] {
        if self.shape.scheme != Scheme::Rising {
            return [self.get(index), self.get(index + 1)];
        }
        let [one, next] = self.select(index);
        let high = one.wrapping_sub(index as u64);
        let next_high = next.wrapping_sub(index as u64 + 1);
        [
            high << self.shape.width | self.low(index),
            next_high << self.shape.width | self.low(index + 1),
        ]
    }

    /// Fills the start of `out` with all the deltas, and returns that part.
    pub(super) fn decode<'o>(&self, out: &'o mut [u64]) -> &'o mut [u64] {
        let out = &mut out[..self.count];
        for (index, delta) in out.iter_mut().enumerate() {
            *delta = self.low(index);
        }
        if self.shape.scheme != Scheme::Packed {
            let mut zeros_before = 0;
            for (index, (delta, one)) in (0..).zip(out.iter_mut().zip(self.ones())) {
                let zeros = one - index;
                let high = match self.shape.scheme {
                    Scheme::Skewed => self.skewed_high(zeros_before, (zeros - zeros_before) as u32),
                    _ => zeros,
                };
                *delta |= high << self.shape.width;
                zeros_before = zeros;
            }
        }
        out
    }

    #[inline(always)]
    fn low(&self, index: usize) -> u64 {
        read_wide(
            self.body,
            index as u64 * u64::from(self.shape.width),
            self.shape.width,
        )
    }

    /// The byte at which the unary part starts.
    #[inline(always)]
    fn unary_start(&self) -> usize {
        (self.count * self.shape.width as usize).div_ceil(8)
    }

    #[inline(always)]
    fn unary_word(&self, word: usize) -> u64 {
        load_u64(self.body, self.unary_start() + 8 * word)
    }

    /// The positions in the unary part of its one bits number `rank` and `rank + 1`, from 0.
    #[inline(always)]
    fn select(&self, rank: usize) -> [u64; 2] {
        with_window(
            self.body,
            self.unary_start(),
            #[inline(always)]
            |unary: &[u8; 8 * MAX_UNARY_WORDS]| {
                let word_at = |at: usize| u64::from_le_bytes(unary.as_chunks().0[at]);
                let (mut at, mut rank) = (0, rank as u32);
                while at + 1 < MAX_UNARY_WORDS && rank >= word_at(at).count_ones() {
                    (at, rank) = (at + 1, rank - word_at(at).count_ones());
                }
                let bit = Portable.select_in_word(word_at(at), rank % 64) % 64;
                let (one, mut later) = (64 * at as u32 + bit, word_at(at) & !1 << bit);
                while later == 0 && at + 1 < MAX_UNARY_WORDS {
                    (at, later) = (at + 1, word_at(at + 1));
                }
                [one, 64 * at as u32 + later.trailing_zeros()].map(u64::from)
            },
        )
    }

    /// The positions of the one bits in the unary part. It may run on into the bytes after that.
    fn ones(&self) -> impl Iterator<Item = u64> {
        let (mut at, mut word) = (0, self.unary_word(0));
        std::iter::from_fn(move || {
            while word == 0 {
                at += 1;
                word = (at < MAX_UNARY_WORDS).then(|| self.unary_word(at))?;
            }
            let one = 64 * at as u64 + u64::from(word.trailing_zeros());
            word &= word - 1;
            Some(one)
        })
    }

    /// The high part whose `len` digits follow `digits_before` others.
    #[inline(always)]
    fn skewed_high(&self, digits_before: u64, len: u32) -> u64 {
        let len = len % 64;
        let position =
            (8 * self.size as u64).saturating_sub(digits_before.saturating_add(len.into()));
        (1 << len | read_wide(self.body, position, len)) - 1
    }
}

/// Like `read_bits`, for up to 64 bits.
#[inline(always)]
fn read_wide(bytes: &[u8], position: u64, count: u32) -> u64 {
    if count <= 56 {
        read_bits(bytes, position, count)
    } else {
        read_bits(bytes, position, 32) | read_bits(bytes, position + 32, count - 32) << 32
    }
}
