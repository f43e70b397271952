//! Taking the term and the values' cells from a row.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::cell::Cell;
use super::labels;
use super::row::Row;
use crate::input::flags::columns::{Column, Selection, ValueColumn};
use crate::input::flags::delimiter::Delimiter;
use crate::input::number::{is_missing, is_numeric};

/// How well a row serves the selection, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// It has no term, or words where a number belongs.
    Bad,
    /// A number is absent, empty or `NA`.
    Lacking,
    Good,
}

pub struct Picker {
    /// With indexes in place of names.
    pub selection: Selection,
    pub by_blanks: bool,
    usual_width: usize,
    /// The tags seen in rows of the form `term count tag`, as jieba's files have them.
    tags: BTreeSet<Vec<u8>>,
}

impl Picker {
    pub fn new(
        selection: &Selection,
        header: Option<&Row>,
        delimiter: Delimiter,
        usual_width: usize,
        first_rows: &[Row],
    ) -> Result<Self> {
        let mut selection = selection.clone();
        selection.term = labels::locate(&selection.term, header)?;
        for value in &mut selection.values {
            value.column = labels::locate(&value.column, header)?;
            ensure!(
                !matches!(value.column, Column::Onward(_)) || !value.value_type.is_number(),
                "a number has one column, not all from {} on",
                value.column
            );
        }
        let by_blanks = delimiter == Delimiter::BLANKS;
        let is_count =
            |value: &ValueColumn| value.column == Column::Index(1) && value.value_type.is_number();
        let may_have_tags =
            by_blanks && selection.has_first_as_term() && selection.values.iter().any(is_count);
        let rows = first_rows.iter().filter(|_| may_have_tags);
        Ok(Self {
            tags: rows.filter_map(tag_after_count).map(Vec::from).collect(),
            selection,
            by_blanks,
            usual_width,
        })
    }

    /// Whether the row is `term tag`, with the count between them left out.
    pub fn skips_count(&self, row: &Row) -> bool {
        row.width() == 2 && self.tags.contains(row.phrase(1..2))
    }

    /// The indexes of the term's fields: an empty range if the row has values and no term.
    pub fn term_fields(&self, row: &Row) -> Option<Range<usize>> {
        let Some(start) = start_of(&self.selection.term, row) else {
            // Between spaces an empty term leaves no field, as when `uniq -c` counts blank lines.
            let is_next = matches!(self.selection.term, Column::Index(index) | Column::Onward(index) if index == row.width());
            return (self.by_blanks && is_next && row.fields().all(is_numeric)).then_some(0..0);
        };
        let Column::Onward(_) = self.selection.term else {
            return Some(start..start + 1);
        };
        let taken =
            (0..self.selection.values.len()).filter_map(|place| self.value_start(row, place));
        Some(
            start
                ..taken
                    .filter(|&index| index >= start)
                    .min()
                    .unwrap_or(row.width()),
        )
    }

    pub fn cell<'r>(&self, row: &'r Row, place: usize) -> Cell<'r> {
        let Some(start) = self.value_start(row, place) else {
            return Cell::Absent;
        };
        Cell::Text(match self.selection.values[place].column {
            Column::Onward(_) => row.phrase(start..row.width()),
            _ => row.phrase(start..start + 1),
        })
    }

    pub fn value_start(&self, row: &Row, place: usize) -> Option<usize> {
        let (term, column) = (&self.selection.term, &self.selection.values[place].column);
        let index = match column {
            Column::Index(1) if self.skips_count(row) => return None,
            Column::Index(2) | Column::Onward(2) if self.skips_count(row) => 1,
            _ => start_of(column, row)?,
        };
        // Counted from the end, a row that lacks its value would give its term instead.
        let is_term = matches!(column, Column::FromEnd(_))
            && start_of(term, row) == Some(index)
            && match term {
                Column::Onward(_) => !row.get(index).is_some_and(is_numeric),
                _ => row.width() < self.usual_width,
            };
        (!is_term).then_some(index)
    }

    pub fn has_numbers(&self) -> bool {
        self.selection
            .values
            .iter()
            .any(|value| value.value_type.is_number())
    }

    pub fn fit(&self, row: &Row) -> Fit {
        if self.term_fields(row).is_none() {
            return Fit::Bad;
        }
        let values = self.selection.values.iter().enumerate();
        let numbers = values.filter(|(_, value)| value.value_type.is_number());
        let fits = numbers.map(|(place, _)| match self.cell(row, place) {
            Cell::Text(text) if is_numeric(text.trim_ascii()) => Fit::Good,
            Cell::Text(text) if !is_missing(text) => Fit::Bad,
            _ => Fit::Lacking,
        });
        fits.min().unwrap_or(Fit::Good)
    }
}

fn tag_after_count(row: &Row) -> Option<&[u8]> {
    let (count, tag) = (row.get(1)?, row.get(2)?);
    (row.width() == 3 && is_numeric(count) && !is_numeric(tag)).then_some(tag)
}

/// The index of a column's first field, if the row has it.
fn start_of(column: &Column, row: &Row) -> Option<usize> {
    match *column {
        Column::Index(index) | Column::Onward(index) => (index < row.width()).then_some(index),
        Column::FromEnd(number) => row.width().checked_sub(number),
        Column::Name(_) => None,
    }
}
