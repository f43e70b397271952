//! Every way of asking a dictionary for more than one exact term.
//!
//! Each search is written once, over [`TermCursor`](crate::layout::cursor::TermCursor). IDs are ranks, so
//! a prefix or a range is a range of IDs, and two seeks find it.

mod complete;
mod cursor;
#[cfg(feature = "fold")]
mod fold;
mod fuzzy;
mod matches;
mod parts;
mod pattern;
mod prefixes;
mod probe;
mod range;
mod regex;
mod scan;
mod segments;
mod sets;
mod stream;
mod suggest;

pub use cursor::Cursor;
#[cfg(feature = "fold")]
pub use fold::{Folded, fold};
pub use fuzzy::{Fuzzy, FuzzyOptions};
pub use matches::Matches;
pub(crate) use parts::Parts;
pub use pattern::{Pattern, PatternMatches};
pub use prefixes::Prefixes;
pub use regex::Regex;
pub use scan::{Occurrence, Scanner};
pub(crate) use segments::TermStream;
#[cfg(feature = "tantivy")]
pub(crate) use segments::{Candidates, Sum, greatest_sums};
pub use segments::{SegmentStream, SegmentSuggester, SegmentSuggestion, Segments};
pub(crate) use sets::Excluded;
pub use sets::{SetStream, Source, difference, intersection, union};
pub(crate) use stream::key_after_prefix;
pub use stream::{Iter, Stream};
pub use suggest::{MAX_QUERY_CHARS, Ranking, Suggester, Suggestion};
