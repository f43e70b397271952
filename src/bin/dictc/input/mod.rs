//! Reading users' files as they saved them.
//!
//! A file streams through these stages, each of which settles its question from the first bytes:
//!
//! ```text
//! container    gzip or zstd? an fst file (fst_file), or something that is no list at all?
//! encoding     which one? Yields UTF-8                   \ skipped by
//! plain_text   CRLF and CR become LF, NUL is refused     / --verbatim
//! list, table  lines, words, or rows, whose delimiter `guess` finds, and `header` their names
//! ```
//!
//! The rule throughout: what a file marks is obeyed, what is guessed is reported in a note, and
//! what is ambiguous is an error that names the flag that settles it.

mod container;
mod encoding;
mod format;
mod fst_file;
mod list;
mod lookahead;
mod number;
mod plain_text;
pub mod queries;
mod table;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use dictc::MAX_TERM_LEN;
use encoding_rs::Encoding;

pub use container::{is_dictionary, uncompressed_name};
pub use format::Format;

use fst_file::FstFile;
use lookahead::Lookahead;
use plain_text::PlainText;

/// Takes what a file holds.
pub trait Sink {
    /// Takes a term of at most [`MAX_TERM_LEN`] bytes, with a value for each column.
    fn term(&mut self, term: &[u8], values: &[u64]) -> Result<()>;

    /// Takes a remark on how the file was understood.
    fn note(&mut self, note: String);
}

/// A file of terms, ready to be read.
pub struct Input<'a> {
    format: &'a Format,
    content: Content<'a>,
}

enum Content<'a> {
    Text(Lookahead<'a>, Option<table::shape::Extension>),
    Fst(FstFile),
}

impl<'a> Input<'a> {
    /// Finds out what `source` holds. Of `name`, only the extension matters.
    pub fn open(source: impl Read + 'a, name: &Path, format: &'a Format) -> Result<Self> {
        let mut bytes = container::decompress(Lookahead::new(source))?;
        let content = if fst_file::is_fst(&mut bytes) {
            Content::Fst(FstFile::load(bytes, format)?)
        } else {
            container::refuse_other_formats(&mut bytes)?;
            Content::Text(bytes, table::shape::Extension::of(&uncompressed_name(name)))
        };
        Ok(Self { format, content })
    }

    /// The names of the values that come with each term.
    pub fn columns(&self) -> Vec<String> {
        match &self.content {
            Content::Text(..) => self.format.value_names(),
            Content::Fst(file) => file.columns(),
        }
    }

    /// Hands over the terms in the file's order. Returns its length once decompressed.
    pub fn read(self, sink: &mut impl Sink) -> Result<u64> {
        let (mut bytes, extension) = match self.content {
            Content::Text(bytes, extension) => (bytes, extension),
            Content::Fst(file) => return file.read(sink),
        };
        if self.format.verbatim {
            read_text(&mut bytes, extension, self.format, sink)?;
        } else {
            let decoded = encoding::decode(&mut bytes, self.format, sink)?;
            let mut text = if self.format.null {
                Lookahead::new(decoded)
            } else {
                Lookahead::new(PlainText::new(decoded))
            };
            read_text(&mut text, extension, self.format, sink)?;
        }
        Ok(bytes.total_read())
    }
}

fn read_text(
    text: &mut Lookahead,
    extension: Option<table::shape::Extension>,
    format: &Format,
    sink: &mut impl Sink,
) -> Result<()> {
    // Guesses made from the part before a fault would hide the fault behind their own errors.
    let lines = memchr::memchr_iter(format.line_end(), text.sample()).count();
    text.check().with_context(|| at_line(lines as u64 + 1))?;

    question_literal_flags(text.sample(), format, sink);

    let named_table = extension.is_some() && format.split.is_none() && !format.verbatim;
    if named_table || format.asks_for_table() {
        table::read(text, extension, format, sink)
    } else {
        list::read(text, format, sink)
    }
}

/// Points out the signs of an ordinary text file, where the flags say to take it literally.
fn question_literal_flags(sample: &[u8], format: &Format, sink: &mut impl Sink) {
    if format.verbatim && Encoding::for_bom(sample).is_some() {
        sink.note("starts with a byte-order mark, which --verbatim keeps as part of a term".into());
    }
    if format.verbatim && !format.null && sample.contains(&b'\r') {
        sink.note("has carriage returns, which --verbatim keeps as part of the terms".into());
    }
    if format.null && !sample.contains(&0) && sample.contains(&b'\n') {
        sink.note("has newlines but no NUL, so -0 reads it as a single term".into());
    }
}

fn at_line(line: u64) -> String {
    format!("line {line}")
}

fn too_long() -> String {
    format!("a term is longer than the limit of {MAX_TERM_LEN} bytes")
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Drops leading blanks, and the byte-order mark that joining files leaves at a line's start.
fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] = text {
        text = rest;
    }
    text
}

fn trim(text: &[u8]) -> &[u8] {
    let text = trim_start(text);
    &text[..text.len() - text.iter().rev().take_while(|byte| is_blank(byte)).count()]
}
