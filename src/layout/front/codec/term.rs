//! A term being rebuilt.

use super::piece::{PIECE_LEN, Piece, Run};
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, WINDOW, common_prefix, dispatch, load_u64, rarely};
use crate::format::separators::Appender;

/// Room for all but a few terms. Clearing more would cost every lookup.
const USUAL_ROOM: usize = 160;

/// A term being edited, with room behind it for whole pieces.
#[derive(Clone, Default)]
pub(crate) struct TermBuffer {
    room: Vec<u8>,
    len: usize,
}

impl TermBuffer {
    /// Has `decode` make a term in the allocation of `out`, and leaves it there.
    #[inline(always)]
    pub(crate) fn within<T>(out: &mut Vec<u8>, decode: impl FnOnce(&mut Self) -> T) -> T {
        let mut room = std::mem::take(out);
        room.clear();
        room.extend_from_slice(&[0; USUAL_ROOM]);
        let mut term = Self { room, len: 0 };
        let result = decode(&mut term);
        term.room.truncate(term.len);
        *out = term.room;
        result
    }

    #[inline(always)]
    pub(crate) fn as_slice(&self) -> &[u8] {
        &self.room[..self.len]
    }

    /// Applies `count` edits, and returns how many leading bytes they left alone.
    #[inline(always)]
    pub(crate) fn apply(&mut self, cpu: impl Cpu, run: &mut impl Run, count: u64) -> Option<usize> {
        if !run.has_fields() {
            return self.apply_pieces::<false>(cpu, run, count);
        }
        rarely();
        // Few files have fields, so their loop stays out of line. It has a copy of the run, which
        // lets the other loop keep that in registers.
        let mut copy = *run;
        let kept = dispatch!(|cpu| self.apply_pieces::<true>(cpu, &mut copy, count));
        *run = copy;
        kept
    }

    /// For each piece, cut the term and append the text. All [`PIECE_LEN`] bytes are copied, and the
    /// length then says how many of them count.
    #[inline(always)]
    fn apply_pieces<const FIELDS: bool>(
        &mut self,
        cpu: impl Cpu,
        run: &mut impl Run,
        count: u64,
    ) -> Option<usize> {
        let (mut left, mut kept) = (count, self.len);
        while left > 0 {
            // Growing is left to the outer loop, so that the inner one stays in registers.
            if self.room.len() < self.len + PIECE_LEN {
                grow(&mut self.room, self.len)?;
            }
            let (room, mut len, mut next) = (&mut self.room[..], self.len, *run);
            let limit = room.len() - PIECE_LEN;
            while left > 0 && len <= limit {
                let piece = next.next::<FIELDS>(cpu, len, usize::MAX)?;
                if piece.keep > len {
                    rarely();
                    return None;
                }
                // SAFETY: `keep <= len <= limit`, which a whole piece follows. The compiler does not
                // see that, and its checks make decoding a tenth slower.
                unsafe { room.get_unchecked_mut(piece.keep..piece.keep + PIECE_LEN) }
                    .copy_from_slice(&piece.text);
                (kept, len) = (kept.min(piece.keep), piece.keep + piece.len);
                left -= u64::from(piece.ends);
            }
            (self.len, *run) = (len, next);
        }
        Some(kept)
    }

    /// Goes through up to `count` edits, at least one, and stops after one that changes a byte before
    /// `depth`, or raises the one there to `byte` or more. It may also stop sooner. Returns the number
    /// of edits, and how many bytes up to `depth` they left alone.
    ///
    /// The edit that it stops at overwrites all that the earlier ones wrote, so those are not applied.
    /// If there is none to stop at, only the first `depth` bytes of the term are left.
    #[inline(always)]
    pub(crate) fn skip_to(
        &mut self,
        cpu: impl Cpu,
        run: &mut impl Run,
        count: u64,
        goal: (usize, u8),
    ) -> Option<(u64, usize)> {
        // In a function of its own, the loop has the registers that it needs.
        match run.has_fields() {
            false => cpu.run(
                #[inline(always)]
                move |cpu| self.skip_pieces::<false>(cpu, run, count, goal),
            ),
            true => cpu.run(
                #[inline(always)]
                move |cpu| self.skip_pieces::<true>(cpu, run, count, goal),
            ),
        }
    }

    #[inline(always)]
    fn skip_pieces<const FIELDS: bool>(
        &mut self,
        cpu: impl Cpu,
        run: &mut impl Run,
        count: u64,
        (depth, byte): (usize, u8),
    ) -> Option<(u64, usize)> {
        let (mut left, mut len, mut next) = (count, self.len, *run);
        let mut piece = loop {
            let piece = next.next::<FIELDS>(cpu, len, depth)?;
            if piece.keep.wrapping_add(usize::from(piece.first < byte)) <= depth {
                break piece;
            }
            len = piece.keep.wrapping_add(piece.len);
            left -= u64::from(piece.ends);
            if left == 0 {
                self.truncate(depth);
                *run = next;
                return Some((count, depth));
            }
        };
        let mut kept = depth;
        loop {
            kept = kept.min(piece.keep);
            self.put(&piece)?;
            if piece.ends {
                *run = next;
                return Some((count - left + 1, kept));
            }
            piece = next.next::<FIELDS>(cpu, self.len, usize::MAX)?;
        }
    }

    /// The eight bytes from `at` on, highest first. Those past the term's end are anything.
    #[inline(always)]
    pub(crate) fn word_at(&self, at: usize) -> u64 {
        load_u64(&self.room, at).swap_bytes()
    }

    /// Raises `same` from bytes known to be as in `key` to all that are.
    /// Returns the key's next byte, if the term is below the key.
    #[inline(always)]
    pub(crate) fn lacks(&self, key: &[u8], same: &mut usize) -> Option<u8> {
        let (term, rest) = (self.as_slice(), key.get(*same..)?);
        *same += common_prefix(term.get(*same..).unwrap_or_default(), rest);
        let wanted = key.get(*same);
        wanted.filter(|_| term.get(*same) < wanted).copied()
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, piece: &Piece) -> Option<()> {
        self.len = Some(piece.keep).filter(|&keep| keep <= self.len)?;
        self.push(piece.text, piece.len)
    }

    /// Cuts the term down to `keep` bytes, then appends the first `len` of `text`.
    /// Bytes of `text` beyond those let a short copy take one step.
    #[inline(always)]
    pub(crate) fn splice(&mut self, keep: usize, text: &[u8], len: usize) -> Option<()> {
        let end = keep.checked_add(len)?;
        if self
            .room
            .len()
            .checked_sub(WINDOW)
            .is_none_or(|room| room < end)
        {
            grow(&mut self.room, end)?;
        }
        match text.first_chunk::<WINDOW>() {
            Some(window) if len <= WINDOW => *self.room[keep..].first_chunk_mut()? = *window,
            _ => self.room[keep..end].copy_from_slice(text.get(..len)?),
        }
        self.len = end;
        Some(())
    }

    /// Appends the first `len` bytes of `text`.
    #[inline(always)]
    pub(super) fn push<const N: usize>(&mut self, text: [u8; N], len: usize) -> Option<()> {
        *self.extend_by(len)? = text;
        Some(())
    }

    /// Makes the term longer by `len` bytes, at most `N`, and returns the room from their start on.
    #[inline(always)]
    pub(super) fn extend_by<const N: usize>(&mut self, len: usize) -> Option<&mut [u8; N]> {
        let start = self.len;
        if self.room.len() < start + N {
            grow(&mut self.room, start)?;
        }
        self.len += len.min(N);
        self.room.get_mut(start..start + N)?.first_chunk_mut()
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Becomes `other`, whose first `same` bytes it has already.
    #[inline(always)]
    pub(crate) fn copy_from(&mut self, other: &Self, same: usize) -> Option<()> {
        self.splice(same, other.room.get(same..)?, other.len.checked_sub(same)?)
    }
}

impl Appender for TermBuffer {
    #[inline(always)]
    fn append(&mut self, text: &[u8], len: usize) -> Option<()> {
        self.splice(self.len, text, len)
    }

    #[inline(always)]
    fn append_word(&mut self, word: u64, len: usize) -> Option<()> {
        self.push(word.to_be_bytes(), len)
    }
}

/// Makes room for a window at `at`, unless no term is that long.
#[cold]
fn grow(room: &mut Vec<u8>, at: usize) -> Option<()> {
    (at <= MAX_TERM_LEN).then(|| room.resize((2 * at).clamp(WINDOW, MAX_TERM_LEN) + WINDOW, 0))
}
