//! The term that a search looks for, compared many bytes at a time.

use super::Cpu;
use crate::MAX_TERM_LEN;

/// The bytes of a string that are compared at once. Most are shorter, so the loop predicts well.
pub(crate) const WINDOW: usize = 64;

/// Terms up to this length are copied without a call.
const SHORT: usize = 128;

/// Copies `N` to `4 N` bytes in parts that overlap, since a copy of the exact length would mispredict on it.
#[inline(always)]
fn copy_in_four<const N: usize>(term: &[u8], room: &mut [u8; SHORT + WINDOW]) {
    for part in 0..4 {
        let at = (part * N).min(term.len() - N);
        room[at..at + N].copy_from_slice(&term[at..at + N]);
    }
}

/// A term followed by zeros, so that a whole window can be read at any position.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    /// Reading the original does not have to wait for the copy.
    pub(crate) bytes: &'a [u8],
    pub(crate) padded: &'a [u8],
}

impl Key<'_> {
    /// Gives `search` the key of `term`, on the stack. A term past the limit compares as its start does.
    #[inline(always)]
    pub(crate) fn with<T>(term: &[u8], search: impl FnOnce(&Key) -> T) -> T {
        const LONGEST: usize = MAX_TERM_LEN + 1;
        let mut room = [0; SHORT + WINDOW];
        match term.len() {
            4..=16 => copy_in_four::<4>(term, &mut room),
            17..=64 => copy_in_four::<16>(term, &mut room),
            65..=SHORT => copy_in_four::<32>(term, &mut room),
            len @ ..4 => room[..len].copy_from_slice(term),
            ..=2048 => return Self::in_room::<{ 2048 + WINDOW }, T>(term, search),
            len => {
                return Self::in_room::<{ LONGEST + WINDOW }, T>(&term[..len.min(LONGEST)], search);
            }
        }
        search(&Key {
            bytes: term,
            padded: &room[..term.len() + WINDOW],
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

    /// The key's bytes from `at` on, and then zeros.
    #[inline(always)]
    pub(crate) fn chunk_at<const N: usize>(&self, at: usize) -> Option<&[u8; N]> {
        let last = self.padded.len().checked_sub(N)?;
        let at = at.min(last);
        self.padded.get(at..at + N)?.first_chunk()
    }

    /// The key's eight bytes from `at` on, highest first.
    #[inline(always)]
    pub(crate) fn word_at(&self, at: usize) -> Option<u64> {
        self.chunk_at(at).map(|&word| u64::from_be_bytes(word))
    }

    /// The [`sort_key`](super::sort_key) of seven bytes for the key from `at` on.
    #[inline(always)]
    pub(crate) fn sort_key_at(&self, at: usize) -> Option<u64> {
        Some(self.word_at(at)? & !0xFF | self.bytes.len().checked_sub(at)?.min(8) as u64)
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
        let (shorter, mut same) = (len.min(self.bytes.len().checked_sub(at)?), 0);
        loop {
            let (ours, theirs) = (
                self.chunk_at(at + same)?,
                text.get(same..same + WINDOW)?.first_chunk()?,
            );
            let more =
                cpu.common_prefix::<WINDOW>(ours, theirs, (shorter - same).min(WINDOW) as u8);
            same += more;
            if more < WINDOW {
                return Some(same);
            }
        }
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
            (same < len) & (*text.get(same)? >= self.chunk_at::<1>(at + same)?[0]),
        ))
    }
}
