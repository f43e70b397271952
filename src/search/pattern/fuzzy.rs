//! Fuzzy searches that ask the typo index which terms to read.

use std::ops::Range;
use std::vec;

use fst::Automaton;

use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;
use crate::search::fuzzy::FuzzyOptions;
use crate::search::matches::Matches;
use crate::search::stream::Stream;
use crate::search::suggest::{Extent, ids_within};

/// What a fuzzy automaton was built from.
#[derive(Clone)]
pub(super) struct FuzzyQuery {
    text: String,
    distance: u32,
    is_prefix: bool,
    fold: bool,
}

impl FuzzyQuery {
    pub(super) fn new(text: &str, options: FuzzyOptions, fold: bool) -> Self {
        Self {
            text: text.to_owned(),
            distance: options.distance,
            is_prefix: options.prefix,
            fold,
        }
    }

    /// The matches among `terms` of the `automaton` for this query.
    pub(super) fn search<'a, A: Automaton + Clone>(
        &self,
        terms: Stream<'a>,
        automaton: A,
    ) -> FuzzyMatches<'a, A> {
        let (dict, Range { start, end }) = (terms.dict, terms.ids());
        let (terms, ranges) = match self.candidates(dict) {
            Some(ranges) => (dict.stream(0..0), ranges),
            None => (terms, Vec::new()),
        };
        let ranges = ranges
            .iter()
            .map(|ids| ids.start.max(start)..ids.end.min(end));
        FuzzyMatches {
            dict,
            matches: terms.search(automaton.clone()),
            automaton,
            ranges: Vec::from_iter(ranges.filter(|ids| !ids.is_empty())).into_iter(),
        }
    }

    /// Ascending ranges that hold every match, if the typo index can tell. They may hold more, as
    /// the index always counts a swap as one edit.
    fn candidates(&self, dict: &Dictionary) -> Option<Vec<Range<u64>>> {
        let can_split = (1..self.text.chars().count()).contains(&(self.distance as usize));
        // A fuzzy automaton does not take each stray byte as a character, as the index does.
        dict.typo_index()
            .filter(|index| can_split && index.is_utf8() && !self.is_prefix)?;
        ids_within(
            dict,
            self.text.as_bytes(),
            self.distance,
            Extent::Whole,
            self.fold,
        )
        .ok()
    }
}

/// Runs an automaton over each range of candidates in turn.
pub(super) struct FuzzyMatches<'a, A: Automaton> {
    dict: &'a Dictionary,
    automaton: A,
    ranges: vec::IntoIter<Range<u64>>,
    matches: Matches<'a, A>,
}

impl<A: Automaton + Clone> FuzzyMatches<'_, A> {
    pub(super) fn next(&mut self) -> Option<(u64, &[u8])> {
        while self.matches.next().is_none() {
            self.matches = self
                .dict
                .stream(self.ranges.next()?)
                .search(self.automaton.clone());
        }
        Some((self.matches.cursor.id(), self.matches.cursor.term()))
    }
}
