//! Searching a lexicon: each segment is searched, and its ranks become IDs.

use std::fmt;
use std::ops::RangeBounds;

use fst::Automaton;

use super::Lexicon;
use super::segment::Segment;
use crate::dictionary::Dictionary;
use crate::search::{
    Iter, Matches, Pattern, PatternMatches, Scanner, SegmentStream, Stream, Suggester, TermStream,
};

impl Lexicon {
    /// All terms, in byte order.
    pub fn stream(&self) -> LexiconStream<'_, Stream<'_>> {
        self.in_each_segment(|dict| dict.stream(..))
    }

    /// The terms that start with `prefix`.
    pub fn prefix(&self, prefix: impl AsRef<[u8]>) -> LexiconStream<'_, Stream<'_>> {
        self.in_each_segment(|dict| dict.prefix(&prefix))
    }

    /// The terms between two keys, as for [`Dictionary::range`].
    pub fn range<K: AsRef<[u8]>>(
        &self,
        keys: impl RangeBounds<K>,
    ) -> LexiconStream<'_, Stream<'_>> {
        self.in_each_segment(|dict| dict.range::<K>((keys.start_bound(), keys.end_bound())))
    }

    /// The terms that `automaton` accepts. Each segment gets a clone of it, so pass a reference.
    pub fn search<A: Automaton + Clone>(&self, automaton: A) -> LexiconStream<'_, Matches<'_, A>> {
        self.in_each_segment(|dict| dict.search(automaton.clone()))
    }

    /// The terms that `pattern` matches, with the help of the infix index if there is one.
    pub fn matching(&self, pattern: &Pattern) -> LexiconStream<'_, PatternMatches<'_>> {
        self.in_each_segment(|dict| dict.matching(pattern))
    }

    /// The terms that `text` starts with, shortest first, each as its ID and a slice of `text`.
    pub fn prefixes_of<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Vec<(u64, &'t [u8])> {
        let mut found = Vec::new();
        for segment in self.state.view.all_segments() {
            let prefixes = segment.dict.prefixes_of(text);
            found.extend(prefixes.filter_map(|(rank, term)| Some((segment.id(rank)?, term))));
        }
        found.sort_by_key(|(_, term)| term.len());
        found
    }

    /// Starts a search for corrections or completions. With no values to rank by, ties go by
    /// byte order.
    pub fn suggester(&self) -> Suggester<'_> {
        Suggester::new(&self.state.view, None)
    }

    /// Starts a search for the terms that occur in texts. It keeps to the terms as they are now.
    pub fn scanner(&self) -> Scanner {
        Scanner::new(self.state.view.clone())
    }

    fn in_each_segment<'a, S: TermStream>(
        &'a self,
        search: impl Fn(&'a Dictionary) -> S,
    ) -> LexiconStream<'a, S> {
        LexiconStream::new(self.state.view.all_segments(), search)
    }
}

/// The terms that a search finds in a [`Lexicon`], in byte order and with the lexicon's IDs. It
/// lends them, as a [`Stream`] does.
#[must_use = "a stream reads nothing until it is asked"]
pub struct LexiconStream<'a, S> {
    segments: Vec<&'a Segment>,
    terms: SegmentStream<S>,
}

impl<'a, S: TermStream> LexiconStream<'a, S> {
    pub(super) fn new(segments: Vec<&'a Segment>, search: impl Fn(&'a Dictionary) -> S) -> Self {
        let terms = SegmentStream::new(segments.iter().map(|segment| search(&segment.dict)));
        Self { segments, terms }
    }

    /// The next term and its ID.
    #[expect(clippy::should_implement_trait, reason = "it lends")]
    pub fn next(&mut self) -> Option<(u64, &[u8])> {
        self.next_with_count().map(|(id, term, _)| (id, term))
    }

    /// Also counts the term's IDs, of which only damage can give it several.
    pub(super) fn next_with_count(&mut self) -> Option<(u64, &[u8], usize)> {
        loop {
            let (_, sources) = self.terms.next()?;
            let mut ids = (sources.iter()).filter_map(|it| self.segments[it.input()].id(it.id()));
            if let Some(id) = ids.next() {
                let count = 1 + ids.count();
                return Some((id, self.terms.current().0, count));
            }
        }
    }
}

impl LexiconStream<'_, Stream<'_>> {
    /// The terms that are left, in the opposite order.
    pub fn rev(self) -> Self {
        Self {
            terms: self.terms.rev(),
            ..self
        }
    }

    /// Of the terms that are left, those between two keys.
    pub fn range<K: AsRef<[u8]>>(self, keys: impl RangeBounds<K>) -> Self {
        let terms = self.terms.range(keys);
        Self { terms, ..self }
    }

    /// The number of terms that are left. It takes no scan.
    pub fn len(&self) -> u64 {
        let lens = (self.terms.remaining().zip(&self.segments))
            .map(|(terms, segment)| terms.len() - segment.removed.count_in(terms.ids()));
        lens.sum()
    }

    /// Whether no terms are left.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<S> fmt::Debug for LexiconStream<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LexiconStream").finish_non_exhaustive()
    }
}

impl<S: TermStream> Iterator for Iter<LexiconStream<'_, S>> {
    type Item = (u64, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(id, term)| (id, term.to_vec()))
    }
}

impl<S: TermStream> IntoIterator for LexiconStream<'_, S> {
    type Item = (u64, Vec<u8>);
    type IntoIter = Iter<Self>;

    fn into_iter(self) -> Iter<Self> {
        Iter(self)
    }
}
