//! The file: a versioned, checksummed container of named sections.
//!
//! ```text
//! magic (8) | version (4) | header length (4) | file length (8)
//! header: postcard (layout, coding, number of terms, section names)
//! table: offset (8) and length (8) of each section
//! sections
//! XXH3-64 of everything above (8)
//! ```
//!
//! What a section holds is the business of the module that names it.

mod atomic;
mod header;
mod read;
mod storage;
mod write;

pub use atomic::AtomicFile;
pub(crate) use atomic::write_atomically;
pub(crate) use header::Header;
pub use header::{Coding, Layout};
pub use read::Section;
pub(crate) use read::{Contents, Span, verify_checksum};
pub(crate) use storage::Storage;
pub(crate) use write::Sections;

/// The high first byte keeps text files from passing for dictionaries.
const MAGIC: [u8; 8] = *b"\x89DICTC\r\n";
const VERSION: u32 = 1;
/// The bytes before the header.
const PRELUDE_LEN: usize = 24;
const TABLE_ENTRY_LEN: usize = 16;
const CHECKSUM_LEN: usize = 8;
