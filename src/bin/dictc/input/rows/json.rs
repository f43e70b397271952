//! The shapes of JSON that hold terms, as rows.

use std::fmt;

use anyhow::{Context, Result, bail, ensure};

use super::cell::Cell;
use super::json_scanner::Scanner;
use super::json_value::{Json, describe};
use crate::input::advice::{self, Finding};
use crate::input::flags::columns::Column;
use crate::input::text::MAX_ROW_LEN;

const SHAPES: &str = "expected an array of strings or of objects, one object of strings or \
                      numbers, or an object on each line";

#[derive(Clone, Copy, PartialEq)]
pub enum Framing {
    /// One array or object.
    Document,
    /// Objects, one after the other.
    Lines,
}

/// One term and its values.
pub enum Row {
    /// An array's string, an array in an array, or an object's key and its value.
    Numbered(Vec<Json>),
    /// An object among others.
    Named(Vec<(String, Json)>),
}

impl Row {
    pub fn get(&self, column: &Column) -> Option<&Json> {
        match (self, column) {
            (Self::Numbered(fields), Column::Index(index)) => fields.get(*index),
            (Self::Numbered(fields), Column::FromEnd(number)) => fields.iter().nth_back(number - 1),
            (Self::Numbered(_), _) => None,
            (Self::Named(fields), _) => {
                let mut fields = fields.iter();
                fields.find_map(|(key, value)| is_named(column, key).then_some(value))
            }
        }
    }

    pub fn cell(&self, column: &Column) -> Result<Cell<'_>> {
        let cell = self.get(column).map_or(Ok(Cell::Absent), Json::cell);
        cell.with_context(|| format!("column {column}"))
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let fields = match self {
            Self::Numbered(_) => &[][..],
            Self::Named(fields) => fields,
        };
        fields.iter().map(|(key, _)| key.as_str())
    }
}

/// The error for a document whose terms can only lie in some part of it.
#[derive(Debug)]
pub struct Nested(String);

impl fmt::Display for Nested {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn is_named(column: &Column, key: &str) -> bool {
    matches!(column, Column::Name(name) if name == key)
}

/// Visits each row with the line that it starts on. Only the wanted fields are kept.
pub fn for_each_row(
    scanner: &mut Scanner,
    framing: Framing,
    is_wanted: impl Fn(&str) -> bool,
    mut visit: impl FnMut(Row, u64) -> Result<()>,
) -> Result<()> {
    let takes_arrays = scanner.format.picks_columns() || scanner.format.json_pointer.is_some();
    let mut item = |scanner: &mut Scanner| {
        let (first, line) = (scanner.peek()?, scanner.line);
        let row = match first {
            Some(b'{') => Row::Named(wanted_fields(scanner, &is_wanted)?),
            Some(b'"' | b'n') => Row::Numbered(vec![scanner.value()?]),
            Some(b'[') if takes_arrays => Row::Numbered(array_fields(scanner)?),
            Some(b'[') => {
                let finding = Finding::new("found an array among the items");
                bail!(finding.advise([advice::first_of_each_array()]))
            }
            _ => bail!("found {} among the items; {SHAPES}", describe(first)),
        };
        visit(row, line)
    };
    match (framing, scanner.peek()?) {
        (Framing::Lines, _) => {
            while scanner.peek()?.is_some() {
                item(scanner)?;
            }
        }
        (_, Some(b'[')) => scanner.array(item)?,
        (_, Some(b'{')) => scanner.object(|scanner, key| {
            let is_mended = scanner.was_mended;
            if let first @ Some(b'[' | b'{') = scanner.peek()? {
                let inside = describe(first);
                bail!(Nested(format!(
                    "found one object with {inside} inside, at {key:?}; {SHAPES}"
                )));
            }
            let key = if is_mended {
                Json::Mended(key)
            } else {
                Json::String(key)
            };
            let row = Row::Numbered(vec![key, scanner.value()?]);
            visit(row, scanner.line)
        })?,
        (_, first) => bail!("found {}; {SHAPES}", describe(first)),
    }
    Ok(())
}

fn array_fields(scanner: &mut Scanner) -> Result<Vec<Json>> {
    let (mut fields, mut len) = (Vec::new(), 0);
    scanner.array(|scanner| {
        let field = scanner.value()?;
        len += match field.cell() {
            Ok(Cell::Text(text) | Cell::Number(text)) => text.len() + 1,
            _ => 1,
        };
        ensure!(
            len <= MAX_ROW_LEN,
            "a row is longer than the limit of {MAX_ROW_LEN} bytes"
        );
        fields.push(field);
        Ok(())
    })?;
    Ok(fields)
}

fn wanted_fields(
    scanner: &mut Scanner,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Vec<(String, Json)>> {
    let mut fields: Vec<(String, Json)> = Vec::new();
    scanner.object(|scanner, key| {
        if !is_wanted(&key) {
            return scanner.skip_value();
        }
        // Of a repeated key the last counts, as in most parsers.
        fields.retain(|(other, _)| *other != key);
        fields.push((key, scanner.value()?));
        Ok(())
    })?;
    Ok(fields)
}
