//! Building, saving, merging and converting dictionaries, and looking terms up in them.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod interop;
mod keys;
mod kinds;
mod lookup;
mod merge;
mod sizes;
mod unsorted;
