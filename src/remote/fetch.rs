//! Getting pages: from the cache, or in few requests that run side by side.

use std::ops::Range;
use std::sync::Arc;

use futures_util::stream::{self, BoxStream};
use futures_util::{FutureExt, StreamExt, TryStreamExt};

use super::cache::{Cache, PageKey};
use super::source::File;
use crate::error::{Error, Result};
use crate::format::pages::{Page, SLACK};
use crate::format::short_checksum;

/// Pages this close share a request. Two pages that nobody wants cost far less than a request does,
/// and a sparse batch still fetches at most three times what it needs.
const MAX_GAP: u64 = 8 << 10;
/// A request grows no larger, so that a long stretch comes over several connections.
pub(super) const MAX_REQUEST: u64 = 512 << 10;

/// A page or a node, as its parent describes it. Its bytes count from the start of the file.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Child {
    pub(super) page: Page,
    pub(super) checksum: u32,
}

impl Child {
    fn key(&self) -> PageKey {
        (self.page.start, self.page.end, self.checksum)
    }

    pub(super) fn fault(&self, fault: &str) -> Error {
        Error::damaged(format!("{} {fault}", self.page.describe(0)))
    }

    pub(super) fn unreadable(&self) -> Error {
        self.fault("is unreadable")
    }
}

/// Whether what is fetched goes into the cache.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    Yes,
    /// A scan would push out all that lookups have gathered.
    No,
}

pub(super) struct Fetcher {
    pub(super) file: File,
    pub(super) cache: Cache,
    /// The most requests that one call has under way.
    pub(super) parallel: usize,
}

/// Children that follow each other, and one range of bytes for those that are not cached.
#[derive(Default)]
struct Request {
    children: Vec<(Child, Option<Arc<[u8]>>)>,
    bytes: Option<Range<u64>>,
}

impl Fetcher {
    /// The checked bytes of each of `children`, with slack. They should be in the order of the file.
    pub(super) fn get(&self, children: &[Child], keep: Keep) -> BoxStream<'_, Result<Arc<[u8]>>> {
        stream::iter(self.plan(children))
            .map(move |request| self.send(request, keep).boxed())
            .buffered(self.parallel)
            .map_ok(stream::iter)
            .try_flatten()
            .boxed()
    }

    fn plan(&self, children: &[Child]) -> Vec<Request> {
        let (mut requests, mut last) = (Vec::new(), Request::default());
        for &child in children {
            let (Page { start, end, .. }, cached) = (child.page, self.cache.get(child.key()));
            match &mut last.bytes {
                _ if cached.is_some() => {}
                None => last.bytes = Some(start..end),
                Some(bytes)
                    if (start.checked_sub(bytes.end)).is_some_and(|gap| gap <= MAX_GAP)
                        && end - bytes.start <= MAX_REQUEST =>
                {
                    bytes.end = end;
                }
                Some(_) => {
                    requests.push(std::mem::take(&mut last));
                    last.bytes = Some(start..end);
                }
            }
            last.children.push((child, cached));
        }
        requests.push(last);
        requests
    }

    async fn send(&self, request: Request, keep: Keep) -> Result<Vec<Result<Arc<[u8]>>>> {
        let bytes = request.bytes.unwrap_or_default();
        let reply = self.file.read(bytes.clone()).await?;
        let take = |child: Child| {
            let within = |at: u64| (at - bytes.start) as usize;
            let page = &reply[within(child.page.start)..within(child.page.end)];
            if short_checksum(page) != child.checksum {
                return Err(child.fault(
                    "does not match its checksum, unless the file was replaced since it was opened",
                ));
            }
            let page = Arc::from([page, &[0; SLACK]].concat());
            if keep == Keep::Yes {
                self.cache.put(child.key(), &page);
            }
            Ok(page)
        };
        let children = request.children.into_iter();
        Ok(Vec::from_iter(children.map(|(child, cached)| {
            cached.map_or_else(|| take(child), Ok)
        })))
    }
}
