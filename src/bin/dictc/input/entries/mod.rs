//! From rows to entries, each a term and its values. Every kind of file has its reader here.

pub mod file;
pub mod fst_file;
pub mod hunspell;
pub mod json;
pub mod list;
pub mod remarks;
pub mod sink;
pub mod table;
pub mod values;
