//! A term, and maybe values, in each row of a table.

use anyhow::{Context, Result, bail, ensure};
use dictc::MAX_TERM_LEN;

use super::remarks::Remarks;
use super::sink::{Entries, too_long};
use crate::input::advice::Finding;
use crate::input::guess::table::Plan;
use crate::input::guess::top;
use crate::input::rows::picker::Fit;
use crate::input::rows::row::Row;
use crate::input::rows::table::{Rows, quote_error};
use crate::input::text::tally::Tally;
use crate::input::text::{AtLine, Text};

/// Returns the number of lines.
pub fn read(mut text: Text, plan: &Plan, entries: &mut Entries) -> Result<u64> {
    entries.start(&plan.selection.values, |place| {
        let rows = plan.first_rows.iter();
        rows.map(move |row| plan.picker.cell(row, place))
    })?;
    let mut table = Table {
        plan,
        comments: Tally::default(),
        remarks: Remarks::new(plan, text.sample().extension),
    };
    let mut rows = Rows::new(text.stream, text.lines_before, plan.dialect, text.format);
    let mut row = Row::default();
    while rows.read(&mut row).with_context(|| AtLine(row.line))? {
        if row.position > plan.last_skipped {
            table
                .take(&row, entries)
                .with_context(|| AtLine(row.line))?;
        }
    }
    table.finish(entries);
    Ok(rows.lines_read)
}

struct Table<'a> {
    plan: &'a Plan,
    comments: Tally,
    remarks: Remarks,
}

impl Table<'_> {
    fn take(&mut self, row: &Row, entries: &mut Entries) -> Result<()> {
        if let Some(comment) = row.comment {
            if !self.plan.could_be_data(row, comment) {
                self.comments.skip(row.line, row.text());
                return Ok(());
            }
            self.comments.keep(row.line, row.text(), entries.is_empty());
        }
        let picker = &self.plan.picker;
        let Some(fields) = picker.term_fields(row) else {
            let fact = format!("column {} is missing", picker.selection.term);
            bail!(self.in_context(Finding::new(fact), row));
        };
        let term = row.phrase(fields.clone());
        ensure!(
            term.len() <= MAX_TERM_LEN || row.last_line == row.line,
            quote_error(format!(
                "a quote runs on to line {}, and so {}",
                row.last_line,
                too_long()
            ))
        );
        if !term.is_empty() {
            let added = entries.add(row.line, term, |place| picker.cell(row, place));
            added.map_err(|error| match error.downcast() {
                Ok(bad_cell) => self.in_context(bad_cell, row).into(),
                Err(error) => error,
            })?;
        }
        self.remarks.check(row, fields, picker, entries);
        Ok(())
    }

    /// Adds to the error about a cell what the rest of the table suggests.
    fn in_context(&self, mut finding: Finding, row: &Row) -> Finding {
        let Plan { picker, widths, .. } = self.plan;
        if row.width() < *widths.start() || picker.term_fields(row).is_none() {
            finding.fact += &format!(": the row has only {row}");
        }
        let top = self.plan.top.filter(|top| row.line <= top.last_line());
        match (top, picker.fit(row), top::phrase_advice(row, picker)) {
            (Some(top), Fit::Lacking, _) if top.is_doubtful() => finding.advise([top.advice()]),
            (Some(top), ..) => finding.prefer(top.advice()),
            (None, Fit::Bad, Some(advice)) => finding.prefer(advice),
            (None, ..) => finding,
        }
    }

    fn finish(mut self, entries: &mut Entries) {
        if let Some(top) = self.plan.top.filter(|top| !top.is_doubtful()) {
            let line = top.last_line();
            let fact = format!("line {line} is unlike the rows below it, but was read as data");
            entries.note(Finding::new(fact).advise([top.advice()]));
        }
        entries.notes(self.comments.finding());
        self.remarks.finish(entries);
    }
}
