//! The most frequent completions across segments.
//!
//! A term can lead overall and in no single segment, so merging each segment's top few is wrong.
//! This is Fagin's threshold algorithm: read every segment from its most frequent term down, look
//! each term up in all of them, and stop when no term still unread could make the list.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::io;

use tantivy::schema::Field;
use tantivy::{Result, Searcher};

use super::Plugin;
use super::finder::{Counted, Finder};

impl Plugin {
    /// The `limit` terms that start with `prefix` and are in the most documents, each with that
    /// number: best first, ties in byte order.
    ///
    /// As in `Searcher::doc_freq`, a deleted document counts until its segment is merged.
    ///
    /// # Errors
    ///
    /// If the field is not one of the plugin's, or a segment's file is damaged.
    pub fn suggest(
        &self,
        searcher: &Searcher,
        field: Field,
        prefix: impl AsRef<[u8]>,
        limit: usize,
    ) -> Result<Vec<(Vec<u8>, u64)>> {
        self.check_field(searcher.schema(), field)?;
        let segments = searcher.segment_readers().iter();
        let segments = segments.map(|segment| self.finder(segment, field));
        let segments = segments.collect::<Result<Vec<_>>>()?;
        Ok(most_frequent(&segments, prefix.as_ref(), limit)?)
    }
}

fn most_frequent(segments: &[Finder], prefix: &[u8], limit: usize) -> io::Result<Vec<Counted>> {
    let rankings = segments.iter().map(|it| it.ranking(prefix));
    let mut rankings = rankings.collect::<io::Result<Vec<_>>>()?;
    let doc_freq = |term: &[u8]| {
        segments
            .iter()
            .map(|it| it.doc_freq(term))
            .sum::<io::Result<u64>>()
    };

    let mut best = BTreeSet::new();
    loop {
        let row: Vec<_> = rankings.iter_mut().filter_map(Iterator::next).collect();
        let Some(greatest) = row.iter().map(|(term, _)| term).max() else {
            break;
        };
        // An unread term can at most equal this row in every segment, and then sorts after it.
        let bound = (Reverse(row.iter().map(|it| it.1).sum()), greatest.clone());
        for (term, _) in row {
            best.insert((Reverse(doc_freq(&term)?), term));
            if best.len() > limit {
                best.pop_last();
            }
        }
        if best.len() == limit && best.last().is_none_or(|worst| *worst <= bound) {
            break;
        }
    }
    Ok(best
        .into_iter()
        .map(|(count, term)| (term, count.0))
        .collect())
}
