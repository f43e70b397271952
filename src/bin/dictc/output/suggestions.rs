//! A word's suggestions: a record for each, or one line of JSON for them all.

use std::io::Write;

use anyhow::{Result, ensure};
use dictc::Suggestion;

use super::json;
use super::records::{Printer, Record, Show};
use crate::escape::Quoted;

impl<'a> From<&'a Suggestion> for Record<'a> {
    fn from(suggestion: &'a Suggestion) -> Self {
        Record {
            id: Some(suggestion.id),
            term: Some(&suggestion.term),
            distance: Some(suggestion.distance),
            ..Record::default()
        }
    }
}

impl Printer<'_> {
    pub fn suggestions(&mut self, word: &[u8], best: &[Suggestion]) -> Result<()> {
        if self.json {
            return self.json_suggestions(word, best);
        }
        let splits = word.contains(&b'\t') || word.contains(&self.separator);
        for suggestion in best {
            ensure!(
                !splits || self.out.is_terminal,
                "the word {} would add a field or a record; use --json",
                Quoted(word)
            );
            self.check_printable(suggestion.id, &suggestion.term)?;
            self.check_values(suggestion.id, &suggestion.term)?;
            self.out.text(word)?;
            write!(self.out, "\t{}\t", suggestion.distance)?;
            self.record(suggestion.into(), Show::Both)?;
        }
        Ok(())
    }

    fn json_suggestions(&mut self, word: &[u8], best: &[Suggestion]) -> Result<()> {
        self.out.write_all(b"{")?;
        json::bytes_member(&mut self.out, "query", word)?;
        self.out.write_all(b",\"suggestions\":[")?;
        for (index, suggestion) in best.iter().enumerate() {
            self.out.write_all(if index == 0 { b"" } else { b"," })?;
            self.json_object(suggestion.into())?;
        }
        Ok(self.out.write_all(b"]}\n")?)
    }
}
