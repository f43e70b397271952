//! Finding a table's delimiter and header from its first rows.

use std::cmp::Reverse;
use std::fmt;
use std::path::Path;

use anyhow::{Result, bail};

use super::Format;
use super::format::Column;
use super::lookahead::SAMPLE_LEN;
use super::rows::{Delimiter, Dialect, Row, Rows};
use crate::escape::Quoted;

const SAMPLE_ROWS: usize = 1000;
/// How far down a header may lie. Any further, and a match is more likely a term.
const HEADER_ROWS: usize = 30;
/// Most telling first: a file with semicolons often has decimal commas too.
const DELIMITERS: [Delimiter; 5] = [
    Delimiter::TAB,
    Delimiter::SEMICOLON,
    Delimiter::COMMA,
    Delimiter::BAR,
    Delimiter::BLANKS,
];

/// A file name that promises a table.
#[derive(Clone, Copy, PartialEq)]
pub enum Extension {
    Csv,
    Tsv,
}

impl Extension {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "csv" => Some(Self::Csv),
            "tsv" => Some(Self::Tsv),
            _ => None,
        }
    }
}

/// The first rows, as one delimiter cuts them.
pub struct Shape {
    pub dialect: Dialect,
    /// The line on which the file names its own delimiter, or 0.
    pub declaration_line: u64,
    /// The usual number of fields in a row.
    pub width: usize,
    rows: Vec<Row>,
    malformed_rows: usize,
}

impl Shape {
    /// Settles the delimiter: by flag, as the file declares it, or as fits its rows best.
    pub fn find(sample: &[u8], extension: Option<Extension>, format: &Format) -> Self {
        let cut = |delimiter| Self::cut(sample, delimiter, extension, format);
        if let Some(delimiter) = format.delimiter.or_else(|| declared_delimiter(sample)) {
            return cut(delimiter);
        }
        let (candidates, usual) = match extension {
            Some(Extension::Tsv) => (&DELIMITERS[..1], Delimiter::TAB),
            Some(Extension::Csv) => (&DELIMITERS[..4], Delimiter::COMMA),
            None => (&DELIMITERS[..], Delimiter::TAB),
        };
        let best = |is_plausible: &dyn Fn(&Self) -> bool| {
            let shapes = candidates.iter().map(|&delimiter| cut(delimiter));
            shapes.filter(is_plausible).min_by_key(Self::rank)
        };
        let names = format.column_names();
        best(&|shape| {
            shape
                .row_naming(&names)
                .is_some_and(|header| header.width() > 1)
        })
        .or_else(|| Some(cut(usual)).filter(|shape| shape.row_naming(&names).is_some()))
        .or_else(|| best(&|shape| shape.tenths(|row| row.width() > 1) >= 5))
        .unwrap_or_else(|| cut(usual))
    }

    fn cut(
        sample: &[u8],
        delimiter: Delimiter,
        extension: Option<Extension>,
        format: &Format,
    ) -> Self {
        let mut dialect = Dialect::new(delimiter, format);
        let shape = Self::cut_as(sample, dialect);
        // Spreadsheets quote between tabs and most other programs do not. A stray quote tells.
        if extension.is_none() && delimiter == Delimiter::TAB && shape.malformed_rows > 0 {
            dialect.quoting = false;
            return Self::cut_as(sample, dialect);
        }
        shape
    }

    fn cut_as(sample: &[u8], dialect: Dialect) -> Self {
        let declaration_line = u64::from(declared_delimiter(sample).is_some());
        let (mut rows, mut malformed_rows) = (Vec::new(), 0);
        let mut unread = sample;
        let mut reader = Rows::new(&mut unread, dialect);
        let mut last_is_malformed = false;
        for _ in 0..SAMPLE_ROWS {
            let mut row = Row::default();
            let result = reader.read(&mut row);
            if matches!(result, Ok(false)) {
                break;
            }
            last_is_malformed = result.is_err();
            if last_is_malformed {
                malformed_rows += 1;
            } else if row.line > declaration_line {
                rows.push(row);
            }
        }
        // The sample may end inside a quoted field.
        if last_is_malformed && unread.is_empty() && sample.len() == SAMPLE_LEN {
            malformed_rows -= 1;
        }
        let width = most_common(rows.iter().map(Row::width));
        Self {
            dialect,
            declaration_line,
            width,
            rows,
            malformed_rows,
        }
    }

    /// Lower is likelier. Spaces occur inside terms too, so they come last however regular.
    fn rank(&self) -> impl Ord + use<> {
        (
            self.dialect.delimiter == Delimiter::BLANKS,
            Reverse(self.regularity()),
        )
    }

    fn regularity(&self) -> usize {
        self.tenths(|row| row.width() == self.width && self.width > 1)
    }

    /// In how many tenths of the rows something holds.
    fn tenths(&self, holds: impl Fn(&Row) -> bool) -> usize {
        let count = self.rows.iter().filter(|row| holds(row)).count();
        count * 10 / (self.rows.len() + self.malformed_rows).max(1)
    }

    /// The header row, if the flags say that there is one.
    pub fn header(&self, format: &Format) -> Result<Option<&Row>> {
        let names = format.column_names();
        let below_title = self.first_full_row();
        if names.is_empty() {
            return Ok(below_title.filter(|_| format.header));
        }
        match (self.row_naming(&names), below_title) {
            (Some(header), _) => Ok(Some(header)),
            (None, None) => bail!("no header names column {:?}: there are no rows", names[0]),
            (None, Some(row)) => {
                let missing = names
                    .iter()
                    .find(|name| matching_fields(row, name).is_empty());
                bail!(
                    "no header names column {:?}; line {} has {}. Check the name and --delimiter, \
                     or pick the column by number",
                    missing.unwrap_or(&names[0]),
                    row.line,
                    list_fields(row)
                )
            }
        }
    }

    /// The first row that is not a title, which fills fewer columns than the table.
    fn first_full_row(&self) -> Option<&Row> {
        let filled = most_common(self.rows.iter().map(Row::filled_width));
        let mut rows = self.rows.iter().take(HEADER_ROWS);
        rows.find(|row| row.width() >= filled && row.filled_width() >= filled.min(2))
            .or(self.rows.first())
    }

    fn row_naming(&self, names: &[&str]) -> Option<&Row> {
        let has_names = |row: &&Row| {
            !names.is_empty()
                && names
                    .iter()
                    .all(|name| !matching_fields(row, name).is_empty())
        };
        // A title may hold the name too, so a row below the title is preferred.
        let first_line = self.first_full_row()?.line;
        let naming = self.rows.iter().take(HEADER_ROWS).filter(has_names);
        naming.min_by_key(|row| row.line < first_line && row.filled_width() == 1)
    }

    /// The line of a row that looks like a header: it has words above a column of numbers.
    pub fn apparent_header(&self) -> Option<u64> {
        let (row, last) = (self.first_full_row()?, self.rows.last()?);
        let mut columns = row.fields().zip(last.fields());
        let has_label =
            columns.any(|(top, end)| !top.is_empty() && !is_number(top) && is_number(end));
        has_label.then_some(row.line)
    }

    pub fn first_line(&self) -> Option<u64> {
        self.rows.first().map(|row| row.line)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.width {
            0 | 1 => write!(f, "a table of one column"),
            width => write!(
                f,
                "a table of {width} columns separated by {}",
                self.dialect.delimiter
            ),
        }
    }
}

/// The table that a list of lines might really be.
pub fn resemblance_to_table(sample: &[u8], format: &Format) -> Option<Shape> {
    let shapes = DELIMITERS
        .iter()
        .map(|&delimiter| Shape::cut(sample, delimiter, None, format));
    let tables = shapes.filter(|shape| match shape.dialect.delimiter {
        // Phrases have spaces too, but seldom a number in every line.
        Delimiter::BLANKS => {
            let with_number = |row: &Row| row.width() > 1 && row.fields().any(is_number);
            shape.rows.len() > 1 && shape.regularity() >= 5 && shape.tenths(with_number) >= 5
        }
        _ => shape.regularity() >= 5,
    });
    tables.min_by_key(Shape::rank)
}

/// Where a column lies. Names need a header that has them.
pub fn locate(column: &Column, header: Option<&Row>) -> Result<usize> {
    let name = match column {
        Column::Index(index) => return Ok(*index),
        Column::Name(name) => name,
    };
    match header
        .map(|header| matching_fields(header, name))
        .as_deref()
    {
        Some(&[index]) => Ok(index),
        Some(&[first, second, ..]) => {
            bail!(
                "columns {} and {} are both named {name:?}; pick one by number",
                first + 1,
                second + 1
            )
        }
        _ => bail!("no header names {column}"),
    }
}

pub fn list_fields(row: &Row) -> String {
    const MAX_SHOWN: usize = 12;
    let shown = row
        .fields()
        .take(MAX_SHOWN)
        .map(|field| Quoted(field).to_string());
    let more = (row.width() > MAX_SHOWN).then(|| "...".to_owned());
    shown.chain(more).collect::<Vec<_>>().join(", ")
}

/// The fields that spell `name` exactly, or failing that, in any letter case.
fn matching_fields(row: &Row, name: &str) -> Vec<usize> {
    let matching = |matches: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
        let fields = row.fields().enumerate();
        fields
            .filter_map(|(index, field)| matches(field).then_some(index))
            .collect()
    };
    let exact = matching(&|field| field == name.as_bytes());
    if !exact.is_empty() {
        return exact;
    }
    let name = name.to_lowercase();
    matching(&|field| String::from_utf8_lossy(field).trim().to_lowercase() == name)
}

/// The delimiter of a first line such as `sep=;`, which is how a file tells Excel.
fn declared_delimiter(sample: &[u8]) -> Option<Delimiter> {
    let line = sample
        .strip_prefix(b"sep=")?
        .split(|&byte| byte == b'\n')
        .next()?;
    str::from_utf8(line).ok()?.parse().ok()
}

fn is_number(field: &[u8]) -> bool {
    field.iter().any(u8::is_ascii_digit)
        && field
            .iter()
            .all(|byte| byte.is_ascii_digit() || b"+-.,".contains(byte))
}

/// The most frequent width, and the greater of two that tie.
fn most_common(widths: impl Iterator<Item = usize>) -> usize {
    let mut widths: Vec<usize> = widths.collect();
    widths.sort_unstable();
    let runs = widths.chunk_by(|a, b| a == b);
    runs.max_by_key(|run| run.len()).map_or(0, |run| run[0])
}
