//! Cutting text into rows and fields.
//!
//! The csv crate accepts every input by design: after a stray quote it takes the following rows
//! for one field. This parser refuses that, and bounds a row's length. The tests check it against
//! the crate.

use std::fmt;
use std::io::{BufRead, Read};
use std::str::FromStr;

use anyhow::{Result, bail, ensure};
use dictc::MAX_TERM_LEN;

use crate::escape::Quoted;
use crate::input::{Format, is_blank, trim};

/// The longest row, which may hold much besides its term.
pub const MAX_ROW_LEN: usize = 4 << 20;
const QUOTE_ADVICE: &str = "if quotes are ordinary characters here, use --verbatim --column N";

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
    fn split(self, text: &[u8]) -> (&[u8], Option<&[u8]>) {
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
    fn skip_padding(self, text: &[u8]) -> &[u8] {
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

#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: Delimiter,
    /// Whether a field in double quotes may hold delimiters, line ends and doubled quotes.
    pub quoting: bool,
    is_literal: bool,
    line_end: u8,
}

impl Dialect {
    pub fn new(delimiter: Delimiter, format: &Format) -> Self {
        Self {
            delimiter,
            quoting: !format.is_literal() && delimiter != Delimiter::BLANKS,
            is_literal: format.is_literal(),
            line_end: format.line_end(),
        }
    }
}

#[derive(Default)]
pub struct Row {
    pub line: u64,
    /// Later than `line` if a quoted field holds a line end.
    pub last_line: u64,
    /// Whether a field starts with a quote.
    pub has_quotes: bool,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Row {
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start..end])
    }

    pub fn fields(&self) -> impl Iterator<Item = &[u8]> {
        (0..).map_while(|index| self.get(index))
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// The width without the empty fields at the end.
    pub fn filled_width(&self) -> usize {
        self.ends.partition_point(|&end| end < self.text.len()) + usize::from(!self.text.is_empty())
    }

    fn push(&mut self, field: &[u8], dialect: Dialect) {
        self.text.extend_from_slice(if dialect.is_literal {
            field
        } else {
            trim(field)
        });
        self.ends.push(self.text.len());
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_SHOWN: usize = 12;
        for (index, field) in self.fields().take(MAX_SHOWN).enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { ", " }, Quoted(field))?;
        }
        f.write_str(if self.width() > MAX_SHOWN {
            ", ..."
        } else {
            ""
        })
    }
}

pub struct Rows<R> {
    source: R,
    dialect: Dialect,
    lines_read: u64,
    /// The line being cut up, without its end.
    line: Vec<u8>,
    /// The bytes that the current row may still take.
    room: usize,
    unquoted: Vec<u8>,
}

impl<R: BufRead> Rows<R> {
    pub fn new(source: R, dialect: Dialect) -> Self {
        Self {
            source,
            dialect,
            lines_read: 0,
            line: Vec::new(),
            room: 0,
            unquoted: Vec::new(),
        }
    }

    /// Reads the next row that is not blank. After an error, `row.line` is where it started.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            row.text.clear();
            row.ends.clear();
            row.has_quotes = false;
            row.line = self.lines_read + 1;
            self.room = MAX_ROW_LEN;
            if !self.read_line()? {
                return Ok(false);
            }
            self.read_fields(row)?;
            row.last_line = self.lines_read;
            if !row.text.is_empty() {
                return Ok(true);
            }
        }
    }

    fn read_line(&mut self) -> Result<bool> {
        self.line.clear();
        let mut source = self.source.by_ref().take(self.room as u64 + 1);
        let len = source.read_until(self.dialect.line_end, &mut self.line)?;
        ensure!(
            len <= self.room,
            "a row is longer than the limit of {MAX_ROW_LEN} bytes (a term's is {MAX_TERM_LEN}), \
             or a quote is never closed"
        );
        self.room -= len;
        self.lines_read += 1;
        self.line.pop_if(|last| *last == self.dialect.line_end);
        Ok(len > 0)
    }

    fn read_fields(&mut self, row: &mut Row) -> Result<()> {
        let dialect @ Dialect { delimiter, .. } = self.dialect;
        let mut rest = &self.line[..];
        loop {
            let unpadded = delimiter.skip_padding(rest);
            let is_quoted = unpadded.starts_with(b"\"");
            row.has_quotes |= is_quoted;
            let after = if is_quoted && dialect.quoting {
                let end = self.read_quoted(self.line.len() - unpadded.len() + 1)?;
                let (excess, after) = delimiter.split(&self.line[end..]);
                ensure!(
                    trim(excess).is_empty(),
                    "text follows a closing quote; {QUOTE_ADVICE}"
                );
                row.push(&self.unquoted, dialect);
                after
            } else {
                let by_blanks = delimiter == Delimiter::BLANKS;
                let (field, after) = delimiter.split(if by_blanks { unpadded } else { rest });
                if !(by_blanks && field.is_empty()) {
                    row.push(field, dialect);
                }
                after
            };
            match after {
                Some(after) => rest = after,
                None => return Ok(()),
            }
        }
    }

    /// Unquotes the field that starts at `position` in the line. Returns where its closing quote
    /// ends, in what is then the line.
    fn read_quoted(&mut self, mut position: usize) -> Result<usize> {
        self.unquoted.clear();
        loop {
            let rest = &self.line[position..];
            if let Some(quote) = memchr::memchr(b'"', rest) {
                self.unquoted.extend_from_slice(&rest[..quote]);
                if rest.get(quote + 1) != Some(&b'"') {
                    return Ok(position + quote + 1);
                }
                self.unquoted.push(b'"');
                position += quote + 2;
            } else {
                self.unquoted.extend_from_slice(rest);
                self.unquoted.push(b'\n');
                if !self.read_line()? {
                    bail!("a quote is never closed; {QUOTE_ADVICE}");
                }
                position = 0;
            }
        }
    }
}
