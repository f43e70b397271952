//! From rows to terms and values.

pub mod fst_file;
pub mod hunspell;
pub mod json;
pub mod list;
pub mod remarks;
pub mod sink;
pub mod table;
pub mod values;
