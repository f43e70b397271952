//! Opening: the end of the file, and then the rest of its tail.

use std::ops::Range;
use std::sync::Arc;

use super::cache::Cache;
use super::dictionary::{Inner, RemoteDictionary};
use super::fetch::Fetcher;
use super::index::Index;
use super::source::{File, ReadRange};
use crate::error::{Error, Result};
use crate::format::{Layout, MAX_TAIL, Tail, Trailer, version_of};
use crate::layout::front::PageCodec;
use crate::values::ColumnCodec;

/// What is asked for before the tail's length is known. It holds the whole tail of most files of a
/// few megabytes, and takes a millisecond on a link where a request takes twenty.
const FIRST_READ: u64 = 64 << 10;

/// Ways to open a [`RemoteDictionary`] besides the usual.
#[derive(Clone, Debug)]
#[must_use]
pub struct RemoteOptions {
    range: Option<Range<u64>>,
    cache: usize,
    parallel: usize,
}

impl RemoteOptions {
    /// The whole object, a cache of 16 MiB, and 16 requests at a time.
    pub fn new() -> Self {
        Self {
            range: None,
            cache: 16 << 20,
            parallel: 16,
        }
    }

    /// Sets where the dictionary lies within a larger object.
    pub fn range(mut self, bytes: Range<u64>) -> Self {
        self.range = Some(bytes);
        self
    }

    /// Sets the most bytes of pages and index nodes to keep. Zero suits a source with its own cache.
    pub fn cache(mut self, bytes: usize) -> Self {
        self.cache = bytes;
        self
    }

    /// Sets the most requests that one batch or scan has under way, at least one.
    pub fn parallel(mut self, requests: usize) -> Self {
        self.parallel = requests.max(1);
        self
    }

    /// Like [`RemoteDictionary::open`], with these options.
    pub async fn open(&self, source: impl ReadRange) -> Result<RemoteDictionary> {
        let (file, end) = File::with_end(source, self.range.clone(), FIRST_READ).await?;
        let (trailer, bytes) = fetch_tail(&file, end).await?;
        self.assemble(file, &Tail::read(&trailer, &bytes)?)
    }

    fn assemble(&self, file: File, tail: &Tail) -> Result<RemoteDictionary> {
        if tail.contents.header.layout != Layout::Front {
            return Err(Error::needs_whole_file("the louds layout"));
        }
        let columns = ColumnCodec::open_all(&tail.contents, tail.bytes)?.into_iter();
        let columns = columns.map(|codec| Ok((Index::open(tail, &codec.section())?, codec)));
        let inner = Arc::new(Inner {
            len: tail.contents.header.len,
            index: Index::open(tail, PageCodec::SECTION)?,
            codec: PageCodec::open(&tail.contents, tail.bytes)?,
            columns: columns.collect::<Result<_>>()?,
            fetcher: Fetcher {
                file,
                cache: Cache::new(self.cache),
                parallel: self.parallel,
            },
        });
        Ok(RemoteDictionary { inner })
    }
}

impl Default for RemoteOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// The trailer, and the file from its tail on, given some bytes from its `end`.
async fn fetch_tail(file: &File, mut end: Vec<u8>) -> Result<(Trailer, Vec<u8>)> {
    let end_start = file.len() - end.len() as u64;
    if end_start == 0 {
        check_version(&end)?;
    }
    let Some(trailer) = Trailer::at_end_of(&end, file.len()) else {
        if end_start > 0 {
            check_version(&file.read(0..Trailer::LEN as u64).await?)?;
        }
        return Err(Error::damaged(format!(
            "its {} bytes do not end as a dictionary does; it may be cut short",
            file.len()
        )));
    };
    let start = trailer.tail_start();
    if file.len() - start > MAX_TAIL {
        return Err(Error::damaged("its trailer gives too long a tail"));
    }
    end.drain(..start.saturating_sub(end_start) as usize);
    Ok((trailer, [file.read(start..end_start).await?, end].concat()))
}

fn check_version(start: &[u8]) -> Result<()> {
    match version_of(start)? {
        1 => Err(Error::needs_whole_file("format 1")),
        _ => Ok(()),
    }
}
