//! Cutting text into rows and fields.
//!
//! The csv crate accepts every input by design: after a stray quote it takes the following rows
//! for one field. This parser refuses that, and bounds a row's length. The tests check it against
//! the crate.

use std::io::BufRead;

use anyhow::{Result, bail, ensure};
use dictc::MAX_TERM_LEN;

use super::dialect::{Dialect, Quoting, count_tabs, is_enclosed};
use super::row::Row;
use crate::input::advice::{self, Finding};
use crate::input::bytes::blanks::trim;
use crate::input::flags::Format;
use crate::input::flags::delimiter::Delimiter;
use crate::input::text::MAX_ROW_LEN;
use crate::input::text::comment::Comment;

/// An error that comes of reading quotes as in CSV.
pub fn quote_error(fact: impl Into<String>) -> Finding {
    Finding::new(fact).advise(advice::ordinary_quotes())
}

pub struct Rows<'a, R> {
    source: R,
    dialect: Dialect,
    format: &'a Format,
    pub lines_read: u64,
    /// False after a lone carriage return.
    is_at_line_start: bool,
    /// See [`Row::position`].
    position: u64,
    /// The line being cut up, without its end.
    line: Vec<u8>,
    /// The line after it with its end, if that has been looked at.
    next_line: Vec<u8>,
    /// The bytes that the current row may still take.
    room: usize,
    unquoted: Vec<u8>,
}

impl<'a, R: BufRead> Rows<'a, R> {
    pub fn new(source: R, lines_before: u64, dialect: Dialect, format: &'a Format) -> Self {
        Self {
            source,
            dialect,
            format,
            lines_read: lines_before,
            is_at_line_start: true,
            position: lines_before,
            line: Vec::new(),
            next_line: Vec::new(),
            room: 0,
            unquoted: Vec::new(),
        }
    }

    /// Reads the next row that is neither blank nor named by `--comment`. After an error,
    /// `row.line` is where it started.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            row.clear();
            row.line = self.lines_read + u64::from(self.is_at_line_start);
            row.position = self.position + 1;
            self.room = MAX_ROW_LEN;
            if !self.read_line()? {
                return Ok(false);
            }
            if self.format.is_comment(&self.line) {
                continue;
            }
            row.comment = self.apparent_comment();
            match self.read_fields(row) {
                // A remark may quote as it likes.
                Err(_)
                    if row.comment.is_some_and(Comment::is_spaced)
                        && self.lines_read == row.line =>
                {
                    row.clear();
                    row.push_field(&self.line, false, true);
                }
                result => result?,
            }
            row.last_line = self.lines_read;
            if row.filled_width() > 0 {
                return Ok(true);
            }
        }
    }

    fn apparent_comment(&self) -> Option<Comment> {
        let delimiter = self.dialect.delimiter;
        let comment = Comment::in_line(delimiter.skip_padding(&self.line))?;
        let is_delimiter = delimiter.split(comment.marker.as_bytes()).1.is_some();
        (self.format.comments.is_empty() && (comment.is_spaced() || !is_delimiter))
            .then_some(comment)
    }

    fn peek_line(&mut self) -> Result<&[u8]> {
        let line_end = self.format.line_end();
        let other_end = if self.format.is_literal() {
            line_end
        } else {
            b'\r'
        };
        let mut is_whole = !self.next_line.is_empty();
        while !is_whole && self.next_line.len() <= MAX_ROW_LEN {
            let chunk = self.source.fill_buf()?;
            let end = memchr::memchr2(line_end, other_end, chunk);
            let len = end.map_or(chunk.len(), |end| end + 1);
            self.next_line.extend_from_slice(&chunk[..len]);
            self.source.consume(len);
            is_whole = end.is_some() || len == 0;
            // A carriage return right before a delimiter ends only its field.
            if end.is_some()
                && self.next_line.last() != Some(&line_end)
                && let Some(&next) = self.source.fill_buf()?.first()
            {
                is_whole = self.dialect.delimiter.split(&[next]).1.is_none();
            }
        }
        Ok(&self.next_line)
    }

    fn read_line(&mut self) -> Result<bool> {
        let len = self.peek_line()?.len();
        std::mem::swap(&mut self.line, &mut self.next_line);
        self.next_line.clear();
        if len > self.room && self.room < MAX_ROW_LEN {
            bail!(quote_error(format!(
                "a quote is not closed within the limit of {MAX_ROW_LEN} bytes for a row"
            )));
        }
        ensure!(
            len <= self.room,
            "a row is longer than the limit of {MAX_ROW_LEN} bytes (a term's is {MAX_TERM_LEN})"
        );
        if len > 0 {
            self.room -= len;
            self.position += 1;
            self.lines_read += u64::from(self.is_at_line_start);
            let end = self.line.pop_if(|last| self.format.ends_row(*last));
            self.is_at_line_start = end != Some(b'\r');
        }
        Ok(len > 0)
    }

    /// Whether this line and the next both have the usual tabs, so that no quote can join them.
    fn stands_alone(&mut self) -> Result<bool> {
        let Quoting::EvenTabs(tabs) = self.dialect.quoting else {
            return Ok(false);
        };
        if count_tabs(&self.line) != tabs {
            return Ok(false);
        }
        let format = self.format;
        let next = self.peek_line()?;
        let is_no_row = next.trim_ascii().is_empty()
            || format.is_comment(next)
            || Comment::in_line(next).is_some();
        Ok(is_no_row || count_tabs(next) == tabs)
    }

    fn read_fields(&mut self, row: &mut Row) -> Result<()> {
        let Dialect { delimiter, quoting } = self.dialect;
        let (trims, by_blanks) = (self.format.trims(), delimiter == Delimiter::BLANKS);
        let stands_alone = self.line.contains(&b'"') && self.stands_alone()?;
        let keeps_cr = self.format.is_literal();
        let mut rest = &self.line[..];
        loop {
            let unpadded = delimiter.skip_padding(rest);
            let is_quoted = unpadded.starts_with(b"\"");
            let is_stray = is_quoted && stands_alone && !is_enclosed(trim(delimiter.split(rest).0));
            row.has_quotes |= is_quoted;
            row.has_stray_quote |= is_stray;
            let (field, after);
            if is_quoted && !is_stray && quoting != Quoting::Off {
                let end = self.read_quoted(self.line.len() - unpadded.len() + 1)?;
                rest = &self.line[end..];
                (field, after) = split(rest, delimiter, keeps_cr);
                ensure!(
                    trim(field).is_empty(),
                    quote_error(format!(
                        "a quote closes on line {}, and text follows it",
                        self.lines_read
                    ))
                );
                let returns = self.unquoted.iter_mut().filter(|byte| **byte == b'\r');
                returns.for_each(|byte| *byte = b'\n');
                row.push_field(&self.unquoted, true, trims);
            } else {
                (field, after) = split(rest, delimiter, keeps_cr);
                if !(by_blanks && field.is_empty()) {
                    row.push_field(field, false, trims);
                }
            }
            let Some(after) = after else {
                return Ok(());
            };
            row.push_gap(&rest[field.len()..rest.len() - after.len()]);
            rest = after;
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
                    bail!(quote_error("a quote is never closed"));
                }
                position = 0;
            }
        }
    }
}

/// The first field of `text`, and what follows its delimiter.
fn split(text: &[u8], delimiter: Delimiter, keeps_cr: bool) -> (&[u8], Option<&[u8]>) {
    match delimiter.split(text) {
        ([field @ .., b'\r'], after) if !keeps_cr => (field, after),
        parts => parts,
    }
}
