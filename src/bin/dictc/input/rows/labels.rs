//! Finding a column by its label in the header.

use anyhow::{Result, bail};

use super::row::Row;
use crate::input::flags::columns::Column;

/// Turns a column's name into its index.
pub fn locate(column: &Column, header: Option<&Row>) -> Result<Column> {
    let Column::Name(name) = column else {
        return Ok(column.clone());
    };
    match header
        .map(|header| matching_fields(header, name))
        .as_deref()
    {
        Some(&[index]) => Ok(Column::Index(index)),
        Some(&[first, second, ..]) => {
            bail!(
                "columns {} and {} are both named {name:?}; pick one by number",
                first + 1,
                second + 1
            )
        }
        _ => bail!("no header names column {column}"),
    }
}

/// The fields that spell `name` exactly, or failing that, in any letter case or behind the `#`
/// that some programs start a header with.
pub fn matching_fields(row: &Row, name: &str) -> Vec<usize> {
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
    matching(&|field| {
        let label = String::from_utf8_lossy(field).to_lowercase();
        label.trim() == name || (row.width() > 1 && label.trim_start_matches('#').trim() == name)
    })
}
