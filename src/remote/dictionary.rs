//! Asking a remote dictionary for terms and IDs.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use super::fetch::{Child, Fetcher};
use super::index::{Index, Query};
use super::open::RemoteOptions;
use super::source::ReadRange;
use super::stream::RemoteStream;
use crate::dictionary::Terms;
use crate::error::Result;
use crate::layout::front::PageCodec;
use crate::search::key_after_prefix;
use crate::values::{ColumnCodec, clamp_ids};

/// A dictionary whose pages are fetched as they are needed. Its answers are those of a
/// [`Dictionary`](crate::Dictionary) on the same file.
///
/// Clones share the index and the cache, and any number of tasks may read at once.
///
/// # Errors
///
/// Whatever fetches can fail with its source's errors, with [`Error::Io`](crate::Error::Io) for a
/// reply of the wrong length, and with [`Error::Damaged`](crate::Error::Damaged) for a page that
/// does not match its checksum. Nothing of a failed request is kept, so the call may be repeated.
#[derive(Clone)]
pub struct RemoteDictionary {
    pub(super) inner: Arc<Inner>,
}

pub(super) struct Inner {
    pub(super) fetcher: Fetcher,
    pub(super) len: u64,
    pub(super) index: Index,
    pub(super) codec: PageCodec,
    pub(super) columns: Vec<(Index, ColumnCodec)>,
}

impl RemoteDictionary {
    /// Opens the dictionary that is all of `source`, in at most two requests.
    ///
    /// # Errors
    ///
    /// Those of [`Dictionary::from_bytes`](crate::Dictionary::from_bytes), and
    /// [`Error::NeedsWholeFile`](crate::Error::NeedsWholeFile) for format 1 or the LOUDS layout.
    pub async fn open(source: impl ReadRange) -> Result<Self> {
        RemoteOptions::new().open(source).await
    }

    /// The number of terms.
    pub fn len(&self) -> u64 {
        self.inner.len
    }

    /// Whether there are no terms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The ID of `term`, if it is in the dictionary.
    pub async fn id(&self, term: impl AsRef<[u8]>) -> Result<Option<u64>> {
        Ok(self.ids_of(&[term.as_ref()]).await?[0])
    }

    /// The term with this ID, unless the ID is past the end.
    pub async fn term(&self, id: u64) -> Result<Option<Vec<u8>>> {
        Ok(self.terms(&[id]).await?.get(0).map(Vec::from))
    }

    /// The ID of each of `terms`. Each page is fetched once, and neighbours in one request.
    pub async fn ids(&self, terms: &[impl AsRef<[u8]>]) -> Result<Vec<Option<u64>>> {
        let terms = Vec::from_iter(terms.iter().map(AsRef::as_ref));
        self.ids_of(&terms).await
    }

    /// The term of each of `ids`. Each page is fetched once, and neighbours in one request.
    pub async fn terms(&self, ids: &[u64]) -> Result<Terms> {
        let Inner {
            fetcher,
            index,
            codec,
            ..
        } = &*self.inner;
        let queries = Vec::from_iter(ids.iter().copied().map(Query::Id));
        let mut terms = Terms::misses(ids.len());
        let mut visit = |child: &Child, bytes: &[u8], places: &[usize]| {
            places.iter().try_for_each(|&place| {
                let (id, keep) = (ids[place], &mut |term: &[u8]| terms.set(place, term));
                (codec.decode(&child.page, bytes, id..id + 1, keep))
                    .ok_or_else(|| child.unreadable())
            })
        };
        index.visit_pages(fetcher, &queries, &mut visit).await?;
        Ok(terms)
    }

    /// The terms with these IDs. Nothing is fetched until the stream is read.
    pub fn stream(&self, ids: impl RangeBounds<u64>) -> RemoteStream {
        RemoteStream::new(self.inner.clone(), clamp_ids(ids, self.len()))
    }

    /// The terms that start with `prefix`. Fetches the one or two pages at their ends.
    pub async fn prefix(&self, prefix: impl AsRef<[u8]>) -> Result<RemoteStream> {
        let prefix = prefix.as_ref();
        self.between(prefix, key_after_prefix(prefix).as_deref())
            .await
    }

    /// The terms between two keys, such as `"cat".."dog"`, which need not be terms. Fetches the
    /// one or two pages at their ends.
    pub async fn range<K: AsRef<[u8]>>(&self, keys: impl RangeBounds<K>) -> Result<RemoteStream> {
        let just_after = |key: &K| [key.as_ref(), &[0]].concat();
        let start = match keys.start_bound() {
            Bound::Included(key) => key.as_ref().to_vec(),
            Bound::Excluded(key) => just_after(key),
            Bound::Unbounded => Vec::new(),
        };
        let end = match keys.end_bound() {
            Bound::Included(key) => Some(just_after(key)),
            Bound::Excluded(key) => Some(key.as_ref().to_vec()),
            Bound::Unbounded => None,
        };
        self.between(&start, end.as_deref()).await
    }

    /// The terms from `start` on that are below `end`.
    async fn between(&self, start: &[u8], end: Option<&[u8]>) -> Result<RemoteStream> {
        // No term is below the empty key, so that needs no page.
        let start = Some(start).filter(|start| !start.is_empty());
        let keys = Vec::from_iter(start.into_iter().chain(end));
        let rank = |child: &Child, bytes: &[u8], key: &[u8]| {
            let rank = self.inner.codec.rank(&child.page, bytes, key);
            rank.ok_or_else(|| child.unreadable())
        };
        let ranks = self.for_keys(&keys, &rank).await?;
        let first = start.map_or(0, |_| ranks[0]);
        Ok(self.stream(first..end.map_or(self.len(), |_| ranks[keys.len() - 1])))
    }

    async fn ids_of(&self, terms: &[&[u8]]) -> Result<Vec<Option<u64>>> {
        let id = |child: &Child, bytes: &[u8], term: &[u8]| {
            Ok(self.inner.codec.id(&child.page, bytes, term))
        };
        self.for_keys(terms, &id).await
    }

    /// What `answer` makes of each key and its page; the default for a key before the first page.
    async fn for_keys<T: Clone + Default + Send>(
        &self,
        keys: &[&[u8]],
        answer: &(impl Fn(&Child, &[u8], &[u8]) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let Inner { fetcher, index, .. } = &*self.inner;
        let queries = Vec::from_iter(keys.iter().copied().map(Query::Key));
        let mut answers = vec![T::default(); keys.len()];
        let mut visit = |child: &Child, bytes: &[u8], places: &[usize]| {
            for &place in places {
                answers[place] = answer(child, bytes, keys[place])?;
            }
            Ok(())
        };
        index.visit_pages(fetcher, &queries, &mut visit).await?;
        Ok(answers)
    }
}

impl fmt::Debug for RemoteDictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RemoteDictionary")
            .field("len", &self.len())
            .field("bytes", &self.inner.fetcher.file.len())
            .finish_non_exhaustive()
    }
}
