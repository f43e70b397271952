//! Reading characters from bytes that need not be UTF-8.

/// A character, or a *stray* byte, which is part of none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Char(char),
    Stray(u8),
}

impl Unit {
    /// The unit that `text` starts with.
    #[inline(always)]
    pub(crate) fn first(text: &[u8]) -> Option<Unit> {
        let low = |byte: u8| u32::from(byte & 0x3F);
        // The common lengths by hand, since `from_utf8` is slow to start.
        let code = match *text {
            [] => return None,
            [lead @ ..=0x7F, ..] => return Some(Unit::Char(lead.into())),
            [lead @ 0xC2..=0xDF, b @ 0x80..=0xBF, ..] => low(lead) << 6 | low(b),
            [lead @ 0xE1..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ..] => {
                u32::from(lead & 0xF) << 12 | low(b) << 6 | low(c)
            }
            [lead, ..] => {
                let sequence = text.get(..lead.leading_ones() as usize);
                let valid = sequence.and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next());
                return Some(valid.map_or(Unit::Stray(lead), Unit::Char));
            }
        };
        Some(char::from_u32(code).map_or(Unit::Stray(text[0]), Unit::Char))
    }

    /// Every unit of `text`, after its offset.
    #[inline]
    pub(crate) fn all(text: &[u8]) -> impl Iterator<Item = (usize, Unit)> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let (start, unit) = (end, Unit::first(&text[end..])?);
            end += unit.len();
            Some((start, unit))
        })
    }

    /// Its length in bytes.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        match self {
            Unit::Char(c) => c.len_utf8(),
            Unit::Stray(_) => 1,
        }
    }

    /// Whether it is a combining accent, which folding drops.
    #[inline(always)]
    pub(crate) fn is_accent(self) -> bool {
        matches!(
            self,
            Unit::Char('\u{300}'..='\u{344}' | '\u{346}'..='\u{36F}')
        )
    }

    /// Whether it is a Unicode `\w`.
    #[inline(always)]
    pub(crate) fn is_word(self) -> bool {
        const ASCII_WORDS: u128 =
            0x3FF << b'0' | 0x3FF_FFFF << b'A' | 1 << b'_' | 0x3FF_FFFF << b'a';
        match self {
            Unit::Char(c) if c.is_ascii() => ASCII_WORDS >> c as u32 & 1 == 1,
            Unit::Char('\u{4E00}'..='\u{9FFF}') => true,
            Unit::Char(c) => regex_syntax::is_word_character(c),
            Unit::Stray(_) => false,
        }
    }
}

/// Whether `byte` can be a character's second or later.
#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The length of `text` without a last character that further bytes might complete.
#[inline]
pub(crate) fn settled_len(text: &[u8]) -> usize {
    let mut last_three = text.iter().rev().zip(1..=3);
    match last_three.find(|&(&byte, _)| !is_continuation(byte)) {
        Some((lead, len)) if lead.leading_ones() > len => text.len() - len as usize,
        _ => text.len(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_those_of_the_standard_library() {
        let bytes = b"a_ \x80\x9F\xA0\xBF\xC1\xC3\xE0\xE4\xED\xEF\xF0\xF4\xFF";
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: Vec<u8> = (0..6).map(|_| *rng.choice(bytes).unwrap()).collect();
            let expected = text.utf8_chunks().flat_map(|chunk| {
                let strays = chunk.invalid().iter().copied().map(Unit::Stray);
                chunk.valid().chars().map(Unit::Char).chain(strays)
            });
            assert!(Unit::all(&text).map(|(_, unit)| unit).eq(expected));
            for len in 0..text.len() {
                let settled = &text[..settled_len(&text[..len])];
                assert!(
                    Unit::all(settled)
                        .zip(Unit::all(&text))
                        .all(|(a, b)| a == b)
                );
            }
        }
    }

    #[test]
    fn word_characters_are_those_of_a_regex() {
        for c in '\0'..='\u{FFFF}' {
            assert_eq!(Unit::Char(c).is_word(), regex_syntax::is_word_character(c));
        }
    }
}
