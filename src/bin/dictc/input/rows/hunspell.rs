//! The lines of a Hunspell `.dic` file.
//!
//! A count comes first. Each further line is a stem, perhaps a slash and its affix flags, and
//! perhaps fields such as `po:noun`.

use crate::input::bytes::blanks::{is_blank, trim};

/// The number on the first line. Any remark may follow it, after a blank or a `#`.
pub fn count_in(line: &[u8]) -> Option<usize> {
    let first = trim(line)
        .split(|byte| is_blank(byte) || *byte == b'#')
        .next()?;
    str::from_utf8(first).ok()?.parse().ok()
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

pub fn stem_and_flags(line: &[u8]) -> (Vec<u8>, &[u8]) {
    let mut stem = Vec::new();
    let mut rest = without_fields(line).iter();
    for &byte in rest.by_ref() {
        if byte == b'/' && stem.pop_if(|last| *last == b'\\').is_none() {
            break;
        }
        stem.push(byte);
    }
    let flags = rest.as_slice().split(is_blank).next().unwrap_or_default();
    (trim(&stem).to_vec(), flags)
}
