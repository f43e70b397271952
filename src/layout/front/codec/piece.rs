//! Edits as every coding reads them: in pieces of fixed size.
//!
//! An edit cuts bytes off the end of a term and appends others, and a *run* is a chain of edits.
//! A piece is copied and compared whole, however few of its bytes count, so neither takes a branch
//! on its length.

use super::alphabet::Alphabet;
use crate::bits::Cpu;

pub(crate) const PIECE_LEN: usize = 16;

/// How a term follows from the one before it in its run.
pub(crate) struct Edit<'a> {
    /// The bytes that stay.
    pub(crate) keep: usize,
    /// The bytes that go.
    pub(crate) drop: usize,
    /// The whole of the new term.
    pub(crate) term: &'a [u8],
}

impl<'a> Edit<'a> {
    #[inline]
    pub(crate) fn suffix(&self) -> &'a [u8] {
        &self.term[self.keep..]
    }
}

/// Cut the term down to `keep` bytes, then append the first `len` of `text`.
pub(crate) struct Piece {
    pub(crate) keep: usize,
    pub(crate) len: usize,
    pub(crate) text: [u8; PIECE_LEN],
    /// At least the first byte of `text`. Taking it from there would split the vector that holds it.
    pub(crate) first: u8,
    /// Whether this completes an edit.
    pub(crate) ends: bool,
}

/// The kinds of edit, each of which starts in a table of its own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    /// The edit that completes a head to a term, and so has no cut.
    Head,
    /// The edit that makes the term after a whole one.
    Term,
}

/// One way of storing runs of edits.
pub(crate) trait Codec: Sized {
    /// Runs start at multiples of this many bits.
    const ALIGNMENT: u64;

    type Run<'a>: Run
    where
        Self: 'a;

    /// The run of a block, at bit `position` of `bytes`.
    fn run<'a>(&'a self, bytes: &'a [u8], position: u64) -> Option<Self::Run<'a>>;

    /// The alphabets that groups of numbers refer to.
    fn alphabets(&self) -> &[Alphabet];
}

/// A position in a run.
pub(crate) trait Run: Copy {
    /// The next piece, for a term that now has `term_len` bytes; `None` if the bytes run out.
    /// Text that starts past the term's byte `needed` may be left out. Without `FIELDS` this is
    /// quicker, but wrong if the run has any.
    fn next<const FIELDS: bool>(
        &mut self,
        cpu: impl Cpu,
        term_len: usize,
        needed: usize,
    ) -> Option<Piece>;

    /// Whether it may have packed fields.
    fn has_fields(&self) -> bool {
        false
    }
}
