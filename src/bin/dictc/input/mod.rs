//! Reading users' files as they saved them.
//!
//! A file streams through these stages, each of which settles its question from the first bytes:
//!
//! ```text
//! compression  gzip or zstd?
//! container    an fst file (fst_file), or something that is no list at all?
//! encoding     which one? Yields UTF-8                   \ skipped by
//! plain_text   CRLF and CR become LF, NUL is refused     / --verbatim
//! kind         a list, a table, JSON or Hunspell? Each has its reader
//! entries      takes every reader's rows, and gives their cells a type
//! ```
//!
//! The rule throughout: what a file marks is obeyed, what is guessed is reported in a note, and
//! what is ambiguous is an error that names the flag that settles it.

mod bytes;
mod entries;
mod flags;
mod guess;
mod number;
pub mod queries;
mod rows;
#[cfg(test)]
mod tests;
mod text;

use std::io::Read;
use std::path::Path;

use anyhow::Result;

pub use bytes::compression::uncompressed_name;
pub use bytes::container::is_dictionary;
pub use entries::sink::Sink;
pub use flags::Format;

use bytes::lookahead::Lookahead;
use bytes::{compression, container};
use entries::sink::Entries;
use entries::{fst_file, hunspell, json, list, table};
use guess::kind::{self, Reader};
use text::line_ends::PlainText;
use text::{Text, encoding};

/// Reads files one after the other, as the same flags say.
pub struct Input<'a> {
    format: &'a Format,
    bytes: u64,
    lines: u64,
}

impl<'a> Input<'a> {
    pub fn new(format: &'a Format) -> Self {
        Self {
            format,
            bytes: 0,
            lines: 0,
        }
    }

    /// The length of the files so far, once decompressed.
    pub fn bytes_read(&self) -> u64 {
        self.bytes
    }

    /// Hands over the terms of `source`, the file at `path`, in its order.
    pub fn read(&mut self, source: impl Read, path: &Path, sink: &mut dyn Sink) -> Result<()> {
        let format = self.format;
        format.check()?;
        let mut entries = Entries::new(format, self.lines, sink);
        let mut bytes = compression::decompress(Lookahead::new(source))?;
        self.lines += if fst_file::is_fst(&mut bytes) {
            fst_file::read(&mut bytes, format, &mut entries)?
        } else {
            container::refuse_other_formats(&mut bytes)?;
            read_text(&mut bytes, &uncompressed_name(path), format, &mut entries)?
        };
        self.bytes += bytes.total_read();
        entries.finish()
    }
}

/// Returns the number of lines.
fn read_text(
    bytes: &mut Lookahead,
    path: &Path,
    format: &Format,
    entries: &mut Entries,
) -> Result<u64> {
    let stream = if format.verbatim {
        Lookahead::new(bytes)
    } else {
        let declared = hunspell::declared_encoding(path);
        let decoded = encoding::decode(bytes, declared, format, entries)?;
        if format.null {
            Lookahead::new(decoded)
        } else {
            Lookahead::new(PlainText::new(decoded))
        }
    };
    let mut text = Text::open(stream, path, format)?;
    question_literal_flags(text.sample().bytes, format, entries);
    match kind::choose(text.sample(), entries) {
        Reader::List => list::read(text, entries),
        Reader::WholeLines => list::read_whole_lines(text, entries),
        Reader::Table => table::read(text, entries),
        Reader::Json(framing) => json::read(text, framing, entries),
        Reader::Hunspell => hunspell::read(text, entries),
    }
}

/// Points out the signs of an ordinary text file, where the flags say to take it literally.
fn question_literal_flags(sample: &[u8], format: &Format, entries: &mut Entries) {
    if format.verbatim && encoding_rs::Encoding::for_bom(sample).is_some() {
        entries.note("starts with a byte-order mark, which --verbatim keeps as part of a term");
    }
    if format.verbatim && !format.null && sample.contains(&b'\r') {
        entries.note("has carriage returns, which --verbatim keeps as part of the terms");
    }
    if format.null && !sample.contains(&0) && sample.contains(&b'\n') {
        entries.note("has newlines but no NUL, so -0 reads it as a single term");
    }
}
