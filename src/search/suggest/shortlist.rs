//! Gathering the best terms, fewest edits first.
//!
//! A search allows no edit, then one, and so on, and stops as soon as it has enough. Each round
//! costs about ten times the one before, so little is wasted.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::letter::Letter;
use super::nfa::{Edits, Extent};
use super::normalizer::Reading;
use super::top::best_ids;
use super::walk::Walk;
use super::{MAX_QUERY_CHARS, Suggestion};
use crate::dictionary::Dictionary;
use crate::error::{Error, Result};
use crate::search::fuzzy::check_distance;
use crate::values::{AnyColumn, Column};

/// A round may try one term by value for this many moves that the round before it made. A try
/// costs about five moves, so all of them together take at most a quarter of the walk's time.
const MOVES_PER_TRY: usize = 2;

pub(super) struct Shortlist<'a> {
    dict: &'a Dictionary,
    by: Option<AnyColumn<'a>>,
    filter: &'a dyn Fn(u64) -> bool,
    /// How many more terms it takes.
    room: usize,
    ids: FxHashSet<u64>,
    pub(super) best: Vec<Suggestion>,
}

impl<'a> Shortlist<'a> {
    pub(super) fn new(
        dict: &'a Dictionary,
        by: Option<AnyColumn<'a>>,
        filter: &'a dyn Fn(u64) -> bool,
        room: usize,
    ) -> Self {
        Shortlist {
            dict,
            by,
            filter,
            room,
            ids: FxHashSet::default(),
            best: Vec::new(),
        }
    }

    /// Adds the best terms within `most` edits of `query`.
    pub(super) fn add_nearest<R: Reading>(
        &mut self,
        query: &[u8],
        most: u32,
        extent: Extent,
    ) -> Result<()> {
        check_distance(most)?;
        if Letter::all(query).nth(MAX_QUERY_CHARS).is_some() {
            return Err(Error::QueryTooLong {
                limit: MAX_QUERY_CHARS,
            });
        }
        let (query, mut moves) = (R::read_all(query), 0);
        for distance in 0..=most {
            if self.room == 0 {
                break;
            }
            let edits = Edits::new(&query, distance, extent);
            let mut walk = Walk::<R>::new(&edits);
            match self.try_by_value(&mut walk, moves / MOVES_PER_TRY) {
                Some(ids) => self.add(ids, distance),
                None => self.add_best(walk.matches(self.dict), distance),
            }
            moves = walk.moves;
        }
        Ok(())
    }

    /// Adds the best terms in ascending `ranges`.
    pub(super) fn add_best(&mut self, ranges: Vec<Range<u64>>, distance: u32) {
        let ids = best_ids(ranges, self.values(), self.room, &|id| self.wants(id));
        self.add(ids, distance);
    }

    /// Tries terms from the highest value down, in the hope of filling the list without a walk.
    ///
    /// Where matches are common, as for a short word in a large alphabet, a walk is slowest and
    /// this is quickest. It gives up once they come too seldom to fill the list within `tries`.
    fn try_by_value(&self, walk: &mut Walk<impl Reading>, tries: usize) -> Option<Vec<u64>> {
        let tries_each = Some(tries / self.room).filter(|&tries| tries > 0)?;
        let (mut found, mut term) = (Vec::new(), Vec::new());
        for (tried, (id, _)) in self.values()?.best(..).enumerate() {
            if tried >= tries_each * (found.len() + 1) {
                return None;
            }
            if self.dict.term_into(id, &mut term) && walk.is_match(&term) && self.wants(id) {
                found.push(id);
            }
            if found.len() == self.room {
                break;
            }
        }
        Some(found)
    }

    fn values(&self) -> Option<Column<'a>> {
        self.by?.ranks().ok()
    }

    fn wants(&self, id: u64) -> bool {
        !self.ids.contains(&id) && (self.filter)(id)
    }

    fn add(&mut self, ids: Vec<u64>, distance: u32) {
        let (dict, by) = (self.dict, self.by.zip(self.values()));
        let value = |id| by.and_then(|(by, keys)| Some(by.value_type().number(keys.get(id)?)));
        self.room -= ids.len();
        self.ids.extend(&ids);
        self.best.extend(ids.into_iter().filter_map(|id| {
            Some(Suggestion {
                term: dict.term(id)?,
                id,
                distance,
                value: value(id),
            })
        }));
    }
}
