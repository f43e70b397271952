//! The terms found so far, and the ways to add the next best.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Suggestion;
use super::letter::Letter;
use super::near;
use super::nfa::{Extent, Limits, Nfa};
use super::normalizer::Normalizer;
use super::top::Top;
use super::walk::Walk;
use crate::dictionary::Dictionary;
use crate::values::{AnyColumn, Scores};

/// A round may try one term by score for this many moves that the round before it made. A try
/// costs about eight moves, so all of them together take at most a quarter of the walk's time.
const MOVES_PER_TRY: usize = 4;
/// The tries for each place on the list where every short term is a match, as the edits can
/// replace the whole query.
const TRIES_FOR_SHORT_QUERY: usize = 64;

pub(super) struct Shortlist<'a> {
    dict: &'a Dictionary,
    by: Option<AnyColumn<'a>>,
    scores: Option<Scores<'a>>,
    filter: &'a dyn Fn(u64) -> bool,
    ids: FxHashSet<u64>,
    /// How often the last round moved a cursor.
    moves: usize,
    pub(super) terms: Vec<Suggestion>,
}

impl<'a> Shortlist<'a> {
    pub(super) fn new(
        dict: &'a Dictionary,
        by: Option<AnyColumn<'a>>,
        lowest_first: bool,
        filter: &'a dyn Fn(u64) -> bool,
    ) -> Self {
        Shortlist {
            dict,
            by,
            scores: by.map(|column| column.scores(lowest_first)),
            filter,
            ids: FxHashSet::default(),
            moves: 0,
            terms: Vec::new(),
        }
    }

    /// Adds `term`, if the dictionary has it.
    pub(super) fn add_exact(&mut self, term: &[u8]) {
        let id = self.dict.id(term).filter(|&id| self.wants(id));
        self.add(id.as_slice(), 0);
    }

    /// Adds the best `n` terms in `ranges`.
    pub(super) fn add_best(&mut self, mut ranges: impl Iterator<Item = Range<u64>>, n: usize) {
        let mut top = Top::new(n, self.scores, self.filter);
        let _ = ranges.try_for_each(|ids| top.offer(ids));
        self.add(&top.into_ids(), 0);
    }

    /// Adds the best `n` terms that are within `distance` edits of `query`, and not on the list yet.
    pub(super) fn add_within<N: Normalizer>(
        &mut self,
        query: &[Letter],
        distance: u32,
        extent: Extent,
        n: usize,
    ) {
        if n == 0 {
            return;
        }
        let ids = self.try_by_score::<N>(query, distance, extent, n);
        let (ids, moves) = ids.map(|ids| (ids, 0)).unwrap_or_else(|| {
            let wants = |id| self.wants(id);
            let mut top = Top::new(n, self.scores, &wants);
            let moves = near::find::<N>(self.dict, query, distance, extent, &mut |ids| {
                top.offer(ids)
            });
            (top.into_ids(), moves)
        });
        self.moves = moves;
        self.add(&ids, distance);
    }

    /// Tries terms from the best score down, in the hope of finding `n` matches without a walk.
    ///
    /// Where matches are common, as for a short word in a large alphabet, a walk is slowest and
    /// this is quickest. It gives up once they come too seldom.
    fn try_by_score<N: Normalizer>(
        &self,
        query: &[Letter],
        distance: u32,
        extent: Extent,
        n: usize,
    ) -> Option<Vec<u64>> {
        let mut tries_each = self.moves / MOVES_PER_TRY / n;
        if extent == Extent::Whole && query.len() <= distance as usize {
            tries_each = tries_each.max(TRIES_FOR_SHORT_QUERY);
        }
        let scores = self.scores.filter(|_| tries_each > 0)?;
        let nfa = Nfa::new(query, Limits::anywhere(distance), extent);
        let (mut walk, mut found, mut term) = (Walk::<N>::new(&nfa), Vec::new(), Vec::new());
        for (tried, (id, _)) in scores.best(0..self.dict.len()).enumerate() {
            if tried >= tries_each * (found.len() + 1) {
                return None;
            }
            if self.dict.term_into(id, &mut term) && walk.is_match(&term) && self.wants(id) {
                found.push(id);
            }
            if found.len() == n {
                break;
            }
        }
        Some(found)
    }

    fn wants(&self, id: u64) -> bool {
        !self.ids.contains(&id) && (self.filter)(id)
    }

    fn add(&mut self, ids: &[u64], distance: u32) {
        let (dict, by) = (self.dict, self.by);
        let value = |id| Some(by?.value_type().number(by?.assume::<u64>().get(id)?));
        self.ids.extend(ids);
        self.terms.extend(ids.iter().filter_map(|&id| {
            Some(Suggestion {
                term: dict.term(id)?,
                id,
                distance,
                value: value(id),
            })
        }));
    }
}
