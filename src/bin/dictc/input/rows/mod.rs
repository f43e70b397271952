//! Cutting text into rows and fields.

pub mod dialect;
pub mod json;
pub mod json_scanner;
pub mod picker;
pub mod row;
pub mod table;
