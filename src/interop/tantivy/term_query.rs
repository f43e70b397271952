//! The query for one term, scored with BM25.

use std::sync::Arc;

use tantivy::fieldnorm::FieldNormReader;
use tantivy::postings::{Postings, SegmentPostings};
use tantivy::query::{Bm25Weight, EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, Result, Score, SegmentReader, TantivyError, Term};

use super::Plugin;

impl Plugin {
    /// The documents that have `term`, with the scores of tantivy's `TermQuery`.
    ///
    /// The statistics for scoring come from the search's provider, as with any other query.
    pub fn term_query(self: &Arc<Self>, term: Term, record: IndexRecordOption) -> Box<dyn Query> {
        let plugin = self.clone();
        Box::new(TermQuery {
            plugin,
            term,
            record,
        })
    }
}

#[derive(Clone, Debug)]
struct TermQuery {
    plugin: Arc<Plugin>,
    term: Term,
    record: IndexRecordOption,
}

impl Query for TermQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> Result<Box<dyn Weight>> {
        self.plugin
            .check_field(scoring.schema(), self.term.field())?;
        let mut query = self.clone();
        let bm25 = match scoring {
            EnableScoring::Enabled {
                statistics_provider,
                ..
            } => Bm25Weight::for_terms(statistics_provider, std::slice::from_ref(&self.term))?,
            EnableScoring::Disabled { .. } => {
                query.record = IndexRecordOption::Basic;
                Bm25Weight::for_one_term_without_explain(1, 1, 1.0)
            }
        };
        Ok(Box::new(TermWeight { query, bm25 }))
    }

    fn query_terms<'a>(&'a self, visit: &mut dyn FnMut(&'a Term, bool)) {
        visit(&self.term, false);
    }
}

struct TermWeight {
    query: TermQuery,
    bm25: Bm25Weight,
}

impl TermWeight {
    fn term_scorer(&self, segment: &SegmentReader, boost: Score) -> Result<TermScorer> {
        let TermQuery {
            plugin,
            term,
            record,
        } = &self.query;
        let terms = plugin.finder(segment, term.field())?;
        let postings = match terms.get(term.serialized_value_bytes())? {
            Some(info) => segment
                .inverted_index(term.field())?
                .read_postings_from_terminfo(&info, *record)?,
            None => SegmentPostings::empty(),
        };
        let norms = segment.fieldnorms_readers().get_field(term.field())?;
        Ok(TermScorer {
            postings,
            norms: norms.unwrap_or_else(|| FieldNormReader::constant(segment.max_doc(), 1)),
            bm25: self.bm25.boost_by(boost),
        })
    }
}

impl Weight for TermWeight {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> Result<Box<dyn Scorer>> {
        Ok(Box::new(self.term_scorer(segment, boost)?))
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> Result<Explanation> {
        let mut scorer = self.term_scorer(segment, 1.0)?;
        seek_match(&mut scorer, doc)?;
        let norm = scorer.norms.fieldnorm_id(doc);
        Ok(scorer.bm25.explain(norm, scorer.postings.term_freq()))
    }

    fn count(&self, segment: &SegmentReader) -> Result<u32> {
        let mut scorer = self.term_scorer(segment, 1.0)?;
        Ok(match segment.alive_bitset() {
            Some(alive) => scorer.count(alive),
            None => scorer.postings.doc_freq(),
        })
    }
}

/// Moves to a document whose score is to be explained.
pub(super) fn seek_match(docs: &mut dyn DocSet, doc: DocId) -> Result<()> {
    if docs.doc() > doc || docs.seek(doc) != doc {
        let reason = format!("document {doc} does not match");
        return Err(TantivyError::InvalidArgument(reason));
    }
    Ok(())
}

/// tantivy does not export its own.
struct TermScorer {
    postings: SegmentPostings,
    norms: FieldNormReader,
    bm25: Bm25Weight,
}

impl DocSet for TermScorer {
    fn advance(&mut self) -> DocId {
        self.postings.advance()
    }

    fn seek(&mut self, target: DocId) -> DocId {
        self.postings.seek(target)
    }

    fn doc(&self) -> DocId {
        self.postings.doc()
    }

    fn size_hint(&self) -> u32 {
        self.postings.size_hint()
    }
}

impl Scorer for TermScorer {
    fn score(&mut self) -> Score {
        let norm = self.norms.fieldnorm_id(self.doc());
        self.bm25.score(norm, self.postings.term_freq())
    }
}
