//! The lines of a Hunspell `.dic` file.
//!
//! A count comes first. Each further line is a stem, perhaps a slash and its affix flags, and
//! perhaps fields such as `po:noun`.

use crate::input::bytes::blanks::{is_blank, trim};

/// The number on the first line, which a remark or a second number may follow.
pub fn count_in(line: &[u8]) -> Option<usize> {
    let mut words = str::from_utf8(trim(line)).ok()?.split_whitespace();
    let count = words.next()?.parse().ok()?;
    let is_extra = |word: &str| word.starts_with('#') || word.parse::<u64>().is_ok();
    words.next().is_none_or(is_extra).then_some(count)
}

/// Hunspell has no comments, so authors write lines whose stem is empty.
pub fn is_remark(line: &[u8]) -> bool {
    line.first()
        .is_some_and(|first| is_blank(first) || *first == b'/')
}

/// A stem may hold spaces, so the fields start at a tab, or at a word such as `po:noun`.
pub fn without_fields(line: &[u8]) -> &[u8] {
    let starts_fields = |&at: &usize| {
        matches!(
            line[at..],
            [b'\t', ..] | [b' ', _, _, b':', ..] | [b' ', b'#', b' ', ..]
        )
    };
    &line[..(0..line.len()).find(starts_fields).unwrap_or(line.len())]
}

pub fn stem_in(line: &[u8]) -> Vec<u8> {
    let mut stem = Vec::new();
    for &byte in without_fields(line) {
        if byte == b'/' && stem.pop_if(|last| *last == b'\\').is_none() {
            break;
        }
        stem.push(byte);
    }
    trim(&stem).to_vec()
}
