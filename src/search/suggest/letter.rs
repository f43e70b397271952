//! The unit that edits count: a character, or a stray byte of a term that is not UTF-8.

use std::iter;

/// A letter's bytes from the top down, padded with zeros, so that letters sort as terms do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Letter(u32);

impl Letter {
    pub(super) const LEAST: Letter = Letter(0);
    /// Greater than every letter.
    pub(super) const NONE: Letter = Letter(u32::MAX);

    /// The letter that `text` starts with.
    #[inline]
    pub(super) fn first(text: &[u8]) -> Option<Letter> {
        let &lead = text.first()?;
        let byte = Letter(u32::from(lead) << 24);
        if lead.is_ascii() {
            return Some(byte);
        }
        let sequence = text.get(..lead.leading_ones() as usize);
        let valid = sequence.filter(|bytes| str::from_utf8(bytes).is_ok());
        Some(valid.map_or(byte, Letter::pack))
    }

    /// Every letter of `text`.
    pub(super) fn all(mut text: &[u8]) -> impl Iterator<Item = Letter> {
        iter::from_fn(move || Letter::first(text).inspect(|letter| text = &text[letter.len()..]))
    }

    #[inline]
    fn pack(bytes: &[u8]) -> Letter {
        let packed = bytes
            .iter()
            .fold(0, |all, &byte| all << 8 | u32::from(byte));
        Letter(packed << (32 - 8 * bytes.len()))
    }

    /// Its length in bytes.
    #[inline]
    pub(super) fn len(self) -> usize {
        4 - (self.0 | 1 << 24).trailing_zeros() as usize / 8
    }

    #[inline]
    pub(super) fn append_to(self, key: &mut Vec<u8>) {
        let len = key.len() + self.len();
        key.extend_from_slice(&self.0.to_be_bytes());
        key.truncate(len);
    }

    /// A bound above this character and at or below the next. It need not be a character itself.
    #[inline]
    pub(super) fn successor(self) -> Letter {
        Letter(self.0 + (1 << (32 - 8 * self.len())))
    }

    /// Whether it is a character, and neither a stray byte nor a mere bound.
    #[inline]
    pub(super) fn is_character(self) -> bool {
        let last = self.0.to_be_bytes()[self.len() - 1];
        last < if self.len() == 1 { 0x80 } else { 0xC0 }
    }

    #[cfg(feature = "fold")]
    #[inline]
    pub(super) fn to_char(self) -> Option<char> {
        match self.0.to_be_bytes() {
            [lead, ..] if lead.is_ascii() => Some(lead.into()),
            bytes => str::from_utf8(&bytes).ok()?.chars().next(),
        }
    }

    #[cfg(feature = "fold")]
    #[inline]
    pub(super) fn to_ascii_uppercase(self) -> Letter {
        let [lead, b, c, d] = self.0.to_be_bytes();
        Letter(u32::from_be_bytes([lead.to_ascii_uppercase(), b, c, d]))
    }
}

impl From<char> for Letter {
    #[inline]
    fn from(c: char) -> Letter {
        let mut bytes = [0; 4];
        c.encode_utf8(&mut bytes);
        Letter(u32::from_be_bytes(bytes))
    }
}
