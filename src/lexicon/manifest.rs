//! The file that names a lexicon's segments and its log.
//!
//! ```text
//! magic (8) | version (4) | Manifest, in postcard | checksum of all before it (8)
//! ```

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::folder::{Folder, Name};
use super::log::Position;
use super::options::KeptOptions;
use super::removed::Removed;
use crate::error::{Error, Result};
use crate::format::{from_postcard, to_postcard};

const MAGIC: [u8; 8] = *b"\x89DICTL\r\n";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    /// Where the log of the manifest before this one ended.
    pub(super) follows: Position,
    /// The number of its own log.
    pub(super) log: u64,
    pub(super) options: KeptOptions,
    /// In the order of their IDs, which follow each other from 0.
    pub(super) segments: Vec<(SegmentFiles, Removed)>,
}

/// What tells a segment's files from any others.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct SegmentFiles {
    pub(super) number: u64,
    /// How many IDs it owns, with those of terms that it no longer has.
    pub(super) id_count: u64,
    /// The last eight bytes of its dictionary.
    pub(super) terms_checksum: u64,
    /// `None` if its IDs go by rank and have no holes, and so need no file.
    pub(super) ids_checksum: Option<u64>,
}

impl SegmentFiles {
    pub(super) fn names(&self) -> impl Iterator<Item = Name> + use<> {
        let ids = self.ids_checksum.map(|_| Name::Ids(self.number));
        [Name::Terms(self.number)].into_iter().chain(ids)
    }
}

impl Manifest {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &VERSION.to_le_bytes(), &to_postcard(self)].concat();
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        bytes
    }

    /// Reads the `bytes` of the file `name`.
    pub(super) fn parse(bytes: &[u8], folder: &Folder, name: Name) -> Result<Self> {
        let checked = bytes.split_last_chunk::<8>().map(|(start, _)| start);
        let (version, body) = checked
            .filter(|start| xxh3_64(start) == final_checksum(bytes))
            .and_then(|start| start.strip_prefix(&MAGIC)?.split_first_chunk())
            .ok_or_else(|| folder.damaged(name, "it does not match its checksum"))?;
        match u32::from_le_bytes(*version) {
            found if found > VERSION => Err(Error::NewerVersion {
                found,
                supported: VERSION,
                unknown: None,
            }),
            _ => from_postcard(body).ok_or_else(|| folder.damaged(name, "it is unreadable")),
        }
    }
}

/// The checksum that a manifest or a dictionary ends in.
pub(super) fn final_checksum(bytes: &[u8]) -> u64 {
    bytes.last_chunk().copied().map_or(0, u64::from_le_bytes)
}
