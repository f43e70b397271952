//! Where a merge put the terms of one input.

use std::fmt;

use crate::values::{ColumnWriter, EncodedColumn};

/// The new ID of each term of one input to a [`Merge`](crate::Merge), in a few bits a term.
#[derive(Clone)]
pub struct IdMap {
    /// Twice the number of terms in the output before this one, plus one if it was kept.
    /// That never falls, so it is stored as gaps.
    entries: EncodedColumn,
}

impl IdMap {
    /// The new ID of the term that had `old_id`; `None` if it was dropped or there was none.
    pub fn get(&self, old_id: u64) -> Option<u64> {
        self.entries.column().get(old_id).and_then(new_id)
    }

    /// The new IDs in the order of the old ones, with `None` for a term that was dropped.
    pub fn iter(&self) -> impl Iterator<Item = Option<u64>> {
        self.entries.column().values(..).map(new_id)
    }

    /// The number of terms in the input.
    pub fn len(&self) -> u64 {
        self.entries.len()
    }

    /// Whether the input had no terms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl fmt::Debug for IdMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IdMap")
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

fn new_id(entry: u64) -> Option<u64> {
    (entry % 2 == 1).then_some(entry / 2)
}

#[derive(Default)]
pub(super) struct IdMapWriter(ColumnWriter);

impl IdMapWriter {
    /// Records the input's next term, which comes after `terms_before` in the output.
    pub(super) fn push(&mut self, terms_before: u64, kept: bool) {
        self.0.push(2 * terms_before + u64::from(kept));
    }

    pub(super) fn finish(self) -> IdMap {
        IdMap {
            entries: self.0.finish(),
        }
    }
}
