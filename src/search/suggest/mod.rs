//! The best terms for what a user typed: corrections and completions.

mod any_word;
#[cfg(feature = "fold")]
mod folded;
mod letter;
mod likely;
mod near;
mod nfa;
mod normalizer;
mod rounds;
mod shortlist;
mod top;
mod walk;

use std::ops::{ControlFlow, Range};
use std::{fmt, iter};

use fst::Automaton;

use super::Parts;
use super::fuzzy::check_distance;
use crate::dictionary::Dictionary;
use crate::error::{Error, Result};
use crate::names::named_variants;
use crate::values::{AnyColumn, Value};
use letter::Letter;
pub(super) use nfa::Extent;
use normalizer::{Identity, Normalizer};
use shortlist::Shortlist;

/// The length of the longest query that a [`Suggester`] corrects or folds, in characters.
pub const MAX_QUERY_CHARS: usize = 255;

/// Enough for most misspellings, and few enough that the results resemble the word.
pub(super) const SPELLING_DISTANCE: u32 = 2;

impl Dictionary {
    /// Starts a search for corrections or completions. It costs nothing to make.
    pub fn suggester(&self) -> Suggester<'_> {
        let mut columns = self.all_columns();
        Suggester::new(self, columns.find(|column| column.value_type().is_number()))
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

/// What makes one [`Suggestion`] better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ranking {
    /// The fewest edits, then the highest value, then the lowest ID.
    #[default]
    Edits,
    /// How probable the slips are, weighed against the value as a frequency. Values below 1 count
    /// as 1. A doubled letter is a likelier slip than a wrong one, and a far commoner term can beat
    /// a nearer one.
    Likely,
}

named_variants!(Ranking, "rank", Edits = "edits", Likely = "likely");

/// Finds the best terms for what a user typed.
///
/// By default, best means the fewest edits, then the highest value, then the lowest ID. An edit inserts,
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
    parts: &'a dyn Parts,
    by: Option<AnyColumn<'a>>,
    distance: Option<u32>,
    fold: bool,
    any_word: bool,
    ranking: Ranking,
    lowest_first: bool,
    filter: F,
}

impl<'a> Suggester<'a> {
    pub(crate) fn new(parts: &'a dyn Parts, by: Option<AnyColumn<'a>>) -> Self {
        Suggester {
            parts,
            by,
            distance: None,
            fold: false,
            any_word: false,
            ranking: Ranking::default(),
            lowest_first: false,
            filter: |_| true,
        }
    }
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

    /// Sets whether [`complete`](Self::complete) also matches from each word character that follows
    /// a non-word character, so that "York" finds "New York". A term's distance is the least over
    /// those places.
    ///
    /// Without an [infix index](crate::Options::infix_index), a rare prefix has it read every term.
    pub fn any_word(mut self, any_word: bool) -> Self {
        self.any_word = any_word;
        self
    }

    /// Ranks by `column`, and not by the first column of numbers.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`], or [`Error::WrongType`] for a column of text.
    pub fn by(mut self, column: &str) -> Result<Self> {
        if self.parts.count() == 0 {
            let (name, columns) = (column.to_owned(), Vec::new());
            return Err(Error::NoSuchColumn { name, columns });
        }
        let column = self.parts.dictionary(0).any_column(column)?;
        column.ranks()?;
        self.by = Some(column);
        Ok(self)
    }

    /// Sets the order of the terms, [`Ranking::Edits`] by default.
    pub fn rank(mut self, ranking: Ranking) -> Self {
        self.ranking = ranking;
        self
    }

    /// Sets whether a lower value is the better, as with ranks and line numbers.
    ///
    /// The first such search of a column reads one value in 128, and keeps them on the heap.
    pub fn lowest_first(mut self, lowest_first: bool) -> Self {
        self.lowest_first = lowest_first;
        self
    }

    /// Keeps only the terms whose IDs pass `filter`, which replaces any earlier one.
    /// It is asked only about terms that could make the list.
    pub fn filter<G: Fn(u64) -> bool>(self, filter: G) -> Suggester<'a, G> {
        Suggester {
            parts: self.parts,
            by: self.by,
            distance: self.distance,
            fold: self.fold,
            any_word: self.any_word,
            ranking: self.ranking,
            lowest_first: self.lowest_first,
            filter,
        }
    }

    /// The best `n` terms within the distance of `word`. If it is a term itself, that comes first.
    ///
    /// # Errors
    ///
    /// [`Error::DistanceTooLarge`], [`Error::QueryTooLong`] past [`MAX_QUERY_CHARS`], or
    /// [`Error::InvalidOptions`] for [`Ranking::Likely`] with [`lowest_first`](Self::lowest_first).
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
    /// The automaton alone decides what matches: the distance, folding and the [`Ranking`] do not apply. The terms
    /// under a prefix for which it [`will_always_match`](Automaton::will_always_match), as
    /// [`starts_with`](Automaton::starts_with) does, are ranked without being read.
    pub fn best_matches(&self, automaton: impl Automaton, n: usize) -> Vec<Suggestion> {
        let mut list = self.shortlist();
        list.add_best(n, |dict| {
            let mut matches = dict.search(&automaton);
            iter::from_fn(move || matches.next_ids())
        });
        list.terms
    }

    fn nearest(
        &self,
        query: &[u8],
        most: u32,
        extent: Extent,
        n: usize,
    ) -> Result<Vec<Suggestion>> {
        check_distance(most)?;
        if self.ranking == Ranking::Likely && self.lowest_first {
            return Err(Error::invalid_options(
                "the ranking \"likely\" takes values as frequencies, so the lowest cannot come first",
            ));
        }
        let mut list = self.shortlist();
        list.any_word = self.any_word && extent == Extent::Start;
        if most == 0 && extent == Extent::Start && !self.fold {
            list.add_under(query, n);
            return Ok(list.terms);
        }
        check_len(query)?;
        let gather = match self.fold {
            #[cfg(feature = "fold")]
            true => rounds::gather::<super::fold::Folding>,
            _ => rounds::gather::<Identity>,
        };
        Ok(gather(list, query, most, extent, self.ranking, n))
    }

    fn shortlist(&self) -> Shortlist<'_> {
        Shortlist::new(self.parts, self.by, self.lowest_first, &self.filter)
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

/// The IDs of all the terms within `distance` edits of `query`, as ascending ranges.
pub(super) fn ids_within(
    dict: &Dictionary,
    query: &[u8],
    distance: u32,
    extent: Extent,
    fold: bool,
) -> Result<Vec<Range<u64>>> {
    fn find<N: Normalizer>(
        dict: &Dictionary,
        query: &[u8],
        distance: u32,
        extent: Extent,
    ) -> Vec<Range<u64>> {
        let mut ranges = Vec::new();
        near::find::<N>(dict, &N::normalize(query), distance, extent, &mut |ids| {
            ranges.push(ids);
            ControlFlow::Continue(())
        });
        ranges
    }

    check_distance(distance)?;
    if distance == 0 && extent == Extent::Start && !fold {
        return Ok(vec![dict.prefix(query).ids()]);
    }
    check_len(query)?;
    let mut ranges = match fold {
        #[cfg(feature = "fold")]
        true => find::<super::fold::Folding>(dict, query, distance, extent),
        _ => find::<Identity>(dict, query, distance, extent),
    };
    ranges.sort_by_key(|ids| ids.start);
    ranges.dedup_by(|ids, earlier| {
        let touches = ids.start <= earlier.end;
        if touches {
            earlier.end = earlier.end.max(ids.end);
        }
        touches
    });
    Ok(ranges)
}

fn check_len(query: &[u8]) -> Result<()> {
    let limit = MAX_QUERY_CHARS;
    match Letter::all(query).nth(limit) {
        Some(_) => Err(Error::QueryTooLong { limit }),
        None => Ok(()),
    }
}
