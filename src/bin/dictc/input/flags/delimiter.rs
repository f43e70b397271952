//! What `--delimiter` names.

use std::fmt;
use std::str::FromStr;

use crate::input::bytes::blanks::is_blank;

/// What stands between fields. A space stands for any run of spaces and tabs.
#[derive(Clone, Copy, PartialEq)]
pub struct Delimiter(char);

impl Delimiter {
    pub const TAB: Self = Self('\t');
    pub const SEMICOLON: Self = Self(';');
    pub const COMMA: Self = Self(',');
    pub const BAR: Self = Self('|');
    pub const BLANKS: Self = Self(' ');

    /// The text before the first delimiter, and the text after it if there is one.
    pub fn split(self, text: &[u8]) -> (&[u8], Option<&[u8]>) {
        let mut utf8 = [0; 4];
        let delimiter = self.0.encode_utf8(&mut utf8).as_bytes();
        let position = match *delimiter {
            [b' '] => memchr::memchr2(b' ', b'\t', text),
            [byte] => memchr::memchr(byte, text),
            _ => memchr::memmem::find(text, delimiter),
        };
        match position {
            Some(at) => (&text[..at], Some(&text[at + delimiter.len()..])),
            None => (text, None),
        }
    }

    /// Skips the blanks before a field, short of a tab that ends it.
    pub fn skip_padding(self, text: &[u8]) -> &[u8] {
        let is_padding = |byte: &&u8| is_blank(byte) && (**byte == b' ' || self != Self::TAB);
        &text[text.iter().take_while(is_padding).count()..]
    }
}

impl FromStr for Delimiter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match (text, text.parse()) {
            ("\\t" | "tab", _) => Ok(Self::TAB),
            (_, Ok('"' | '\n' | '\r') | Err(_)) => {
                Err("expected one character, other than a quote or a line end")
            }
            (_, Ok(character)) => Ok(Self(character)),
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TAB => f.write_str("tabs"),
            Self::BLANKS => f.write_str("spaces"),
            Self(character) => write!(f, "{character:?}"),
        }
    }
}
