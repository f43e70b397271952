//! The most frequent completions across segments.

use std::io;

use tantivy::schema::Field;
use tantivy::{Result, Searcher};

use super::Plugin;
use crate::search::{Sum, greatest_sums};
use crate::values::ValueType;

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
        let inputs = segments.iter().map(|it| it.candidates(prefix.as_ref()));
        let inputs = inputs.collect::<io::Result<Vec<_>>>()?;
        let best = greatest_sums(&inputs, Some(ValueType::Uint), limit, &Default::default());
        let counted = |(term, sum, _)| match sum {
            Sum::Whole(count) => (term, u64::try_from(count).unwrap_or(u64::MAX)),
            Sum::Float(count) => (term, count as u64),
        };
        Ok(best.into_iter().map(counted).collect())
    }
}
