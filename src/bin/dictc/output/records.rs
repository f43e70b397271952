//! Terms and IDs as records of text or JSON.

use std::io::{self, Write};

use anyhow::{Result, bail};
use dictc::Value;

use super::{Stdout, json};
use crate::escape::Quoted;
use crate::reader::{Columns, Reader, no_columns};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Style {
    /// Append each stored value after a tab
    #[arg(long)]
    values: bool,

    /// Print JSON Lines; a term that is not UTF-8 comes as "hex" instead of "term"
    #[arg(long)]
    json: bool,

    /// Separate records with NUL instead of a newline, in and out
    #[arg(short = '0', long)]
    null: bool,
}

impl Style {
    pub fn separator(&self) -> u8 {
        if self.null { 0 } else { b'\n' }
    }
}

pub struct Printer<'a> {
    pub(super) out: Stdout,
    pub(super) json: bool,
    pub separator: u8,
    /// The columns to print, if values were asked for.
    columns: Option<Box<dyn Columns + 'a>>,
}

/// A term and its numbers. In the answer to a query that missed, only the query is known.
#[derive(Clone, Copy, Default)]
pub struct Record<'a> {
    pub id: Option<u64>,
    /// Present if the command deals in pointers.
    pub pointer: Option<Option<u64>>,
    pub term: Option<&'a [u8]>,
    /// The edits from a query. Only JSON shows it.
    pub distance: Option<u32>,
}

/// What a record shows as text. JSON always has everything.
#[derive(Clone, Copy, PartialEq)]
pub enum Show {
    Number,
    Term,
    Both,
}

impl<'a> Printer<'a> {
    pub fn new(style: &Style, dict: &'a dyn Reader) -> Self {
        Self::with_columns(style, || dict.columns())
    }

    pub fn without_columns(style: &Style) -> Self {
        Self::with_columns(style, || no_columns())
    }

    fn with_columns(style: &Style, columns: impl FnOnce() -> Box<dyn Columns + 'a>) -> Self {
        Self {
            out: Stdout::new(),
            json: style.json,
            separator: style.separator(),
            columns: style.values.then(columns),
        }
    }

    /// Fetches the values of the terms that will be printed next, where the dictionary is remote.
    pub fn prepare(&mut self, mut ids: impl Iterator<Item = u64>) -> Result<()> {
        (self.columns.as_mut()).map_or(Ok(()), |columns| columns.fetch(&mut ids))
    }

    /// Prints `ID<TAB>term`.
    pub fn entry(&mut self, id: u64, term: &[u8]) -> Result<()> {
        self.record(
            Record {
                id: Some(id),
                term: Some(term),
                ..Record::default()
            },
            Show::Both,
        )
    }

    pub fn record(&mut self, record: Record, show: Show) -> Result<()> {
        if self.json {
            return Ok(self.json_line(record)?);
        }
        if let (Some(id), Some(term)) = (record.id, record.term) {
            if show != Show::Number {
                self.check_printable(id, term)?;
            }
            self.check_values(id, term)?;
            if show != Show::Term {
                self.out.number(record.pointer.flatten().unwrap_or(id))?;
            }
            if show == Show::Both {
                self.out.write_all(b"\t")?;
            }
            if show != Show::Number {
                self.out.text(term)?;
            }
            if let Some(columns) = &self.columns {
                for value in (0..columns.len()).filter_map(|place| columns.get(place, id)) {
                    self.out.write_all(b"\t")?;
                    self.out.value(value)?;
                }
            }
        }
        Ok(self.out.write_all(&[self.separator])?)
    }

    /// Prints the record that stands for a miss, and the reason on standard error.
    pub fn miss(&mut self, query: Record, reason: &str) -> Result<()> {
        if self.json {
            self.json_line(query)?;
        } else {
            self.out.write_all(&[self.separator])?;
        }
        self.explain(reason)
    }

    /// Prints the reason for a miss on standard error, after the answers before it.
    pub fn explain(&mut self, reason: &str) -> Result<()> {
        if self.out.is_terminal {
            self.out.flush()?;
        }
        super::note(reason);
        Ok(())
    }

    pub fn count(&mut self, count: u64) -> io::Result<()> {
        self.out.number(count)?;
        self.out.write_all(b"\n")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub(super) fn check_printable(&self, id: u64, term: &[u8]) -> Result<()> {
        // A terminal gets the separator escaped.
        if self.out.is_terminal || memchr::memchr(self.separator, term).is_none() {
            return Ok(());
        }
        let (separator, advice) = match self.separator {
            0 => ("NUL", "use --json, or leave out -0"),
            _ => ("newline", "use -0 or --json"),
        };
        bail!(
            "term {id}, {}, holds a {separator} and would print as two records; {advice}",
            Quoted(term)
        )
    }

    pub(super) fn check_values(&self, id: u64, term: &[u8]) -> Result<()> {
        let Some(columns) = self.columns.as_ref().filter(|_| !self.out.is_terminal) else {
            return Ok(());
        };
        for place in 0..columns.len() {
            if !columns.is_number(place)
                && let Some(Value::Text(text)) = columns.get(place, id)
                && let Some(at) = memchr::memchr2(b'\t', self.separator, text)
            {
                let (byte, unit) = match text[at] {
                    b'\t' => ("tab", "fields"),
                    0 => ("NUL", "records"),
                    _ => ("newline", "records"),
                };
                bail!(
                    "the text in column {:?} of term {id}, {}, holds a {byte} and would print as \
                     two {unit}; use --json",
                    columns.name(place),
                    Quoted(term)
                );
            }
        }
        Ok(())
    }

    fn json_line(&mut self, record: Record) -> io::Result<()> {
        self.json_object(record)?;
        self.out.write_all(b"\n")
    }

    pub(super) fn json_object(&mut self, record: Record) -> io::Result<()> {
        self.out.write_all(b"{")?;
        self.json_members(record)?;
        self.out.write_all(b"}")
    }

    pub(super) fn json_members(&mut self, record: Record) -> io::Result<()> {
        let out = &mut self.out;
        out.write_all(b"\"id\":")?;
        json::number(out, record.id)?;
        if let Some(pointer) = record.pointer {
            out.write_all(b",\"pointer\":")?;
            json::number(out, pointer)?;
        }
        out.write_all(b",")?;
        match record.term {
            Some(term) => json::bytes_member(out, "term", term)?,
            None => out.write_all(b"\"term\":null")?,
        }
        if let Some(distance) = record.distance {
            write!(out, ",\"distance\":{distance}")?;
        }
        if let (Some(columns), Some(id), Some(_)) = (&self.columns, record.id, record.term) {
            out.write_all(b",\"values\":{")?;
            for place in 0..columns.len() {
                out.write_all(if place == 0 { b"" } else { b"," })?;
                json::string(out, columns.name(place))?;
                out.write_all(b":")?;
                match columns.get(place, id) {
                    Some(value) => json::value(out, value)?,
                    None => json::number(out, None)?,
                }
            }
            out.write_all(b"}")?;
        }
        Ok(())
    }
}
