//! Searching several dictionaries as one.

mod candidates;
mod stream;
mod suggest;
mod sum;
mod threshold;

use std::ops::RangeBounds;

use fst::Automaton;

#[cfg(feature = "tantivy")]
pub(crate) use candidates::Candidates;
pub use stream::SegmentStream;
pub(crate) use stream::TermStream;
pub use suggest::{SegmentSuggester, SegmentSuggestion};
#[cfg(feature = "tantivy")]
pub(crate) use {sum::Sum, threshold::greatest_sums};

use super::{Matches, Pattern, PatternMatches, Stream};
use crate::dictionary::Dictionary;

/// Several dictionaries, searched as if they were merged. They may have terms in common.
///
/// ```
/// use dictc::{Dictionary, Segments, Value};
///
/// # fn segment(rows: &[(&str, u64)]) -> dictc::Result<Dictionary> {
/// #     let mut builder = dictc::Builder::with_options(dictc::Options::default().column("count"))?;
/// #     rows.iter().try_for_each(|(term, value)| builder.insert_with_values(term, &[*value]))?;
/// #     Dictionary::from_bytes(builder.finish()?)
/// # }
/// let old = segment(&[("ant", 1), ("bat", 5), ("bee", 4)])?;
/// let new = segment(&[("bee", 3), ("boa", 6)])?;
/// let segments = Segments::new([old, new]);
///
/// assert_eq!(segments.prefix("b").into_iter().count(), 3);
/// // It leads in neither segment.
/// let best = segments.suggester().complete("b", 1)?;
/// assert_eq!((&best[0].term[..], best[0].value), (&b"bee"[..], Some(Value::Uint(7))));
/// assert_eq!(segments.ids_of("bee"), [Some(2), Some(0)]);
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Segments {
    inputs: Vec<Dictionary>,
}

impl Segments {
    /// Takes dictionaries of any layouts. It reads none of their terms.
    pub fn new(inputs: impl IntoIterator<Item = Dictionary>) -> Self {
        let inputs = inputs.into_iter().collect();
        Self { inputs }
    }

    /// The dictionaries, in the order by which a [`Source`](crate::Source) counts them.
    pub fn inputs(&self) -> &[Dictionary] {
        &self.inputs
    }

    /// The ID of `term` in each input.
    pub fn ids_of(&self, term: impl AsRef<[u8]>) -> Vec<Option<u64>> {
        self.inputs.iter().map(|dict| dict.id(&term)).collect()
    }

    /// The terms that start with `prefix`.
    pub fn prefix(&self, prefix: impl AsRef<[u8]>) -> SegmentStream<Stream<'_>> {
        SegmentStream::new(self.inputs.iter().map(|dict| dict.prefix(&prefix)))
    }

    /// The terms between two keys, as for [`Dictionary::range`].
    pub fn range<K: AsRef<[u8]>>(&self, keys: impl RangeBounds<K>) -> SegmentStream<Stream<'_>> {
        let (start, end) = (keys.start_bound(), keys.end_bound());
        SegmentStream::new(self.inputs.iter().map(|dict| dict.range::<K>((start, end))))
    }

    /// The terms that `pattern` matches, with the help of each input's infix index.
    pub fn matching(&self, pattern: &Pattern) -> SegmentStream<PatternMatches<'_>> {
        SegmentStream::new(self.inputs.iter().map(|dict| dict.matching(pattern)))
    }

    /// The terms that `automaton` accepts. Each input gets a clone of it, so pass a reference.
    pub fn search<A: Automaton + Clone>(&self, automaton: A) -> SegmentStream<Matches<'_, A>> {
        SegmentStream::new(
            self.inputs
                .iter()
                .map(|dict| dict.search(automaton.clone())),
        )
    }
}
