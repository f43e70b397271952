//! One block: terms that are each an edit of the one before.

use std::hint::select_unpredictable;

use super::TermBuffer;
use super::piece::{Codec, Run, Start};
use crate::bits::{Cpu, Key};

/// A run of edits that starts from a *head*, which the block does not hold.
#[derive(Clone, Copy, Default)]
pub(crate) struct Block<'a> {
    pub(crate) bytes: &'a [u8],
    /// The bit at which the run starts.
    pub(crate) start: u64,
    /// The number of terms.
    pub(crate) len: u64,
    /// Whether the head is the first term, as in format 1. Otherwise it is only a start of that.
    pub(crate) has_whole_head: bool,
}

/// All that a search needs to know of a term below the key, so that it rebuilds none.
///
/// An edit that keeps more than `matched` bytes also keeps the byte that is too
/// small; one that keeps fewer makes a matched byte greater. Only for one that
/// keeps just as many does the text matter.
#[derive(Clone, Copy)]
pub(crate) struct Outline {
    pub(crate) len: usize,
    /// The bytes that it shares with the key.
    pub(crate) matched: usize,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub(crate) fn run<C: Codec>(&self, codec: &'a C) -> Option<C::Run<'a>> {
        codec.run(
            self.bytes,
            self.start,
            if self.has_whole_head {
                Start::Term
            } else {
                Start::Head
            },
        )
    }

    /// The edits that lead from the head to the term number `index`.
    #[inline(always)]
    pub(crate) fn edits_to(&self, index: u64) -> u64 {
        index + u64::from(!self.has_whole_head)
    }

    /// The place of `key` in the block.
    #[inline(always)]
    pub(crate) fn find<C: Codec>(
        &self,
        cpu: impl Cpu,
        codec: &'a C,
        head: Outline,
        key: Key,
    ) -> Option<u64> {
        match codec.has_fields() {
            false => self.follow::<false>(cpu, self.run(codec)?, head, key),
            true => self.follow::<true>(cpu, self.run(codec)?, head, key),
        }
    }

    /// Every piece is compared, which is cheaper than a branch on whether it matters.
    #[inline(always)]
    fn follow<const FIELDS: bool>(
        &self,
        cpu: impl Cpu,
        mut run: impl Run<'a>,
        head: Outline,
        key: Key,
    ) -> Option<u64> {
        let Outline {
            mut len,
            mut matched,
        } = head;
        let last = self.len.checked_sub(1)?;
        let (mut left, mut ended) = (self.edits_to(last), self.has_whole_head);
        // Ends at a whole term that is matched as far as it and the key go. As three
        // conditions this would be three branches, and one of them unpredictable.
        while 2 * matched + usize::from(ended) <= len.wrapping_add(key.bytes.len()) {
            let piece = run
                .next::<FIELDS>(cpu, len, matched)
                .filter(|piece| left > 0 && piece.keep >= matched)?;
            let same = cpu.common_prefix(&piece.text, key.chunk_at(piece.keep)?, piece.len as u8);
            matched += select_unpredictable(piece.keep == matched, same, 0);
            (len, ended) = (piece.keep.wrapping_add(piece.len), piece.ends);
            left -= u64::from(ended);
        }
        (ended && len == key.bytes.len()).then(|| last - left)
    }

    /// Turns the head in `term` into the term number `index`.
    #[inline(always)]
    pub(crate) fn spell<C: Codec>(
        &self,
        cpu: impl Cpu,
        codec: &'a C,
        index: u64,
        term: &mut TermBuffer,
    ) -> Option<()> {
        let (mut run, edits) = (self.run(codec)?, self.edits_to(index));
        // In a function of its own, the loop has the registers that it needs.
        match codec.has_fields() {
            false => cpu.run(
                #[inline(always)]
                move |cpu| term.apply::<false>(cpu, &mut run, edits).map(drop),
            ),
            true => cpu.run(
                #[inline(always)]
                move |cpu| term.apply::<true>(cpu, &mut run, edits).map(drop),
            ),
        }
    }
}
