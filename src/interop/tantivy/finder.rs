//! Where queries find a segment's terms.
//!
//! tantivy puts a JSON field's path before each term, so a term can pass our limit. Leaving it out
//! would shift the IDs after it. Such a field gets no dictionary in that segment, and tantivy's
//! own answers instead.

use std::io;
use std::rc::Rc;
use std::sync::Arc;

use fst::Automaton;
use tantivy::InvertedIndexReader;
use tantivy::postings::TermInfo;

use super::segment::SegmentTerms;
use crate::search::Candidates;

pub(super) enum Finder {
    Ours(SegmentTerms),
    Theirs(Arc<InvertedIndexReader>),
}

impl Finder {
    pub(super) fn get(&self, term: &[u8]) -> io::Result<Option<TermInfo>> {
        match self {
            Self::Ours(terms) => Ok(terms.term_info(term)),
            Self::Theirs(index) => index.terms().get(term),
        }
    }

    pub(super) fn with_prefix(&self, prefix: &[u8]) -> io::Result<Vec<TermInfo>> {
        match self {
            Self::Ours(terms) => {
                let ids = terms.dictionary().prefix(prefix).ids();
                Ok(ids.filter_map(|id| terms.term_info_by_id(id)).collect())
            }
            Self::Theirs(index) => map_prefix(index, prefix, |_, info| info.clone()),
        }
    }

    pub(super) fn matching(&self, automaton: impl Automaton) -> io::Result<Vec<TermInfo>> {
        Ok(match self {
            Self::Ours(terms) => {
                let mut matches = terms.dictionary().search(automaton);
                let ids = std::iter::from_fn(|| matches.next().map(|(id, _)| id));
                ids.filter_map(|id| terms.term_info_by_id(id)).collect()
            }
            Self::Theirs(index) => {
                let mut matches = index.terms().search(ForTantivy(automaton)).into_stream()?;
                std::iter::from_fn(|| matches.next().map(|(_, info)| info.clone())).collect()
            }
        })
    }

    /// The terms that start with `prefix`, each with the number of documents that have it.
    pub(super) fn candidates(&self, prefix: &[u8]) -> io::Result<Candidates<'_>> {
        Ok(match self {
            Self::Ours(terms) => {
                let ids = terms.dictionary().prefix(prefix).ids();
                Candidates::Stored(terms.dictionary(), vec![ids], Some(terms.doc_freqs()))
            }
            Self::Theirs(index) => Candidates::Listed(map_prefix(index, prefix, |term, info| {
                (term.to_vec(), info.doc_freq.into())
            })?),
        })
    }
}

fn map_prefix<T>(
    index: &InvertedIndexReader,
    prefix: &[u8],
    map: impl Fn(&[u8], &TermInfo) -> T,
) -> io::Result<Vec<T>> {
    let mut terms = index.terms().range().ge(prefix).into_stream()?;
    let next = || {
        let (term, info) = terms.next()?;
        term.starts_with(prefix).then(|| map(term, info))
    };
    Ok(std::iter::from_fn(next).collect())
}

/// tantivy's fork of fst has a trait of its own, and needs states that can be cloned.
struct ForTantivy<A>(A);

impl<A: Automaton> tantivy_fst::Automaton for ForTantivy<A> {
    type State = Rc<A::State>;

    fn start(&self) -> Self::State {
        Rc::new(self.0.start())
    }

    fn is_match(&self, state: &Self::State) -> bool {
        self.0
            .is_match(self.0.accept_eof(state).as_ref().unwrap_or(state))
    }

    fn can_match(&self, state: &Self::State) -> bool {
        self.0.can_match(state)
    }

    fn accept(&self, state: &Self::State, byte: u8) -> Self::State {
        Rc::new(self.0.accept(state, byte))
    }
}
