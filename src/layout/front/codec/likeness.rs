//! Comparing a key with the term at a known place, without allocating.
//!
//! A [`Likeness`] serves any term. For words, a [`ShortTerm`] takes fewer instructions.

use std::hint::select_unpredictable;

use super::Group;
use super::blocks::Blocks;
use super::piece::{Codec, Run};
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, Key, WINDOW};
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
        let (run, edits) = enter(self.cpu, codec, blocks, index, &mut self)?;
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

/// A term being spelled on the stack. What lies past `MAX_LEN` is lost, but still counted.
pub(crate) struct ShortTerm {
    room: [u8; Self::MAX_LEN + WINDOW],
    len: usize,
}

impl ShortTerm {
    /// So that one window holds all that matters of any text.
    pub(crate) const MAX_LEN: usize = WINDOW;

    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self {
            room: [0; Self::MAX_LEN + WINDOW],
            len: 0,
        }
    }

    /// Turns the separator of `group` into its term number `index`. `codec` must have no alphabets.
    #[inline(always)]
    pub(crate) fn finish(
        &mut self,
        cpu: impl Cpu,
        codec: &impl Codec,
        group: &Group,
        index: u64,
    ) -> Option<()> {
        let Group::Blocks(blocks) = group else {
            return None;
        };
        self.len = blocks.prefix_len();
        let (mut run, mut edits) = enter(cpu, codec, blocks, index, self)?;
        // A copy stays in a register.
        let mut len = self.len;
        while edits > 0 {
            let piece = run.next::<false>(cpu, len, usize::MAX)?;
            self.put(piece.keep, &piece.text);
            len = piece.keep.wrapping_add(piece.len);
            edits -= u64::from(piece.ends);
        }
        self.len = len;
        Some(())
    }

    /// Whether this is `term`, which has at most `MAX_LEN` bytes.
    #[inline(always)]
    pub(crate) fn is(&self, term: &[u8]) -> bool {
        match term.len() {
            len if len != self.len => false,
            // In parts that overlap, since a comparison of the exact length would mispredict on it.
            len @ 4..=16 => (0..4).fold(true, |is_same, part| {
                let at = (4 * part).min(len - 4);
                is_same & (term[at..][..4] == self.room[at..][..4])
            }),
            len => self.room.get(..len) == Some(term),
        }
    }

    #[inline(always)]
    fn put<const N: usize>(&mut self, at: usize, text: &[u8; N]) {
        self.room[at.min(Self::MAX_LEN)..][..N].copy_from_slice(text);
    }

    #[inline(always)]
    fn push<const N: usize>(&mut self, text: &[u8; N], len: usize) -> Option<()> {
        self.put(self.len, text);
        self.len += len;
        (self.len <= MAX_TERM_LEN).then_some(())
    }
}

impl Appender for ShortTerm {
    #[inline(always)]
    fn append(&mut self, text: &[u8], len: usize) -> Option<()> {
        self.push::<WINDOW>(text.first_chunk()?, len)
    }

    #[inline(always)]
    fn append_word(&mut self, word: u64, len: usize) -> Option<()> {
        self.push(&word.to_be_bytes(), len)
    }
}

/// The run with the term number `index`, and the edits up to that. Appends the block's key to `head`.
#[inline(always)]
fn enter<'a, C: Codec>(
    cpu: impl Cpu,
    codec: &'a C,
    blocks: &Blocks<'a>,
    index: u64,
    head: &mut impl Appender,
) -> Option<(C::Run<'a>, u64)> {
    let number = blocks.by_index(cpu, index);
    let (first, block) = blocks.block::<C>(number)?;
    blocks.append_key(number, head)?;
    Some((block.run(codec)?, block.edits_to(index.checked_sub(first)?)))
}
