//! What lets one search serve both a dictionary and a lexicon.

use crate::dictionary::Dictionary;

/// A set of terms that lies in one or more dictionaries, whose ranks stand for other IDs.
///
/// No term has an ID in two parts, and only a lone part has values.
pub(crate) trait Parts: Sync {
    fn count(&self) -> usize;

    fn dictionary(&self, part: usize) -> &Dictionary;

    /// `None` for a term that is no longer in the set.
    fn id_of(&self, part: usize, rank: u64) -> Option<u64>;
}

impl Parts for Dictionary {
    fn count(&self) -> usize {
        1
    }

    fn dictionary(&self, _: usize) -> &Dictionary {
        self
    }

    fn id_of(&self, _: usize, rank: u64) -> Option<u64> {
        Some(rank)
    }
}
