//! Finding text in files as they stream by.
//!
//! Each file is decoded into a window of UTF-8, so one search serves every encoding. The window's
//! whole lines are searched at once, and lines and columns are counted only up to each match.

mod pattern;

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use memchr::{memchr, memchr_iter, memrchr};

use super::{Entry, EntryKind, encoding};
use crate::error::Result;
pub use pattern::Pattern;

/// The bytes decoded at a time, few enough to stay in the cache.
const CHUNK_LEN: usize = 1 << 17;
/// A line longer than this is searched in parts...
const MAX_WINDOW_LEN: usize = 8 << 20;
/// ...which overlap by this much, so only a longer match can be missed.
const OVERLAP: usize = 1 << 20;
/// Of a line longer than this, only the surroundings of a match are shown.
const MAX_SHOWN_LEN: usize = 1 << 16;
const SURROUNDINGS: usize = 100;

/// One occurrence of a [`Pattern`].
#[derive(Clone, Copy, Debug)]
pub struct Match<'a> {
    path: &'a Path,
    line: u64,
    column: u64,
    text: &'a str,
}

impl<'a> Match<'a> {
    /// The file's name in the archive.
    pub fn path(&self) -> &'a Path {
        self.path
    }

    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column where the match starts, in characters from 1.
    pub fn column(&self) -> u64 {
        self.column
    }

    /// The line, without its end. Of one above 64 KiB, the match and about 100 bytes on each side.
    pub fn text(&self) -> &'a str {
        self.text
    }
}

/// Searches one file after another with the same buffers.
pub(super) struct Searcher<'p> {
    pattern: &'p Pattern,
    chunk: Vec<u8>,
    window: String,
}

impl<'p> Searcher<'p> {
    pub(super) fn new(pattern: &'p Pattern) -> Self {
        let (chunk, window) = (Vec::with_capacity(CHUNK_LEN), String::new());
        Self {
            pattern,
            chunk,
            window,
        }
    }

    pub(super) fn search(
        &mut self,
        entry: &mut Entry,
        visit: &mut impl FnMut(&Match) -> Result<()>,
    ) -> Result<()> {
        if *entry.kind() != EntryKind::File {
            return Ok(());
        }
        let Self {
            pattern,
            chunk,
            window,
        } = self;
        let (mut decoder, mut tracker) = (None, LineTracker::default());
        loop {
            chunk.clear();
            let is_last = entry.take(CHUNK_LEN as u64).read_to_end(chunk)? < CHUNK_LEN;
            let sample = &chunk[..chunk.len().min(encoding::SAMPLE_LEN)];
            let decoder = decoder.get_or_insert_with(|| encoding::guess(sample).new_decoder());
            let old_len = window.len();
            append(window, decoder, chunk, is_last);

            // The window is searched up to `end`, for matches that start before `done`.
            let (end, mut done) = match memrchr(b'\n', &window.as_bytes()[old_len..]) {
                _ if is_last => (window.len(), window.len()),
                Some(newline) => (old_len + newline + 1, old_len + newline + 1),
                None if window.len() < MAX_WINDOW_LEN => continue,
                None => (window.len(), char_start(window, window.len() - OVERLAP)),
            };
            let (text, limit) = (&window[..end], done);
            for found in pattern
                .find_all(text)
                .take_while(|found| found.start < limit)
            {
                done = done.max(found.end);
                tracker.advance(text, found.start);
                visit(&Match {
                    path: entry.path(),
                    line: tracker.lines + 1,
                    column: tracker.characters + 1,
                    text: tracker.shown(text, found),
                })?;
            }
            if is_last {
                window.clear();
                return Ok(());
            }
            tracker.leave(text, done);
            window.drain(..done);
        }
    }
}

fn append(window: &mut String, decoder: &mut encoding_rs::Decoder, bytes: &[u8], is_last: bool) {
    let room = decoder
        .max_utf8_buffer_length(bytes.len())
        .expect("a chunk is small");
    // The decoder touches every page of spare capacity, which a long line leaves much of.
    let mut text = String::with_capacity(room);
    let (_, read, _) = decoder.decode_to_string(bytes, &mut text, is_last);
    debug_assert_eq!(read, bytes.len());
    window.push_str(&text);
}

/// The start of the character that holds byte `at`, or the end of `text`.
fn char_start(text: &str, at: usize) -> usize {
    (0..=at.min(text.len()))
        .rfind(|&at| text.is_char_boundary(at))
        .unwrap_or(0)
}

/// The line and column of a position in the window. It only moves forward, so no text is counted
/// twice.
#[derive(Default)]
struct LineTracker {
    offset: usize,
    /// The lines before it in the file, and the characters before it in its line.
    lines: u64,
    characters: u64,
    /// Where its line starts in the window, and ends if that has been looked up.
    line_start: usize,
    line_end: Option<usize>,
    /// Whether its line started in an earlier window.
    is_continued: bool,
}

impl LineTracker {
    fn advance(&mut self, text: &str, to: usize) {
        let passed = &text.as_bytes()[self.offset..to];
        if let Some(newline) = memrchr(b'\n', passed) {
            let line_start = self.offset + newline + 1;
            *self = Self {
                offset: line_start,
                lines: self.lines + memchr_iter(b'\n', passed).count() as u64,
                line_start,
                ..Self::default()
            };
        }
        self.characters += text[self.offset..to].chars().count() as u64;
        self.offset = to;
    }

    /// Moves to `to`, which becomes the start of the window.
    fn leave(&mut self, text: &str, to: usize) {
        self.advance(text, to);
        (self.offset, self.line_start, self.line_end) = (0, 0, None);
        self.is_continued = self.characters > 0;
    }

    /// What to show for a match that starts here.
    fn shown<'t>(&mut self, text: &'t str, found: Range<usize>) -> &'t str {
        let (mut start, mut end) = (
            self.line_start,
            *self.line_end.get_or_insert_with(|| {
                let rest = &text.as_bytes()[found.start..];
                found.start + memchr(b'\n', rest).unwrap_or(rest.len())
            }),
        );
        if self.is_continued || end - start > MAX_SHOWN_LEN {
            start = start.max(char_start(text, found.start.saturating_sub(SURROUNDINGS)));
            end = end.min(char_start(text, found.end + SURROUNDINGS));
        }
        text[start..end]
            .strip_suffix('\r')
            .unwrap_or(&text[start..end])
    }
}
