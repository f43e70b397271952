//! A term's key in the typo index: its characters in reverse order.
//!
//! Reversing could join the stray bytes of a term that is not UTF-8 into a character. So each
//! becomes a *stand-in*, a private-use character, and every key is valid UTF-8.

use crate::MAX_TERM_LEN;

/// The stand-in for a stray byte is this code point plus the byte, which is 0x80 or more.
const STAND_IN_BASE: u32 = 0x10_FE00;

/// The stray byte that `c` stands in for, if any.
pub(crate) fn stray_byte(c: char) -> Option<u8> {
    let byte = u8::try_from(u32::from(c).checked_sub(STAND_IN_BASE)?).ok()?;
    (!byte.is_ascii()).then_some(byte)
}

/// Replaces the contents of `key` with the key of `term`, and returns whether it has one.
/// It has none if it contains a stand-in itself, or if its stand-ins make it too long.
pub(crate) fn of_term(term: &[u8], key: &mut Vec<u8>) -> bool {
    key.clear();
    for chunk in term.utf8_chunks() {
        if chunk.valid().chars().any(|c| stray_byte(c).is_some()) {
            return false;
        }
        let strays = chunk.invalid().iter();
        let stand_ins = strays.filter_map(|&byte| char::from_u32(STAND_IN_BASE + u32::from(byte)));
        for c in chunk.valid().chars().chain(stand_ins) {
            key.extend(c.encode_utf8(&mut [0; 4]).bytes().rev());
        }
    }
    key.reverse();
    key.len() <= MAX_TERM_LEN
}

/// Replaces the contents of `term` with the term that has this key.
pub(crate) fn to_term(key: &[u8], term: &mut Vec<u8>) {
    term.clear();
    // Only damage makes a key that is not UTF-8.
    for c in str::from_utf8(key).unwrap_or_default().chars().rev() {
        match stray_byte(c) {
            Some(byte) => term.push(byte),
            None => term.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
}
