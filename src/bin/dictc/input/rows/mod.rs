//! Cutting text into rows and fields, by rules that the caller has settled.

pub mod affix_file;
pub mod cell;
pub mod dialect;
pub mod hunspell;
pub mod json;
pub mod json_parts;
pub mod json_scanner;
pub mod json_value;
pub mod labels;
pub mod picker;
pub mod row;
pub mod table;
