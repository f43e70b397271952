//! Comparing a key with the term at a known place, without rebuilding that term.

use std::hint::select_unpredictable;

use super::Group;
use super::piece::{Codec, Run};
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, Key};
use crate::format::separators::Appender;

/// Stands in for a term being spelled, and keeps only how far that agrees with a key.
pub(crate) struct Likeness<'a, P> {
    cpu: P,
    key: Key<'a>,
    len: usize,
    matched: usize,
}

impl<'a, P: Cpu> Likeness<'a, P> {
    #[inline(always)]
    pub(crate) fn new(cpu: P, key: Key<'a>) -> Self {
        Self {
            cpu,
            key,
            len: 0,
            matched: 0,
        }
    }

    /// Whether the key is the term number `index` of `group`, whose separator was just spelled.
    #[inline(always)]
    pub(crate) fn ends_as_term<C: Codec>(
        mut self,
        codec: &C,
        group: &Group,
        index: u64,
    ) -> Option<bool> {
        let Group::Blocks(blocks) = group else {
            return Some(group.find(self.cpu, codec, self.matched, self.key)? == index);
        };
        self.edit(blocks.prefix_len(), 0, 0);
        let number = blocks.by_index(self.cpu, index);
        let (first, block) = blocks.block::<C>(number)?;
        blocks.append_key(number, &mut self)?;
        let (run, edits) = (block.run(codec)?, block.edits_to(index.checked_sub(first)?));
        match codec.has_fields() {
            false => self.follow::<false>(run, edits)?,
            true => self.follow::<true>(run, edits)?,
        }
        Some((self.matched == self.len) & (self.len == self.key.bytes.len()))
    }

    /// The number of edits is known, so the end of this loop does not wait for the comparisons.
    #[inline(always)]
    fn follow<'r, const FIELDS: bool>(
        &mut self,
        mut run: impl Run<'r>,
        mut edits: u64,
    ) -> Option<()> {
        while edits > 0 {
            let piece = run.next::<FIELDS>(self.cpu, self.len, self.matched)?;
            if piece.keep > MAX_TERM_LEN {
                return None;
            }
            let same = self.cpu.common_prefix(
                &piece.text,
                self.key.chunk_at(piece.keep)?,
                piece.len as u8,
            );
            self.edit(piece.keep, piece.len, same);
            edits -= u64::from(piece.ends);
        }
        Some(())
    }

    /// Keeps `keep` bytes and adds `len`, of which `same` are the key's. A wrong byte that is kept stays wrong.
    #[inline(always)]
    fn edit(&mut self, keep: usize, len: usize, same: usize) {
        self.matched = select_unpredictable(keep <= self.matched, keep + same, self.matched);
        self.len = keep + len;
    }
}

impl<P: Cpu> Appender for Likeness<'_, P> {
    #[inline(always)]
    fn append(&mut self, text: &[u8], len: usize) -> Option<()> {
        let same =
            self.key
                .common_prefix(self.cpu, self.len.min(self.key.bytes.len()), text, len)?;
        self.edit(self.len, len, same);
        (self.len <= MAX_TERM_LEN).then_some(())
    }

    #[inline(always)]
    fn append_word(&mut self, word: u64, len: usize) -> Option<()> {
        let same = (word ^ self.key.word_at(self.len)?).leading_zeros() as usize / 8;
        self.edit(self.len, len, same.min(len));
        (self.len <= MAX_TERM_LEN).then_some(())
    }
}
