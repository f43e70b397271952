//! The best few among the IDs that a search reports.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};

use crate::values::Scores;

/// Taking a range's next best score decodes a block, which costs about as much as reading this
/// many scores one by one.
const READS_PER_BEST: u64 = 32;

/// A score and its ID. The lesser is the better.
type Entry = (Reverse<u64>, u64);

/// The best `n` IDs that pass a filter: by score, and then by ID.
pub(super) struct Top<'a> {
    entries: BTreeSet<Entry>,
    n: usize,
    scores: Option<Scores<'a>>,
    filter: &'a dyn Fn(u64) -> bool,
}

impl<'a> Top<'a> {
    pub(super) fn new(
        n: usize,
        scores: Option<Scores<'a>>,
        filter: &'a dyn Fn(u64) -> bool,
    ) -> Self {
        Top {
            entries: BTreeSet::new(),
            n,
            scores,
            filter,
        }
    }

    /// Considers `ids`, which may repeat earlier ones. Breaks if no higher ID could be among the best.
    pub(super) fn offer(&mut self, mut ids: Range<u64>) -> ControlFlow<()> {
        if let Some(scores) = self.scores {
            self.offer_scored(scores, ids);
        } else if !ids.all(|id| self.insert((Reverse(0), id))) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    pub(super) fn scores(&self) -> Option<Scores<'a>> {
        self.scores
    }

    /// Whether a term would be among the best so far. Without scores, each counts as 0.
    #[inline]
    pub(super) fn is_good(&self, score: u64, id: u64) -> bool {
        self.entries.len() < self.n || Some(&(Reverse(score), id)) <= self.entries.last()
    }

    /// No lower score [`is_good`](Self::is_good).
    pub(super) fn least_good_score(&self) -> u64 {
        let worst = self.entries.last().filter(|_| self.entries.len() >= self.n);
        worst.map_or(0, |&(Reverse(score), _)| score)
    }

    /// The IDs, best first.
    pub(super) fn into_ids(self) -> Vec<u64> {
        self.entries.into_iter().map(|(_, id)| id).collect()
    }

    /// Takes a range best first, until a term is not good enough. If that goes on for too long,
    /// since the range is short or few terms pass the filter, it reads the rest in order.
    fn offer_scored(&mut self, scores: Scores, ids: Range<u64>) {
        let budget = ids.end.saturating_sub(ids.start) / READS_PER_BEST;
        let mut last_taken = None;
        if budget > 0 {
            for (_, (id, score)) in (0..budget).zip(scores.best(ids.clone())) {
                if !self.insert((Reverse(score), id)) {
                    return;
                }
                last_taken = Some((Reverse(score), id));
            }
        }
        let entries = ids.filter_map(|id| Some((Reverse(scores.get(id)?), id)));
        for entry in entries.filter(|&entry| Some(entry) > last_taken) {
            self.insert(entry);
        }
    }

    /// Returns whether `entry` was good enough, even if the filter then refused it.
    fn insert(&mut self, entry: Entry) -> bool {
        let is_good = self.is_good(entry.0.0, entry.1);
        if is_good && (self.filter)(entry.1) {
            self.entries.insert(entry);
            if self.entries.len() > self.n {
                self.entries.pop_last();
            }
        }
        is_good
    }
}
