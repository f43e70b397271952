//! The terms found so far, and the ways to add the next best.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Suggestion;
use super::any_word;
use super::letter::Letter;
use super::near;
use super::nfa::{Extent, Limits, Nfa};
use super::normalizer::Normalizer;
use super::top::Top;
use super::walk::Walk;
use crate::dictionary::Dictionary;
use crate::search::Parts;
use crate::values::{AnyColumn, Scores};

/// A round may try one term by score for this many moves that the round before it made. A try
/// costs about eight moves, so all of them together take at most a quarter of the walk's time.
const MOVES_PER_TRY: usize = 4;
/// The tries for each place on the list where every short term is a match, as the edits can
/// replace the whole query.
const TRIES_FOR_SHORT_QUERY: usize = 64;

pub(super) struct Shortlist<'a> {
    parts: &'a dyn Parts,
    by: Option<AnyColumn<'a>>,
    scores: Option<Scores<'a>>,
    filter: &'a dyn Fn(u64) -> bool,
    ids: FxHashSet<u64>,
    /// How often the last round moved a cursor.
    moves: usize,
    /// Whether a completion may also match from a later word of a term.
    pub(super) any_word: bool,
    pub(super) terms: Vec<Suggestion>,
}

impl<'a> Shortlist<'a> {
    pub(super) fn new(
        parts: &'a dyn Parts,
        by: Option<AnyColumn<'a>>,
        lowest_first: bool,
        filter: &'a dyn Fn(u64) -> bool,
    ) -> Self {
        Shortlist {
            parts,
            by,
            scores: by.map(|column| column.scores(lowest_first)),
            filter,
            ids: FxHashSet::default(),
            moves: 0,
            any_word: false,
            terms: Vec::new(),
        }
    }

    /// Adds `term`, if it is there.
    pub(super) fn add_exact(&mut self, term: &[u8]) {
        self.add(1, 0, |_, dict, wants| {
            Vec::from_iter(dict.id(term).filter(|&rank| wants(rank)))
        });
    }

    /// Adds the best `n` terms in the ranges of ranks that `find` gives for each dictionary.
    pub(super) fn add_best<R>(&mut self, n: usize, find: impl Fn(&'a Dictionary) -> R)
    where
        R: Iterator<Item = Range<u64>>,
    {
        self.add(n, 0, |list, dict, wants| {
            let mut top = Top::new(n, list.scores, wants);
            let _ = find(dict).try_for_each(|ranks| top.offer(ranks));
            top.into_ids()
        });
    }

    /// Adds the best `n` terms that the bytes of `prefix` start.
    pub(super) fn add_under(&mut self, prefix: &[u8], n: usize) {
        self.add(n, 0, |list, dict, wants| {
            let mut top = Top::new(n, list.scores, wants);
            let _ = top.offer(dict.prefix(prefix).ids());
            if list.any_word {
                any_word::offer_exact(dict, prefix, &mut top);
            }
            top.into_ids()
        });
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
        let mut moves = 0;
        self.add(n, distance, |list, dict, wants| {
            let tried = list.try_by_score::<N>(query, distance, extent, n);
            tried.unwrap_or_else(|| {
                let mut top = Top::new(n, list.scores, wants);
                moves = near::find::<N>(dict, query, distance, extent, &mut |ids| top.offer(ids));
                if list.any_word {
                    any_word::offer_near::<N>(dict, query, distance, &mut top);
                }
                top.into_ids()
            })
        });
        self.moves = moves;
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
        let scores = self.scores.filter(|_| tries_each > 0 && !self.any_word)?;
        let dict = self.parts.dictionary(0);
        let nfa = Nfa::new(query, Limits::anywhere(distance), extent);
        let (mut walk, mut found, mut term) = (Walk::<N>::new(&nfa), Vec::new(), Vec::new());
        for (tried, (id, _)) in scores.best(0..dict.len()).enumerate() {
            if tried >= tries_each * (found.len() + 1) {
                return None;
            }
            if dict.term_into(id, &mut term) && walk.is_match(&term) && self.wants(id) {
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

    /// Adds the best `n` of what `best_ranks` finds in each part, among the ranks that are wanted.
    fn add(
        &mut self,
        n: usize,
        distance: u32,
        mut best_ranks: impl FnMut(&Self, &'a Dictionary, &dyn Fn(u64) -> bool) -> Vec<u64>,
    ) {
        let (parts, by, start) = (self.parts, self.by, self.terms.len());
        let value = |rank| Some(by?.value_type().number(by?.assume::<u64>().get(rank)?));
        for part in 0..parts.count() {
            let dict = parts.dictionary(part);
            let wants = |rank| parts.id_of(part, rank).is_some_and(|id| self.wants(id));
            let ranks = best_ranks(self, dict, &wants);
            self.terms.extend(ranks.into_iter().filter_map(|rank| {
                Some(Suggestion {
                    term: dict.term(rank)?,
                    id: parts.id_of(part, rank)?,
                    distance,
                    value: value(rank),
                })
            }));
        }
        if parts.count() > 1 {
            self.terms[start..].sort_by(|a, b| a.term.cmp(&b.term));
            self.terms.truncate(start.saturating_add(n));
        }
        self.ids.extend(self.terms[start..].iter().map(|it| it.id));
    }
}
