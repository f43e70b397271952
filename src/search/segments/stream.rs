//! Several ordered streams of terms, read as one.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::RangeBounds;
use std::{fmt, mem};

use fst::Automaton;

use crate::search::{Iter, Matches, PatternMatches, Source, Stream};

/// Lends terms in order, each with its ID.
pub trait TermStream {
    /// The next ID and term.
    fn next_term(&mut self) -> Option<(u64, &[u8])>;
}

impl TermStream for Stream<'_> {
    #[inline]
    fn next_term(&mut self) -> Option<(u64, &[u8])> {
        self.next()
    }
}

impl<A: Automaton> TermStream for Matches<'_, A> {
    fn next_term(&mut self) -> Option<(u64, &[u8])> {
        self.next()
    }
}

impl TermStream for PatternMatches<'_> {
    fn next_term(&mut self) -> Option<(u64, &[u8])> {
        self.next()
    }
}

/// The terms that a search finds in any of some [`Segments`](crate::Segments), each once and in
/// order. It lends them, as a [`Stream`] does.
#[must_use = "a stream reads nothing until it is asked"]
pub struct SegmentStream<S> {
    streams: Vec<S>,
    /// The next term of each stream that has one. `None` until the first is asked for.
    heads: Option<BinaryHeap<Head>>,
    is_reversed: bool,
    term: Vec<u8>,
    sources: Vec<Source>,
}

impl<S: TermStream> SegmentStream<S> {
    pub(crate) fn new(streams: impl IntoIterator<Item = S>) -> Self {
        Self {
            streams: streams.into_iter().collect(),
            heads: None,
            is_reversed: false,
            term: Vec::new(),
            sources: Vec::new(),
        }
    }

    /// The next term, and the inputs that have it, in their order.
    #[expect(clippy::should_implement_trait, reason = "it lends")]
    pub fn next(&mut self) -> Option<(&[u8], &[Source])> {
        self.advance().then(|| self.current())
    }

    pub(crate) fn advance(&mut self) -> bool {
        let heads = self.heads.get_or_insert_with(|| {
            let first = |(input, stream): (usize, &mut S)| {
                let (id, term) = stream.next_term()?;
                Some(Head {
                    term: term.to_vec(),
                    source: Source::new(input, id),
                    is_reversed: self.is_reversed,
                })
            };
            self.streams
                .iter_mut()
                .enumerate()
                .filter_map(first)
                .collect()
        });
        self.sources.clear();
        while let Some(mut head) = heads.peek_mut()
            && (self.sources.is_empty() || head.term == self.term)
        {
            let input = head.source.input();
            self.sources.push(head.source);
            mem::swap(&mut self.term, &mut head.term);
            if let Some((id, term)) = self.streams[input].next_term() {
                head.source = Source::new(input, id);
                term.clone_into(&mut head.term);
            } else {
                PeekMut::pop(head);
            }
        }
        !self.sources.is_empty()
    }

    pub(crate) fn current(&self) -> (&[u8], &[Source]) {
        (&self.term, &self.sources)
    }
}

impl<'a> SegmentStream<Stream<'a>> {
    /// The terms that are left, in the opposite order.
    pub fn rev(self) -> Self {
        let streams = Vec::from_iter(self.remaining().map(Stream::rev));
        Self {
            is_reversed: !self.is_reversed,
            ..Self::new(streams)
        }
    }

    /// Of the terms that are left, those between two keys.
    pub fn range<K: AsRef<[u8]>>(self, keys: impl RangeBounds<K>) -> Self {
        let keys = (keys.start_bound(), keys.end_bound());
        let streams = self.remaining().map(|terms| {
            let allowed = terms.dict.range::<K>(keys);
            terms.within(&allowed)
        });
        Self {
            is_reversed: self.is_reversed,
            ..Self::new(streams)
        }
    }

    /// What is left of each stream, with the term that was read ahead.
    pub(crate) fn remaining(&self) -> impl Iterator<Item = Stream<'a>> {
        let mut ids = Vec::from_iter(self.streams.iter().map(Stream::ids));
        for Head { source, .. } in self.heads.iter().flatten() {
            match self.is_reversed {
                true => ids[source.input()].end = source.id() + 1,
                false => ids[source.input()].start = source.id(),
            }
        }
        self.streams.iter().zip(ids).map(|(stream, ids)| {
            let stream = stream.dict.stream(ids);
            if self.is_reversed {
                stream.rev()
            } else {
                stream
            }
        })
    }
}

/// Ordered so that a max-heap gives the next term first, and of equal terms the earliest input.
#[derive(PartialEq, Eq)]
struct Head {
    term: Vec<u8>,
    source: Source,
    is_reversed: bool,
}

impl Ord for Head {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_term = self.term.cmp(&other.term);
        let by_term = if self.is_reversed {
            by_term
        } else {
            by_term.reverse()
        };
        by_term.then_with(|| other.source.input().cmp(&self.source.input()))
    }
}

impl PartialOrd for Head {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S> fmt::Debug for SegmentStream<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SegmentStream")
            .field("sources", &self.sources)
            .finish_non_exhaustive()
    }
}

impl<S: TermStream> Iterator for Iter<SegmentStream<S>> {
    type Item = (Vec<u8>, Vec<Source>);

    fn next(&mut self) -> Option<Self::Item> {
        let (term, sources) = self.0.next()?;
        Some((term.to_vec(), sources.to_vec()))
    }
}

impl<S: TermStream> IntoIterator for SegmentStream<S> {
    type Item = (Vec<u8>, Vec<Source>);
    type IntoIter = Iter<Self>;

    fn into_iter(self) -> Iter<Self> {
        Iter(self)
    }
}
