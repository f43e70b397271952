//! A file as lines of UTF-8, and the sample of them that guesses are made from.

pub mod comment;
pub mod encoding;
mod iscii;
pub mod line_ends;
pub mod tally;

use std::fmt;
use std::io::BufRead;
use std::path::Path;

use anyhow::{Context, Result};

use super::bytes::blanks::trim;
use super::bytes::lookahead::{Lookahead, SAMPLE_LEN};
use super::flags::Format;

/// The longest row, which may hold much besides its term.
pub const MAX_ROW_LEN: usize = 4 << 20;
/// The rows that guesses look at, if the sample has that many.
pub const SAMPLE_ROWS: usize = 1000;
/// Enough of a line for any indentation and the mark of a comment.
pub const LINE_START_LEN: usize = 1024;

/// What a file's name promises.
#[derive(Clone, Copy, PartialEq)]
pub enum Extension {
    Csv,
    Tsv,
    Json,
    JsonLines,
    Dic,
    Other,
}

impl Extension {
    pub fn of(path: &Path) -> Self {
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("csv") => Self::Csv,
            Some("tsv") => Self::Tsv,
            Some("json") => Self::Json,
            Some("jsonl" | "ndjson") => Self::JsonLines,
            Some("dic") => Self::Dic,
            _ => Self::Other,
        }
    }

    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::JsonLines)
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv)
    }
}

/// The decoded lines below those that `--skip` names.
pub struct Text<'a> {
    pub stream: Lookahead<'a>,
    pub format: &'a Format,
    /// The lines that `--skip` took.
    pub lines_before: u64,
    extension: Extension,
}

/// The start of a [`Text`].
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub bytes: &'a [u8],
    /// Whether the text goes on past the sample.
    pub is_cut: bool,
    pub format: &'a Format,
    pub lines_before: u64,
    pub extension: Extension,
}

impl<'a> Text<'a> {
    pub fn open(
        mut stream: Lookahead<'a>,
        extension: Extension,
        format: &'a Format,
    ) -> Result<Self> {
        let mut lines_before = 0;
        while lines_before < format.skip
            && stream
                .skip_until(format.line_end())
                .with_context(|| AtLine(lines_before + 1))?
                > 0
        {
            lines_before += 1;
        }
        // Guesses made from the part before a fault would hide the fault behind their own errors.
        let lines = memchr::memchr_iter(format.line_end(), stream.sample()).count() as u64;
        stream
            .check()
            .with_context(|| AtLine(lines_before + lines + 1))?;
        Ok(Self {
            stream,
            format,
            lines_before,
            extension,
        })
    }

    pub fn sample(&mut self) -> Sample<'_> {
        let bytes = self.stream.sample();
        Sample {
            bytes,
            is_cut: bytes.len() == SAMPLE_LEN,
            format: self.format,
            lines_before: self.lines_before,
            extension: self.extension,
        }
    }
}

impl<'a> Sample<'a> {
    /// The bytes without a last line that is cut off, unless it is the only one.
    pub fn whole_lines(self) -> &'a [u8] {
        match memchr::memrchr(self.format.line_end(), self.bytes) {
            Some(end) if self.is_cut => &self.bytes[..=end],
            _ => self.bytes,
        }
    }

    /// The lines that are neither blank nor named by `--comment`.
    pub fn lines(self) -> impl Iterator<Item = &'a [u8]> + Clone {
        let lines = self
            .whole_lines()
            .split(move |&byte| self.format.ends_row(byte));
        lines.filter(move |line| !trim(line).is_empty() && !self.format.is_comment(line))
    }
}

/// Passes the lines that `--comment` names, from the start of a line. Returns their number.
pub fn skip_comments(stream: &mut Lookahead, format: &Format) -> std::io::Result<u64> {
    let mut lines = 0;
    while !format.comments.is_empty()
        && format.is_comment(stream.peek(LINE_START_LEN))
        && stream.skip_until(format.line_end())? > 0
    {
        lines += 1;
    }
    Ok(lines)
}

/// The context of every error that has a line.
#[derive(Debug)]
pub struct AtLine(pub u64);

impl fmt::Display for AtLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.0)
    }
}
