//! A table's first rows, as one delimiter cuts them.

use std::fmt;
use std::path::Path;

use super::rows::{Delimiter, Dialect, Row, Rows};
use crate::input::Format;
use crate::input::lookahead::SAMPLE_LEN;

const SAMPLE_ROWS: usize = 1000;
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
    /// The usual number of fields up to the last that is not empty.
    pub filled_width: usize,
    pub rows: Vec<Row>,
    malformed_rows: usize,
}

impl Shape {
    pub fn cut(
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
            filled_width: most_common(rows.iter().map(Row::filled_width)),
            rows,
            malformed_rows,
        }
    }

    pub fn regularity(&self) -> usize {
        self.tenths(|row| row.width() == self.width && self.width > 1)
    }

    /// In how many tenths of the rows something holds.
    pub fn tenths(&self, holds: impl Fn(&Row) -> bool) -> usize {
        let count = self.rows.iter().filter(|row| holds(row)).count();
        count * 10 / (self.rows.len() + self.malformed_rows).max(1)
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

/// The delimiter of a first line such as `sep=;`, which is how a file tells Excel.
pub fn declared_delimiter(sample: &[u8]) -> Option<Delimiter> {
    let line = sample
        .strip_prefix(b"sep=")?
        .split(|&byte| byte == b'\n')
        .next()?;
    str::from_utf8(line).ok()?.parse().ok()
}

/// The most frequent width, and the greater of two that tie.
fn most_common(widths: impl Iterator<Item = usize>) -> usize {
    let mut widths: Vec<usize> = widths.collect();
    widths.sort_unstable();
    let runs = widths.chunk_by(|a, b| a == b);
    runs.max_by_key(|run| run.len()).map_or(0, |run| run[0])
}
