//! Terms in order, fetched ahead in stretches that grow.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use futures_util::TryStreamExt;

use super::dictionary::Inner;
use super::fetch::{Child, Keep, MAX_REQUEST};
use crate::error::{Error, Result};

/// The bytes of the first stretch and of the longest. A reader that stops early wastes little,
/// and one that goes on has as many requests under way as the default allows by its third stretch.
const STRETCH: (u64, u64) = (64 << 10, 16 * MAX_REQUEST);
const GROWTH: u64 = 16;
/// The most terms that are held decoded. A page may spell thousands of 64 KiB from one prefix.
const WINDOW: u64 = 512;

/// The terms of a range of IDs in a [`RemoteDictionary`](super::RemoteDictionary), in order.
///
/// After an error, or if a call of [`next`](Self::next) is dropped, it goes on from where it was.
#[must_use]
pub struct RemoteStream {
    dict: Arc<Inner>,
    /// The IDs still to come.
    ids: Range<u64>,
    is_reversed: bool,
    /// The pages that have been fetched and not yet passed, in the order of the file.
    pages: VecDeque<(Child, Arc<[u8]>)>,
    stretch: u64,
    /// The IDs of the terms in `text`, and where each starts and the last ends.
    decoded: Range<u64>,
    text: Vec<u8>,
    bounds: Vec<usize>,
}

impl RemoteStream {
    pub(super) fn new(dict: Arc<Inner>, ids: Range<u64>) -> Self {
        Self {
            dict,
            ids,
            is_reversed: false,
            pages: VecDeque::new(),
            stretch: STRETCH.0,
            decoded: 0..0,
            text: Vec::new(),
            bounds: Vec::new(),
        }
    }

    /// The IDs of the terms still to come. Their number is known without fetching them.
    pub fn ids(&self) -> Range<u64> {
        self.ids.clone()
    }

    /// Turns the stream round, so that the last term comes first.
    pub fn rev(mut self) -> Self {
        self.is_reversed = !self.is_reversed;
        self
    }

    /// The next term and its ID.
    pub async fn next(&mut self) -> Result<Option<(u64, &[u8])>> {
        let mut rest = self.ids.clone();
        let next = match self.is_reversed {
            true => rest.next_back(),
            false => rest.next(),
        };
        let Some(id) = next else { return Ok(None) };
        if !self.decoded.contains(&id) {
            if !self.pass_to(id) {
                self.fetch().await?;
            }
            self.decode(id)?;
        }
        self.ids = rest;
        let index = (id - self.decoded.start) as usize;
        let term = &self.text[self.bounds[index]..self.bounds[index + 1]];
        Ok(Some((id, term)))
    }

    /// The page that the stream meets first.
    fn page(&self) -> Option<&(Child, Arc<[u8]>)> {
        match self.is_reversed {
            true => self.pages.back(),
            false => self.pages.front(),
        }
    }

    /// Drops the pages before the one with `id`, and returns whether that one is at hand.
    fn pass_to(&mut self, id: u64) -> bool {
        while let Some((Child { page, .. }, _)) = self.page() {
            match (page.first_id..page.end_id).contains(&id) {
                true => return true,
                false if self.is_reversed => self.pages.pop_back(),
                false => self.pages.pop_front(),
            };
        }
        false
    }

    /// Waits for a whole stretch, so that no request is left to time out while the caller is busy.
    async fn fetch(&mut self) -> Result<()> {
        let Inner { fetcher, index, .. } = &*self.dict;
        let children = index.stretch(fetcher, self.ids(), self.is_reversed, self.stretch);
        let children = children.await?;
        let pages: Vec<_> = fetcher.get(&children, Keep::No).try_collect().await?;
        self.pages = children.into_iter().zip(pages).collect();
        self.stretch = (self.stretch * GROWTH).min(STRETCH.1);
        Ok(())
    }

    /// Decodes the terms from `id` on, as far as its page and the window go.
    fn decode(&mut self, id: u64) -> Result<()> {
        let missing = || Error::damaged(format!("the index has no page for ID {id}"));
        let (child, bytes) = self.page().cloned().ok_or_else(missing)?;
        let (page, ids) = (&child.page, &self.ids);
        let window = match self.is_reversed {
            true => (ids.end.saturating_sub(WINDOW).max(ids.start)).max(page.first_id)..ids.end,
            false => id..(id + WINDOW).min(ids.end).min(page.end_id),
        };
        self.decoded = 0..0;
        self.text.clear();
        self.bounds.clear();
        self.bounds.push(0);
        let keep = &mut |term: &[u8]| {
            self.text.extend_from_slice(term);
            self.bounds.push(self.text.len());
        };
        (self.dict.codec.decode(page, &bytes, window.clone(), keep))
            .ok_or_else(|| child.unreadable())?;
        self.decoded = window;
        Ok(())
    }
}

impl fmt::Debug for RemoteStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RemoteStream")
            .field("ids", &self.ids)
            .finish_non_exhaustive()
    }
}
