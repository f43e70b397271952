//! The owner of a dictionary's bytes.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use memmap2::Mmap;

use crate::error::{Error, Result};

/// A range of bytes that something else owns: a map, a `Vec`, a host's buffer.
pub(crate) struct Storage {
    /// What the owner lent. Asking it anew would cost each lookup a virtual call and a range check.
    bytes: *const [u8],
    /// An `Arc`, since moving a `Box` would claim sole access to what it holds.
    _owner: Arc<dyn Send + Sync>,
}

// SAFETY: the pointer stands for a `&[u8]`, and both that and the owner are `Send` and `Sync`.
unsafe impl Send for Storage {}
// SAFETY: as above.
unsafe impl Sync for Storage {}

impl Storage {
    pub(crate) fn new(owner: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        let owner = Arc::new(owner);
        Self {
            bytes: (*owner).as_ref(),
            _owner: owner,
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
        let found = self.bytes.len() as u64;
        if range.start > range.end {
            Err(Error::backwards(range))
        } else if range.end > found {
            Err(Error::Truncated {
                expected: range.end,
                found,
            })
        } else {
            Ok(Self {
                bytes: &self.bytes()[range.start as usize..range.end as usize],
                ..self
            })
        }
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        // SAFETY: the bytes were borrowed from the owner, which has since been neither moved,
        // borrowed mutably nor dropped. So that borrow still holds.
        unsafe { &*self.bytes }
    }
}
