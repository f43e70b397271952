//! Term to ID, and ID to term.

use std::hint::select_unpredictable;

use super::Front;
use super::piece::{Codec, PIECE_LEN, Run, TermBuffer};
use crate::bits::{Cpu, Key, dispatch};

impl<C: Codec> Front<C> {
    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        Key::with(term, |key| dispatch!(|cpu| self.find(cpu, file, *key)))
    }

    #[inline(always)]
    fn find(&self, cpu: impl Cpu, file: &[u8], key: Key) -> Option<u64> {
        let found = self.find_group(cpu, file, &key)?;
        let group = self.group(file, found.number)?;
        let mut id = found.number as u64 * self.shape.group_size();
        let mut head = Outline {
            len: found.before_tail + group.tail.len,
            matched: found.matched,
        };

        let block = head.follow_heads(
            cpu,
            self.run_of_heads(file, &group)?,
            self.heads_after(id),
            key,
        )?;
        id += block * u64::from(self.shape.block_size);
        let run = self.run_of_block(file, &group, block)?;
        Some(id + head.follow_to_key(cpu, run, self.block_end(id) - id - 1, key)?)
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

/// All that a search needs to know of a term below the key, so that it rebuilds none.
///
/// An edit that keeps more than `matched` bytes also keeps the byte that is too
/// small; one that keeps fewer makes a matched byte greater. Only for one that
/// keeps just as many does the text matter.
#[derive(Clone, Copy)]
struct Outline {
    len: usize,
    /// The bytes that it shares with the key.
    matched: usize,
}

impl Outline {
    /// Follows up to `edits` edits while they stay at or below `key`, and returns how many.
    #[inline(always)]
    fn follow_heads<'a>(
        &mut self,
        cpu: impl Cpu,
        mut run: impl Run<'a>,
        edits: u64,
        key: Key,
    ) -> Option<u64> {
        let (mut next, mut left) = (*self, edits);
        while left > 0 {
            let piece = run.next::<true>(next.len)?;
            next.len = piece.keep.wrapping_add(piece.len);
            if piece.keep <= next.matched {
                let wanted = key.chunk_at(next.matched)?;
                let same = cpu.common_prefix(piece.text, wanted, piece.len as u8);
                let (byte, wanted) = (piece.text[same % PIECE_LEN], wanted[same % PIECE_LEN]);
                let greater = select_unpredictable(same < piece.len, byte, 0) > wanted;
                if piece.keep < next.matched + usize::from(greater) {
                    break;
                }
                next.matched += same;
                if next.matched > key.bytes.len() {
                    // The term goes on in zeros where the key has only its padding.
                    break;
                }
            }
            self.len = select_unpredictable(piece.ends, next.len, self.len);
            self.matched = select_unpredictable(piece.ends, next.matched, self.matched);
            left -= u64::from(piece.ends);
        }
        Some(edits - left)
    }

    /// The number of edits, at most `edits`, that lead to `key`.
    ///
    /// Every piece is compared, which is cheaper than a branch on whether it matters.
    #[inline(always)]
    fn follow_to_key<'a>(
        self,
        cpu: impl Cpu,
        mut run: impl Run<'a>,
        edits: u64,
        key: Key,
    ) -> Option<u64> {
        let Self {
            mut len,
            mut matched,
        } = self;
        let (mut left, mut ended) = (edits, true);
        // Ends at a whole term that is matched as far as it and the key go. As three
        // conditions this would be three branches, and one of them unpredictable.
        while 2 * matched + usize::from(ended) <= len.wrapping_add(key.bytes.len()) {
            let piece = run
                .next::<false>(len)
                .filter(|piece| left > 0 && piece.keep >= matched)?;
            let same = cpu.common_prefix(piece.text, key.chunk_at(piece.keep)?, piece.len as u8);
            matched += select_unpredictable(piece.keep == matched, same, 0);
            (len, ended) = (piece.keep.wrapping_add(piece.len), piece.ends);
            left -= u64::from(ended);
        }
        (ended && len == key.bytes.len()).then_some(edits - left)
    }
}
