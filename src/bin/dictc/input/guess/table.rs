//! Everything that is settled about a table before its rows are read.

use std::ops::RangeInclusive;

use anyhow::Result;

use super::delimiter::{self, resemblance};
use super::header;
use super::shape::Shape;
use super::top::Top;
use crate::input::advice::{self, Finding};
use crate::input::flags::columns::{Column, Selection};
use crate::input::number::is_numeric;
use crate::input::rows::dialect::Dialect;
use crate::input::rows::picker::{Fit, Picker};
use crate::input::rows::row::Row;
use crate::input::text::Sample;
use crate::input::text::comment::Comment;

/// How to read a table.
pub struct Plan {
    pub dialect: Dialect,
    /// The columns as the flags name them.
    pub selection: Selection,
    pub picker: Picker,
    /// The position of the header, or of a declared delimiter.
    pub last_skipped: u64,
    /// The sample's rows below that.
    pub first_rows: Vec<Row>,
    pub top: Option<Top>,
    /// The number of fields in the header, or else in most rows.
    pub width: usize,
    /// The numbers of fields among the first rows that have a term and its values.
    pub widths: RangeInclusive<usize>,
    allows_missing: bool,
}

impl Plan {
    pub fn new(sample: Sample, notes: &mut Vec<Finding>) -> Result<Self> {
        let format = sample.format;
        let candidates = delimiter::candidates(sample);
        let selection = select(sample, &candidates);
        let shape = delimiter::best(&candidates, &selection, sample.extension);
        let header = header::find(shape, &selection, format.header)?;
        notes.extend(explain(sample, shape, header).map(Finding::new));
        let unnamed_header = header.filter(|_| selection.names().is_empty());
        notes.extend(unnamed_header.and_then(|header| doubt(shape, header)));

        let picker = shape.picker(&selection, header)?;
        let last_skipped = header.map_or(shape.declaration_line, |header| header.position);
        let top = header
            .is_none()
            .then(|| Top::find(shape, &candidates, &selection))
            .flatten();
        let mut first_rows = shape.rows.clone();
        first_rows.retain(|row| row.position > last_skipped);

        let counts_line = header::counts(shape).map(|counts| counts.line);
        let labels = header.filter(|header| Some(header.line) != counts_line);
        let width = labels.map_or(shape.width, Row::width);
        let top_line = top.map_or(0, Top::last_line);
        let sound = first_rows.iter().filter(|row| {
            row.line > top_line && row.comment.is_none() && picker.fit(row) == Fit::Good
        });
        let (least, most) = sound.fold((width, width), |(least, most), row| {
            (least.min(row.width()), most.max(row.width()))
        });
        Ok(Self {
            dialect: shape.dialect,
            selection,
            picker,
            last_skipped,
            first_rows,
            top,
            width,
            widths: least..=most,
            allows_missing: format.missing.is_some(),
        })
    }

    /// Whether a row that starts like a comment fits the table all the same.
    pub fn could_be_data(&self, row: &Row, comment: Comment) -> bool {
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

/// `--header` passes over a title. If the row below that has numbers, there may be no header.
fn doubt(shape: &Shape, header: &Row) -> Option<Finding> {
    let has_title = header.line > shape.rows.first()?.line;
    (has_title && header::apparent(shape).is_none() && header.fields().any(is_numeric)).then(|| {
        let line = header.line;
        Finding::new(format!(
            "line {line} has numbers, but was skipped as the header"
        ))
        .advise([advice::skip_in_place_of_header(line - 1)])
    })
}

/// Says, in one note, how the table was understood.
fn explain(sample: Sample, shape: &Shape, header: Option<&Row>) -> Option<String> {
    let first_row = shape.rows.first()?;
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
    (!parts.is_empty()).then(|| parts.join("; "))
}
