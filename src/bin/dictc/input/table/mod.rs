//! A term, and maybe values, in each row of a table.

pub mod guess;
mod header;
pub mod rows;
pub mod shape;

use anyhow::{Context, Result, ensure};
use dictc::MAX_TERM_LEN;

use super::format::Column;
use super::lookahead::Lookahead;
use super::{Format, Sink, at_line, number, too_long};
use crate::escape::Quoted;
use rows::{Row, Rows};
use shape::{Extension, Shape};

pub fn read(
    text: &mut Lookahead,
    extension: Option<Extension>,
    format: &Format,
    sink: &mut impl Sink,
) -> Result<()> {
    let sample = text.sample();
    let shape = guess::shape(sample, extension, format);
    let header = header::find(&shape, format)?;
    explain(&shape, header, format, sink);
    if shape.width == 1
        && let Some(other) = guess::resemblance_to_table(sample, format)
    {
        sink.note(format!("it looks like {other}; --delimiter C reads it so"));
    }

    let columns = format
        .columns()
        .map(|column| Ok((column, header::locate(column, header)?)));
    let mut table = Table {
        columns: columns.collect::<Result<_>>()?,
        width: header.map_or(shape.width, Row::width),
        quoting: shape.dialect.quoting,
        expects_quotes: extension.is_some() && shape.dialect.quoting,
        lacks_header: header.is_none(),
        values: Vec::new(),
        terms: 0,
        sum: 0,
        totals_line: None,
        oddities: Vec::new(),
    };
    let last_skipped = header.map_or(shape.declaration_line, |header| header.line);
    let mut rows = Rows::new(text, shape.dialect);
    let mut row = Row::default();
    while rows.read(&mut row).with_context(|| at_line(row.line))? {
        if row.line > last_skipped {
            table.take(&row, sink).with_context(|| at_line(row.line))?;
        }
    }
    if let Some(line) = table.totals_line {
        sink.note(format!(
            "line {line} looks like a row of totals, but was read as a term"
        ));
    }
    Ok(())
}

/// Reports each thing about the table that the flags left open.
fn explain(shape: &Shape, header: Option<&Row>, format: &Format, sink: &mut impl Sink) {
    let Some(first_row) = shape.rows.first() else {
        return;
    };
    if format.column.is_none() {
        sink.note(format!(
            "read as {shape}, with terms from column 1; --column N picks another"
        ));
    } else if format.delimiter.is_none() {
        sink.note(format!("read as {shape}"));
    }
    match (header, header::apparent(shape)) {
        (Some(header), _) => {
            let title = if header.line > first_row.line {
                ", and all above it"
            } else {
                ""
            };
            sink.note(format!(
                "skipped the header on line {}{title}: {header}",
                header.line
            ));
        }
        (None, Some(row)) => sink.note(format!(
            "line {} looks like a header, but was read as data; --header skips it",
            row.line
        )),
        (None, None) if format.column.is_none() => {
            sink.note("its first row was read as data; --header skips it".into());
        }
        (None, None) => {}
    }
}

struct Table<'a> {
    /// The term's column and then the values', each with its place in a row.
    columns: Vec<(&'a Column, usize)>,
    width: usize,
    quoting: bool,
    expects_quotes: bool,
    lacks_header: bool,
    values: Vec<u64>,
    terms: u64,
    /// The sum of the first value so far, and the last row's line if its value was that sum.
    sum: u128,
    totals_line: Option<u64>,
    oddities: Vec<Oddity>,
}

/// What is allowed in a row, but may be the sign of a misread. Each is reported once.
#[derive(Clone, Copy, PartialEq)]
enum Oddity {
    ExtraFields,
    SpansLines,
    Quotes,
    NoTerm,
}

impl Table<'_> {
    fn take(&mut self, row: &Row, sink: &mut impl Sink) -> Result<()> {
        let term = self.field(row, 0)?;
        ensure!(term.len() <= MAX_TERM_LEN, too_long());
        if row.width() > self.width && row.filled_width() > self.width {
            self.report(Oddity::ExtraFields, row, sink);
        }
        if row.last_line > row.line {
            self.report(Oddity::SpansLines, row, sink);
        }
        if row.has_quotes && !self.expects_quotes {
            self.report(Oddity::Quotes, row, sink);
        }
        if term.is_empty() {
            self.report(Oddity::NoTerm, row, sink);
            return Ok(());
        }

        self.values.clear();
        for column in 1..self.columns.len() {
            let value = self.value(row, column)?;
            self.values.push(value);
        }
        if let Some(&value) = self.values.first() {
            // Three rows, since two small numbers often add up to a third by chance.
            let is_total = self.terms >= 3 && value > 0 && u128::from(value) == self.sum;
            self.totals_line = is_total.then_some(row.line);
            self.sum += u128::from(value);
        }
        self.terms += 1;
        sink.term(term, &self.values)
    }

    fn field<'r>(&self, row: &'r Row, column: usize) -> Result<&'r [u8]> {
        let (column, index) = self.columns[column];
        row.get(index).with_context(|| {
            let advice = self.advice("; check --delimiter, and skip a title with --header");
            format!("{column} is missing: the row has only {row}{advice}")
        })
    }

    fn value(&self, row: &Row, column: usize) -> Result<u64> {
        let field = self.field(row, column)?;
        number::whole(field).with_context(|| {
            format!(
                "{} has {}, which is not a whole number from 0 to {}{}",
                self.columns[column].0,
                Quoted(field),
                u64::MAX,
                self.advice("; if this is a header or a title, --header skips it")
            )
        })
    }

    /// Advice that only helps with the first row.
    fn advice(&self, advice: &'static str) -> &'static str {
        if self.lacks_header && self.terms == 0 {
            advice
        } else {
            ""
        }
    }

    fn report(&mut self, oddity: Oddity, row: &Row, sink: &mut impl Sink) {
        if self.oddities.contains(&oddity) {
            return;
        }
        self.oddities.push(oddity);
        let remark = match oddity {
            Oddity::ExtraFields => format!(
                "has {} fields where others have {}; a term or number that holds the delimiter \
                 may have been cut",
                row.filled_width(),
                self.width
            ),
            Oddity::SpansLines => format!("has a quoted field that runs to line {}", row.last_line),
            Oddity::Quotes if self.quoting => {
                "has quotes, which were removed as in CSV; --verbatim keeps them".into()
            }
            Oddity::Quotes => "has quotes, which were kept as ordinary characters".into(),
            Oddity::NoTerm => format!(
                "has nothing in {}; such rows were skipped",
                self.columns[0].0
            ),
        };
        sink.note(format!("line {} {remark}", row.line));
    }
}
