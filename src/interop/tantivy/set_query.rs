//! Queries for the documents that have any of a set of terms. All of them score 1.

use std::sync::Arc;
use std::{fmt, io};

use fst::Automaton;
use tantivy::postings::TermInfo;
use tantivy::query::{BitSetDocSet, ConstScorer, EnableScoring, Explanation, Query};
use tantivy::query::{Scorer, Weight};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, Result, Score, SegmentReader};
use tantivy_common::BitSet;

use super::Plugin;
use super::finder::Finder;
use super::term_query::seek_match;

impl Plugin {
    /// The documents with a term that starts with `prefix`. Each scores 1.
    pub fn prefix_query(
        self: &Arc<Self>,
        field: Field,
        prefix: impl AsRef<[u8]>,
    ) -> Box<dyn Query> {
        let prefix = prefix.as_ref().to_vec();
        self.set_query(field, move |terms| terms.with_prefix(&prefix))
    }

    /// The documents with a term that `automaton` accepts. Each scores 1.
    ///
    /// With a [`Fuzzy`](crate::Fuzzy) this is tantivy's `FuzzyTermQuery`, and with a
    /// [`Regex`](crate::Regex) its `RegexQuery`, except that our `.` also matches a newline.
    pub fn automaton_query(
        self: &Arc<Self>,
        field: Field,
        automaton: impl Automaton + Send + Sync + 'static,
    ) -> Box<dyn Query> {
        self.set_query(field, move |terms| terms.matching(&automaton))
    }

    fn set_query(
        self: &Arc<Self>,
        field: Field,
        select: impl Fn(&Finder) -> io::Result<Vec<TermInfo>> + Send + Sync + 'static,
    ) -> Box<dyn Query> {
        Box::new(SetQuery {
            plugin: self.clone(),
            field,
            select: Arc::new(select),
        })
    }
}

/// Finds the postings of the wanted terms in a segment.
type Select = dyn Fn(&Finder) -> io::Result<Vec<TermInfo>> + Send + Sync;

/// Needs no statistics, so it is its own weight.
#[derive(Clone)]
struct SetQuery {
    plugin: Arc<Plugin>,
    field: Field,
    select: Arc<Select>,
}

impl Query for SetQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> Result<Box<dyn Weight>> {
        self.plugin.check_field(scoring.schema(), self.field)?;
        Ok(Box::new(self.clone()))
    }
}

impl Weight for SetQuery {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> Result<Box<dyn Scorer>> {
        let terms = self.plugin.finder(segment, self.field)?;
        let index = segment.inverted_index(self.field)?;
        let mut docs = BitSet::with_max_value(segment.max_doc());
        for info in (self.select)(&terms)? {
            let mut blocks =
                index.read_block_postings_from_terminfo(&info, IndexRecordOption::Basic)?;
            while !blocks.docs().is_empty() {
                for &doc in blocks.docs() {
                    docs.insert(doc);
                }
                blocks.advance();
            }
        }
        Ok(Box::new(ConstScorer::new(BitSetDocSet::from(docs), boost)))
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> Result<Explanation> {
        seek_match(&mut self.scorer(segment, 1.0)?, doc)?;
        Ok(Explanation::new("has one of the query's terms", 1.0))
    }
}

impl fmt::Debug for SetQuery {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut query = f.debug_struct("SetQuery");
        query.field("field", &self.field).finish_non_exhaustive()
    }
}
