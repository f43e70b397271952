//! The best few among ranges of IDs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::values::Column;

/// Taking a range's next best value decodes a block, which costs about as much as reading this
/// many values one by one.
const READS_PER_BEST: u64 = 32;

/// A value and its ID. The lesser is the better.
type Rank = (Reverse<u64>, u64);

/// The best `n` IDs in ascending `ranges` that `is_wanted`: by `values`, highest first, then by ID.
pub(super) fn best_ids(
    ranges: Vec<Range<u64>>,
    values: Option<Column>,
    n: usize,
    is_wanted: &dyn Fn(u64) -> bool,
) -> Vec<u64> {
    let Some(values) = values else {
        let ids = ranges.into_iter().flatten();
        return ids.filter(|&id| is_wanted(id)).take(n).collect();
    };
    let mut leaders = Leaders {
        ranks: BinaryHeap::new(),
        n,
        is_wanted,
    };
    for ids in ranges {
        leaders.offer_range(values, ids);
    }
    let ranks = leaders.ranks.into_sorted_vec();
    ranks.into_iter().map(|(_, id)| id).collect()
}

/// The best so far, with the worst of them on top.
struct Leaders<'a> {
    ranks: BinaryHeap<Rank>,
    n: usize,
    is_wanted: &'a dyn Fn(u64) -> bool,
}

impl Leaders<'_> {
    /// Takes a range best first, until a term is not good enough. If that goes on for too long,
    /// since the range is short or few terms are wanted, it reads the rest in order.
    fn offer_range(&mut self, values: Column, ids: Range<u64>) {
        let budget = ids.end.saturating_sub(ids.start) / READS_PER_BEST;
        let mut last_taken = None;
        if budget > 0 {
            for (_, (id, value)) in (0..budget).zip(values.best(ids.clone())) {
                if !self.offer((Reverse(value), id)) {
                    return;
                }
                last_taken = Some((Reverse(value), id));
            }
        }
        let ranks = ids.filter_map(|id| Some((Reverse(values.get(id)?), id)));
        for rank in ranks.filter(|&rank| Some(rank) > last_taken) {
            self.offer(rank);
        }
    }

    /// Returns whether `rank` was good enough, wanted or not.
    fn offer(&mut self, rank: Rank) -> bool {
        let is_good = self.ranks.len() < self.n || Some(&rank) < self.ranks.peek();
        if is_good && (self.is_wanted)(rank.1) {
            self.ranks.push(rank);
            if self.ranks.len() > self.n {
                self.ranks.pop();
            }
        }
        is_good
    }
}
