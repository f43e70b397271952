//! The newest terms, which no segment has yet.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use once_cell::race::OnceBox;
use rustc_hash::FxBuildHasher;

use super::numbering::NumberingWriter;
use super::segment::{Segment, remove_from};
use crate::bits::sort_key;
use crate::builder::{Builder, Options};
use crate::dictionary::Dictionary;
use crate::error::Result;
use crate::format::{Coding, Storage};

/// Terms in the order of their IDs, with a hash table to find them by.
#[derive(Clone, Default)]
pub(super) struct Recent {
    first_id: u64,
    text: Vec<u8>,
    /// Where each term ends in `text`.
    ends: Vec<usize>,
    is_removed: Vec<bool>,
    /// The indexes of the terms that are not removed.
    table: HashTable<usize>,
    /// The same terms as segments in memory, made when a search first needs them.
    sorted: OnceBox<Vec<Segment>>,
    /// What `sorted` was before the last changes. Most of it can be used again.
    sorted_before: Vec<Segment>,
}

impl Recent {
    pub(super) fn new(first_id: u64) -> Self {
        Self {
            first_id,
            ..Self::default()
        }
    }

    pub(super) fn ids(&self) -> Range<u64> {
        self.first_id..self.first_id + self.ends.len() as u64
    }

    /// The number of terms that have not been removed.
    pub(super) fn len(&self) -> u64 {
        self.table.len() as u64
    }

    pub(super) fn term_bytes(&self) -> u64 {
        self.text.len() as u64
    }

    #[inline]
    pub(super) fn id(&self, term: &[u8]) -> Option<u64> {
        let is_it = |&index: &usize| term_at(&self.text, &self.ends, index) == term;
        Some(self.first_id + *self.table.find(hash(term), is_it)? as u64)
    }

    /// `None` if it has been removed, or the ID is not one of these.
    pub(super) fn term(&self, id: u64) -> Option<&[u8]> {
        let index = usize::try_from(id.checked_sub(self.first_id)?).ok()?;
        (!self.is_removed.get(index)?).then(|| term_at(&self.text, &self.ends, index))
    }

    /// The terms from `id` on, the removed ones too.
    pub(super) fn since(&self, id: u64) -> impl Iterator<Item = &[u8]> {
        ((id - self.first_id) as usize..self.ends.len())
            .map(|index| term_at(&self.text, &self.ends, index))
    }

    /// Gives `term` the next ID. If it has one already, that counts as removed.
    pub(super) fn push(&mut self, term: &[u8]) {
        self.outdate_sorted();
        let index = self.ends.len();
        self.text.extend_from_slice(term);
        self.ends.push(self.text.len());
        self.is_removed.push(false);
        let at = |index: &usize| term_at(&self.text, &self.ends, *index);
        match self
            .table
            .entry(hash(term), |it| at(it) == term, |it| hash(at(it)))
        {
            Entry::Vacant(entry) => _ = entry.insert(index),
            Entry::Occupied(mut entry) => {
                self.is_removed[std::mem::replace(entry.get_mut(), index)] = true;
                self.sorted_before.clear();
            }
        }
    }

    /// `id` must be one of these.
    pub(super) fn remove(&mut self, id: u64) {
        let index = (id - self.first_id) as usize;
        let hash = hash(term_at(&self.text, &self.ends, index));
        if let Ok(entry) = self.table.find_entry(hash, |&it| it == index) {
            entry.remove();
        }
        self.is_removed[index] = true;
        self.outdate_sorted();
        remove_from(&mut self.sorted_before, id);
    }

    fn outdate_sorted(&mut self) {
        if let Some(sorted) = std::mem::take(&mut self.sorted).get() {
            self.sorted_before = sorted.clone();
        }
    }

    /// The terms as segments, which searches and merges can treat like any other.
    pub(super) fn sorted(&self) -> &[Segment] {
        self.sorted.get_or_init(|| {
            let (mut segments, end) = (self.sorted_before.clone(), self.ids().end);
            let mut start = segments.last().map_or(self.first_id, |last| last.ids.end);
            // Each is kept over twice as long as the next, so they stay few.
            while let Some(short) = segments.pop_if(|it| start - it.ids.start <= 2 * (end - start))
            {
                start = short.ids.start;
            }
            if start < end {
                let segment = self.sort(start..end).ok().flatten();
                segments.push(segment.expect("distinct terms in memory always make a segment"));
            }
            Box::new(segments)
        })
    }

    fn sort(&self, ids: Range<u64>) -> Result<Option<Segment>> {
        let keyed = |id| self.term(id).map(|term| (sort_key::<15>(term), term, id));
        let mut terms = Vec::from_iter(ids.clone().filter_map(keyed));
        terms.sort_unstable();
        let options = Options::default()
            .coding(Coding::Plain)
            .block_size(16)
            .threads(1);
        let mut builder = Builder::with_options(options.clone())?;
        let mut numbering =
            NumberingWriter::new(ids.end - ids.start, options.memory, options.temp_dir);
        for (_, term, id) in terms {
            builder.insert(term)?;
            numbering.push(id - ids.start)?;
        }
        let (dict, mut bytes) = (Dictionary::from_bytes(builder.finish()?)?, Vec::new());
        numbering.finish(&mut bytes, false)?;
        Ok(Segment::new(dict, ids, Some(Storage::new(bytes))))
    }
}

#[inline]
fn term_at<'a>(text: &'a [u8], ends: &[usize], index: usize) -> &'a [u8] {
    &text[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]]
}

#[inline]
fn hash(term: &[u8]) -> u64 {
    FxBuildHasher.hash_one(term)
}
