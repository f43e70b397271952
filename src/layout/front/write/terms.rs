//! Consecutive terms, expanded from the spool so that both stages can index them.

use std::ops::Range;

use crate::error::Result;
use crate::layout::front::codec::piece::Edit;
use crate::layout::spool::{Spool, SpoolReader};

/// The most bytes of terms that are held at once, but for the last term.
const MAX_BYTES: usize = 2 << 20;
const FIRST_SEPARATOR_LEN: usize = 256;

/// About how many tokens all the edits have: their new bytes, and a cut and an end for each.
pub(super) fn tokens_in(spool: &Spool) -> u64 {
    spool.suffix_bytes() + 2 * spool.len()
}

/// A range of terms that is to be stored as text, not as numbers.
pub(super) type Text<'a> = (&'a Terms, Range<usize>);

/// The bytes in `texts` that terms do not share with the one before.
pub(super) fn bytes_in(texts: &[Text]) -> usize {
    let bytes = |(terms, range): &Text| terms.suffix_bytes(range.clone());
    texts.iter().map(bytes).sum()
}

#[derive(Default)]
pub(super) struct Terms {
    text: Vec<u8>,
    /// Where each term starts, and where the last ends.
    bounds: Vec<u32>,
    /// The bytes that each term shares with the one before it in the dictionary.
    pub(super) shared: Vec<u16>,
    /// Whether the first term is that of the dictionary.
    pub(super) is_first: bool,
}

impl Terms {
    /// Visits the terms with these IDs, as many at a time as there is room for.
    pub(super) fn for_each_batch(
        spool: &Spool,
        ids: Range<u64>,
        mut visit: impl FnMut(&Self),
    ) -> Result<()> {
        let (mut terms, mut reader) = (Self::default(), spool.read(ids.clone()));
        terms.is_first = ids.start == 0;
        while terms.fill(&mut reader, MAX_BYTES)? {
            visit(&terms);
            terms.is_first = false;
        }
        Ok(())
    }

    /// Replaces the terms by the next, until they have `max_bytes`. Returns whether there were any.
    pub(super) fn fill(&mut self, reader: &mut SpoolReader, max_bytes: usize) -> Result<bool> {
        self.text.clear();
        self.shared.clear();
        self.bounds.splice(.., [0]);
        while self.text.len() < max_bytes
            && let Some((term, shared)) = reader.next()?
        {
            self.text.extend_from_slice(term);
            self.bounds.push(self.text.len() as u32);
            self.shared.push(shared as u16);
        }
        Ok(self.len() > 0)
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.shared.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &[u8] {
        &self.text[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    #[inline]
    pub(super) fn shared(&self, index: usize) -> usize {
        self.shared[index].into()
    }

    /// The edit that leads to this term from the one before.
    #[inline]
    pub(super) fn edit(&self, index: usize) -> Edit<'_> {
        let keep = self.shared(index);
        Edit {
            keep,
            drop: self.get(index - 1).len() - keep,
            term: self.get(index),
        }
    }

    /// The bytes that the terms in `range` all start with.
    #[inline]
    pub(super) fn common_len(&self, range: Range<usize>) -> usize {
        let least = self.shared[range.start + 1..range.end].iter().min();
        least.map_or_else(|| self.get(range.start).len(), |&least| least.into())
    }

    /// The bytes that the terms in `range` do not share with the one before.
    pub(super) fn suffix_bytes(&self, range: Range<usize>) -> usize {
        let shared: usize = self.shared[range.clone()]
            .iter()
            .map(|&shared| usize::from(shared))
            .sum();
        (self.bounds[range.end] - self.bounds[range.start]) as usize - shared
    }

    /// The separator of a group that starts with this term, and has a prefix of this length.
    ///
    /// The first of all could be empty, but that would keep the index from skipping a common prefix.
    pub(super) fn separator(&self, index: usize, prefix_len: usize) -> &[u8] {
        let term = self.get(index);
        if self.is_first && index == 0 {
            &term[..term.len().min(prefix_len.max(FIRST_SEPARATOR_LEN))]
        } else {
            &term[..prefix_len.max(self.shared(index) + 1)]
        }
    }
}
