//! Keeps each segment's dictionaries open for as long as a searcher has the segment.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use tantivy::index::SegmentId;
use tantivy::schema::Field;
use tantivy::{InvertedIndexReader, Result, SegmentReader};

use super::SegmentTerms;
use crate::builder::Options;

#[derive(Default)]
pub(super) struct Cache(Mutex<HashMap<(SegmentId, Field), Entry>>);

struct Entry {
    /// `None` if a term is too long for a dictionary.
    terms: Option<SegmentTerms>,
    /// A segment reader owns its inverted indexes, so these tell whether any reader is left.
    users: Vec<Weak<InvertedIndexReader>>,
}

impl Cache {
    pub(super) fn get(
        &self,
        reader: &SegmentReader,
        field: Field,
        options: &Options,
    ) -> Result<Option<SegmentTerms>> {
        let key = (reader.segment_id(), field);
        let user = Arc::downgrade(&reader.inverted_index(field)?);
        if let Some(entry) = self.entries().get_mut(&key) {
            return Ok(entry.lend_to(user));
        }
        // Opening may take a while, so it is done without the lock.
        let terms = SegmentTerms::open(reader, field, options)?;
        self.drop_unused();
        let users = Vec::new();
        let mut entries = self.entries();
        Ok(entries
            .entry(key)
            .or_insert(Entry { terms, users })
            .lend_to(user))
    }

    pub(super) fn drop_unused(&self) {
        let in_use = |entry: &Entry| entry.users.iter().any(|user| user.strong_count() > 0);
        self.entries().retain(|_, entry| in_use(entry));
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<(SegmentId, Field), Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Entry {
    fn lend_to(&mut self, user: Weak<InvertedIndexReader>) -> Option<SegmentTerms> {
        if !self.users.iter().any(|known| known.ptr_eq(&user)) {
            self.users.retain(|known| known.strong_count() > 0);
            self.users.push(user);
        }
        self.terms.clone()
    }
}
