//! The term that a search looks for, compared many bytes at a time.

use super::{Cpu, chunk_at, load_short, load_u64};
use crate::MAX_TERM_LEN;

/// The bytes of a string that are compared at once. Most are shorter, so the loop predicts well.
pub(crate) const WINDOW: usize = 64;

/// `term`, of `N` to `4 N` bytes, and then zeros. It is copied in four parts that may overlap, since a
/// copy of the exact length would mispredict on that.
#[inline(always)]
fn pad<'a, const N: usize>(term: &[u8], room: &'a mut [u8]) -> &'a [u8] {
    for part in 0..4 {
        let at = (part * N).min(term.len() - N);
        room[at..at + N].copy_from_slice(&term[at..at + N]);
    }
    &room[..term.len() + WINDOW]
}

/// A term followed by zeros, so that a whole window can be read at any position.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    /// Reading the original does not have to wait for the copy.
    pub(crate) bytes: &'a [u8],
    /// A copy of `bytes`, and then a window of zeros.
    padded: &'a [u8],
}

impl Key<'_> {
    /// Gives `search` the key of `term`, on the stack. A term past the limit compares as its start does.
    #[inline(always)]
    pub(crate) fn with<T>(term: &[u8], search: impl FnOnce(&Key) -> T) -> T {
        const LONGEST: usize = MAX_TERM_LEN + 1;
        let (mut short, mut medium, mut long);
        let padded = match term.len() {
            4..=16 => {
                short = [0; 16 + WINDOW];
                pad::<4>(term, &mut short)
            }
            17..=64 => {
                medium = [0; 64 + WINDOW];
                pad::<16>(term, &mut medium)
            }
            65..=128 => {
                long = [0; 128 + WINDOW];
                pad::<32>(term, &mut long)
            }
            len @ ..4 => {
                short = [0; 16 + WINDOW];
                short[..8].copy_from_slice(&load_short(term).to_le_bytes());
                &short[..len + WINDOW]
            }
            ..=2048 => return Self::in_room::<{ 2048 + WINDOW }, T>(term, search),
            len => {
                return Self::in_room::<{ LONGEST + WINDOW }, T>(&term[..len.min(LONGEST)], search);
            }
        };
        search(&Key {
            bytes: term,
            padded,
        })
    }

    #[inline(never)]
    fn in_room<const ROOM: usize, T>(term: &[u8], search: impl FnOnce(&Key) -> T) -> T {
        let mut room = [0; ROOM];
        room[..term.len()].copy_from_slice(term);
        search(&Key {
            bytes: term,
            padded: &room[..term.len() + WINDOW],
        })
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    /// The key, and then a window of zeros.
    #[inline(always)]
    pub(crate) fn padded(&self) -> &[u8] {
        self.padded
    }

    /// The key's bytes from `at` on, and then zeros.
    #[inline(always)]
    pub(crate) fn chunk_at<const N: usize>(&self, at: usize) -> &[u8; N] {
        const { assert!(N <= WINDOW) };
        // SAFETY: only this file makes keys, and a window follows the bytes in each. A check here
        // would be made for every symbol of a lookup.
        unsafe { &*self.padded.as_ptr().add(at.min(self.len())).cast() }
    }

    /// The key's eight bytes from `at` on, highest first.
    #[inline(always)]
    pub(crate) fn word_at(&self, at: usize) -> u64 {
        load_u64(self.padded, at).swap_bytes()
    }

    /// The [`sort_key`](super::sort_key) of seven bytes for the key from `at` on, which is within it.
    #[inline(always)]
    pub(crate) fn sort_key_at(&self, at: usize) -> u64 {
        self.word_at(at) & !0xFF | self.len().wrapping_sub(at).min(8) as u64
    }

    /// How many of the first `len` bytes of `text` equal the key's from `at` on.
    /// A whole window must follow them in `text`.
    #[inline(always)]
    pub(crate) fn common_prefix(
        &self,
        cpu: impl Cpu,
        at: usize,
        text: &[u8],
        len: usize,
    ) -> Option<usize> {
        let shorter = len.min(self.len().checked_sub(at)?);
        let mut same = 0;
        loop {
            let limit = (shorter - same).min(WINDOW) as u8;
            let more =
                cpu.common_prefix::<WINDOW>(self.chunk_at(at + same), chunk_at(text, same)?, limit);
            same += more;
            if more < WINDOW {
                return Some(same);
            }
        }
    }

    /// Whether the key has the first `len` bytes of `text` from `at` on. This is quicker than
    /// [`common_prefix`](Self::common_prefix), but may say no to more than a window of them.
    #[inline(always)]
    pub(crate) fn surely_has(
        &self,
        cpu: impl Cpu,
        at: usize,
        text: &[u8; WINDOW],
        len: usize,
    ) -> bool {
        at + len <= self.len() && cpu.common_prefix(self.chunk_at(at), text, WINDOW as u8) >= len
    }

    /// Like `common_prefix`, and whether `text` is then greater.
    #[inline(always)]
    pub(crate) fn compare(
        &self,
        cpu: impl Cpu,
        at: usize,
        text: &[u8],
        len: usize,
    ) -> Option<(usize, bool)> {
        let same = self.common_prefix(cpu, at, text, len)?;
        // Past its end the key has a zero, which no byte is below.
        Some((
            same,
            (same < len) & (*text.get(same)? >= self.chunk_at::<1>(at + same)[0]),
        ))
    }
}
