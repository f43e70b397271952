//! What only a lexicon's writer can do.

use std::io;
use std::ops::Range;

use super::Lexicon;
use super::merge::segment_options;
use super::view::View;
use super::writer::Writer;
use crate::bits::sort_key;
use crate::builder::{Builder, Sorter};
#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;

/// Each fails with an [`Error::File`] of the kind `PermissionDenied` on a reader, in a forked child,
/// and once a write or a sync has failed.
impl Lexicon {
    /// The ID of each of `terms`. Those that are new get the next unused IDs, in byte order.
    ///
    /// # Errors
    ///
    /// [`Error::TermTooLong`], which adds none of them, or a failure to write a segment.
    pub fn add(&mut self, terms: &[impl AsRef<[u8]>]) -> Result<Vec<u64>> {
        let mut new = self.builder()?;
        let known = self.ids(terms);
        let term = |index: usize| terms[index].as_ref();
        let absent = (0..terms.len()).filter(|&index| known[index].is_none());
        let mut absent = Vec::from_iter(absent.map(|index| (sort_key::<15>(term(index)), index)));
        absent.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| term(a.1).cmp(term(b.1))));

        let mut ids = Vec::from_iter(known.into_iter().map(Option::unwrap_or_default));
        for repeats in absent.chunk_by(|a, b| a.0 == b.0 && term(a.1) == term(b.1)) {
            let id = self.next_id() + new.len();
            new.insert(term(repeats[0].1))?;
            repeats.iter().for_each(|&(_, index)| ids[index] = id);
        }
        self.change(|writer, view| writer.add(view, new))
            .map(|()| ids)
    }

    /// Like [`add`](Self::add), for a call that need not fit in memory. Returns the new IDs.
    ///
    /// The sorter's values and options do not matter, but for its memory.
    pub fn add_all(&mut self, terms: Sorter) -> Result<Range<u64>> {
        let (mut new, first) = (self.builder()?, self.next_id());
        let sorted = terms.into_builder()?;
        let mut terms = sorted.terms().read(0..sorted.len());
        while let Some((term, _)) = terms.next()? {
            if !self.contains(term) {
                new.insert(term)?;
            }
        }
        drop(terms);
        drop(sorted);
        self.change(|writer, view| writer.add(view, new))?;
        Ok(first..self.next_id())
    }

    /// Removes `term`, and returns the ID that it had. That ID is never given again.
    pub fn remove(&mut self, term: impl AsRef<[u8]>) -> Result<Option<u64>> {
        let id = self.id(term);
        self.change(|writer, view| {
            id.inspect(|&id| writer.remove(view, id));
            Ok(id)
        })
    }

    /// Makes all changes so far durable, and then visible to readers.
    ///
    /// # Errors
    ///
    /// If a write or a sync fails. Open the lexicon again: it has all of these changes or none.
    pub fn commit(&mut self) -> Result<()> {
        self.change(Writer::commit)
    }

    /// Rewrites the lexicon at its smallest, as one segment, and commits. No answer changes.
    pub fn compact(&mut self) -> Result<()> {
        self.change(Writer::compact)
    }

    /// For the new terms of a call, in case they make a segment of their own.
    fn builder(&mut self) -> Result<Builder> {
        let options =
            self.change(|writer, view| Ok(segment_options(&writer.options, view.next_id())))?;
        Builder::with_options(options)
    }

    pub(super) fn change<T>(
        &mut self,
        change: impl FnOnce(&mut Writer, &mut View) -> Result<T>,
    ) -> Result<T> {
        let Some(writer) = &mut self.writer else {
            let reason = "the lexicon was opened for reading only";
            return Err(self.folder.refusal(io::ErrorKind::PermissionDenied, reason));
        };
        writer.guard(|writer| change(writer, &mut self.state.view))
    }
}
