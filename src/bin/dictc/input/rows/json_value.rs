//! One value of JSON, and where its text ends.

use anyhow::{Result, bail};

use super::cell::Cell;
use crate::escape::Quoted;

/// The deepest nesting within one field, as in serde_json.
pub const MAX_DEPTH: usize = 128;

pub enum Json {
    Null,
    String(String),
    /// A string that has U+FFFD in place of half a surrogate pair.
    Mended(String),
    /// A number, `true` or `false`, as it is written.
    Bare(Vec<u8>),
    /// An array or an object, by its first byte.
    Nested(u8),
}

impl Json {
    pub fn cell(&self) -> Result<Cell<'_>> {
        Ok(match self {
            Self::Null => Cell::Text(b""),
            Self::String(text) | Self::Mended(text) => Cell::Text(text.as_bytes()),
            Self::Bare(text) => Cell::Number(text),
            Self::Nested(first) => {
                bail!("found {}, not a string or a number", describe(Some(*first)))
            }
        })
    }
}

/// What a value that starts with this byte is.
pub fn describe(first: Option<u8>) -> String {
    match first {
        None => "the end of the file".into(),
        Some(b'{') => "an object".into(),
        Some(b'[') => "an array".into(),
        Some(b'"') => "a string".into(),
        Some(b'-' | b'0'..=b'9') => "a number".into(),
        Some(byte) => format!("text that starts with {}", Quoted(&[byte])),
    }
}

/// Puts U+FFFD for each lone surrogate, which serde_json encodes as if it were a character.
pub fn mended(mut bytes: Vec<u8>) -> String {
    for start in 0..bytes.len() {
        if let [0xED, 0xA0..=0xBF, _, ..] = bytes[start..] {
            char::REPLACEMENT_CHARACTER.encode_utf8(&mut bytes[start..]);
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Follows strings and brackets just far enough to see where a value ends.
#[derive(Default)]
pub struct Extent {
    pub depth: usize,
    is_in_string: bool,
    is_escaped: bool,
    pub has_met_string: bool,
}

impl Extent {
    pub fn ends_before(&mut self, byte: u8) -> bool {
        if self.is_in_string {
            self.is_in_string = self.is_escaped || byte != b'"';
            self.is_escaped = !self.is_escaped && byte == b'\\';
            self.has_met_string |= !self.is_in_string;
            // No string holds one, so the fault is on this line.
            return byte == b'\n';
        }
        match byte {
            b',' | b':' | b']' | b'}' | b' ' | b'\t' | b'\r' | b'\n' if self.depth == 0 => {
                return true;
            }
            b'"' => self.is_in_string = true,
            b'[' | b'{' => self.depth += 1,
            b']' | b'}' => self.depth -= 1,
            _ => {}
        }
        self.depth > MAX_DEPTH
    }
}
