//! The `object_store` crate as a source of bytes.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::{fmt, io, iter};

use futures_util::TryStreamExt;
use object_store::path::Path;
use object_store::{GetOptions, GetRange, GetResult, ObjectMeta, ObjectStore, ObjectStoreExt};

use super::source::ReadRange;
use crate::error::{Error, Result};

/// The tries at a reply that breaks off and has no ETag. The store resumes one that has.
const TRIES_WITHOUT_ETAG: usize = 3;
const IGNORES_RANGES: &str = "the server ignores `Range` and would send the whole file; \
    download it, or use a server that sends ranges";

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
}

impl StoredObject {
    /// The object at `path`. Nothing is asked of the store yet.
    pub fn new(store: Arc<dyn ObjectStore>, path: impl Into<Path>) -> Self {
        Self {
            store,
            path: path.into(),
            first_seen: OnceLock::new(),
        }
    }

    /// The object's length and some of its bytes.
    async fn get(&self, range: GetRange) -> Result<(u64, Vec<u8>)> {
        let mut tries = 1;
        loop {
            let reply = self.request(range.clone()).await?;
            let (size, has_etag) = (reply.meta.size, reply.meta.e_tag.is_some());
            match body_of(reply).await {
                Err(_) if !has_etag && tries < TRIES_WITHOUT_ETAG => tries += 1,
                body => return Ok((size, body?)),
            }
        }
    }

    async fn request(&self, range: GetRange) -> Result<GetResult> {
        // By HTTP's rules a weak tag matches nothing in `If-Match`.
        let etag = self.first_seen.get().and_then(|meta| meta.e_tag.clone());
        let options = GetOptions::new()
            .with_range(Some(range))
            .with_if_match(etag.filter(|etag| !etag.starts_with("W/")));
        let reply = self.store.get_opts(&self.path, options).await;
        let reply = reply.map_err(|error| translate(&error))?;
        // Not every server heeds `If-Match`.
        let first = self.first_seen.get_or_init(|| reply.meta.clone());
        if (first.size, &first.e_tag) == (reply.meta.size, &reply.meta.e_tag) {
            Ok(reply)
        } else {
            Err(Error::Replaced)
        }
    }
}

impl ReadRange for StoredObject {
    async fn read(&self, bytes: Range<u64>) -> Result<Vec<u8>> {
        Ok(self.get(bytes.into()).await?.1)
    }

    async fn read_end(&self, len: u64) -> Result<(u64, Vec<u8>)> {
        match self.get(GetRange::Suffix(len)).await {
            // Azure counts no range from the end, so there the length takes a request of its own.
            Err(Error::Io(error)) if error.kind() == io::ErrorKind::Unsupported => {
                let size = self.store.head(&self.path).await.map_err(|_| error)?.size;
                self.get((size.saturating_sub(len)..size).into()).await
            }
            end => end,
        }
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

/// The reply's bytes, but no more once they are too many.
async fn body_of(reply: GetResult) -> Result<Vec<u8>> {
    let len = reply.range.end - reply.range.start;
    let (mut chunks, mut body) = (reply.into_stream(), Vec::new());
    let broke_off = |error| {
        let message = format!("the reply is short: {}", cause_of(&error));
        io::Error::new(io::ErrorKind::UnexpectedEof, message)
    };
    while body.len() as u64 <= len
        && let Some(chunk) = chunks.try_next().await.map_err(broke_off)?
    {
        body.extend_from_slice(&chunk);
    }
    Ok(body)
}

fn translate(error: &object_store::Error) -> Error {
    use io::ErrorKind::{NotFound, Other, PermissionDenied, Unsupported};
    use object_store::Error as Store;

    let cause = cause_of(error);
    let (kind, message) = match error {
        Store::Precondition { .. } => return Error::Replaced,
        Store::NotFound { .. } => (NotFound, format!("there is no such object: {cause}")),
        Store::PermissionDenied { .. } | Store::Unauthenticated { .. } => {
            (PermissionDenied, format!("access is denied: {cause}"))
        }
        Store::NotSupported { .. } => (Unsupported, IGNORES_RANGES.into()),
        // The stores of the clouds have no variants for these.
        _ if cause.contains("non-partial response") => (Other, IGNORES_RANGES.into()),
        _ if cause.contains("416 Range") => (
            Other,
            format!("the object is empty, or shorter than it was: {cause}"),
        ),
        _ => (Other, format!("the request failed: {cause}")),
    };
    io::Error::new(kind, message).into()
}

/// The first cause of `error`, fit for a message. The errors around it quote the request's URL.
fn cause_of(error: &object_store::Error) -> String {
    let chain = iter::successors(Some(error as &dyn std::error::Error), |it| it.source());
    let cause = chain.last().map(|it| it.to_string()).unwrap_or_default();
    if let Some(reply) = cause.strip_prefix("Server returned non-2xx status code: ") {
        // S3 repeats the key's ID and the session's token in the body, so only its code is kept.
        let (status, body) = reply.split_once(':').unwrap_or((reply, ""));
        let code = (body.split_once("<Code>"))
            .and_then(|(_, rest)| rest.split_once('<'))
            .filter(|(code, _)| code.bytes().all(|byte| byte.is_ascii_alphabetic()));
        let code = code.map_or_else(String::new, |(code, _)| format!(" ({code})"));
        return format!("the server answered {status}{code}");
    }
    let words = cause.split(' ');
    Vec::from_iter(words.map(|word| if word.contains("://") { "URL" } else { word })).join(" ")
}
