//! The highest values in a range of IDs, by a best-first descent of the tree of maxima.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::keys::Keys;
use super::{BLOCK_LEN, FANOUT_BITS, block_count, tree_levels};

/// A value and its ID. The greater is the better.
type Rank = (u64, Reverse<u64>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Candidate {
    /// The best term that is left in its block.
    Term,
    /// A node of the tree, ranked by its maximum and first ID, which nothing in it can beat.
    Node { level: u32, index: u64 },
}

pub(super) struct Best<'a> {
    column: Keys<'a>,
    ids: Range<u64>,
    /// Where each level starts in the array of maxima.
    level_starts: Vec<u64>,
    queue: BinaryHeap<(Rank, Candidate)>,
}

impl<'a> Best<'a> {
    pub(super) fn new(column: Keys<'a>, ids: Range<u64>) -> Self {
        let level_starts = tree_levels(block_count(column.len))
            .map(|level| level.start)
            .collect();
        let mut best = Best {
            column,
            ids,
            level_starts,
            queue: BinaryHeap::new(),
        };
        best.offer_node(best.level_starts.len() as u32 - 1, 0);
        best
    }

    /// The wanted IDs under a node.
    fn ids_under(&self, level: u32, index: u64) -> Range<u64> {
        let first_id =
            |index: u64| (index << (level * FANOUT_BITS)).saturating_mul(BLOCK_LEN as u64);
        first_id(index).max(self.ids.start)..first_id(index + 1).min(self.ids.end)
    }

    fn offer_node(&mut self, level: u32, index: u64) {
        let ids = self.ids_under(level, index);
        if ids.is_empty() {
            return;
        }
        let place = self.level_starts[level as usize] + index;
        let maximum = (self.column.maximum(place)).unwrap_or_else(|| self.column.get(ids.end - 1));
        self.queue.push((
            (maximum, Reverse(ids.start)),
            Candidate::Node { level, index },
        ));
    }

    /// Queues one term of a block at a time, which keeps the queue as short as the output.
    fn offer_term(&mut self, block: u64, worse_than: Option<Rank>) {
        let mut buffer = [0; BLOCK_LEN];
        self.column.decode(block, &mut buffer);
        let ranks = self
            .ids_under(0, block)
            .map(|id| (buffer[id as usize % BLOCK_LEN], Reverse(id)));
        let best = ranks
            .filter(|&rank| worse_than.is_none_or(|taken| rank < taken))
            .max();
        self.queue.extend(best.map(|rank| (rank, Candidate::Term)));
    }
}

impl Iterator for Best<'_> {
    type Item = (u64, u64);

    fn next(&mut self) -> Option<(u64, u64)> {
        loop {
            match self.queue.pop()? {
                (rank @ (value, Reverse(id)), Candidate::Term) => {
                    self.offer_term(id / BLOCK_LEN as u64, Some(rank));
                    return Some((id, value));
                }
                (_, Candidate::Node { level: 0, index }) => self.offer_term(index, None),
                (_, Candidate::Node { level, index }) => {
                    for child in index << FANOUT_BITS..(index + 1) << FANOUT_BITS {
                        self.offer_node(level - 1, child);
                    }
                }
            }
        }
    }
}
