//! Where the bytes come from.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use crate::error::{Error, Result};

/// An object that can be read a range of bytes at a time.
///
/// The reader checks the length and the checksum of all that it gets. It repeats no request and
/// sets no deadline: those are for the implementation, which knows which of its failures pass.
/// Report a failure as an [`Error::Io`], or as [`Error::Replaced`] if that is what happened.
pub trait ReadRange: Send + Sync + 'static {
    /// Exactly these bytes of the object. The range is never empty.
    fn read(&self, bytes: Range<u64>) -> impl Future<Output = Result<Vec<u8>>> + Send;

    /// The length of the object, and its last `len` bytes, or all if it has fewer.
    ///
    /// It is called once, and only where [`RemoteOptions::range`](super::RemoteOptions::range) has
    /// not told where the dictionary ends. By default it fails, and asks for that.
    fn read_end(&self, len: u64) -> impl Future<Output = Result<(u64, Vec<u8>)>> + Send {
        let _ = len;
        std::future::ready(Err(Error::invalid_options(
            "this source does not know its length, so it needs `RemoteOptions::range`",
        )))
    }
}

impl<T: ReadRange> ReadRange for Arc<T> {
    fn read(&self, bytes: Range<u64>) -> impl Future<Output = Result<Vec<u8>>> + Send {
        T::read(self, bytes)
    }

    fn read_end(&self, len: u64) -> impl Future<Output = Result<(u64, Vec<u8>)>> + Send {
        T::read_end(self, len)
    }
}

/// [`ReadRange`] as a trait object, which spares the reader's types a parameter.
trait AnySource: Send + Sync {
    fn read(&self, bytes: Range<u64>) -> BoxFuture<'_, Result<Vec<u8>>>;
}

impl<T: ReadRange> AnySource for T {
    fn read(&self, bytes: Range<u64>) -> BoxFuture<'_, Result<Vec<u8>>> {
        ReadRange::read(self, bytes).boxed()
    }
}

/// A dictionary's file within an object.
pub(super) struct File {
    source: Box<dyn AnySource>,
    place: Range<u64>,
}

impl File {
    /// The file at `place`, or else the whole object, and up to `len` bytes from its end.
    pub(super) async fn with_end(
        source: impl ReadRange,
        place: Option<Range<u64>>,
        len: u64,
    ) -> Result<(Self, Vec<u8>)> {
        let (place, end) = match place {
            Some(place) if place.start > place.end => return Err(Error::backwards(&place)),
            Some(place) => (place, None),
            None => {
                let (size, end) = source.read_end(len).await?;
                (0..size, Some(end))
            }
        };
        let source = Box::new(source);
        let file = Self { source, place };
        let last = file.len().saturating_sub(len)..file.len();
        let end = match end {
            Some(end) => exactly(last, end)?,
            None => file.read(last).await?,
        };
        Ok((file, end))
    }

    pub(super) fn len(&self) -> u64 {
        self.place.end - self.place.start
    }

    /// Exactly these bytes, which must lie within the file.
    pub(super) async fn read(&self, bytes: Range<u64>) -> Result<Vec<u8>> {
        if bytes.is_empty() {
            return Ok(Vec::new());
        }
        let bytes = self.place.start + bytes.start..self.place.start + bytes.end;
        let reply = AnySource::read(&*self.source, bytes.clone()).await?;
        exactly(bytes, reply)
    }
}

fn exactly(asked: Range<u64>, reply: Vec<u8>) -> Result<Vec<u8>> {
    let (expected, found) = (asked.end - asked.start, reply.len() as u64);
    if found == expected {
        return Ok(reply);
    }
    let (kind, fault) = match found < expected {
        true => (io::ErrorKind::UnexpectedEof, "the reply is short"),
        false => (io::ErrorKind::InvalidData, "the store ignores ranges"),
    };
    let message = format!(
        "{fault}: it sent {found} bytes for the {expected} from byte {}",
        asked.start
    );
    Err(io::Error::new(kind, message).into())
}
