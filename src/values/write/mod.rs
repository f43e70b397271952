//! Keeping columns as their values arrive, and writing them once the terms are out.

mod numbers;
mod tape;
mod texts;

use std::path::PathBuf;

use super::LIST_SECTION;
use super::field::Field;
use super::keys::Bases;
use super::row::Row;
use crate::error::Result;
use crate::format::{Overflow, Sections};
use numbers::NumbersWriter;
use texts::TextsWriter;

/// Below this, the writes to the temporary file would be too small to be quick.
const MIN_MEMORY: usize = 64 << 10;
/// The least that a column takes of the file's tail, its name aside: an index root with two
/// children, and its entries in the list of columns and in the directory.
const TAIL_PER_COLUMN: u64 = 256;

/// All the columns of a dictionary being built.
pub(crate) struct ColumnsWriter {
    columns: Vec<(Field, ColumnWriter)>,
    /// All the columns share it: a file for each could be more than a process may open.
    overflow: Overflow,
    memory: usize,
    /// The bytes of the columns that are in memory.
    held: usize,
}

enum ColumnWriter {
    Numbers(NumbersWriter),
    Texts(TextsWriter),
}

impl ColumnsWriter {
    /// What exceeds `memory` bytes goes to one file in `temp_dir`.
    pub(crate) fn new(fields: &[Field], memory: usize, temp_dir: PathBuf) -> Self {
        let writer = |field: &Field| match field.value_type.is_number() {
            true => ColumnWriter::Numbers(NumbersWriter::default()),
            false => ColumnWriter::Texts(TextsWriter::default()),
        };
        Self {
            columns: fields
                .iter()
                .map(|field| (field.clone(), writer(field)))
                .collect(),
            overflow: Overflow::new(temp_dir),
            memory: memory.max(MIN_MEMORY),
            held: 0,
        }
    }

    /// Does the part of adding a row that can fail. After an error the columns are as they were.
    #[inline]
    pub(crate) fn make_room(&mut self) -> Result<()> {
        if self.held > self.memory {
            for (_, column) in &mut self.columns {
                match column {
                    ColumnWriter::Numbers(numbers) => numbers.spill(&mut self.overflow)?,
                    ColumnWriter::Texts(texts) => texts.spill(&mut self.overflow)?,
                }
            }
            self.held = 0;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn push(&mut self, row: &Row) {
        let mut text = &row.text[..];
        for ((_, column), &cell) in self.columns.iter_mut().zip(&row.cells) {
            self.held += match column {
                ColumnWriter::Numbers(numbers) => numbers.push(cell),
                ColumnWriter::Texts(texts) => {
                    texts.push(text.split_off(..cell as usize).unwrap_or_default())
                }
            };
        }
    }

    /// What the columns may need of the file's tail, even with the smallest of roots.
    pub(crate) fn least_tail(&self) -> u64 {
        // The name is stored five times: in the list, and within the names of four sections.
        let bytes = |(field, _): &(Field, _)| 5 * field.name.len() as u64 + TAIL_PER_COLUMN;
        self.columns.iter().map(bytes).sum()
    }

    pub(crate) fn finish(self, sections: &mut Sections) -> Result<()> {
        let mut list = Vec::new();
        for (field, column) in self.columns {
            let bases = match column {
                ColumnWriter::Numbers(numbers) => {
                    numbers.finish(&field, &self.overflow, sections)?
                }
                ColumnWriter::Texts(texts) => {
                    texts.finish(&field, &self.overflow, sections)?;
                    Bases::default()
                }
            };
            list.push((field, bases));
        }
        if !list.is_empty() {
            sections.add_parameters(LIST_SECTION, &list);
        }
        Ok(())
    }
}
