//! Showing arbitrary bytes to a person without letting them drive the terminal.

use std::fmt::{self, Display, Write};

/// Whether `c` is a control character, or reorders or breaks the text around it.
pub fn drives_terminal(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Displays control characters and bytes that are not UTF-8 as escapes.
pub struct Escaped<'a>(pub &'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                match u8::try_from(c) {
                    Ok(byte) if byte.is_ascii_control() => byte.escape_ascii().fmt(f)?,
                    _ if drives_terminal(c) => c.escape_unicode().fmt(f)?,
                    _ => f.write_char(c)?,
                }
            }
            chunk.invalid().escape_ascii().fmt(f)?;
        }
        Ok(())
    }
}

/// Displays a term in a message: escaped, in quotes, and cut short if it is long.
pub struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_SHOWN: usize = 200;
        match self.0.split_at_checked(MAX_SHOWN) {
            Some((start, [_, ..])) => write!(f, "\"{}\"...", Escaped(start)),
            _ => write!(f, "\"{}\"", Escaped(self.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_controls_and_stray_bytes_are_escaped() {
        let term = ["żó\"中\n\x1b[0m\u{9b}".as_bytes(), b"\xff"].concat();
        assert_eq!(Escaped(&term).to_string(), r#"żó"中\n\x1b[0m\u{9b}\xff"#);
    }

    #[test]
    fn marks_of_direction_are_escaped_but_joiners_are_not() {
        let shown = Escaped("a\u{202e}b\u{2067}c\u{200d}".as_bytes()).to_string();
        assert_eq!(shown, "a\\u{202e}b\\u{2067}c\u{200d}");
    }
}
