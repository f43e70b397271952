//! A term on each line, or in each word.

use std::io::BufRead;

use anyhow::{Context, Result, bail, ensure};
use dictc::MAX_TERM_LEN;

use super::sink::{Entries, too_long};
use crate::input::advice::{self, Finding};
use crate::input::bytes::blanks::{trim, trim_start};
use crate::input::bytes::lookahead::Lookahead;
use crate::input::flags::{Format, Split};
use crate::input::guess::list::Pieces;
use crate::input::rows::dialect::{is_enclosed, unquoted};
use crate::input::text::comment::Comment;
use crate::input::text::tally::Tally;
use crate::input::text::{AtLine, Text, skip_comments};

/// Returns the number of lines.
pub fn read(mut text: Text, pieces: Pieces, entries: &mut Entries) -> Result<u64> {
    entries.start_without_values()?;
    let mut list = List {
        entries,
        format: text.format,
        pieces,
        line: text.lines_before + 1,
        is_at_line_start: true,
        row: 0,
        first_row: None,
        first_quoted_line: None,
        has_empty_term: false,
        comments: Tally::default(),
    };
    list.read(&mut text.stream)
        .with_context(|| AtLine(list.line))?;
    list.entries.notes(list.comments.finding());
    if let Some(line) = list.first_quoted_line {
        let fact = format!("line {line} is in quotes, which were kept since other lines have none");
        list.entries
            .note(Finding::new(fact).advise(advice::unquote()));
    }
    Ok(list.line - u64::from(list.is_at_line_start))
}

struct List<'a, 'e> {
    entries: &'a mut Entries<'e>,
    format: &'a Format,
    pieces: Pieces,
    line: u64,
    is_at_line_start: bool,
    /// Counts like `line`, but lone carriage returns too.
    row: u64,
    /// The first row that held a term, and its line.
    first_row: Option<(u64, u64)>,
    first_quoted_line: Option<u64>,
    has_empty_term: bool,
    comments: Tally,
}

impl List<'_, '_> {
    fn read(&mut self, text: &mut Lookahead) -> Result<()> {
        let line_end = self.format.line_end();
        let [space, tab] = match self.pieces {
            Pieces::Lines | Pieces::QuotedLines => [line_end; 2],
            Pieces::Words | Pieces::WordsOfOneLine => *b" \t",
        };
        // The start of a term that the last chunk ended in.
        let mut unfinished = Vec::new();
        loop {
            if self.is_at_line_start {
                self.line += skip_comments(text, self.format)?;
            }
            let mut chunk = text.fill_buf()?;
            // The next line may be a comment.
            if !self.format.comments.is_empty()
                && let Some(end) = memchr::memchr(line_end, chunk)
            {
                chunk = &chunk[..=end];
            }
            let lone_cr = (!self.format.is_literal())
                .then(|| memchr::memchr(b'\r', chunk))
                .flatten();
            if let Some(end) = lone_cr {
                chunk = &chunk[..=end];
            }
            if chunk.is_empty() {
                return if unfinished.is_empty() {
                    Ok(())
                } else {
                    self.take(&unfinished)
                };
            }
            let mut start = 0;
            for end in memchr::memchr3_iter(line_end, space, tab, chunk).chain(lone_cr) {
                if unfinished.is_empty() {
                    self.take(&chunk[start..end])?;
                } else {
                    unfinished.extend_from_slice(&chunk[start..end]);
                    self.take(&unfinished)?;
                    unfinished.clear();
                }
                self.line += u64::from(chunk[end] == line_end);
                self.row += u64::from(self.format.ends_row(chunk[end]));
                start = end + 1;
            }
            unfinished.extend_from_slice(&chunk[start..]);
            self.bound(&mut unfinished)?;
            self.is_at_line_start = chunk.last() == Some(&line_end);
            let len = chunk.len();
            text.consume(len);
        }
    }

    /// Bounds the memory of an unfinished term: it is refused if too long, or else loses its padding.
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
        let term = if self.format.trims() {
            trim(piece)
        } else {
            piece
        };
        if term.len() > MAX_TERM_LEN {
            let has_words = term.contains(&b' ') && !self.format.null;
            let advice = has_words.then(|| advice::split(Split::Whitespace));
            bail!(Finding::new(too_long()).advise(advice));
        }
        Ok(term)
    }

    #[inline]
    fn take(&mut self, piece: &[u8]) -> Result<()> {
        let term = self.term_in(piece)?;
        if term.is_empty() && (self.pieces != Pieces::Lines || !self.format.is_literal()) {
            return Ok(());
        }
        let (first_row, first_line) = *self.first_row.get_or_insert((self.row, self.line));
        if self.format.header && self.row == first_row {
            return Ok(());
        }
        ensure!(
            self.pieces != Pieces::WordsOfOneLine || self.row == first_row,
            Finding::new(format!(
                "line {first_line} was split into words, since no term can pass the limit of \
                 {MAX_TERM_LEN} bytes, but it is not the only line"
            ))
            .advise([advice::split(Split::Whitespace)])
        );
        if self.pieces == Pieces::QuotedLines
            && let Some(inside) = unquoted(trim(term))
        {
            return match self.term_in(&inside)? {
                [] => Ok(()),
                term => self.entries.add_term(self.line, term),
            };
        }
        self.notice_oddities(term);
        self.entries.add_term(self.line, term)
    }

    #[inline]
    fn notice_oddities(&mut self, term: &[u8]) {
        let (format, line) = (self.format, self.line);
        if term.is_empty() && !std::mem::replace(&mut self.has_empty_term, true) {
            let fact = format!("line {line} is empty, and gives the empty term");
            self.entries.note(Finding::new(fact));
        }
        if format.is_literal() {
            return;
        }
        if Comment::in_line(term).is_some() && format.comments.is_empty() {
            self.comments.keep(line, term, self.entries.is_empty());
        }
        if is_enclosed(term)
            && self.pieces == Pieces::Lines
            && format.kind.is_none()
            && format.split.is_none()
        {
            self.first_quoted_line.get_or_insert(line);
        }
    }
}
