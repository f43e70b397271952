//! The owner of a dictionary's bytes.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use memmap2::Mmap;

use crate::error::{Error, Result};

/// A range of bytes that something else owns: a map, a `Vec`, a host's buffer.
pub(crate) struct Storage {
    owner: Box<dyn AsRef<[u8]> + Send + Sync>,
    range: Range<usize>,
}

impl Storage {
    pub(crate) fn new(owner: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self {
            range: 0..owner.as_ref().len(),
            owner: Box::new(owner),
        }
    }

    /// Maps a regular file, and reads anything else, such as a pipe.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        if !file.metadata()?.is_file() {
            let mut bytes = Vec::new();
            file.by_ref()
                .take(super::MAGIC.len() as u64)
                .read_to_end(&mut bytes)?;
            // An endless device is no dictionary, and must not be read to its end.
            if bytes == super::MAGIC {
                file.read_to_end(&mut bytes)?;
            }
            return Ok(Self::new(bytes));
        }
        // SAFETY: the map is only read, and this crate replaces files instead of changing
        // them. `Dictionary::open` documents what another program must not do.
        Ok(Self::new(unsafe { Mmap::map(&file) }?))
    }

    /// Narrows the storage to `range`.
    pub(crate) fn slice(self, range: &Range<u64>) -> Result<Self> {
        let found = self.range.len() as u64;
        if range.start > range.end {
            Err(Error::backwards(range))
        } else if range.end > found {
            Err(Error::Truncated {
                expected: range.end,
                found,
            })
        } else {
            Ok(Self {
                range: range.start as usize..range.end as usize,
                ..self
            })
        }
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        (*self.owner)
            .as_ref()
            .get(self.range.clone())
            .unwrap_or_default()
    }
}
