//! Terms in JSON: an array of strings, objects or arrays, one object's keys, or JSON Lines.

use anyhow::{Context, Result, bail, ensure};

use super::sink::Entries;
use crate::escape::Quoted;
use crate::input::advice::{self, Finding};
use crate::input::flags::columns::{Column, Selection};
use crate::input::rows::cell::Cell;
use crate::input::rows::json::{Framing, Nested, Row, for_each_row, is_named};
use crate::input::rows::json_parts::{self, Part};
use crate::input::rows::json_scanner::Scanner;
use crate::input::rows::json_value::Json;
use crate::input::text::{AtLine, SAMPLE_ROWS, Text};

/// Returns the number of lines, or of items if they are not on lines of their own.
pub fn read(text: Text, framing: Framing, entries: &mut Entries) -> Result<u64> {
    let format = text.format;
    ensure!(
        !format.header,
        "JSON has no header; leave out --header, or use --format list"
    );
    let pointer = format.json_pointer.as_deref().unwrap_or_default();
    let mut scanner = Scanner::new(text.stream, text.lines_before, format);
    let brackets = json_parts::enter(&mut scanner, pointer);
    let brackets = brackets.context(AtLine(scanner.line))?;

    let (first_rows, fault) = first_rows(scanner.ahead(), framing);
    if let Some(error) = fault.filter(|error| error.is::<Nested>()) {
        return Err(pointing_to(
            json_parts::survey(&mut scanner, pointer),
            error,
        ));
    }
    // With `--column NAME`, a document that wraps its records passes for a single record.
    let may_wrap = framing == Framing::Lines && first_rows.len() <= 1;
    let parts = may_wrap.then(|| json_parts::survey(&mut scanner.ahead(), pointer));
    let items = match (
        read_rows(&mut scanner, framing, &first_rows, entries),
        parts,
    ) {
        (Err(error), Some(parts)) if entries.is_empty() && !error.is::<Finding>() => {
            return Err(pointing_to(parts, error));
        }
        (items, _) => items?,
    };
    json_parts::leave(&mut scanner, &brackets).context(AtLine(scanner.line))?;
    entries.notes(scanner.comments.finding());
    Ok(match framing {
        Framing::Lines => scanner.lines(),
        Framing::Document => items,
    })
}

fn pointing_to(parts: Vec<Part>, error: anyhow::Error) -> anyhow::Error {
    let advise = |finding: Finding, Part { pointer, items }| {
        finding.advise([advice::json_pointer(pointer, items)])
    };
    let finding = Finding::new(format!("{error:#}"));
    parts.into_iter().fold(finding, advise).into()
}

/// Returns the number of items.
fn read_rows(
    scanner: &mut Scanner,
    framing: Framing,
    first_rows: &[Row],
    entries: &mut Entries,
) -> Result<u64> {
    let format = entries.format;
    let keys = || first_rows.iter().flat_map(Row::keys);
    let selection = format.selection(|name| keys().any(|key| key == name));
    let columns = find_columns(&selection, first_rows, format.column.is_some())?;
    let (term, values) = (&columns[0], &columns[1..]);
    entries.start(&selection.values, |place| {
        let cell = move |row| Row::cell(row, &values[place]).ok();
        first_rows.iter().filter_map(cell)
    })?;

    let (mut items, mut first_without_term, mut first_mended) = (0, None, None);
    let is_wanted = |key: &str| columns.iter().any(|column| is_named(column, key));
    let read = for_each_row(scanner, framing, is_wanted, |row, line| {
        items += 1;
        if let Some(Json::Mended(text)) = row.get(term) {
            let text = Quoted(text.as_bytes());
            bail!("not valid JSON: the term {text} has half a surrogate pair");
        } else if matches!(row.get(term), None | Some(Json::Null)) {
            first_without_term.get_or_insert(line);
        } else if let Cell::Text(term) | Cell::Number(term) = row.cell(term)? {
            if values
                .iter()
                .any(|it| matches!(row.get(it), Some(Json::Mended(_))))
            {
                first_mended.get_or_insert(line);
            }
            let cells = values.iter().map(|column| row.cell(column));
            let cells = cells.collect::<Result<Vec<_>>>()?;
            let number = match framing {
                Framing::Lines => line,
                Framing::Document => items,
            };
            entries.add(number, term, |place| cells[place])?;
        }
        Ok(())
    });
    read.context(AtLine(scanner.line))?;

    if let Some(line) = first_mended {
        entries.note(Finding::new(format!(
            "line {line} has half a surrogate pair in a value; each such half became U+FFFD"
        )));
    }
    if let Some(line) = first_without_term {
        let column = &selection.term;
        ensure!(
            !entries.is_empty(),
            "nothing has a term in column {column}{}",
            list_keys(first_rows)
        );
        entries.note(Finding::new(format!(
            "line {line} has nothing in column {column}; such items were skipped"
        )));
    }
    Ok(items)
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

/// The rows of the sample, and the error that ended them, which may only be the sample's end.
fn first_rows(mut sample: Scanner, framing: Framing) -> (Vec<Row>, Option<anyhow::Error>) {
    let mut rows = Vec::new();
    let keep = |row, _| {
        rows.push(row);
        ensure!(rows.len() < SAMPLE_ROWS);
        Ok(())
    };
    let read = for_each_row(&mut sample, framing, |_| true, keep);
    (rows, read.context(AtLine(sample.line)).err())
}
