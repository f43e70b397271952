//! Reading users' files as they saved them.
//!
//! [`Input::read`] takes a file through these layers. Each imports only from those listed before it.
//!
//! | Layer | Its job |
//! |---|---|
//! | [`bytes`] | undoes gzip and zstd, and refuses files that are no list |
//! | [`number`], [`flags`] | numbers as people write them; what the command line says |
//! | [`text`] | decodes to UTF-8 and evens out line ends, unless `--verbatim` is given |
//! | [`rows`] | cuts text into rows and fields: tables, JSON and Hunspell |
//! | [`guess`] | settles from the *sample*, a file's first 256 KiB, what the flags leave open |
//! | [`entries`] | reads each row's term and values, and hands them to a [`Sink`] |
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

use anyhow::{Result, ensure};

pub use bytes::compression::uncompressed_name;
pub use bytes::container::is_dictionary;
pub use entries::sink::Sink;
pub use flags::Format;

use bytes::lookahead::Lookahead;
use bytes::{compression, container};
use entries::sink::Entries;
use entries::{fst_file, hunspell, json, list, table};
use guess::kind::{self, Reader};
use guess::table::Plan;
use rows::affix_file;
use text::Text;
use text::encoding::{Decoded, take_bom};
use text::line_ends::PlainText;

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
        ensure!(
            !matches!(bytes.peek(4), b"\xff\xfe\0\0" | b"\0\0\xfe\xff"),
            "this is UTF-32; pipe it through `iconv -f UTF-32 -t UTF-8`"
        );
        let declared = affix_file::declared_encoding(path);
        let (encoding, note) = match take_bom(bytes) {
            Some(marked) => (marked, None),
            None => guess::encoding::choose(bytes.sample(), declared, format),
        };
        entries.notes(note);
        let decoded = Decoded::new(bytes, encoding);
        if format.null {
            Lookahead::new(decoded)
        } else {
            Lookahead::new(PlainText::new(decoded))
        }
    };
    let mut text = Text::open(stream, path, format)?;
    question_literal_flags(text.sample().bytes, format, entries);
    let mut notes = Vec::new();
    let reader = kind::choose(text.sample(), &mut notes);
    entries.notes(notes.drain(..));
    match reader {
        Reader::List(pieces) => list::read(text, pieces, entries),
        Reader::Table => {
            let plan = Plan::new(text.sample(), &mut notes);
            entries.notes(notes);
            table::read(text, &plan?, entries)
        }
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
