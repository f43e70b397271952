//! Devanagari in ISCII (IS 13194), the one encoding in Hunspell's manual that encoding_rs lacks.

use std::io::{self, BufRead, Read};

use crate::input::bytes::lookahead::Lookahead;

/// Yields UTF-8 up to the first byte that has no meaning, and then fails.
pub struct Iscii<'a>(pub Lookahead<'a>);

impl Read for Iscii<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.0.fill_buf()?.is_empty() {
            return Ok(0);
        }
        let (character, len) = first_character(self.0.peek(2))
            .ok_or_else(|| io::Error::other("not valid ISCII, which its .aff file names"))?;
        self.0.consume(len);
        character.as_bytes().read(out)
    }
}

/// The text that `bytes` start with, and how many of them it takes.
fn first_character(bytes: &[u8]) -> Option<(String, usize)> {
    const HALANT: u8 = 0xE8;
    const NUKTA: u8 = 0xE9;
    /// The characters of the bytes from 0xA1 to 0xEA.
    const LETTERS: &str = "\u{901}\u{902}\u{903}अआइईउऊऋऎएऐऍऒओऔऑकखगघङचछजझञटठडढणतथदधन\u{929}पफबभमय\u{95f}\
        र\u{931}लळ\u{934}वशषसह\u{200d}\u{93e}\u{93f}\u{940}\u{941}\u{942}\u{943}\u{946}\u{947}\
        \u{948}\u{945}\u{94a}\u{94b}\u{94c}\u{949}\u{94d}\u{93c}\u{964}";
    let pair = match *bytes {
        [0xA1, NUKTA] => "\u{950}",
        [0xA6, NUKTA] => "\u{90c}",
        [0xA7, NUKTA] => "\u{961}",
        [0xAA, NUKTA] => "\u{960}",
        [0xDB, NUKTA] => "\u{962}",
        [0xDC, NUKTA] => "\u{963}",
        [0xDF, NUKTA] => "\u{944}",
        [0xEA, NUKTA] => "\u{93d}",
        [0xEA, 0xEA] => "\u{965}",
        [HALANT, HALANT] => "\u{94d}\u{200c}",
        [HALANT, NUKTA] => "\u{94d}\u{200d}",
        _ => {
            let character = match *bytes.first()? {
                ascii @ ..0x80 => char::from(ascii),
                letter @ 0xA1..=0xEA => LETTERS.chars().nth(usize::from(letter - 0xA1))?,
                digit @ 0xF1..=0xFA => ('०'..='९').nth(usize::from(digit - 0xF1))?,
                _ => return None,
            };
            return Some((character.into(), 1));
        }
    };
    Some((pair.into(), 2))
}
