//! A term dictionary for search engines.
//!
//! A [`Builder`] turns sorted terms into one small immutable file. A
//! [`Dictionary`] answers from that file's compressed bytes, where they lie.
//! A term is any string of up to [`MAX_TERM_LEN`] bytes, and its ID is its rank
//! in byte order.
//!
//! ```
//! use dictc::{Builder, Dictionary, Fuzzy, Layout};
//!
//! let mut builder = Builder::new(Layout::Front);
//! for term in ["automata", "automate", "automatic", "automation"] {
//!     builder.insert(term)?;
//! }
//! let dict = Dictionary::from_bytes(builder.finish()?)?;
//!
//! assert_eq!(dict.id("automatic"), Some(2));
//! assert_eq!(dict.term(3).unwrap(), b"automation");
//! assert_eq!(dict.prefix("automati").ids(), 2..4);
//! assert_eq!(dict.search(Fuzzy::new("automato", 1)?).count(), 2);
//! # Ok::<(), dictc::Error>(())
//! ```
//!
//! # Where to look
//!
//! | To | Use |
//! |---|---|
//! | build from sorted terms, or from any | [`Builder`], [`Sorter`], and their [`Options`] |
//! | build in one call, or turn a column of strings into codes | [`Dictionary::from_terms`], [`encode`] |
//! | open a file, or bytes within one | [`Dictionary::open`], [`OpenOptions`] |
//! | look up one term or ID, or many | [`Dictionary::id`], [`Dictionary::term_into`], [`Dictionary::ids`], [`Dictionary::terms`] |
//! | walk in order | [`Dictionary::prefix`], [`Dictionary::range`], [`Cursor`] |
//! | correct or complete what a user typed | [`Suggester`] |
//! | search by pattern | [`Dictionary::search`] with [`Fuzzy`], [`Regex`] or any [`Automaton`] |
//! | find terms by their middle | [`Dictionary::matching`] with a [`Pattern`], and [`Options::infix_index`] |
//! | find the terms that occur in a text | [`Scanner`] |
//! | store numbers or text with terms, and rank by numbers | [`Column`], [`Dictionary::typed_column`], [`Dictionary::complete`] |
//! | read from an object store, a page at a time | [`remote`] |
//! | add and remove terms without moving an ID | [`Lexicon`] |
//! | search several dictionaries as one | [`Segments`] |
//! | combine dictionaries | [`Merge`], [`union`], [`intersection`], [`difference`] |
//!
//! # Features
//!
//! With `default-features = false` the crate is the whole dictionary, at full speed.
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `cli` | yes | the `dictc` command |
//! | `archive` | yes | the `archive` module: packing, unpacking and searching files |
//! | `fold` | yes | `fold`, `Folded` and `Suggester::fold`: searches that ignore case and accents |
//! | `remote` | no | `remote::StoredObject`, for `object_store` 0.14, and the command's URLs |
//! | `urls` | no | `remote`, and `StoredObject::at`, which opens S3 and web URLs as the command does |
//! | `tantivy` | no | the `tantivy` module: a plugin and queries for tantivy 0.27 |

#![deny(missing_debug_implementations)]

#[cfg(feature = "archive")]
pub mod archive;
mod bits;
mod builder;
mod dictionary;
mod error;
mod format;
mod huffman;
mod index;
mod interop;
mod layout;
mod lexicon;
mod names;
pub mod remote;
mod search;
mod text;
mod threads;
mod values;

pub use builder::{Builder, Combine, IdMap, Merge, Options, Sorter, encode};
pub use dictionary::{Dictionary, OpenOptions, OwnedColumn, Terms};
pub use error::{Error, Result};
pub use format::{Coding, Layout, Section};
/// The automata that [`Dictionary::search`] runs, from the `fst` crate.
pub use fst::{Automaton, automaton};
pub use huffman::{Code, CodeTable};
#[cfg(feature = "tantivy")]
pub use interop::tantivy;
pub use lexicon::{Lexicon, LexiconStream};
pub use search::{
    Cursor, Fuzzy, FuzzyOptions, Iter, MAX_QUERY_CHARS, Matches, Occurrence, Pattern,
    PatternMatches, Prefixes, Ranking, Regex, Scanner, SegmentStream, SegmentSuggester,
    SegmentSuggestion, Segments, SetStream, Source, Stream, Suggester, Suggestion, difference,
    intersection, union,
};
#[cfg(feature = "fold")]
pub use search::{Folded, fold};
pub use values::{AnyColumn, Column, ColumnType, MAX_TEXT_LEN, Value, ValueType};

// For the command and the Python package. They are no part of the API, and any release may change them.
#[doc(hidden)]
pub use {format::AtomicFile, interop::fst::for_each_fst_key};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// The length of the longest term, in bytes.
pub const MAX_TERM_LEN: usize = 65_535;
