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

/// Whether a field has a quote at each end, and all those between them are doubled.
pub fn is_enclosed(field: &[u8]) -> bool {
    let [b'"', inside @ .., b'"'] = field else {
        return false;
    };
    let mut runs = inside.split(|&byte| byte != b'"');
    runs.all(|quotes| quotes.len() % 2 == 0)
}

/// The text of a field that [`is_enclosed`].
pub fn unquoted(field: &[u8]) -> Option<Vec<u8>> {
    let mut inside = is_enclosed(field).then(|| field[1..field.len() - 1].iter())?;
    let mut text = Vec::new();
    while let Some(&byte) = inside.next() {
        text.push(byte);
        if byte == b'"' {
            inside.next();
        }
    }
    Some(text)
}
