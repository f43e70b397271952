//! Edits as every coding reads them: in pieces of fixed size.
//!
//! A piece is copied and compared whole, however few of its bytes count, so
//! neither takes a branch on its length.

use crate::MAX_TERM_LEN;
use crate::error::Result;
use crate::format::Contents;
use crate::huffman::CodeTable;

pub(super) const PIECE_LEN: usize = 16;

/// How a term follows from the one before it in its run.
pub(super) struct Edit<'a> {
    /// The bytes that stay.
    pub(super) keep: usize,
    /// The bytes that go.
    pub(super) drop: usize,
    pub(super) suffix: &'a [u8],
}

/// Cut the term down to `keep` bytes, then append the first `len` of `text`.
pub(crate) struct Piece<'a> {
    pub(super) keep: usize,
    pub(super) len: usize,
    pub(super) text: &'a [u8; PIECE_LEN],
    /// Whether this completes an edit.
    pub(super) ends: bool,
}

/// One way of storing runs of edits.
pub(crate) trait Codec: Sized {
    /// Runs start at multiples of this many bits.
    const ALIGNMENT: u64;

    type Run<'a>: Run<'a>
    where
        Self: 'a;

    fn open(contents: &Contents, file: &[u8]) -> Result<Self>;

    /// The run at bit `start` of `bytes`: of heads, or of the terms in a block.
    fn run<'a, const HEADS: bool>(&'a self, bytes: &'a [u8], start: u64) -> Option<Self::Run<'a>>;

    /// The Huffman tables, if there are any.
    fn codes(&self, contents: &Contents, file: &[u8]) -> Vec<CodeTable>;
}

/// A position in a run.
pub(crate) trait Run<'a>: Copy + Default {
    /// The next piece, for a term that now has `term_len` bytes; `None` if the bytes run out.
    fn next<const HEADS: bool>(&mut self, term_len: usize) -> Option<Piece<'a>>;

    /// The bits from here to the end of the file.
    fn bits_left(&self) -> u64;
}

/// A term being edited, with room behind it for whole pieces.
#[derive(Clone, Default)]
pub(super) struct TermBuffer {
    room: Vec<u8>,
    len: usize,
}

impl TermBuffer {
    /// An empty term in the allocation of `room`, ready for terms of about `expected_len`.
    #[inline(always)]
    pub(super) fn reusing(mut room: Vec<u8>, expected_len: usize) -> Self {
        room.clear();
        room.resize(expected_len.min(240) + PIECE_LEN, 0);
        Self { room, len: 0 }
    }

    #[inline(always)]
    pub(super) fn into_vec(mut self) -> Vec<u8> {
        self.room.truncate(self.len);
        self.room
    }

    #[inline(always)]
    pub(super) fn as_slice(&self) -> &[u8] {
        &self.room[..self.len]
    }

    /// Applies `count` edits, and returns how many leading bytes they left alone.
    #[inline(always)]
    pub(super) fn apply<'a, const HEADS: bool>(
        &mut self,
        run: &mut impl Run<'a>,
        count: u64,
    ) -> Option<usize> {
        Some(self.apply_until::<HEADS>(run, count, 0)?.1)
    }

    /// Like `apply`, but stops after an edit that leaves fewer than `guarded` bytes alone,
    /// and first returns the number of edits applied.
    #[inline(always)]
    pub(super) fn apply_until<'a, const HEADS: bool>(
        &mut self,
        run: &mut impl Run<'a>,
        count: u64,
        guarded: usize,
    ) -> Option<(u64, usize)> {
        let (mut untouched, mut left, mut stopped) = (self.len, count, false);
        while left > 0 && !stopped {
            if self.room.len() < self.len + PIECE_LEN {
                grow(&mut self.room, self.len)?;
            }
            // Growing is left to the outer loop, so that this one stays in registers.
            let (room, mut len, mut next) = (&mut self.room[..], self.len, *run);
            let limit = room.len().checked_sub(PIECE_LEN)?;
            while left > 0 && !stopped && len <= limit {
                let piece = next.next::<HEADS>(len)?;
                if piece.keep > len {
                    return None;
                }
                room.get_mut(piece.keep..piece.keep + PIECE_LEN)?
                    .copy_from_slice(piece.text);
                len = piece.keep + piece.len;
                untouched = untouched.min(piece.keep);
                left -= u64::from(piece.ends);
                stopped = piece.ends & (untouched < guarded);
            }
            (self.len, *run) = (len, next);
        }
        Some((count - left, untouched))
    }

    /// Cuts the term down to `keep` bytes, then appends the first `len` of `text`.
    /// Bytes of `text` beyond those let a short copy take one step.
    #[inline(always)]
    pub(super) fn splice(&mut self, keep: usize, text: &[u8], len: usize) -> Option<()> {
        let end = keep.checked_add(len)?;
        if self
            .room
            .len()
            .checked_sub(PIECE_LEN)
            .is_none_or(|room| room < end)
        {
            grow(&mut self.room, end)?;
        }
        match text.first_chunk::<PIECE_LEN>() {
            Some(piece) if len <= PIECE_LEN => *self.room[keep..].first_chunk_mut()? = *piece,
            _ => self.room[keep..end].copy_from_slice(text.get(..len)?),
        }
        self.len = end;
        Some(())
    }

    /// Becomes `other`, whose first `same` bytes it has already.
    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self, same: usize) -> Option<()> {
        self.splice(same, other.room.get(same..)?, other.len.checked_sub(same)?)
    }
}

/// Makes room for a piece at `at`, unless no term is that long.
#[cold]
fn grow(room: &mut Vec<u8>, at: usize) -> Option<()> {
    (at <= MAX_TERM_LEN).then(|| room.resize((2 * at).clamp(48, MAX_TERM_LEN) + PIECE_LEN, 0))
}
