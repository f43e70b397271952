//! The letters that grams are made of: characters without their case and accents.
//!
//! This is [`fold`](crate::fold) for the Latin, Greek and Cyrillic scripts, by a table that is part
//! of the format. The real one depends on a cargo feature and on the version of Unicode.

use std::ops::RangeInclusive;

use once_cell::race::OnceBox;
use rustc_hash::FxHashMap;

use crate::text::Unit;

/// A line holds some letters, a space, and the characters that are read as those.
const TABLE: &str = include_str!("letters.txt");

/// Most of Han. Folding leaves it alone.
const IDEOGRAPHS: RangeInclusive<char> = '\u{3400}'..='\u{A63F}';

/// How a character is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spelling {
    /// As one letter, which is what folding makes of it.
    Letter(char),
    /// As none or two, likewise.
    Letters(&'static str),
    /// As itself, whatever folding makes of it.
    Irregular(char),
}

impl Spelling {
    #[inline(always)]
    pub(crate) fn of(c: char) -> Spelling {
        static LISTED: OnceBox<FxHashMap<char, Spelling>> = OnceBox::new();
        match c {
            _ if c.is_ascii() || IDEOGRAPHS.contains(&c) => Self::Letter(c.to_ascii_lowercase()),
            _ if Unit::Char(c).is_accent() => Self::Letters(""),
            _ => LISTED
                .get_or_init(|| Box::new(listed()))
                .get(&c)
                .copied()
                .unwrap_or(Self::Irregular(c)),
        }
    }
}

fn listed() -> FxHashMap<char, Spelling> {
    let mut spellings = FxHashMap::default();
    for (letters, sources) in TABLE.lines().filter_map(|line| line.split_once(' ')) {
        let spelling = (letters.parse()).map_or(Spelling::Letters(letters), Spelling::Letter);
        spellings.extend(sources.chars().map(|c| (c, spelling)));
        spellings.extend(letters.chars().map(|c| (c, Spelling::Letter(c))));
    }
    spellings
}

/// Whether folding might turn an irregular character into something with ASCII in it, or nothing.
pub(super) fn may_fold_to_ascii(c: char) -> bool {
    matches!(
        u32::from(c),
        0xA0..=0xBE | 0x13F | 0x140 | 0x149 | 0x2B0..=0x2B8 | 0x2D8..=0x2E4 | 0x37A..=0x385
            | 0x1D2C..=0x1DBF | 0x1E9A | 0x1FBD..=0x200A | 0x2017 | 0x2024..=0x24FF
            | 0x2A74..=0x2A76 | 0x2C7C | 0x2C7D | 0x3000 | 0x309B | 0x309C | 0x3200..=0x33FF
            | 0xA7F0..=0xA7FF | 0xFB00..=0x1F2FF | 0x1FB00..=0x1FFFF
    )
}

/// Whether a letter says enough to be a gram alone, as those of Han and Hangul do.
#[inline(always)]
pub(super) fn is_wide(letter: char) -> bool {
    letter >= *IDEOGRAPHS.start()
}

#[cfg(all(test, feature = "fold"))]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_folding() {
        for c in '\0'..=char::MAX {
            let folded = crate::fold(c.encode_utf8(&mut [0; 4]));
            assert_eq!(Unit::Char(c).is_accent(), folded.is_empty(), "{c:?}");
            let letters = match Spelling::of(c) {
                Spelling::Letter(letter) => letter.to_string(),
                Spelling::Letters(letters) => letters.to_owned(),
                Spelling::Irregular(_) => {
                    let is_apart = !folded.is_empty() && !folded.chars().any(|c| c.is_ascii());
                    assert!(is_apart || may_fold_to_ascii(c), "{c:?}");
                    continue;
                }
            };
            assert_eq!(letters, folded, "{c:?}");
            for letter in letters.chars() {
                assert_eq!(Spelling::of(letter), Spelling::Letter(letter));
                assert_eq!(Unit::Char(letter).is_word(), Unit::Char(c).is_word());
            }
        }
    }
}
