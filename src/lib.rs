//! A term dictionary for search engines.
//!
//! A [`Builder`] turns sorted terms into one small immutable file. A
//! [`Dictionary`] answers from that file's compressed bytes, where they lie.
//! A term is any string of up to [`MAX_TERM_LEN`] bytes, and its ID is its rank
//! in byte order.

#![allow(dead_code, unused_imports)]

#[cfg(feature = "archive")]
pub mod archive;
mod batch;
mod bits;
mod build;
mod cursor;
mod dictionary;
mod error;
mod format;
mod front;
mod huffman;
mod interop;
mod louds;
mod pointers;
mod reader;
mod search;
mod spool;
mod threads;
mod values;

pub use batch::Terms;
pub use build::{Builder, Combine, IdMap, Merge, Options, Sorter};
pub use dictionary::{Dictionary, OpenOptions};
pub use error::{Error, Result};
pub use format::{Coding, Layout, Section};
pub use huffman::{Code, CodeTable};
#[cfg(feature = "tantivy")]
pub use interop::tantivy;
pub use search::{
    Cursor, Fuzzy, FuzzyOptions, Iter, Matches, Prefixes, Regex, SetStream, Source, Stream,
    difference, intersection, union,
};
pub use values::Column;

/// The length of the longest term, in bytes.
pub const MAX_TERM_LEN: usize = 65_535;
