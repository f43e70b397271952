//! The `object_store` crate as a source of bytes.

use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use futures_util::TryStreamExt;
use object_store::path::Path;
use object_store::{GetOptions, GetRange, GetResult, ObjectMeta, ObjectStore, ObjectStoreExt};

use super::failure::Failure;
use super::source::ReadRange;
use crate::error::{Error, Result};

/// How often a reply that breaks off is asked for anew. The store resumes one itself only if it has
/// an ETag, and cannot tell why the rest came with another.
const RETRIES: usize = 2;
/// How often a request may time out or break off while others finish. Those took the link or the server's turn.
const TURNS: usize = 16;

/// One object in any [`ObjectStore`], held to the version that it had at the first request.
///
/// Credentials, retries and timeouts are as the store was set up. Errors keep the cause and the
/// status, and leave out the URL and the server's own words, either of which may hold a secret.
///
/// ```
/// use dictc::remote::object_store::{ObjectStoreExt, memory::InMemory};
/// use dictc::remote::{RemoteDictionary, StoredObject};
///
/// # futures_executor::block_on(async {
/// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
/// # builder.insert("ant")?;
/// # let file = builder.finish()?;
/// let store = std::sync::Arc::new(InMemory::new());
/// store.put(&"words.dictc".into(), file.into()).await?;
///
/// let dict = RemoteDictionary::open(StoredObject::new(store, "words.dictc")).await?;
/// assert_eq!(dict.id("ant").await?, Some(0));
/// # Ok::<(), Box<dyn std::error::Error>>(()) }).unwrap();
/// ```
pub struct StoredObject {
    store: Arc<dyn ObjectStore>,
    path: Path,
    first_seen: OnceLock<ObjectMeta>,
    /// The number of replies that have arrived whole.
    finished: AtomicUsize,
}

impl StoredObject {
    /// The object at `path`. Nothing is asked of the store yet.
    ///
    /// object_store percent-encodes a string, so `"wörter.dictc"` names the key
    /// `w%C3%B6rter.dictc`. For the key as it is written, pass the result of [`Path::parse`].
    pub fn new(store: Arc<dyn ObjectStore>, path: impl Into<Path>) -> Self {
        Self {
            store,
            path: path.into(),
            first_seen: OnceLock::new(),
            finished: AtomicUsize::new(0),
        }
    }

    /// The object's length, and some of its bytes or all.
    async fn get(&self, range: Option<GetRange>) -> Result<(u64, Vec<u8>), Failure> {
        let (mut retries, mut turns) = (0, 0);
        loop {
            let before = self.finished.load(Relaxed);
            let result = async { body_of(self.request(range.clone()).await?).await }.await;
            let others_finished = self.finished.load(Relaxed) != before;
            match result {
                Ok(reply) => {
                    self.finished.fetch_add(1, Relaxed);
                    return Ok(reply);
                }
                Err(Failure::TimedOut | Failure::BrokeOff(_))
                    if others_finished && turns < TURNS =>
                {
                    turns += 1
                }
                Err(Failure::BrokeOff(_)) if retries < RETRIES => retries += 1,
                Err(failure) => return Err(failure),
            }
        }
    }

    async fn request(&self, range: Option<GetRange>) -> Result<GetResult, Failure> {
        let ask = async |if_match| {
            let options = GetOptions::new().with_range(range.clone());
            let reply = self
                .store
                .get_opts(&self.path, options.with_if_match(if_match));
            reply.await.map_err(Failure::from)
        };
        // By HTTP's rules a weak tag matches nothing in `If-Match`.
        let etag = self.first_seen.get().and_then(|meta| meta.e_tag.clone());
        let reply = match ask(etag.filter(|etag| !etag.starts_with("W/"))).await {
            // A server that has only weakened or dropped the tag refuses too, so see what it has.
            Err(Failure::Replaced) => ask(None).await.map_err(|_| Failure::Replaced)?,
            reply => reply?,
        };
        let first = self.first_seen.get_or_init(|| reply.meta.clone());
        match may_be_same(first, &reply.meta) {
            true => Ok(reply),
            false => Err(Failure::Replaced),
        }
    }

    /// Like `read_end`, for a server that counts no range from the end.
    async fn read_end_by_length(&self, len: u64) -> Result<(u64, Vec<u8>), Failure> {
        let size = self.store.head(&self.path).await?.size;
        match size {
            0 => Err(Failure::OutOfRange),
            // Some servers answer a range that covers everything as if there were none.
            _ if size <= len => self.get(None).await,
            _ => self.get(Some((size - len..size).into())).await,
        }
    }
}

impl ReadRange for StoredObject {
    async fn read(&self, bytes: Range<u64>) -> Result<Vec<u8>> {
        let was_there = (self.first_seen.get()).is_some_and(|meta| bytes.start < meta.size);
        match self.get(Some(bytes.into())).await {
            Err(Failure::OutOfRange) if was_there => Err(Error::Replaced),
            reply => Ok(reply?.1),
        }
    }

    async fn read_end(&self, len: u64) -> Result<(u64, Vec<u8>)> {
        Ok(match self.get(Some(GetRange::Suffix(len))).await {
            // S3 answers 400 to an expired token too, and names that only in the reply to a GET.
            Err(first @ Failure::Status(400, _)) => {
                self.read_end_by_length(len).await.map_err(|_| first)?
            }
            Err(
                Failure::IgnoresRange
                | Failure::OutOfRange
                | Failure::OtherRange
                | Failure::Status(501, _),
            ) => self.read_end_by_length(len).await?,
            end => end?,
        })
    }
}

/// Leaves the store out, since it may show its credentials.
impl fmt::Debug for StoredObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StoredObject")
            .field("path", &self.path)
            .finish_non_exhaustive()
    }
}

/// Whether nothing tells two versions apart. A proxy may weaken a tag or drop it, and a change that
/// shows in neither the length nor the tag still fails a page's checksum.
fn may_be_same(a: &ObjectMeta, b: &ObjectMeta) -> bool {
    let tags = [a, b].map(|meta| Some(meta.e_tag.as_ref()?.trim_start_matches("W/")));
    a.size == b.size && !matches!(tags, [Some(a), Some(b)] if a != b)
}

/// The object's length, and the reply's bytes, but no more once they are too many.
async fn body_of(reply: GetResult) -> Result<(u64, Vec<u8>), Failure> {
    let (size, len) = (reply.meta.size, reply.range.end - reply.range.start);
    let (mut chunks, mut body) = (reply.into_stream(), Vec::new());
    while body.len() as u64 <= len
        && let Some(chunk) = chunks.try_next().await.map_err(Failure::in_body)?
    {
        body.extend_from_slice(&chunk);
    }
    Ok((size, body))
}
