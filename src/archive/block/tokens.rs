//! A block as characters, so that learned symbols are made of whole ones.
//!
//! A token is a byte, or a character of UTF-8 or UTF-16 that is common enough to have a code of
//! its own. Only the writer knows of them: to a reader, a symbol is bytes.

use std::cmp::Reverse;

use encoding_rs::UTF_8;

use crate::archive::encoding::{self, SAMPLE_LEN};

/// The most bytes in a token. Longer characters are rare, and can be learned like any string.
pub(super) const MAX_TOKEN_LEN: usize = 3;

/// A byte, a UTF-16 unit or a UTF-8 sequence, as a small number.
#[derive(Clone, Copy)]
struct Character(usize);

impl Character {
    const UTF_8: usize = 0x100;
    const UTF_16: usize = Self::UTF_8 + 0x1_0000;
    const COUNT: usize = Self::UTF_16 + 0x1_0000;

    /// The character that `bytes` start with, and its length.
    #[inline(always)]
    fn first(bytes: &[u8], is_utf16: bool) -> (Self, usize) {
        let low = |byte: u8| usize::from(byte & 0x3F);
        let (number, len) = match *bytes {
            [a, b, ..] if is_utf16 => (Self::UTF_16 + usize::from(u16::from_be_bytes([a, b])), 2),
            [a @ 0xC2..=0xDF, b @ 0x80..=0xBF, ..] => (Self::UTF_8 + (low(a) << 6 | low(b)), 2),
            [a @ 0xE0, b @ 0xA0..=0xBF, c @ 0x80..=0xBF, ..]
            | [a @ 0xE1..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ..] => {
                (Self::UTF_8 + (low(a & 0xF) << 12 | low(b) << 6 | low(c)), 3)
            }
            _ => (bytes[0].into(), 1),
        };
        (Self(number), len)
    }

    /// Its bytes, or none for a surrogate in UTF-8's form.
    fn to_bytes(self) -> Option<Vec<u8>> {
        Some(match self.0 {
            ..Self::UTF_8 => vec![self.0 as u8],
            Self::UTF_16.. => ((self.0 - Self::UTF_16) as u16).to_be_bytes().into(),
            _ => String::from(char::from_u32((self.0 - Self::UTF_8) as u32)?).into(),
        })
    }
}

/// Some bytes that are all taken to be in one encoding.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    bytes: &'a [u8],
    is_utf16: bool,
}

impl<'a> Stretch<'a> {
    /// Cuts a block into stretches of a few kB, between characters.
    pub(super) fn split(data: &'a [u8]) -> Vec<Self> {
        // Tar starts each file at an even offset, as these samples start.
        let guesses = data.chunks(SAMPLE_LEN).map(encoding::guess);
        let mut is_utf16 = guesses.map(|guess| guess != UTF_8).peekable();
        let (mut stretches, mut start) = (Vec::new(), 0);
        while let Some(this) = is_utf16.next() {
            let mut end = data.len().min((stretches.len() + 1) * SAMPLE_LEN);
            if !this && is_utf16.peek() == Some(&false) {
                let rest = data[end..].iter().take(MAX_TOKEN_LEN);
                end += rest.take_while(|&&byte| byte & 0xC0 == 0x80).count();
            }
            stretches.push(Self {
                bytes: &data[start..end],
                is_utf16: this,
            });
            start = end;
        }
        stretches
    }

    fn is_ascii(self) -> bool {
        !self.is_utf16 && self.bytes.is_ascii()
    }

    #[inline(always)]
    fn for_each(self, mut visit: impl FnMut(Character, &[u8])) {
        let mut rest = self.bytes;
        while !rest.is_empty() {
            let (character, len) = Character::first(rest, self.is_utf16);
            visit(character, &rest[..len]);
            rest = &rest[len..];
        }
    }
}

/// The tokens of one block: the 256 bytes, and then its characters.
pub(super) struct Alphabet {
    token_bytes: Vec<Vec<u8>>,
    /// The token of each character of several bytes, or 0.
    tokens: Vec<u16>,
}

impl Alphabet {
    /// Gives a token to the commonest characters, up to `limit` of them.
    pub(super) fn new(stretches: &[Stretch], limit: usize) -> Self {
        let mut counts = vec![0u32; Character::COUNT];
        for stretch in stretches.iter().filter(|stretch| !stretch.is_ascii()) {
            stretch.for_each(|character, _| counts[character.0] += 1);
        }
        let mut common: Vec<_> = (Character::UTF_8..Character::COUNT)
            .filter(|&number| counts[number] > 1)
            .collect();
        common.sort_by_key(|&number| Reverse(counts[number]));
        let encoded = common
            .into_iter()
            .filter_map(|number| Some((number, Character(number).to_bytes()?)));

        let mut token_bytes: Vec<_> = (0..=u8::MAX).map(|byte| vec![byte]).collect();
        let mut tokens = vec![0; Character::COUNT];
        for (number, bytes) in encoded.take(limit) {
            tokens[number] = token_bytes.len() as u16;
            token_bytes.push(bytes);
        }
        Self {
            token_bytes,
            tokens,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.token_bytes.len()
    }

    /// The bytes that `tokens` stand for.
    pub(super) fn bytes_of(&self, tokens: &[u16]) -> Vec<u8> {
        let token_bytes = tokens
            .iter()
            .map(|&token| &self.token_bytes[usize::from(token)]);
        token_bytes.flatten().copied().collect()
    }

    /// Replaces the contents of `tokens` with those of `stretch`.
    pub(super) fn tokenize(&self, stretch: Stretch, tokens: &mut Vec<u16>) {
        tokens.clear();
        if stretch.is_ascii() {
            return tokens.extend(stretch.bytes.iter().map(|&byte| u16::from(byte)));
        }
        stretch.for_each(|character, bytes| match self.tokens[character.0] {
            0 => tokens.extend(bytes.iter().map(|&byte| u16::from(byte))),
            token => tokens.push(token),
        });
    }
}
