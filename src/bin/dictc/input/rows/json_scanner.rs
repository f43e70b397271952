//! Cutting a stream of JSON into values, one at a time.
//!
//! serde_json checks and decodes each. Left to read the stream itself, it would hold a string of
//! any length, and round a number before its column's type is known.

use std::io::BufRead;

use anyhow::{Result, anyhow, bail, ensure};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_bytes::ByteBuf;

use super::json_value::{Extent, Json, MAX_DEPTH, describe, mended};
use crate::escape::Quoted;
use crate::input::bytes::blanks::trim_start;
use crate::input::bytes::lookahead::Lookahead;
use crate::input::flags::Format;
use crate::input::text::comment::Comment;
use crate::input::text::tally::Tally;
use crate::input::text::{LINE_START_LEN, MAX_ROW_LEN, Sample, skip_comments};

pub struct Scanner<'a> {
    source: Lookahead<'a>,
    pub format: &'a Format,
    pub line: u64,
    is_at_line_start: bool,
    /// Whether a whole string has been passed, which little but JSON gets as far as.
    pub has_met_string: bool,
    /// Whether the last string had half a surrogate pair.
    pub was_mended: bool,
    pub comments: Tally,
    raw: Vec<u8>,
}

impl<'a> Scanner<'a> {
    pub fn new(source: Lookahead<'a>, lines_before: u64, format: &'a Format) -> Self {
        Self {
            source,
            format,
            line: lines_before + 1,
            is_at_line_start: true,
            has_met_string: false,
            was_mended: false,
            comments: Tally::default(),
            raw: Vec::new(),
        }
    }

    pub fn of_sample(sample: Sample<'a>) -> Self {
        Self::new(
            Lookahead::new(sample.bytes),
            sample.lines_before,
            sample.format,
        )
    }

    /// A scanner of the next bytes, which leaves this one where it is.
    pub fn ahead(&mut self) -> Scanner<'_> {
        Scanner::new(
            Lookahead::new(self.source.sample()),
            self.line - 1,
            self.format,
        )
    }

    /// The number of lines, once all are read.
    pub fn lines(&self) -> u64 {
        self.line - u64::from(self.is_at_line_start)
    }

    /// The next byte that is not white space or in a comment.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            if self.is_at_line_start {
                self.pass_comments()?;
            }
            let Some(&next) = self.source.fill_buf()?.first() else {
                return Ok(None);
            };
            self.is_at_line_start = next == b'\n';
            if !next.is_ascii_whitespace() {
                return Ok(Some(next));
            }
            self.line += u64::from(next == b'\n');
            self.source.consume(1);
        }
    }

    /// Passes the lines that `--comment` names, or else those that look like comments.
    fn pass_comments(&mut self) -> Result<()> {
        self.line += skip_comments(&mut self.source, self.format)?;
        while self.format.comments.is_empty()
            && let start = trim_start(self.source.peek(LINE_START_LEN))
            && Comment::in_line(start).is_some()
        {
            let end = memchr::memchr(b'\n', start).unwrap_or(start.len());
            self.comments.skip(self.line, &start[..end]);
            self.source.skip_until(b'\n')?;
            self.line += 1;
        }
        Ok(())
    }

    /// Consumes the next byte if it is `wanted`.
    pub fn take(&mut self, wanted: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(wanted);
        self.source.consume(usize::from(is_next));
        Ok(is_next)
    }

    pub fn expect(&mut self, wanted: u8) -> Result<()> {
        ensure!(
            self.take(wanted)?,
            "not valid JSON: expected '{}', found {}",
            char::from(wanted),
            describe(self.peek()?)
        );
        Ok(())
    }

    /// Reads an array, with `item` reading each thing in it.
    pub fn array(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.sequence(*b"[]", item)
    }

    /// Reads an object, with `member` reading the value of each key.
    pub fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, String) -> Result<()>,
    ) -> Result<()> {
        self.sequence(*b"{}", |scanner| {
            let key = scanner.key()?;
            member(scanner, key)
        })
    }

    /// Reads a key and its colon.
    pub fn key(&mut self) -> Result<String> {
        let first = self.peek()?;
        ensure!(
            first == Some(b'"'),
            "not valid JSON: expected a key, found {}",
            describe(first)
        );
        self.cut_value()?;
        let key = self.decode_string()?;
        self.expect(b':')?;
        Ok(key)
    }

    fn sequence(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(open)?;
        if self.take(close)? {
            return Ok(());
        }
        item(self)?;
        while self.take(b',')? {
            ensure!(
                self.peek()? != Some(close),
                "not valid JSON: found a comma before '{}'",
                char::from(close)
            );
            item(self)?;
        }
        self.expect(close)
    }

    pub fn value(&mut self) -> Result<Json> {
        let first = self.cut_value()?;
        if first == b'"' {
            let text = self.decode_string()?;
            return Ok(if self.was_mended {
                Json::Mended(text)
            } else {
                Json::String(text)
            });
        }
        self.check()?;
        Ok(match first {
            b'[' | b'{' => Json::Nested(first),
            b'n' => Json::Null,
            _ => Json::Bare(self.raw.clone()),
        })
    }

    pub fn skip_value(&mut self) -> Result<()> {
        self.cut_value()?;
        self.check()
    }

    fn check(&self) -> Result<()> {
        // Python writes these, though JSON has no such words.
        if matches!(&self.raw[..], b"NaN" | b"Infinity" | b"-Infinity") {
            return Ok(());
        }
        self.decode::<IgnoredAny>().map(drop)
    }

    fn decode_string(&mut self) -> Result<String> {
        let text = self.decode();
        self.was_mended = text.is_err();
        // Only strict decoding minds a lone surrogate, so every other fault stops at the check.
        text.or_else(|_| {
            self.check()?;
            Ok(mended(self.decode::<ByteBuf>()?.into_vec()))
        })
    }

    fn decode<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_slice(&self.raw).map_err(|error| {
            // Its place counts from the start of this value, and would mislead.
            let error = error.to_string();
            let reason = error.split(" at line ").next().unwrap_or_default();
            anyhow!("not valid JSON: {reason} in {}", Quoted(&self.raw))
        })
    }

    /// Moves the next value's text to `raw`, and returns its first byte.
    fn cut_value(&mut self) -> Result<u8> {
        let first = self.peek()?;
        let Some(first) = first.filter(|first| !b",:]}".contains(first)) else {
            bail!(
                "not valid JSON: expected a value, found {}",
                describe(first)
            );
        };
        self.raw.clear();
        let mut extent = Extent::default();
        loop {
            let chunk = self.source.fill_buf()?;
            let end = chunk.iter().position(|&byte| extent.ends_before(byte));
            let (len, is_last) = (
                end.unwrap_or(chunk.len()),
                end.is_some() || chunk.is_empty(),
            );
            self.raw.extend_from_slice(&chunk[..len]);
            self.source.consume(len);
            self.has_met_string |= extent.has_met_string;
            ensure!(
                extent.depth <= MAX_DEPTH,
                "JSON is nested past the limit of {MAX_DEPTH} levels"
            );
            ensure!(
                self.raw.len() <= MAX_ROW_LEN,
                "a JSON value is longer than the limit of {MAX_ROW_LEN} bytes"
            );
            if is_last {
                self.line += memchr::memchr_iter(b'\n', &self.raw).count() as u64;
                return Ok(first);
            }
        }
    }
}
