//! Where every reader puts its rows.

use anyhow::{Result, ensure};
use dictc::{MAX_TERM_LEN, Value, ValueType};

use super::values::ValueReader;
use crate::input::advice::{Advice, Finding};
use crate::input::flags::Format;
use crate::input::flags::columns::{Column, ValueColumn};
use crate::input::rows::cell::Cell;

/// Takes what a file holds.
pub trait Sink {
    /// Takes the names and types of the values, once for each file and before its terms.
    fn columns(&mut self, columns: Vec<(String, ValueType)>) -> Result<()>;

    /// Takes a term of at most [`MAX_TERM_LEN`] bytes, with a value for each column.
    fn term(&mut self, term: &[u8], values: &[Value]) -> Result<()>;

    /// Takes a remark on how the file was understood.
    fn note(&mut self, note: String);
}

/// Checks one file's terms, reads their cells, and passes both on.
pub struct Entries<'a> {
    pub format: &'a Format,
    sink: &'a mut dyn Sink,
    /// Whether a note may give a piece of advice.
    approves: &'a dyn Fn(&Advice) -> bool,
    /// The lines of the files before this one.
    lines_before: u64,
    readers: Vec<ValueReader<'a>>,
    /// For each reader, whether any row has reached its column.
    is_reached: Vec<bool>,
    len: u64,
    /// The sum of the first column of values so far, by which a row of totals is recognised.
    sum: u128,
    totals_line: Option<u64>,
}

impl<'a> Entries<'a> {
    pub fn new(
        format: &'a Format,
        lines_before: u64,
        sink: &'a mut dyn Sink,
        approves: &'a dyn Fn(&Advice) -> bool,
    ) -> Self {
        Self {
            format,
            sink,
            approves,
            lines_before,
            readers: Vec::new(),
            is_reached: Vec::new(),
            len: 0,
            sum: 0,
            totals_line: None,
        }
    }

    /// Announces the values that each row will have. `first_cells(n)` gives the sample's cells for
    /// the nth value.
    pub fn start<'c, C: Iterator<Item = Cell<'c>>>(
        &mut self,
        values: &[ValueColumn],
        first_cells: impl Fn(usize) -> C,
    ) -> Result<()> {
        let reader = |(place, value)| ValueReader::new(value, self.format, first_cells(place));
        self.readers = values.iter().enumerate().map(reader).collect();
        self.notes(Vec::from_iter(
            self.readers.iter().filter_map(ValueReader::finding),
        ));
        self.is_reached = vec![false; values.len()];
        let columns = values
            .iter()
            .map(|value| (value.name.clone(), value.value_type));
        let line_numbers = self
            .format
            .line_numbers
            .clone()
            .map(|name| (name, ValueType::Uint));
        self.sink.columns(columns.chain(line_numbers).collect())
    }

    pub fn start_without_values(&mut self) -> Result<()> {
        self.start(&[], |_| std::iter::empty())
    }

    /// Adds the term on `line`, which counts from 1. `cell(n)` gives the cell of the nth value.
    #[inline]
    pub fn add<'c>(
        &mut self,
        line: u64,
        term: &[u8],
        cell: impl Fn(usize) -> Cell<'c>,
    ) -> Result<()> {
        ensure!(term.len() <= MAX_TERM_LEN, too_long());
        let mut values = Vec::new();
        for (place, reader) in self.readers.iter().enumerate() {
            let cell = cell(place);
            self.is_reached[place] |= !matches!(cell, Cell::Absent);
            values.push(reader.read(cell)?);
        }
        if let Some(&Value::Uint(value)) = values.first() {
            // Three rows, since two small numbers often add up to a third by chance.
            let is_total = self.len >= 3 && value > 0 && u128::from(value) == self.sum;
            self.totals_line = is_total.then_some(line);
            self.sum += u128::from(value);
        }
        if self.format.line_numbers.is_some() {
            values.push(Value::Uint(self.lines_before + line - 1));
        }
        self.len += 1;
        self.sink.term(term, &values)
    }

    #[inline]
    pub fn add_term(&mut self, line: u64, term: &[u8]) -> Result<()> {
        self.add(line, term, |_| Cell::Absent)
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The last row's line, if its first value is the sum of those above.
    pub fn totals_line(&self) -> Option<u64> {
        self.totals_line
    }

    pub fn note(&mut self, mut finding: Finding) {
        finding.settle(self.approves);
        self.sink.note(finding.to_string());
    }

    pub fn notes(&mut self, notes: impl IntoIterator<Item = Finding>) {
        notes.into_iter().for_each(|note| self.note(note));
    }

    /// A column of values that none of the rows so far has.
    pub fn unreached_column(&self) -> Option<&Column> {
        let place = self.is_reached.iter().position(|&is_reached| !is_reached)?;
        (!self.is_empty()).then_some(&self.readers[place].wanted.column)
    }

    /// Catches a mistyped column, which would give every term an empty text or `--missing`.
    pub fn finish(mut self) -> Result<()> {
        if let Some(column) = self.unreached_column() {
            let complaint = format!("no row has column {column}");
            ensure!(self.format.missing.is_some(), complaint);
            self.note(Finding::new(complaint));
        }
        Ok(())
    }
}

pub fn too_long() -> String {
    format!("a term is longer than the limit of {MAX_TERM_LEN} bytes")
}
