//! Corrections and completions over several dictionaries, ranked by summed values.

use rustc_hash::FxHashSet;

use super::Segments;
use super::candidates::Candidates;
use super::threshold::greatest_sums;
use crate::error::Result;
use crate::search::Source;
use crate::search::fuzzy::check_distance;
use crate::search::suggest::{Extent, SPELLING_DISTANCE, ids_within};
use crate::values::{Column, Field, Value};

impl Segments {
    /// Starts a search for corrections or completions. It costs nothing to make.
    pub fn suggester(&self) -> SegmentSuggester<'_> {
        SegmentSuggester {
            segments: self,
            by: None,
            distance: None,
            fold: false,
        }
    }

    /// The column called `name` as the first input with terms has it, or else the first of numbers.
    fn ranking_field(&self, name: Option<&str>) -> Result<Option<&Field>> {
        let mut inputs = self.inputs.iter().filter(|dict| !dict.is_empty());
        let column = match name {
            Some(name) => inputs
                .next()
                .map(|dict| dict.any_column(name))
                .transpose()?,
            None => {
                (inputs.flat_map(|dict| dict.all_columns())).find(|it| it.value_type().is_number())
            }
        };
        Ok(column.map(|column| column.field()))
    }

    /// The keys of `field` in each input that has terms.
    fn keys(&self, field: Option<&Field>) -> Result<Vec<Option<Column<'_>>>> {
        let keys = self.inputs.iter().map(|dict| {
            let Some(field) = field.filter(|_| !dict.is_empty()) else {
                return Ok(None);
            };
            let column = dict.any_column(&field.name)?;
            column.field().expect(field.value_type)?;
            column.ranks().map(Some)
        });
        keys.collect()
    }
}

/// A term that a [`SegmentSuggester`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SegmentSuggestion {
    /// The term as it is stored.
    pub term: Vec<u8>,
    /// The inputs that have it, with its ID in each.
    pub sources: Vec<Source>,
    /// The number of edits between the query and the term, or for a completion its closest prefix.
    pub distance: u32,
    /// The sum that it was ranked by, if the inputs have numbers.
    pub value: Option<Value<'static>>,
}

/// Finds what a [`Suggester`](crate::Suggester) would in a merge of [`Segments`] that adds up
/// their values.
///
/// Where a few terms have most of the weight, as in text, it reads few of the matches. Flat or
/// negative values make it read them all.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct SegmentSuggester<'a> {
    segments: &'a Segments,
    by: Option<&'a Field>,
    distance: Option<u32>,
    fold: bool,
}

impl SegmentSuggester<'_> {
    /// As [`Suggester::distance`](crate::Suggester::distance).
    pub fn distance(mut self, distance: u32) -> Self {
        self.distance = Some(distance);
        self
    }

    /// As [`Suggester::fold`](crate::Suggester::fold).
    #[cfg(feature = "fold")]
    pub fn fold(mut self, fold: bool) -> Self {
        self.fold = fold;
        self
    }

    /// Ranks by `column`, and not by the first column of numbers.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`](crate::Error::NoSuchColumn) or
    /// [`Error::WrongType`](crate::Error::WrongType), unless every input with terms has the column,
    /// with one type of number.
    pub fn by(mut self, column: &str) -> Result<Self> {
        self.by = self.segments.ranking_field(Some(column))?;
        self.segments.keys(self.by)?;
        Ok(self)
    }

    /// The best `n` terms within the distance of `word`.
    ///
    /// # Errors
    ///
    /// Those of [`Suggester::suggest`](crate::Suggester::suggest) and [`by`](Self::by).
    /// [`Error::SumOverflow`](crate::Error::SumOverflow) or
    /// [`Error::InvalidValue`](crate::Error::InvalidValue) if a result's sum does not fit its type.
    pub fn suggest(&self, word: impl AsRef<[u8]>, n: usize) -> Result<Vec<SegmentSuggestion>> {
        let distance = self.distance.unwrap_or(SPELLING_DISTANCE);
        self.nearest(word.as_ref(), distance, Extent::Whole, n)
    }

    /// The best `n` terms that start with something within the distance of `prefix`.
    ///
    /// # Errors
    ///
    /// As for [`suggest`](Self::suggest).
    pub fn complete(&self, prefix: impl AsRef<[u8]>, n: usize) -> Result<Vec<SegmentSuggestion>> {
        let distance = self.distance.unwrap_or(0);
        self.nearest(prefix.as_ref(), distance, Extent::Start, n)
    }

    fn nearest(
        &self,
        query: &[u8],
        most: u32,
        extent: Extent,
        n: usize,
    ) -> Result<Vec<SegmentSuggestion>> {
        check_distance(most)?;
        let segments = self.segments;
        let field = self.by.or(segments.ranking_field(None)?);
        let (keys, value_type) = (segments.keys(field)?, field.map(|field| field.value_type));
        let (mut best, mut taken) = (Vec::new(), FxHashSet::default());

        // The query itself has a round of its own, since it comes before its folded twins.
        let exact = (extent == Extent::Whole && self.fold).then_some((0, false));
        for (distance, fold) in exact
            .into_iter()
            .chain((0..=most).map(|edits| (edits, self.fold)))
        {
            let inputs = segments.inputs.iter().zip(&keys).map(|(dict, &keys)| {
                let ranges = ids_within(dict, query, distance, extent, fold)?;
                Ok(Candidates::Stored(dict, ranges, keys))
            });
            let inputs = inputs.collect::<Result<Vec<_>>>()?;
            for (term, sum, sources) in greatest_sums(&inputs, value_type, n - best.len(), &taken) {
                let parts = sources.iter().filter_map(|source| {
                    Some(value_type?.number(keys[source.input()]?.get(source.id())?))
                });
                let value = field.map(|field| sum.to_value(field, &term, parts));
                taken.insert(term.clone());
                best.push(SegmentSuggestion {
                    value: value.transpose()?,
                    term,
                    sources,
                    distance,
                });
            }
            if best.len() == n {
                break;
            }
        }
        Ok(best)
    }
}
