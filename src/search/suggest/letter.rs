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
        if self.is_ascii() {
            return 1;
        }
        4 - (self.0 | 1 << 24).trailing_zeros() as usize / 8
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
    #[cfg(feature = "fold")]
    #[inline(always)]
    pub(super) fn first_of(self, letters: impl Iterator<Item = Letter>) -> Letter {
        let ahead = letters.map(|letter| if letter < self { Letter::NONE } else { letter });
        ahead.fold(Letter::NONE, Letter::min)
    }

    #[inline(always)]
    pub(super) fn is_ascii(self) -> bool {
        self.0 < 1 << 31
    }

    #[inline(always)]
    pub(super) fn to_ascii(self) -> Option<u8> {
        self.is_ascii().then_some((self.0 >> 24) as u8)
    }

    /// Whether it is a character, and neither a stray byte nor a mere bound.
    #[inline]
    pub(super) fn is_character(self) -> bool {
        self.is_ascii() || self.len() > 1 && ((self.0 >> (32 - 8 * self.len())) as u8) < 0xC0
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

/// The bytes of `letters`.
pub(super) fn spell(letters: &[Letter]) -> Vec<u8> {
    let mut text = Vec::with_capacity(4 * letters.len() + 8);
    for &letter in letters {
        Tail::from(letter).append_to(&mut text);
    }
    text
}

/// The text that has to follow a place in the query, as far as eight bytes hold it.
/// Like a letter's, they go from the top down and are padded with zeros.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tail(u64);

impl Tail {
    pub(super) const EMPTY: Tail = Tail(0);
    /// Greater than every tail, and what [`Letter::NONE`] turns into.
    pub(super) const NONE: Tail = Tail((u32::MAX as u64) << 32);

    /// `letter`, and then as much of this as fits.
    #[inline(always)]
    pub(super) fn after(self, letter: Letter) -> Tail {
        Tail(Tail::from(letter).0 | self.0 >> (8 * letter.len()))
    }

    /// Appends its first byte, and the others up to the last that is not zero.
    #[inline(always)]
    pub(super) fn append_to(self, key: &mut Vec<u8>) {
        let len = key.len() + 8 - (self.0 | 1 << 56).trailing_zeros() as usize / 8;
        key.extend_from_slice(&self.0.to_be_bytes());
        key.truncate(len);
    }
}

impl From<Letter> for Tail {
    #[inline(always)]
    fn from(letter: Letter) -> Tail {
        Tail(u64::from(letter.0) << 32)
    }
}
