//! The two ways to arrange terms, and what the rest of the crate sees of them.
//!
//! A writer reads the terms from a [`spool`]. A file's [`reader`] answers single lookups, and
//! hands searches a [`cursor`].

pub(crate) mod cursor;
pub(crate) mod front;
pub(crate) mod louds;
pub(crate) mod reader;
pub(crate) mod spool;
