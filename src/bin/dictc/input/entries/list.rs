//! A term on each line, or in each word.

use std::io::BufRead;

use anyhow::{Context, Result, bail, ensure};
use dictc::MAX_TERM_LEN;

use super::sink::{Entries, too_long};
use crate::input::bytes::blanks::{trim, trim_start};
use crate::input::bytes::lookahead::Lookahead;
use crate::input::flags::Format;
use crate::input::guess::list::Pieces;
use crate::input::text::comment::{Comment, Tally};
use crate::input::text::{Text, at_line, skip_comments};

/// Returns the number of lines.
pub fn read(mut text: Text, pieces: Pieces, entries: &mut Entries) -> Result<u64> {
    entries.start_without_values()?;
    let mut list = List {
        entries,
        format: text.format,
        pieces,
        line: text.lines_before + 1,
        is_at_line_start: true,
        first_line: None,
        has_empty_term: false,
        comments: Tally::default(),
    };
    list.read(&mut text.stream)
        .with_context(|| at_line(list.line))?;
    list.entries.notes(list.comments.note());
    Ok(list.line - u64::from(list.is_at_line_start))
}

struct List<'a, 'e> {
    entries: &'a mut Entries<'e>,
    format: &'a Format,
    pieces: Pieces,
    line: u64,
    is_at_line_start: bool,
    /// The first line that held a term.
    first_line: Option<u64>,
    has_empty_term: bool,
    comments: Tally,
}

impl List<'_, '_> {
    fn read(&mut self, text: &mut Lookahead) -> Result<()> {
        let line_end = self.format.line_end();
        let [space, tab] = match self.pieces {
            Pieces::Lines => [line_end; 2],
            _ => *b" \t",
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
            if chunk.is_empty() {
                return if unfinished.is_empty() {
                    Ok(())
                } else {
                    self.take(&unfinished)
                };
            }
            let mut start = 0;
            for end in memchr::memchr3_iter(line_end, space, tab, chunk) {
                if unfinished.is_empty() {
                    self.take(&chunk[start..end])?;
                } else {
                    unfinished.extend_from_slice(&chunk[start..end]);
                    self.take(&unfinished)?;
                    unfinished.clear();
                }
                self.line += u64::from(chunk[end] == line_end);
                start = end + 1;
            }
            unfinished.extend_from_slice(&chunk[start..]);
            self.bound(&mut unfinished)?;
            self.is_at_line_start = chunk.last() == Some(&line_end);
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
        let term = if self.format.trims() {
            trim(piece)
        } else {
            piece
        };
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
        if term.is_empty() && (self.pieces != Pieces::Lines || !self.format.is_literal()) {
            return Ok(());
        }
        let first_line = *self.first_line.get_or_insert(self.line);
        if self.format.header && self.line == first_line {
            return Ok(());
        }
        ensure!(
            self.pieces != Pieces::WordsOfOneLine || self.line == first_line,
            "line {first_line} was split into words, since no term can pass the limit of \
             {MAX_TERM_LEN} bytes, but it is not the only line; --split whitespace splits them all"
        );
        if term.is_empty() && !std::mem::replace(&mut self.has_empty_term, true) {
            self.entries.note(format!(
                "line {} is empty, and gives the empty term",
                self.line
            ));
        }
        if let Some(comment) = Comment::in_line(term)
            && self.format.comments.is_empty()
            && !self.format.is_literal()
        {
            self.comments.keep(self.line, comment);
        }
        self.entries.add_term(self.line, term)
    }
}
