//! Term to ID, and ID to term.

use std::hint::select_unpredictable;

use super::Front;
use super::key::Key;
use super::piece::{Codec, Run, TermBuffer};
use crate::bits::{Cpu, dispatch};

impl<C: Codec> Front<C> {
    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        dispatch!(|cpu| {
            let key = Key::new(term);
            let found = self.find_group(cpu, file, &key)?;
            let group = self.group(file, found.number)?;
            let mut id = found.number as u64 * self.shape.group_size();
            let mut floor = Floor {
                len: found.before_tail + group.tail.len,
                matched: found.matched,
            };

            let block = floor.raise::<true>(
                cpu,
                self.run_of_heads(file, &group)?,
                self.heads_after(id),
                &key,
            )?;
            id += block * u64::from(self.shape.block_size);
            if !floor.is(&key) {
                let run = self.run_of_block(file, &group, block)?;
                id += floor.raise::<false>(cpu, run, self.block_end(id) - id - 1, &key)?;
            }
            floor.is(&key).then_some(id)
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
        let (block_size, blocks) = (
            u64::from(self.shape.block_size),
            u64::from(self.shape.blocks),
        );
        let (number, block) = (id / block_size / blocks, id / block_size % blocks);
        let group = self.load_head(file, number as usize, term)?;
        // Opened first, so that its memory is on the way while the heads are decoded.
        let mut run = self.run_of_block(file, &group, block)?;
        term.apply::<true>(&mut self.run_of_heads(file, &group)?, block)?;
        term.apply::<false>(&mut run, id % block_size).map(drop)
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
    #[inline(always)]
    fn is(self, key: &Key) -> bool {
        (self.matched == self.len) & (self.len == key.bytes.len())
    }

    /// Follows up to `edits` edits while they stay at or below `key`, and returns how many.
    /// In a block only the key itself matters, so anything else may leave the floor as it was.
    ///
    /// No term is rebuilt. An edit that keeps more than `matched` bytes also
    /// keeps the byte that is too small; one that keeps fewer makes a matched
    /// byte greater. Only one that keeps just as many has to be compared.
    #[inline(always)]
    fn raise<'a, const HEADS: bool>(
        &mut self,
        cpu: impl Cpu,
        mut run: impl Run<'a>,
        edits: u64,
        key: &Key,
    ) -> Option<u64> {
        let (mut next, mut left) = (*self, edits);
        while left > 0 {
            let piece = run.next::<HEADS>(next.len)?;
            next.len = piece.keep.wrapping_add(piece.len);
            if piece.keep <= next.matched {
                if piece.keep < next.matched {
                    break;
                }
                let (same, greater) =
                    key.compare_piece(cpu, next.matched, piece.text, piece.len)?;
                next.matched += same;
                if greater | (next.matched > key.bytes.len()) {
                    break;
                }
                if !HEADS && piece.ends & next.is(key) {
                    *self = next;
                    return Some(edits - left + 1);
                }
            }
            if HEADS {
                self.len = select_unpredictable(piece.ends, next.len, self.len);
                self.matched = select_unpredictable(piece.ends, next.matched, self.matched);
            }
            left -= u64::from(piece.ends);
        }
        Some(edits - left)
    }
}
