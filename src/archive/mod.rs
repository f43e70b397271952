//! Packing files and folders with the dictionary's Huffman coder, and searching inside them.
//!
//! A [`Packer`] writes an archive and an [`Archive`] reads one. Both stream, so they work on
//! pipes, and on any amount of data in bounded memory. An [`Unpacker`] restores the files.
//!
//! ```
//! use dictc::archive::{Archive, PackOptions, Pattern};
//!
//! let mut bytes = Vec::new();
//! let poem = "床前明月光\n疑是地上霜\n举头望明月\n";
//! PackOptions::new().start(&mut bytes)?.add_stream("poem.txt", poem.as_bytes())?.finish()?;
//!
//! let mut places = Vec::new();
//! Archive::new(&bytes[..])?.grep(&Pattern::literal("明月")?, |found| {
//!     places.push((found.line(), found.column()));
//!     Ok(())
//! })?;
//! assert_eq!(places, [(1, 3), (3, 4)]);
//! # Ok::<(), dictc::Error>(())
//! ```

// The layers, from the files down to the archive's bytes:
//
//   pack, unpack, grep   files, and the text in them
//   entry                the tree as one tar stream
//   stream               that stream cut into blocks, which are coded in parallel
//   block                one block's bytes as Huffman codes
//   frame                each block's lengths and checksum
//   envelope             magic, version and encryption

mod block;
mod encoding;
mod entry;
mod envelope;
mod frame;
mod grep;
mod pack;
mod pipeline;
mod read;
mod stream;
mod unpack;

pub use block::Block;
pub use entry::{Entry, EntryKind};
pub use envelope::is_archive;
pub use grep::{Match, Pattern};
pub use pack::{PackOptions, Packer, Summary};
pub use read::Archive;
pub use unpack::Unpacker;

use std::io;

use crate::error::Error;

/// Wraps an error of ours for its way through `Read`, `Write` and the tar crate.
fn into_io(error: Error) -> io::Error {
    match error {
        Error::Io(error) => error,
        error => io::Error::other(error),
    }
}

/// Undoes [`into_io`].
fn from_io(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Io)
}
