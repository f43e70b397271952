//! Finding a table's header among its first rows, and columns in the header.

use anyhow::{Result, bail};

use super::rows::{Delimiter, Row};
use super::shape::Shape;
use crate::input::Format;
use crate::input::format::Column;
use crate::input::number::is_numeric;

/// How far down a header may lie. Any further, and a match is more likely a term.
const HEADER_ROWS: usize = 30;

/// The header, if the flags say that there is one.
pub fn find<'a>(shape: &'a Shape, format: &Format) -> Result<Option<&'a Row>> {
    let names = format.column_names();
    let Some(first_name) = names.first() else {
        return Ok(below_title(shape).filter(|_| format.header));
    };
    match (naming(shape, &names), below_title(shape)) {
        (Some(header), _) => Ok(Some(header)),
        (None, None) => bail!("no header names column {first_name:?}: there are no rows"),
        (None, Some(row)) => {
            let missing = names
                .iter()
                .find(|name| matching_fields(row, name).is_empty());
            bail!(
                "no header names column {:?}; line {} has {row}. Check the name and --delimiter, \
                 or pick the column by number",
                missing.unwrap_or(first_name),
                row.line,
            )
        }
    }
}

/// The first row that has all these names, passing over a title that happens to have them too.
pub fn naming<'a>(shape: &'a Shape, names: &[&str]) -> Option<&'a Row> {
    let has_names = |row: &&Row| {
        !names.is_empty()
            && names
                .iter()
                .all(|name| !matching_fields(row, name).is_empty())
    };
    let table_start = below_title(shape)?.line;
    let is_title = |row: &&Row| match shape.dialect.delimiter {
        Delimiter::BLANKS => row.width() != shape.width,
        _ => row.line < table_start && row.filled_width() == 1,
    };
    shape
        .rows
        .iter()
        .take(HEADER_ROWS)
        .filter(has_names)
        .min_by_key(is_title)
}

/// A row that looks like a header: it has a title above it, or words above numbers.
pub fn apparent(shape: &Shape) -> Option<&Row> {
    let (row, last) = (below_title(shape)?, shape.rows.last()?);
    let is_label = |(top, end): (&[u8], _)| !top.is_empty() && !is_numeric(top) && is_numeric(end);
    (row.line > shape.rows[0].line || row.fields().zip(last.fields()).any(is_label)).then_some(row)
}

/// The first row that is not a title, which fills fewer columns than the table.
fn below_title(shape: &Shape) -> Option<&Row> {
    let filled = shape.filled_width;
    let mut rows = shape.rows.iter().take(HEADER_ROWS);
    rows.find(|row| row.width() >= filled && row.filled_width() >= filled.min(2))
        .or(shape.rows.first())
}

/// Where a column lies in each row.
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
