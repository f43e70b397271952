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
    #[inline(always)]
    pub(super) fn first(text: &[u8]) -> Option<Letter> {
        let bytes = match *text {
            [] => return None,
            [lead @ ..=0x7F, ..] => [lead, 0, 0, 0],
            // The common lengths by hand, since `from_utf8` is slow to start.
            [lead @ 0xC2..=0xDF, b @ 0x80..=0xBF, ..] => [lead, b, 0, 0],
            [lead @ 0xE1..=0xEC, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ..] => [lead, b, c, 0],
            [lead, ..] => {
                let sequence = text.get(..lead.leading_ones() as usize);
                let valid = sequence.and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next());
                return Some(valid.map_or(Letter(u32::from(lead) << 24), Letter::from));
            }
        };
        Some(Letter(u32::from_be_bytes(bytes)))
    }

    /// Every letter of `text`.
    pub(super) fn all(mut text: &[u8]) -> impl Iterator<Item = Letter> {
        iter::from_fn(move || Letter::first(text).inspect(|letter| text = &text[letter.len()..]))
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
        self.plus(1)
    }

    /// Raises its last byte.
    #[inline]
    pub(super) fn plus(self, steps: u32) -> Letter {
        Letter(self.0 + (steps << (32 - 8 * self.len())))
    }

    /// The least of `letters` that is not below this one, or else [`NONE`](Self::NONE).
    #[inline(always)]
    pub(super) fn first_of(self, letters: impl Iterator<Item = Letter>) -> Letter {
        let ahead = letters.map(|letter| if letter < self { Letter::NONE } else { letter });
        ahead.fold(Letter::NONE, Letter::min)
    }

    #[inline]
    pub(super) fn is_ascii(self) -> bool {
        self.0 < 1 << 31
    }

    /// Whether it is a character, and neither a stray byte nor a mere bound.
    #[inline]
    pub(super) fn is_character(self) -> bool {
        let last = (self.0 >> (32 - 8 * self.len())) as u8;
        last < if self.len() == 1 { 0x80 } else { 0xC0 }
    }

    #[inline]
    pub(super) fn to_char(self) -> Option<char> {
        let [lead, b, c, d] = self.0.to_be_bytes().map(u32::from);
        let tail = (b & 0x3F) << 12 | (c & 0x3F) << 6 | d & 0x3F;
        let code = match self.len() {
            1 => lead,
            len => ((lead & 0x7F >> len) << 18 | tail) >> (6 * (4 - len)),
        };
        char::from_u32(code).filter(|_| self.is_character())
    }

    #[inline]
    pub(super) fn to_ascii_lowercase(self) -> Letter {
        let [lead, b, c, d] = self.0.to_be_bytes();
        Letter(u32::from_be_bytes([lead.to_ascii_lowercase(), b, c, d]))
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
