//! A term, and maybe values, in each row of a table.
//!
//! [`rows`] cuts the text in a [`dialect`]. From the first rows, its [`shape`], [`guess`] settles
//! the delimiter and [`header`] the names. A [`picker`] then takes each row's fields. [`advice`]
//! and [`remarks`] say what may have gone wrong.

use std::ops::RangeInclusive;

use crate::input::guess::{delimiter as guess, header};
use anyhow::{Context, Result, ensure};
use dictc::MAX_TERM_LEN;

pub use crate::input::guess::delimiter::resemblance;
pub use crate::input::rows::dialect::Delimiter;

use super::remarks::Remarks;
use super::sink::{Entries, too_long};
use super::values::BadCell;
use crate::input::flags::columns::{Column, Selection};
use crate::input::guess::shape::Shape;
use crate::input::guess::top::{self, Top};
use crate::input::rows::dialect::Dialect;
use crate::input::rows::picker::{Fit, Picker};
use crate::input::rows::row::Row;
use crate::input::rows::table::{QUOTE_ADVICE, Rows};
use crate::input::text::comment::{Comment, Tally};
use crate::input::text::{Sample, Text, at_line};

/// Returns the number of lines.
pub fn read(mut text: Text, entries: &mut Entries) -> Result<u64> {
    let mut table = Table::study(text.sample(), entries)?;
    let mut rows = Rows::new(text.stream, text.lines_before, table.dialect, text.format);
    let mut row = Row::default();
    while rows.read(&mut row).with_context(|| at_line(row.line))? {
        if row.line > table.last_skipped {
            table
                .take(&row, entries)
                .with_context(|| at_line(row.line))?;
        }
    }
    table.finish(entries);
    Ok(rows.lines_read)
}

struct Table {
    dialect: Dialect,
    picker: Picker,
    /// The line of the header, or of a declared delimiter.
    last_skipped: u64,
    top: Option<Top>,
    width: usize,
    /// The widths that the first rows have.
    widths: RangeInclusive<usize>,
    allows_missing: bool,
    comments: Tally,
    remarks: Remarks,
}

impl Table {
    fn study(sample: Sample, entries: &mut Entries) -> Result<Self> {
        let format = sample.format;
        let candidates = guess::candidates(sample);
        let selection = select(sample, &candidates);
        let shape = guess::best(&candidates, &selection, sample.extension);
        let header = header::find(shape, &selection, format.header)?;
        explain(sample, shape, header, entries);

        let picker = Picker::new(&selection, shape, header)?;
        let last_skipped = header.map_or(shape.declaration_line, |header| header.line);
        let top = header
            .is_none()
            .then(|| Top::find(shape, &candidates, &selection))
            .flatten();
        let data = || shape.rows.iter().filter(|row| row.line > last_skipped);
        entries.start(&selection.values, |place| {
            let picker = &picker;
            data().map(move |row| picker.cell(row, place))
        })?;

        let width = header.map_or(shape.width, Row::width);
        let top_line = top.map_or(0, Top::last_line);
        let sound = data().filter(|row| {
            row.line > top_line && row.comment.is_none() && picker.fit(row) == Fit::Good
        });
        let (least, most) = sound.fold((width, width), |(least, most), row| {
            (least.min(row.width()), most.max(row.width()))
        });
        let mut remarks = Remarks::new(shape, width, least, sample.extension);
        if let Some(Top::Preamble {
            is_doubtful: false, ..
        }) = top
        {
            remarks.distrust_widths();
        }
        Ok(Self {
            dialect: shape.dialect,
            picker,
            last_skipped,
            top,
            width,
            widths: least..=most,
            allows_missing: format.missing.is_some(),
            comments: Tally::default(),
            remarks,
        })
    }

    fn take(&mut self, row: &Row, entries: &mut Entries) -> Result<()> {
        match row.comment {
            Some(comment) if self.could_be_data(row, comment) => {
                self.comments.keep(row.line, comment)
            }
            Some(comment) => {
                self.comments.skip(row.line, comment);
                return Ok(());
            }
            None => {}
        }
        self.add(row, entries)
            .map_err(|error| match error.downcast() {
                Ok(bad_cell) => self.advise(bad_cell, row).into(),
                Err(error) => error,
            })
    }

    /// Whether a row that starts like a comment fits the table all the same.
    fn could_be_data(&self, row: &Row, comment: Comment) -> bool {
        let is_phrase = matches!(self.picker.selection.term, Column::Onward(_));
        let is_usual = row.width() == self.width
            || (comment.is_attached() && self.widths.contains(&row.width()));
        match self.picker.fit(row) {
            Fit::Bad => false,
            Fit::Lacking => comment.is_attached() && (is_usual || self.allows_missing),
            Fit::Good => {
                is_usual || self.picker.has_numbers() || (is_phrase && comment.is_attached())
            }
        }
    }

    fn add(&mut self, row: &Row, entries: &mut Entries) -> Result<()> {
        let fields = self.picker.term_fields(row).ok_or_else(|| BadCell {
            complaint: format!("column {} is missing", self.picker.selection.term),
            remedy: "check --column and --delimiter".into(),
        })?;
        let term = row.phrase(fields.clone());
        ensure!(
            term.len() <= MAX_TERM_LEN || row.last_line == row.line,
            "a quote runs on to line {}, and so {}; {QUOTE_ADVICE}",
            row.last_line,
            too_long()
        );
        if !term.is_empty() {
            entries.add(row.line, term, |place| self.picker.cell(row, place))?;
        }
        self.remarks.check(row, fields, &self.picker, entries);
        Ok(())
    }

    /// Gives a bad cell the remedy that the rows around it suggest.
    fn advise(
        &self,
        BadCell {
            mut complaint,
            remedy,
        }: BadCell,
        row: &Row,
    ) -> BadCell {
        let fit = self.picker.fit(row);
        if row.width() < *self.widths.start() || self.picker.term_fields(row).is_none() {
            complaint = format!("{complaint}: the row has only {row}");
        }
        let top = self.top.filter(|top| row.line <= top.last_line());
        let remedy = match (top, top::phrase_flags(row, &self.picker)) {
            (
                Some(
                    top @ Top::Preamble {
                        is_doubtful: true, ..
                    },
                ),
                _,
            ) if fit == Fit::Lacking => {
                format!("{remedy}, or {}", top.advice())
            }
            (Some(top), _) => top.advice(),
            (None, Some(flags)) if fit == Fit::Bad => {
                format!("if the term is a phrase, {flags} takes it whole")
            }
            (None, _) => remedy,
        };
        BadCell { complaint, remedy }
    }

    fn finish(mut self, entries: &mut Entries) {
        match self.top {
            None
            | Some(Top::Preamble {
                is_doubtful: true, ..
            }) => {}
            Some(top) => entries.note(format!("read every row as data, but {}", top.advice())),
        }
        self.comments.report(entries);
        self.remarks.finish(entries);
    }
}

/// The columns that the flags ask for, where a header's exact name beats syntax such as `2-`.
fn select(sample: Sample, candidates: &[Shape]) -> Selection {
    let by_syntax = sample.format.selection(|_| false);
    let names = by_syntax.names();
    let has_label = |text: &str| {
        candidates
            .iter()
            .any(|shape| header::has_label(shape, text, &names))
    };
    sample.format.selection(has_label)
}

/// Reports, in one note, what the flags left open.
fn explain(sample: Sample, shape: &Shape, header: Option<&Row>, entries: &mut Entries) {
    let Some(first_row) = shape.rows.first() else {
        return;
    };
    let mut parts = Vec::new();
    if sample.format.column.is_none() {
        parts.push(format!(
            "read as {shape}, with terms from column 1 (--column N picks another)"
        ));
    } else if sample.format.delimiter.is_none() {
        parts.push(format!("read as {shape}"));
    }
    if let Some(header) = header {
        let title = if header.line > first_row.line {
            ", and all above it"
        } else {
            ""
        };
        parts.push(format!(
            "skipped the header on line {}{title}: {header}",
            header.line
        ));
    }
    if shape.width == 1
        && let Some(other) = resemblance(sample)
    {
        parts.push(format!(
            "it looks like {other}, and --delimiter C reads it so"
        ));
    }
    if !parts.is_empty() {
        entries.note(parts.join("; "));
    }
}
