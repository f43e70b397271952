//! How a table is written: what stands between its fields, and what its quotes mean.

use crate::input::flags::delimiter::Delimiter;

#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    /// Quotes are ordinary characters.
    Off,
    /// A field in double quotes may hold delimiters, line ends and doubled quotes.
    Csv,
    /// As in CSV, but between lines that have this many tabs, a tab always ends its field.
    EvenTabs(usize),
}

#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: Delimiter,
    pub quoting: Quoting,
}

pub fn count_tabs(line: &[u8]) -> usize {
    memchr::memchr_iter(b'\t', line).count()
}
