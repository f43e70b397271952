//! Runs of sorted records, and merging them.
//!
//! A record is a term's length in two bytes, the term, and eight bytes for each value.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use crate::bits::sort_key;
use crate::builder::Options;
use crate::error::{Error, Result};

const BUFFER_BYTES: usize = 32 << 10;

pub(super) enum Run {
    Memory(Vec<u8>),
    Disk(File),
}

impl Run {
    /// Merges `runs` into a temporary file. They are left whole, whatever happens.
    pub(super) fn merged_on_disk(runs: &mut [Run], options: &Options) -> Result<Run> {
        let failed = Error::at(&options.temp_dir);
        let file = tempfile::tempfile_in(&options.temp_dir).map_err(&failed)?;
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        merge(runs, options, |term, values| {
            write_record(&mut out, term, values).map_err(&failed)
        })?;
        let file = out.into_inner().map_err(|error| failed(error.into()))?;
        Ok(Run::Disk(file))
    }

    pub(super) fn memory(&self) -> usize {
        match self {
            Run::Memory(records) => records.len(),
            Run::Disk(_) => 0,
        }
    }

    fn read(&mut self, columns: usize) -> io::Result<Reader<'_>> {
        let source: Box<dyn Read> = match self {
            Run::Memory(records) => Box::new(records.as_slice()),
            Run::Disk(file) => {
                file.rewind()?;
                Box::new(file)
            }
        };
        Ok(Reader {
            source: BufReader::with_capacity(BUFFER_BYTES, source),
            values: vec![0; columns],
        })
    }
}

struct Reader<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    values: Vec<u64>,
}

impl Reader<'_> {
    /// Reads the next record into `term` and `self.values`; `false` at the end.
    #[inline]
    fn next(&mut self, term: &mut Vec<u8>) -> io::Result<bool> {
        if self.source.fill_buf()?.is_empty() {
            return Ok(false);
        }
        let (mut len, mut word) = ([0; 2], [0; 8]);
        self.source.read_exact(&mut len)?;
        term.resize(u16::from_le_bytes(len).into(), 0);
        self.source.read_exact(term)?;
        for value in &mut self.values {
            self.source.read_exact(&mut word)?;
            *value = u64::from_le_bytes(word);
        }
        Ok(true)
    }
}

#[inline]
pub(super) fn write_record(out: &mut impl Write, term: &[u8], values: &[u64]) -> io::Result<()> {
    out.write_all(&(term.len() as u16).to_le_bytes())?;
    out.write_all(term)?;
    values
        .iter()
        .try_for_each(|value| out.write_all(&value.to_le_bytes()))
}

/// The term of the first record, and all that follows it.
#[inline]
pub(super) fn split_record(records: &[u8]) -> (&[u8], &[u8]) {
    records[2..].split_at(u16::from_le_bytes([records[0], records[1]]).into())
}

/// Hands each distinct term of `runs` to `emit` in order, with the sums of its values.
pub(super) fn merge<'a>(
    runs: impl IntoIterator<Item = &'a mut Run>,
    options: &Options,
    emit: impl FnMut(&[u8], &[u64]) -> Result<()>,
) -> Result<()> {
    let failed = Error::at(&options.temp_dir);
    let mut readers = Vec::new();
    let mut heads = BinaryHeap::new();
    for run in runs {
        let mut reader = run.read(options.columns.len()).map_err(&failed)?;
        let mut term = Vec::new();
        if reader.next(&mut term).map_err(&failed)? {
            heads.push(Reverse((sort_key::<15>(&term), term, readers.len())));
            readers.push(reader);
        }
    }
    let mut totals = Totals::new(options, emit);
    while let Some(mut least) = heads.peek_mut() {
        let Reverse((leading, term, index)) = &mut *least;
        let reader = &mut readers[*index];
        totals.add(term, &reader.values)?;
        if reader.next(term).map_err(&failed)? {
            *leading = sort_key::<15>(term);
        } else {
            PeekMut::pop(least);
        }
    }
    totals.finish()
}

/// Folds neighbouring repeats into one record, by holding each term back until the next differs.
pub(super) struct Totals<'a, F> {
    columns: &'a [String],
    held: Option<(Vec<u8>, Vec<u64>)>,
    emit: F,
}

impl<'a, F: FnMut(&[u8], &[u64]) -> Result<()>> Totals<'a, F> {
    pub(super) fn new(options: &'a Options, emit: F) -> Self {
        Self {
            columns: &options.columns,
            held: None,
            emit,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, term: &[u8], values: &[u64]) -> Result<()> {
        match &mut self.held {
            Some((held, sums)) if held == term => {
                for ((sum, &value), column) in sums.iter_mut().zip(values).zip(self.columns) {
                    *sum = sum.checked_add(value).ok_or_else(|| Error::SumOverflow {
                        term: term.to_vec(),
                        column: column.clone(),
                    })?;
                }
            }
            Some((held, sums)) => {
                (self.emit)(held, sums)?;
                term.clone_into(held);
                sums.copy_from_slice(values);
            }
            None => self.held = Some((term.to_vec(), values.to_vec())),
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.held
            .map_or(Ok(()), |(term, sums)| (self.emit)(&term, &sums))
    }
}
