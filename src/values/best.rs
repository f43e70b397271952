//! The best values in a range of IDs, by a best-first descent of a tree of bounds.
//!
//! The file has the tree of maxima. That of minima is made at its first use, from the blocks' bases.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::keys::Keys;
use super::{BLOCK_LEN, FANOUT_BITS, block_count, tree_levels};

/// The keys of a column as *scores*, of which the higher is the better. Where the lowest value is
/// the best, a score is the key's complement.
#[derive(Clone, Copy)]
pub(crate) struct Scores<'a> {
    keys: Keys<'a>,
    lowest_first: bool,
}

impl<'a> Scores<'a> {
    /// Scores are stored in blocks of this many.
    pub(crate) const BLOCK_LEN: usize = BLOCK_LEN;

    pub(super) fn new(keys: Keys<'a>, lowest_first: bool) -> Self {
        Scores { keys, lowest_first }
    }

    /// The score of the term with this ID; `None` past the last term.
    #[inline]
    pub(crate) fn get(&self, id: u64) -> Option<u64> {
        (id < self.keys.len).then(|| self.of_key(self.keys.get(id)))
    }

    /// The `(id, score)` pairs in a range of IDs, best first and equal scores by ID.
    pub(crate) fn best(self, ids: Range<u64>) -> impl Iterator<Item = (u64, u64)> + use<'a> {
        Best::new(self, ids.start..ids.end.min(self.keys.len))
    }

    /// A score that none in the block beats; `None` past the last block.
    #[inline]
    pub(crate) fn bound_of_block(&self, block: u64) -> Option<u64> {
        let first = block * BLOCK_LEN as u64;
        let ids = first..self.keys.len.min(first + BLOCK_LEN as u64);
        (!ids.is_empty()).then(|| self.bound(block, &ids))
    }

    /// Puts the scores of a block at the start of `buffer`.
    pub(crate) fn read_block(&self, block: u64, buffer: &mut [u64; BLOCK_LEN]) {
        self.keys.decode(block, buffer);
        buffer.iter_mut().for_each(|key| *key = self.of_key(*key));
    }

    #[inline]
    fn of_key(&self, key: u64) -> u64 {
        if self.lowest_first { !key } else { key }
    }

    /// A score that none of `ids` beats, where they lie under the node at `place` in the tree.
    fn bound(&self, place: u64, ids: &Range<u64>) -> u64 {
        let keys = &self.keys;
        self.of_key(match self.lowest_first {
            true => keys.parts.minima.get_or_init(|| Box::new(minima(keys)))[place as usize],
            false => keys.maximum(place).unwrap_or_else(|| keys.get(ids.end - 1)),
        })
    }
}

/// The least key under each node, in the order of the tree of maxima.
fn minima(keys: &Keys) -> Box<[u64]> {
    let blocks = block_count(keys.len);
    let mut minima = Vec::from_iter((0..blocks).map(|number| keys.block(number).0));
    for level in tree_levels(blocks).filter(|level| level.end - level.start > 1) {
        let siblings = minima[level.start as usize..].chunks(1 << FANOUT_BITS);
        let parents = Vec::from_iter(siblings.filter_map(|keys| keys.iter().copied().min()));
        minima.extend(parents);
    }
    minima.into()
}

/// A score and its ID. The greater is the better.
type Priority = (u64, Reverse<u64>);

/// How many terms a block gives for being decoded once.
const BATCH: usize = 4;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Candidate {
    /// A term. If it is the worst that was queued from its block, the block may have more.
    Term { has_more: bool },
    /// A node of the tree, ranked by its bound and first ID, which nothing in it can beat.
    Node { level: u32, index: u64 },
}

struct Best<'a> {
    scores: Scores<'a>,
    ids: Range<u64>,
    /// Where each level starts in the tree's array.
    level_starts: Vec<u64>,
    queue: BinaryHeap<(Priority, Candidate)>,
    /// The last term given, if its block has to be decoded again before the next.
    refill: Option<Priority>,
}

impl<'a> Best<'a> {
    fn new(scores: Scores<'a>, ids: Range<u64>) -> Self {
        let level_starts = tree_levels(block_count(scores.keys.len))
            .map(|level| level.start)
            .collect();
        let mut best = Best {
            scores,
            ids,
            level_starts,
            queue: BinaryHeap::with_capacity(64),
            refill: None,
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
        self.queue.push((
            (self.scores.bound(place, &ids), Reverse(ids.start)),
            Candidate::Node { level, index },
        ));
    }

    /// Queues a few terms of a block at a time, which keeps the queue about as short as the output.
    fn offer_terms(&mut self, block: u64, worse_than: Option<Priority>) {
        let mut buffer = [0; BLOCK_LEN];
        self.scores.keys.decode(block, &mut buffer);
        let (mut best, mut len) = ([(0, Reverse(0)); BATCH], 0);
        for id in self.ids_under(0, block) {
            let score = self.scores.of_key(buffer[id as usize % BLOCK_LEN]);
            let is_good = len < BATCH || score > best[BATCH - 1].0;
            if is_good && worse_than.is_none_or(|taken| (score, Reverse(id)) < taken) {
                len = BATCH.min(len + 1);
                let mut at = len - 1;
                while at > 0 && best[at - 1].0 < score {
                    (best[at], at) = (best[at - 1], at - 1);
                }
                best[at] = (score, Reverse(id));
            }
        }
        for (at, &priority) in best[..len].iter().enumerate() {
            let has_more = at == BATCH - 1;
            self.queue.push((priority, Candidate::Term { has_more }));
        }
    }
}

impl Iterator for Best<'_> {
    type Item = (u64, u64);

    fn next(&mut self) -> Option<(u64, u64)> {
        if let Some(taken @ (_, Reverse(id))) = self.refill.take() {
            self.offer_terms(id / BLOCK_LEN as u64, Some(taken));
        }
        loop {
            match self.queue.pop()? {
                (priority @ (score, Reverse(id)), Candidate::Term { has_more }) => {
                    self.refill = has_more.then_some(priority);
                    return Some((id, score));
                }
                (_, Candidate::Node { level: 0, index }) => self.offer_terms(index, None),
                (_, Candidate::Node { level, index }) => {
                    for child in index << FANOUT_BITS..(index + 1) << FANOUT_BITS {
                        self.offer_node(level - 1, child);
                    }
                }
            }
        }
    }
}
