//! The best terms for what a user typed: corrections and completions.

mod letter;
mod nfa;
mod normalizer;
mod shortlist;
mod top;
mod walk;

use std::fmt;

use fst::Automaton;

use crate::dictionary::Dictionary;
use crate::error::Result;
use crate::values::{AnyColumn, Value};
use nfa::Extent;
use normalizer::Literal;
use shortlist::Shortlist;

/// The length of the longest query that a [`Suggester`] corrects or folds, in characters.
pub const MAX_QUERY_CHARS: usize = 255;

/// Enough for most misspellings, and few enough that the results resemble the word.
const SPELLING_DISTANCE: u32 = 2;

impl Dictionary {
    /// Starts a search for corrections or completions. It costs nothing to make.
    pub fn suggester(&self) -> Suggester<'_> {
        let mut columns = self.all_columns();
        Suggester {
            dict: self,
            by: columns.find(|column| column.value_type().is_number()),
            distance: None,
            fold: false,
            filter: |_| true,
        }
    }
}

/// A term that a [`Suggester`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The term as it is stored.
    pub term: Vec<u8>,
    /// Its ID.
    pub id: u64,
    /// The number of edits between the query and the term, or for a completion its closest prefix.
    pub distance: u32,
    /// The number that it was ranked by, if the dictionary has any.
    pub value: Option<Value<'static>>,
}

/// Finds the best terms for what a user typed.
///
/// Best means the fewest edits, then the highest value, then the lowest ID. An edit inserts,
/// deletes or replaces one character, or swaps two neighbours. Where a term or a query is not
/// UTF-8, each stray byte counts as a character.
///
/// ```
/// use dictc::{Builder, Dictionary, Options};
///
/// let mut builder = Builder::with_options(Options::default().column("count"))?;
/// for (term, count) in [("spell", 70), ("spelling", 40), ("spewing", 2), ("spilling", 9)] {
///     builder.insert_with_values(term, &[count])?;
/// }
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
///
/// let best = dict.suggester().suggest("speling", 5)?;
/// assert_eq!((&best[0].term[..], best[0].distance), (&b"spelling"[..], 1));
///
/// let best = dict.suggester().distance(1).complete("sepl", 1)?;
/// assert_eq!(best[0].term, b"spell");
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Suggester<'a, F = fn(u64) -> bool> {
    dict: &'a Dictionary,
    by: Option<AnyColumn<'a>>,
    distance: Option<u32>,
    fold: bool,
    filter: F,
}

impl<'a, F: Fn(u64) -> bool> Suggester<'a, F> {
    /// Allows up to `distance` edits, at most 3. The default is 2 for [`suggest`](Self::suggest),
    /// and 0 for [`complete`](Self::complete).
    pub fn distance(mut self, distance: u32) -> Self {
        self.distance = Some(distance);
        self
    }

    /// Sets whether the query and the terms are compared as [`fold`](crate::fold) gives them,
    /// which ignores case and accents.
    #[cfg(feature = "fold")]
    pub fn fold(mut self, fold: bool) -> Self {
        self.fold = fold;
        self
    }

    /// Ranks by `column`, and not by the first column of numbers.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`](crate::Error::NoSuchColumn), or
    /// [`Error::WrongType`](crate::Error::WrongType) for a column of text.
    pub fn by(mut self, column: &str) -> Result<Self> {
        let column = self.dict.any_column(column)?;
        column.ranks()?;
        self.by = Some(column);
        Ok(self)
    }

    /// Keeps only the terms whose IDs pass `filter`, which replaces any earlier one.
    /// It is asked only about terms that could make the list.
    pub fn filter<G: Fn(u64) -> bool>(self, filter: G) -> Suggester<'a, G> {
        Suggester {
            dict: self.dict,
            by: self.by,
            distance: self.distance,
            fold: self.fold,
            filter,
        }
    }

    /// The best `n` terms within the distance of `word`.
    ///
    /// # Errors
    ///
    /// [`Error::DistanceTooLarge`](crate::Error::DistanceTooLarge), or
    /// [`Error::QueryTooLong`](crate::Error::QueryTooLong) past [`MAX_QUERY_CHARS`].
    pub fn suggest(&self, word: impl AsRef<[u8]>, n: usize) -> Result<Vec<Suggestion>> {
        let distance = self.distance.unwrap_or(SPELLING_DISTANCE);
        self.nearest(word.as_ref(), distance, Extent::Whole, n)
    }

    /// The best `n` terms that start with something within the distance of `prefix`.
    ///
    /// With neither edits nor folding, `prefix` is any bytes, as for [`Dictionary::prefix`].
    ///
    /// # Errors
    ///
    /// As for [`suggest`](Self::suggest).
    pub fn complete(&self, prefix: impl AsRef<[u8]>, n: usize) -> Result<Vec<Suggestion>> {
        let distance = self.distance.unwrap_or(0);
        self.nearest(prefix.as_ref(), distance, Extent::Start, n)
    }

    /// The best `n` terms that `automaton` accepts, each with a distance of 0.
    ///
    /// The automaton alone decides what matches: the distance and folding do not apply. The terms
    /// under a prefix for which it [`will_always_match`](Automaton::will_always_match), as
    /// [`starts_with`](Automaton::starts_with) does, are ranked without being read.
    pub fn best_matches(&self, automaton: impl Automaton, n: usize) -> Vec<Suggestion> {
        let (mut matches, mut ranges) = (self.dict.search(automaton), Vec::new());
        while let Some(ids) = matches.next_ids() {
            walk::push_range(&mut ranges, ids);
        }
        let mut list = self.shortlist(n);
        list.add_best(ranges, 0);
        list.best
    }

    fn nearest(
        &self,
        query: &[u8],
        most: u32,
        extent: Extent,
        n: usize,
    ) -> Result<Vec<Suggestion>> {
        let mut list = self.shortlist(n);
        match (most, extent, self.fold) {
            (0, Extent::Start, false) => list.add_best(vec![self.dict.prefix(query).ids()], 0),
            #[cfg(feature = "fold")]
            (.., true) => list.add_nearest::<super::fold::Folding>(query, most, extent)?,
            _ => list.add_nearest::<Literal>(query, most, extent)?,
        }
        Ok(list.best)
    }

    fn shortlist(&self, n: usize) -> Shortlist<'_> {
        Shortlist::new(self.dict, self.by, &self.filter, n)
    }
}

impl<F> fmt::Debug for Suggester<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suggester")
            .field("by", &self.by)
            .field("distance", &self.distance)
            .finish_non_exhaustive()
    }
}
