//! A lexicon's terms at one moment: segments on disk, and after them the recent terms.

use std::sync::Arc;

use super::MAX_IDS;
use super::log::Changes;
use super::recent::Recent;
use super::segment::{Segment, remove_from};
use crate::MAX_TERM_LEN;
use crate::dictionary::Dictionary;
use crate::search::Parts;

/// A clone is cheap, and stays as it is when the original changes.
#[derive(Clone, Default)]
pub(super) struct View {
    /// In the order of their IDs. The oldest are the largest, and so are asked first.
    pub(super) segments: Vec<Segment>,
    pub(super) recent: Arc<Recent>,
    /// The number of removals since the manifest.
    pub(super) removals: u64,
}

impl View {
    pub(super) fn new(segments: Vec<Segment>) -> Self {
        let next_id = segments.last().map_or(0, |last| last.ids.end);
        let recent = Arc::new(Recent::new(next_id));
        Self {
            segments,
            recent,
            removals: 0,
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.segments.iter().map(Segment::len).sum::<u64>() + self.recent.len()
    }

    pub(super) fn next_id(&self) -> u64 {
        self.recent.ids().end
    }

    /// The segments, with the recent terms as more of them.
    pub(super) fn all_segments(&self) -> Vec<&Segment> {
        self.segments.iter().chain(self.recent.sorted()).collect()
    }

    fn part(&self, index: usize) -> &Segment {
        (self.segments.get(index))
            .unwrap_or_else(|| &self.recent.sorted()[index - self.segments.len()])
    }

    pub(super) fn id(&self, term: &[u8]) -> Option<u64> {
        let mut segments = self.segments.iter();
        (segments.find_map(|segment| segment.id(segment.dict.id(term)?)))
            .or_else(|| self.recent.id(term))
    }

    pub(super) fn ids(&self, terms: &[impl AsRef<[u8]>]) -> Vec<Option<u64>> {
        let mut ids = vec![None; terms.len()];
        let mut missing = Vec::from_iter(terms.iter().map(AsRef::as_ref).enumerate());
        for segment in &self.segments {
            let ranks = (segment.dict).ids(&Vec::from_iter(missing.iter().map(|&(_, term)| term)));
            let mut found = ranks.into_iter().map(|rank| segment.id(rank?));
            missing.retain(|&(index, _)| {
                ids[index] = found.next().flatten();
                ids[index].is_none()
            });
        }
        for (index, term) in missing {
            ids[index] = self.recent.id(term);
        }
        ids
    }

    /// Returns whether a term has this ID. If not, `buffer` is left empty.
    pub(super) fn term_into(&self, id: u64, buffer: &mut Vec<u8>) -> bool {
        buffer.clear();
        match self.segments.iter().find(|segment| id < segment.ids.end) {
            Some(segment) => segment
                .rank(id)
                .is_some_and(|rank| segment.dict.term_into(rank, buffer)),
            None => self
                .recent
                .term(id)
                .map(|term| buffer.extend_from_slice(term))
                .is_some(),
        }
    }

    /// `id` must be below the next.
    pub(super) fn remove(&mut self, id: u64) {
        self.removals += 1;
        if self.recent.ids().contains(&id) {
            Arc::make_mut(&mut self.recent).remove(id);
        } else {
            remove_from(&mut self.segments, id);
        }
    }

    /// Redoes a commit from the log, unless it makes no sense.
    pub(super) fn apply(&mut self, Changes { added, removed }: Changes) -> bool {
        let next_id = self.next_id() + added.len() as u64;
        if added.iter().any(|term| term.len() > MAX_TERM_LEN)
            || removed.iter().any(|&id| id >= next_id)
            || next_id > MAX_IDS
        {
            return false;
        }
        added
            .iter()
            .for_each(|term| Arc::make_mut(&mut self.recent).push(term));
        removed.into_iter().for_each(|id| self.remove(id));
        true
    }
}

impl Parts for View {
    fn count(&self) -> usize {
        self.segments.len() + self.recent.sorted().len()
    }

    fn dictionary(&self, part: usize) -> &Dictionary {
        &self.part(part).dict
    }

    fn id_of(&self, part: usize, rank: u64) -> Option<u64> {
        self.part(part).id(rank)
    }
}
