//! The file: a versioned, checksummed container of named sections.
//!
//! ```text
//! magic (8) | version (4) | sections | resident sections | directory | trailer (32)
//! ```
//!
//! Offsets and checksums come last, so a file can be written to a pipe in one pass. The *resident*
//! sections are the small ones that a remote reader keeps in memory. With the directory they form
//! the *tail*, which is all that it needs to find any of the [`pages`]. The module that names a
//! section defines its contents.

mod atomic;
mod header;
mod overflow;
pub(crate) mod pages;
mod read;
pub(crate) mod separators;
mod storage;
mod tail;
mod trailer;
mod v1;
mod write;

pub use atomic::AtomicFile;
pub(crate) use atomic::write_atomically;
pub use header::{Coding, Layout};
pub(crate) use header::{Header, from_postcard, to_postcard};
pub(crate) use overflow::Overflow;
pub use read::Section;
pub(crate) use read::{Contents, Span, version_of};
pub(crate) use storage::Storage;
pub(crate) use tail::{MAX_TAIL, Tail};
pub(crate) use trailer::Trailer;
pub(crate) use write::Sections;

/// The high first byte keeps text files from passing for dictionaries.
const MAGIC: [u8; 8] = *b"\x89DICTC\r\n";
/// The version that is written, and the newest that is read.
const VERSION: u32 = 2;
/// The magic number and the version.
const PRELUDE_LEN: usize = 12;
const CHECKSUM_LEN: usize = 8;

/// The checksum of a part of a file, such as a page.
pub(crate) fn short_checksum(bytes: &[u8]) -> u32 {
    xxhash_rust::xxh3::xxh3_64(bytes) as u32
}
