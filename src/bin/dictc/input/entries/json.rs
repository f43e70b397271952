//! Terms in JSON: an array of strings or of objects, one object's keys, or JSON Lines.

use anyhow::{Context, Result, bail, ensure};

use super::sink::Entries;
use crate::input::flags::columns::{Column, Selection};
use crate::input::rows::cell::Cell;
use crate::input::rows::json::{Framing, Row, for_each_row, is_named};
use crate::input::rows::json_scanner::{Json, Scanner};
use crate::input::text::{SAMPLE_ROWS, Sample, Text, at_line};

/// Returns the number of lines, or of items if they are not on lines of their own.
pub fn read(mut text: Text, framing: Framing, entries: &mut Entries) -> Result<u64> {
    let format = text.format;
    ensure!(
        !format.header,
        "JSON has no header; leave out --header, or use --format list"
    );
    let first_rows = first_rows(text.sample(), framing);
    let keys = || first_rows.iter().flat_map(Row::keys);
    let selection = format.selection(|name| keys().any(|key| key == name));
    let columns = find_columns(&selection, &first_rows, format.column.is_some())?;
    entries.start(&selection.values, |place| {
        let column = &columns[place + 1];
        first_rows
            .iter()
            .filter_map(move |row| row.cell(column).ok())
    })?;

    let mut scanner = Scanner::new(text.stream, text.lines_before, format);
    let (mut items, mut first_without_term) = (0, None);
    let is_wanted = |key: &str| columns.iter().any(|column| is_named(column, key));
    let read = for_each_row(&mut scanner, framing, is_wanted, |row, line| {
        items += 1;
        let (term, values) = (&columns[0], &columns[1..]);
        if matches!(row.get(term), None | Some(Json::Null)) {
            first_without_term.get_or_insert(line);
        } else if let Cell::Text(term) | Cell::Number(term) = row.cell(term)? {
            let cells = values.iter().map(|column| row.cell(column));
            let cells = cells.collect::<Result<Vec<_>>>()?;
            let number = if framing == Framing::Lines {
                line
            } else {
                items
            };
            entries.add(number, term, |place| cells[place])?;
        }
        Ok(())
    });
    read.with_context(|| at_line(scanner.line))?;

    entries.notes(scanner.comments.note());
    if let Some(line) = first_without_term {
        let column = &selection.term;
        ensure!(
            !entries.is_empty(),
            "nothing has a term in column {column}{}",
            list_keys(&first_rows)
        );
        entries.note(format!(
            "line {line} has nothing in column {column}; such items were skipped"
        ));
    }
    Ok(if framing == Framing::Lines {
        scanner.lines()
    } else {
        items
    })
}

/// The term's column and then the values', as the file spells them.
fn find_columns(
    selection: &Selection,
    first_rows: &[Row],
    has_column: bool,
) -> Result<Vec<Column>> {
    if !matches!(first_rows.first(), Some(Row::Named(_))) {
        return Ok(selection.columns().cloned().collect());
    }
    ensure!(
        has_column,
        "this JSON has objects; name the term's field with --column NAME{}",
        list_keys(first_rows)
    );
    let keys = || first_rows.iter().flat_map(Row::keys);
    let find = |column: &Column| {
        let name = match column {
            Column::Name(name) => name.clone(),
            _ => column.to_string(),
        };
        // As in a header, another letter case will do.
        let key = keys().find(|key| *key == name);
        match key.or_else(|| keys().find(|key| key.to_lowercase() == name.to_lowercase())) {
            Some(key) => Ok(Column::Name(key.to_owned())),
            None if matches!(column, Column::Name(_)) => Ok(column.clone()),
            None => bail!(
                "an object's fields go by name, not by a number such as {column}{}",
                list_keys(first_rows)
            ),
        }
    };
    selection.columns().map(find).collect()
}

fn list_keys(first_rows: &[Row]) -> String {
    const MAX_SHOWN: usize = 12;
    let keys = first_rows.iter().take(1).flat_map(Row::keys);
    match &Vec::from_iter(keys.take(MAX_SHOWN))[..] {
        [] => String::new(),
        keys => format!("; the first object has {keys:?}"),
    }
}

/// As many as the sample yields. A fault is left for the real reading to report.
fn first_rows(sample: Sample, framing: Framing) -> Vec<Row> {
    let mut rows = Vec::new();
    let _ = for_each_row(
        &mut Scanner::of_sample(sample),
        framing,
        |_| true,
        |row, _| {
            rows.push(row);
            ensure!(rows.len() < SAMPLE_ROWS);
            Ok(())
        },
    );
    rows
}
