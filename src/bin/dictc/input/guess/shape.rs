//! A table's first rows, as one delimiter cuts them.

use std::fmt;

use anyhow::Result;

use crate::input::flags::columns::Selection;
use crate::input::flags::delimiter::Delimiter;
use crate::input::rows::dialect::{Dialect, Quoting, count_tabs};
use crate::input::rows::picker::Picker;
use crate::input::rows::row::Row;
use crate::input::rows::table::Rows;
use crate::input::text::comment::Comment;
use crate::input::text::{Extension, SAMPLE_ROWS, Sample};

pub struct Shape {
    pub dialect: Dialect,
    /// The line on which the file names its own delimiter, or 0.
    pub declaration_line: u64,
    /// The usual number of fields in a row.
    pub width: usize,
    /// The usual number of fields up to the last that is not empty.
    pub filled_width: usize,
    /// The rows to judge the table by.
    pub rows: Vec<Row>,
    /// The rest, which are likely comments.
    pub comments: Vec<Row>,
    malformed_rows: usize,
}

impl Shape {
    pub fn cut(sample: Sample, delimiter: Delimiter) -> Self {
        let cut = |quoting| Self::cut_as(sample, Dialect { delimiter, quoting });
        if sample.format.is_literal() || delimiter == Delimiter::BLANKS {
            return cut(Quoting::Off);
        }
        let csv = cut(Quoting::Csv);
        if delimiter != Delimiter::TAB {
            return csv;
        }
        // Spreadsheets quote between tabs and most other programs do not. A stray quote tells.
        let Some(tabs) = even_tabs(sample).filter(|&tabs| !csv.is_credible_csv(tabs, sample))
        else {
            let has_stray_quote = (csv.malformed_rows > 0
                || csv.rows.iter().any(joins_ditto_marks))
                && sample.extension != Extension::Csv;
            return if has_stray_quote {
                cut(Quoting::Off)
            } else {
                csv
            };
        };
        let even = cut(Quoting::EvenTabs(tabs));
        if even.rows.iter().any(|row| row.has_stray_quote) {
            cut(Quoting::Off)
        } else {
            even
        }
    }

    fn cut_as(sample: Sample, dialect: Dialect) -> Self {
        let declaration_line = declared_delimiter(sample).map_or(0, |_| sample.lines_before + 1);
        let (mut rows, mut comments, mut malformed_rows) = (Vec::new(), Vec::new(), 0);
        let mut unread = sample.whole_lines();
        let mut reader = Rows::new(&mut unread, sample.lines_before, dialect, sample.format);
        let mut last_is_malformed = false;
        while rows.len() + malformed_rows < SAMPLE_ROWS {
            let mut row = Row::default();
            let result = reader.read(&mut row);
            if matches!(result, Ok(false)) {
                break;
            }
            last_is_malformed = result.is_err();
            if last_is_malformed {
                malformed_rows += 1;
            } else if row.comment.is_some_and(|comment| !comment.is_attached()) {
                comments.push(row);
            } else if row.position > declaration_line {
                rows.push(row);
            }
        }
        // The sample may end inside a quoted field.
        if last_is_malformed && unread.is_empty() && sample.is_cut {
            malformed_rows -= 1;
        }
        // Where most rows start like `#rust`, they are the table.
        if rows.is_empty() {
            rows.append(&mut comments);
        } else if rows.iter().filter(|row| row.comment.is_some()).count() * 2 < rows.len() {
            comments.extend(rows.extract_if(.., |row| row.comment.is_some()));
        }
        Self {
            dialect,
            declaration_line,
            width: most_common(rows.iter().map(Row::width)),
            filled_width: most_common(rows.iter().map(Row::filled_width)),
            rows,
            comments,
            malformed_rows,
        }
    }

    /// Whether quotes should be read as in CSV, although every line has `tabs` tabs.
    fn is_credible_csv(&self, tabs: usize, sample: Sample) -> bool {
        let is_usual = |row: &Row| row.last_line == row.line && row.width() == self.width;
        if sample.extension == Extension::Csv
            && sample.format.delimiter.is_none()
            && self.regularity() < 5
        {
            // The tabs lie inside fields that another delimiter ends.
            true
        } else if tabs == 0 {
            self.malformed_rows == 0 && sample.lines().all(|line| line != b"\"")
        } else {
            self.malformed_rows == 0 && self.width <= tabs && self.rows.iter().all(is_usual)
        }
    }

    pub fn picker(&self, selection: &Selection, header: Option<&Row>) -> Result<Picker> {
        Picker::new(
            selection,
            header,
            self.dialect.delimiter,
            self.width,
            &self.rows,
        )
    }

    /// How many tenths of the rows have the usual width, if that is more than one field.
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

/// Whether a quote that is alone in its field was taken to open one that runs over several lines.
fn joins_ditto_marks(row: &Row) -> bool {
    let mut quoted = (0..row.width()).filter_map(|index| row.quoted(index));
    quoted.any(|field| field.starts_with(b"\t") && field.contains(&b'\n'))
}

/// The number of tabs in each line, if all have the same but a title and comments.
fn even_tabs(sample: Sample) -> Option<usize> {
    let lines = sample
        .lines()
        .filter(|line| Comment::in_line(line).is_none());
    let is_title = |line: &&[u8]| !line.contains(&b'\t') && !line.contains(&b'"');
    let mut counts = lines.skip_while(is_title).map(count_tabs);
    let first = counts.next().unwrap_or(0);
    counts.all(|count| count == first).then_some(first)
}

/// The delimiter of a first line such as `sep=;`, which is how a file tells Excel.
pub fn declared_delimiter(sample: Sample) -> Option<Delimiter> {
    let line = sample
        .bytes
        .strip_prefix(b"sep=")?
        .split(|byte| b"\r\n".contains(byte))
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
