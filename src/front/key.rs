//! The term that a search looks for, compared a whole piece at a time.

use std::hint::select_unpredictable;

use super::piece::PIECE_LEN;
use crate::bits::Cpu;

/// A term from which a whole piece can be read at any position.
pub(super) struct Key<'a> {
    pub(super) bytes: &'a [u8],
    /// A copy of the bytes from `end_start` on, followed by zeros.
    end: [u8; 2 * PIECE_LEN],
    end_start: usize,
}

impl<'a> Key<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        let end_start = bytes.len().saturating_sub(PIECE_LEN);
        let (from, mut end) = (&bytes[end_start..], [0; 2 * PIECE_LEN]);
        match from.len().checked_sub(4) {
            // Copies that overlap, since one of the exact length would mispredict on it.
            Some(last) => {
                for at in [0, last.min(4), last.min(8), last] {
                    end[at..at + 4].copy_from_slice(&from[at..at + 4]);
                }
            }
            None => end[..from.len()].copy_from_slice(from),
        }
        Self {
            bytes,
            end,
            end_start,
        }
    }

    /// How many of the first `len` bytes of `text` equal the key's from `at` on, and whether
    /// `text` is then greater. The key counts as going on in zeros.
    #[inline(always)]
    pub(super) fn compare_piece(
        &self,
        cpu: impl Cpu,
        at: usize,
        text: &[u8; PIECE_LEN],
        len: usize,
    ) -> Option<(usize, bool)> {
        let (from, at) = select_unpredictable(
            at < self.end_start,
            (self.bytes, at),
            (&self.end[..], at.wrapping_sub(self.end_start)),
        );
        let piece = from.get(at..at.wrapping_add(PIECE_LEN))?.first_chunk()?;
        let same = cpu.common_prefix(text, piece);
        let differs = same % PIECE_LEN;
        Some((
            same.min(len),
            (same < len) & (text[differs] > piece[differs]),
        ))
    }

    /// How many of the first `len` bytes of `text` equal the key's from `at` on, and whether
    /// `text` is then greater. The first `same` are known to. A whole piece must follow in `text`.
    #[inline(always)]
    pub(super) fn compare(
        &self,
        cpu: impl Cpu,
        at: usize,
        text: &[u8],
        len: usize,
        mut same: usize,
    ) -> Option<(usize, bool)> {
        let left = self.bytes.len() - at;
        loop {
            let piece = text.get(same..same + PIECE_LEN)?.first_chunk()?;
            let (more, greater) =
                self.compare_piece(cpu, at + same, piece, len.min(left).saturating_sub(same))?;
            same += more;
            if more < PIECE_LEN {
                return Some((same, greater | (same == left) & (same < len)));
            }
        }
    }
}
