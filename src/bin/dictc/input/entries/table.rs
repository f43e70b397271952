//! A term, and maybe values, in each row of a table.

use anyhow::{Context, Result, ensure};
use dictc::MAX_TERM_LEN;

use super::remarks::Remarks;
use super::sink::{Entries, too_long};
use super::values::BadCell;
use crate::input::guess::table::Plan;
use crate::input::guess::top::{self, Top};
use crate::input::rows::picker::Fit;
use crate::input::rows::row::Row;
use crate::input::rows::table::{QUOTE_ADVICE, Rows};
use crate::input::text::comment::Tally;
use crate::input::text::{Text, at_line};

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
    while rows.read(&mut row).with_context(|| at_line(row.line))? {
        if row.line > plan.last_skipped {
            table
                .take(&row, entries)
                .with_context(|| at_line(row.line))?;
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
        match row.comment {
            Some(comment) if self.plan.could_be_data(row, comment) => {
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

    fn add(&mut self, row: &Row, entries: &mut Entries) -> Result<()> {
        let fields = self.plan.picker.term_fields(row).ok_or_else(|| BadCell {
            complaint: format!("column {} is missing", self.plan.picker.selection.term),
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
            entries.add(row.line, term, |place| self.plan.picker.cell(row, place))?;
        }
        self.remarks.check(row, fields, &self.plan.picker, entries);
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
        let fit = self.plan.picker.fit(row);
        if row.width() < *self.plan.widths.start() || self.plan.picker.term_fields(row).is_none() {
            complaint = format!("{complaint}: the row has only {row}");
        }
        let top = self.plan.top.filter(|top| row.line <= top.last_line());
        let remedy = match (top, top::phrase_flags(row, &self.plan.picker)) {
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
        match self.plan.top {
            None
            | Some(Top::Preamble {
                is_doubtful: true, ..
            }) => {}
            Some(top) => entries.note(format!("read every row as data, but {}", top.advice())),
        }
        entries.notes(self.comments.note());
        self.remarks.finish(entries);
    }
}
