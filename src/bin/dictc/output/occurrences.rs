//! A place in a text where a term occurs, as a record.

use std::io::Write;

use anyhow::{Result, ensure};
use dictc::{Occurrence, Value};

use super::json;
use super::records::{Printer, Record, Show};
use crate::escape::Quoted;

impl Printer<'_> {
    /// Prints `start<TAB>end<TAB>ID<TAB>term`, after the name of the `file` if there is one.
    pub fn occurrence(&mut self, file: Option<&[u8]>, found: Occurrence) -> Result<()> {
        let record = Record {
            id: Some(found.id),
            term: Some(found.term),
            ..Record::default()
        };
        if self.json {
            self.out.write_all(b"{")?;
            if let Some(file) = file {
                self.out.write_all(b"\"file\":")?;
                json::value(&mut self.out, Value::Text(file))?;
                self.out.write_all(b",")?;
            }
            write!(self.out, "\"start\":{},\"end\":{},", found.start, found.end)?;
            self.json_members(record)?;
            return Ok(self.out.write_all(b"}\n")?);
        }
        self.check_printable(found.id, found.term)?;
        self.check_values(found.id, found.term)?;
        if let Some(file) = file {
            ensure!(
                self.out.is_terminal || !file.contains(&b'\t') && !file.contains(&self.separator),
                "the name {} would add a field or a record; use --json",
                Quoted(file)
            );
            self.out.text(file)?;
            self.out.write_all(b"\t")?;
        }
        for offset in [found.start, found.end] {
            self.out.number(offset)?;
            self.out.write_all(b"\t")?;
        }
        self.record(record, Show::Both)
    }
}
