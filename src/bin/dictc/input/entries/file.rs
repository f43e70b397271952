//! One file, from its decompressed bytes to its entries.

use std::path::Path;

use anyhow::{Result, ensure};

use super::sink::Entries;
use super::{fst_file, hunspell, json, list, table};
use crate::input::advice::{self, Finding};
use crate::input::bytes::compression::uncompressed_name;
use crate::input::bytes::container;
use crate::input::bytes::lookahead::Lookahead;
use crate::input::flags::{Format, Kind};
use crate::input::guess::kind::{self, Reader};
use crate::input::guess::{self, table::Plan};
use crate::input::rows::affix_file::Affixes;
use crate::input::text::encoding::{Charset, take_bom};
use crate::input::text::line_ends::PlainText;
use crate::input::text::{Extension, Text};

/// What is known about a file besides its bytes.
pub struct File {
    extension: Extension,
    affixes: Option<Affixes>,
}

impl File {
    pub fn at(path: &Path, format: &Format) -> Self {
        let path = uncompressed_name(path);
        let extension = Extension::of(&path);
        let may_be_hunspell = extension == Extension::Dic || format.kind == Some(Kind::Hunspell);
        Self {
            extension,
            affixes: may_be_hunspell.then(|| Affixes::beside(&path)).flatten(),
        }
    }

    /// Returns the number of lines. `on_choice` is told which reader a text gets.
    pub fn read(
        &self,
        bytes: &mut Lookahead,
        entries: &mut Entries,
        on_choice: impl FnOnce(&Reader),
    ) -> Result<u64> {
        let format = entries.format;
        if fst_file::is_fst(bytes) {
            return fst_file::read(bytes, format, entries);
        }
        container::refuse_other_formats(bytes)?;
        if format.verbatim {
            return self.read_text(Lookahead::new(bytes), entries, on_choice);
        }
        let mut decoded = self.charset(bytes, entries)?.decode(bytes);
        if format.null {
            return self.read_text(decoded, entries, on_choice);
        }
        let has_lf_lines = guess::encoding::has_lf_lines(decoded.sample());
        let mut plain = PlainText::new(decoded, has_lf_lines);
        let lines = self.read_text(Lookahead::new(&mut plain), entries, on_choice);
        if let Some(line) = plain.first_lone_cr() {
            let fact = format!("line {line} has a carriage return, which ends a term but no line");
            entries.note(Finding::new(fact).advise(advice::keep_carriage_return()));
        }
        lines
    }

    /// Consumes the byte-order mark, which beats every other sign of the encoding.
    fn charset(&self, bytes: &mut Lookahead, entries: &mut Entries) -> Result<Charset> {
        ensure!(
            !matches!(bytes.peek(4), b"\xff\xfe\0\0" | b"\0\0\xfe\xff"),
            "this is UTF-32; pipe it through `iconv -f UTF-32 -t UTF-8`"
        );
        if let Some(marked) = take_bom(bytes) {
            return Ok(Charset::Web(marked));
        }
        let declared = self.affixes.as_ref().and_then(|affixes| affixes.charset);
        let (charset, note) = guess::encoding::choose(bytes.sample(), declared, entries.format);
        entries.notes(note.map(Finding::new));
        Ok(charset)
    }

    fn read_text(
        &self,
        stream: Lookahead,
        entries: &mut Entries,
        on_choice: impl FnOnce(&Reader),
    ) -> Result<u64> {
        let mut text = Text::open(stream, self.extension, entries.format)?;
        question_literal_flags(text.sample().bytes, entries);
        let mut notes = Vec::new();
        let reader = kind::choose(text.sample(), self.affixes.is_some(), &mut notes);
        on_choice(&reader);
        entries.notes(notes.drain(..));
        match reader {
            Reader::List(pieces) => list::read(text, pieces, entries),
            Reader::Table => {
                let plan = Plan::new(text.sample(), &mut notes);
                entries.notes(notes);
                table::read(text, &plan?, entries)
            }
            Reader::Json(framing) => json::read(text, framing, entries),
            Reader::Hunspell => hunspell::read(text, self.affixes.as_ref(), entries),
        }
    }
}

/// Points out the signs of an ordinary text file, where the flags say to take it literally.
fn question_literal_flags(sample: &[u8], entries: &mut Entries) {
    let format = entries.format;
    let mut note = |fact| entries.note(Finding::new(fact));
    if format.verbatim && encoding_rs::Encoding::for_bom(sample).is_some() {
        note("starts with a byte-order mark, which --verbatim keeps as part of a term");
    }
    if format.verbatim && !format.null && sample.contains(&b'\r') {
        note("has carriage returns, which --verbatim keeps as part of the terms");
    }
    if format.null && !sample.contains(&0) && sample.contains(&b'\n') {
        note("has newlines but no NUL, so -0 reads it as a single term");
    }
}
