//! Term to ID, and ID to term.

use std::hint::select_unpredictable;

use super::heads::Found;
use super::piece::{Codec, PIECE_LEN, Run, TermBuffer};
use super::shape::Level;
use super::{Front, Group};
use crate::bits::dispatch;

impl<C: Codec> Front<C> {
    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        dispatch!(|_| {
            let key = Key::new(term);
            let found = self.heads.find(file, term)?;
            let (id, exact) = self.floor_in(&self.group(file, found.group), &found, &key)?;
            exact.then_some(id)
        })
    }

    /// Replaces the contents of `out` with the term; `None` if there is none.
    pub(crate) fn term_into(&self, file: &[u8], id: u64, out: &mut Vec<u8>) -> Option<()> {
        dispatch!(|_| {
            let mut term = TermBuffer::reusing(std::mem::take(out), self.max_term_len);
            let found = self.rebuild(file, id, &mut term);
            *out = term.into_vec();
            found
        })
    }

    #[inline(always)]
    fn rebuild(&self, file: &[u8], id: u64, term: &mut TermBuffer) -> Option<()> {
        let (number, mut within) = (id / self.shape.group_size(), id % self.shape.group_size());
        let group = self.group(file, number);
        self.heads.load(file, number, term)?;
        let mut index = 0;
        for level in self.shape.head_levels() {
            let edits = within / level.stride;
            term.apply::<true>(&mut self.run::<true>(&group, level, index), edits)?;
            within %= level.stride;
            index = index * level.fanout + edits;
        }
        term.apply::<false>(
            &mut self.run::<false>(&group, self.shape.blocks(), index),
            within,
        )?;
        Some(())
    }

    /// The ID of the last term that is not greater than `key`, and whether it is `key`.
    #[inline(always)]
    fn floor_in(&self, group: &Group, found: &Found, key: &Key) -> Option<(u64, bool)> {
        let mut id = found.group * self.shape.group_size();
        let mut floor = Floor {
            len: found.head_len,
            matched: found.matched,
        };
        let mut index = 0;
        for level in self.shape.head_levels() {
            let run = self.run::<true>(group, level, index);
            let edits = floor.raise::<true>(run, self.edits_from(id, level), key)?;
            id += edits * level.stride;
            index = index * level.fanout + edits;
        }
        let blocks = self.shape.blocks();
        let run = self.run::<false>(group, blocks, index);
        id += floor.raise::<false>(run, self.edits_from(id, blocks), key)?;
        Some((
            id,
            floor.matched == floor.len && floor.len == key.term.len(),
        ))
    }

    #[inline(always)]
    pub(super) fn run<'a, const HEADS: bool>(
        &'a self,
        group: &Group<'a>,
        level: &Level,
        index: u64,
    ) -> C::Run<'a> {
        self.codec
            .run::<HEADS>(group.bytes, group.run_start::<C>(level, index))
    }

    /// The number of edits in the run of `level` that starts from the term `id`.
    #[inline(always)]
    pub(super) fn edits_from(&self, id: u64, level: &Level) -> u64 {
        let after = self.len - 1 - id;
        if after >= level.fanout * level.stride {
            level.fanout - 1
        } else {
            after / level.stride
        }
    }
}

/// A term being looked for, from which a whole piece can be read at any position.
struct Key<'a> {
    term: &'a [u8],
    /// A copy of the end of the term, followed by zeros.
    end: [u8; 2 * PIECE_LEN],
    end_start: usize,
}

impl<'a> Key<'a> {
    #[inline(always)]
    fn new(term: &'a [u8]) -> Self {
        let end_start = term.len().saturating_sub(PIECE_LEN);
        let mut end = [0; 2 * PIECE_LEN];
        end[..term.len() - end_start].copy_from_slice(&term[end_start..]);
        Self {
            term,
            end,
            end_start,
        }
    }

    #[inline(always)]
    fn piece_at(&self, at: usize) -> Option<&[u8; PIECE_LEN]> {
        match at.checked_sub(self.end_start) {
            Some(within) => self.end.get(within..)?.first_chunk(),
            None => self.term.get(at..)?.first_chunk(),
        }
    }
}

/// All that a search knows of the greatest term so far that is not above the key.
#[derive(Clone, Copy)]
struct Floor {
    len: usize,
    /// The bytes that it shares with the key.
    matched: usize,
}

impl Floor {
    /// Follows up to `edits` edits while they stay at or below `key`, and returns how many.
    ///
    /// No term is rebuilt. An edit that keeps more than `matched` bytes also
    /// keeps the byte that is too small; one that keeps fewer makes a matched
    /// byte greater. Only one that keeps just as many has to be compared.
    #[inline(always)]
    fn raise<'a, const HEADS: bool>(
        &mut self,
        mut run: impl Run<'a>,
        edits: u64,
        key: &Key,
    ) -> Option<u64> {
        let (mut next, mut followed) = (*self, 0);
        while followed < edits {
            let piece = run.next::<HEADS>(next.len)?;
            next.len = piece.keep.wrapping_add(piece.len);
            if piece.keep <= next.matched {
                if piece.keep < next.matched {
                    break;
                }
                let wanted = key.piece_at(next.matched)?;
                let difference = u128::from_le_bytes(*wanted) ^ u128::from_le_bytes(*piece.text);
                let left = key.term.len().wrapping_sub(next.matched);
                let same = (difference.trailing_zeros() as usize / 8)
                    .min(left)
                    .min(piece.len);
                let at = same % PIECE_LEN;
                if (same < piece.len) & ((same == left) | (piece.text[at] > wanted[at])) {
                    break;
                }
                next.matched += same;
            }
            self.len = select_unpredictable(piece.ends, next.len, self.len);
            self.matched = select_unpredictable(piece.ends, next.matched, self.matched);
            followed += u64::from(piece.ends);
        }
        Some(followed)
    }
}
