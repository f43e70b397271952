//! A term on each line, or in each word.

use std::io::BufRead;

use anyhow::{Context, Result, bail, ensure};
use dictc::MAX_TERM_LEN;

use super::format::Split;
use super::lookahead::Lookahead;
use super::{Format, Sink, at_line, table::guess, too_long, trim, trim_start};

pub fn read(text: &mut Lookahead, format: &Format, sink: &mut impl Sink) -> Result<()> {
    let sample = text.sample();
    let is_one_line = format.split.is_none() && !format.is_literal() && is_one_line(sample);
    if is_one_line {
        sink.note("split its single line into words; --split lines keeps it whole".into());
    }
    if format.split.is_none()
        && let Some(description) = guess::resemblance_to_table(sample, format)
    {
        sink.note(format!(
            "this looks like {description}, but was not read as one; --column N picks a column"
        ));
    }

    let by_words = is_one_line || format.split == Some(Split::Whitespace);
    let mut list = List {
        sink,
        line_end: format.line_end(),
        by_words,
        is_literal: format.is_literal(),
        is_one_line,
        skips_header: format.header,
        line: 1,
        first_line: None,
        has_empty_term: false,
    };
    list.read(text).with_context(|| at_line(list.line))
}

/// Whether the sample is a single line with a space between words, blank lines aside.
fn is_one_line(sample: &[u8]) -> bool {
    let lines = sample.split(|&byte| byte == b'\n').map(trim);
    let mut lines = lines.filter(|line| !line.is_empty());
    lines.next().is_some_and(|line| line.contains(&b' ')) && lines.next().is_none()
}

struct List<'a, S> {
    sink: &'a mut S,
    line_end: u8,
    by_words: bool,
    is_literal: bool,
    /// The words were split on the guess that no other line follows.
    is_one_line: bool,
    skips_header: bool,
    line: u64,
    /// The first line that held a term.
    first_line: Option<u64>,
    has_empty_term: bool,
}

impl<S: Sink> List<'_, S> {
    fn read(&mut self, text: &mut impl BufRead) -> Result<()> {
        let [space, tab] = if self.by_words {
            *b" \t"
        } else {
            [self.line_end; 2]
        };
        // The start of a term that the last chunk ended in.
        let mut unfinished = Vec::new();
        loop {
            let chunk = text.fill_buf()?;
            if chunk.is_empty() {
                return if unfinished.is_empty() {
                    Ok(())
                } else {
                    self.take(&unfinished)
                };
            }
            let mut start = 0;
            for end in memchr::memchr3_iter(self.line_end, space, tab, chunk) {
                if unfinished.is_empty() {
                    self.take(&chunk[start..end])?;
                } else {
                    unfinished.extend_from_slice(&chunk[start..end]);
                    self.take(&unfinished)?;
                    unfinished.clear();
                }
                self.line += u64::from(chunk[end] == self.line_end);
                start = end + 1;
            }
            unfinished.extend_from_slice(&chunk[start..]);
            self.bound(&mut unfinished)?;
            let len = chunk.len();
            text.consume(len);
        }
    }

    /// Keeps an unfinished term short, by refusing it or by forgetting blanks that cannot matter.
    fn bound(&self, unfinished: &mut Vec<u8>) -> Result<()> {
        if unfinished.len() > 2 * MAX_TERM_LEN {
            self.term_in(unfinished)?;
            let leading = unfinished.len() - trim_start(unfinished).len();
            unfinished.drain(..leading);
            // Any more text after this many bytes is past the limit either way.
            unfinished.truncate(MAX_TERM_LEN);
        }
        Ok(())
    }

    #[inline]
    fn term_in<'t>(&self, piece: &'t [u8]) -> Result<&'t [u8]> {
        let term = if self.is_literal { piece } else { trim(piece) };
        if term.len() > MAX_TERM_LEN {
            let advice = "; if the line is a list of words, use --split whitespace";
            bail!(
                "{}{}",
                too_long(),
                if term.contains(&b' ') { advice } else { "" }
            );
        }
        Ok(term)
    }

    #[inline]
    fn take(&mut self, piece: &[u8]) -> Result<()> {
        let term = self.term_in(piece)?;
        if term.is_empty() && (self.by_words || !self.is_literal) {
            return Ok(());
        }
        let first_line = *self.first_line.get_or_insert(self.line);
        if self.skips_header && self.line == first_line {
            return Ok(());
        }
        ensure!(
            !self.is_one_line || self.line == first_line,
            "line {first_line} was split into words, since no term can pass the limit of \
             {MAX_TERM_LEN} bytes, but it is not the only line; --split whitespace splits them all"
        );
        if term.is_empty() && !std::mem::replace(&mut self.has_empty_term, true) {
            self.sink.note(format!(
                "line {} is empty, and gives the empty term",
                self.line
            ));
        }
        self.sink.term(term, &[])
    }
}
