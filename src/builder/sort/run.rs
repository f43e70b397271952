//! Runs of sorted records, and merging them.
//!
//! A record is a term's length in two bytes, the term, and its [`Row`]: eight bytes for each
//! cell, then the text. The records of a repeated term stay in the order of their arrival.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use crate::bits::sort_key;
use crate::builder::Options;
use crate::builder::combine::{Combine, Total, is_associative};
use crate::error::{Error, Result};
use crate::values::{Field, Row};

const BUFFER_BYTES: usize = 32 << 10;

pub(super) enum Run {
    Memory(Vec<u8>),
    Disk(File),
}

impl Run {
    /// Merges `runs` into a temporary file. They are left whole, whatever happens.
    pub(super) fn merged_on_disk(
        runs: &mut [Run],
        options: &Options,
        rules: &[Combine],
    ) -> Result<Run> {
        let failed = Error::at(&options.temp_dir);
        let file = tempfile::tempfile_in(&options.temp_dir).map_err(&failed)?;
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        let write = |term: &[u8], row: &Row| write_record(&mut out, term, row).map_err(&failed);
        merge(
            runs,
            options,
            Repeats::early(&options.columns, rules, write),
        )?;
        let file = out.into_inner().map_err(|error| failed(error.into()))?;
        Ok(Run::Disk(file))
    }

    pub(super) fn memory(&self) -> usize {
        match self {
            Run::Memory(records) => records.len(),
            Run::Disk(_) => 0,
        }
    }

    fn read(&mut self) -> io::Result<BufReader<Box<dyn Read + '_>>> {
        let source: Box<dyn Read> = match self {
            Run::Memory(records) => Box::new(records.as_slice()),
            Run::Disk(file) => {
                file.rewind()?;
                Box::new(file)
            }
        };
        Ok(BufReader::with_capacity(BUFFER_BYTES, source))
    }
}

#[inline]
pub(super) fn write_record(out: &mut impl Write, term: &[u8], row: &Row) -> io::Result<()> {
    out.write_all(&(term.len() as u16).to_le_bytes())?;
    out.write_all(term)?;
    for cell in &row.cells {
        out.write_all(&cell.to_le_bytes())?;
    }
    out.write_all(&row.text)
}

/// Reads the term of the next record; `false` at the end.
#[inline]
fn read_term(source: &mut impl BufRead, term: &mut Vec<u8>) -> io::Result<bool> {
    if source.fill_buf()?.is_empty() {
        return Ok(false);
    }
    let mut len = [0; 2];
    source.read_exact(&mut len)?;
    term.resize(u16::from_le_bytes(len).into(), 0);
    source.read_exact(term).map(|()| true)
}

/// Reads the rest of a record.
#[inline]
pub(super) fn read_row(source: &mut impl Read, fields: &[Field], row: &mut Row) -> io::Result<()> {
    let (mut word, mut text_len) = ([0; 8], 0);
    row.cells.clear();
    for field in fields {
        source.read_exact(&mut word)?;
        let cell = u64::from_le_bytes(word);
        row.cells.push(cell);
        if !field.value_type.is_number() {
            text_len += cell as usize;
        }
    }
    row.text.resize(text_len, 0);
    source.read_exact(&mut row.text)
}

/// The term of the first record, and all that follows it.
#[inline]
pub(super) fn split_record(records: &[u8]) -> (&[u8], &[u8]) {
    records[2..].split_at(u16::from_le_bytes([records[0], records[1]]).into())
}

/// Hands the records of `runs`, which are oldest first, to `repeats` in order.
pub(super) fn merge<'a>(
    runs: impl IntoIterator<Item = &'a mut Run>,
    options: &Options,
    mut repeats: Repeats<impl FnMut(&[u8], &Row) -> Result<()>>,
) -> Result<()> {
    let failed = Error::at(&options.temp_dir);
    let mut readers = Vec::new();
    let mut heads = BinaryHeap::new();
    for run in runs {
        let mut reader = run.read().map_err(&failed)?;
        let mut term = Vec::new();
        if read_term(&mut reader, &mut term).map_err(&failed)? {
            heads.push(Reverse((sort_key::<15>(&term), term, readers.len())));
            readers.push(reader);
        }
    }
    // A row is read only in its turn, since one for each run could be much text.
    let mut row = Row::default();
    while let Some(mut least) = heads.peek_mut() {
        let Reverse((leading, term, index)) = &mut *least;
        let reader = &mut readers[*index];
        read_row(reader, &options.columns, &mut row).map_err(&failed)?;
        repeats.add(term, &row)?;
        if read_term(reader, term).map_err(&failed)? {
            *leading = sort_key::<15>(term);
        } else {
            PeekMut::pop(least);
        }
    }
    repeats.finish()
}

/// Folds neighbouring repeats into one record, by holding each term back until the next differs.
pub(super) struct Repeats<'a, F> {
    folds: bool,
    held: Option<Vec<u8>>,
    total: Total<'a>,
    emit: F,
}

impl<'a, F: FnMut(&[u8], &Row) -> Result<()>> Repeats<'a, F> {
    /// For the last merge, which sees all of a term's records.
    pub(super) fn last(fields: &'a [Field], rules: &'a [Combine], emit: F) -> Self {
        Self {
            folds: true,
            held: None,
            total: Total::new(fields, rules),
            emit,
        }
    }

    /// For the steps before. They leave repeats alone if the result would otherwise depend on
    /// where runs end, and so on the memory and the number of cores.
    pub(super) fn early(fields: &'a [Field], rules: &'a [Combine], emit: F) -> Self {
        Self {
            folds: is_associative(fields, rules),
            ..Self::last(fields, rules, emit)
        }
    }

    #[inline]
    pub(super) fn add(&mut self, term: &[u8], row: &Row) -> Result<()> {
        match &mut self.held {
            Some(held) if self.folds && held == term => return self.total.add(term, row),
            Some(held) => {
                (self.emit)(held, self.total.finish(held)?)?;
                term.clone_into(held);
            }
            None => self.held = Some(term.to_vec()),
        }
        self.total.first_row().copy_from(row);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        match &self.held {
            Some(held) => (self.emit)(held, self.total.finish(held)?),
            None => Ok(()),
        }
    }
}
