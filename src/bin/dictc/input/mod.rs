//! Reading users' files as they saved them.
//!
//! [`Input::read`] takes a file through these layers. Each imports only from those listed before it.
//!
//! | Layer | Its job |
//! |---|---|
//! | [`bytes`] | undoes gzip and zstd, and refuses files that are no list |
//! | [`number`], [`flags`] | numbers as people write them; what the command line says |
//! | [`advice`] | words each piece of advice that the later layers may propose |
//! | [`text`] | decodes to UTF-8 and evens out line ends, unless `--verbatim` is given |
//! | [`rows`] | cuts text into rows and fields: tables, JSON and Hunspell |
//! | [`guess`] | settles from the *sample*, a file's first 256 KiB, what the flags leave open |
//! | [`entries`] | reads each row's term and values, and hands them to a [`Sink`] |
//! | [`trial`] | reads the sample again with the advised flags, so that only advice that works is given |
//!
//! The rule throughout: what a file marks is obeyed, what is guessed is reported in a note, and
//! what is ambiguous is an error that names the flag that settles it.

mod advice;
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
mod trial;

use std::io::Read;
use std::path::Path;

use anyhow::Result;

pub use bytes::compression::uncompressed_name;
pub use bytes::container::is_dictionary;
pub use entries::sink::Sink;
pub use flags::Format;

use advice::Advice;
use bytes::compression;
use bytes::lookahead::Lookahead;
use entries::file::File;
use entries::sink::Entries;
use trial::Trial;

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
        let mut bytes = compression::decompress(Lookahead::new(source))?;
        let file = File::at(path, format);
        let trial = Trial::new(&file, format, bytes.sample());
        let approves = |advice: &Advice| trial.approves(advice);
        let mut entries = Entries::new(format, self.lines, sink, &approves);
        let lines = file.read(&mut bytes, &mut entries, |_| {});
        self.lines += lines.map_err(|error| trial.explain(error))?;
        self.bytes += bytes.total_read();
        entries.finish()
    }
}
