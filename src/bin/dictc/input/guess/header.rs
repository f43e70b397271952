//! Finding a table's header among its first rows.

use anyhow::{Result, bail};

use super::shape::Shape;
use crate::input::flags::columns::Selection;
use crate::input::flags::delimiter::Delimiter;
use crate::input::number::{is_missing, is_numeric};
use crate::input::rows::labels::matching_fields;
use crate::input::rows::row::Row;

/// How far down a header may lie, comments aside. Any further, and a match is more likely a term.
const HEADER_ROWS: usize = 30;
/// The labels by which a header is recognised where no numbers stand below it.
const USUAL_LABELS: [&str; 30] = [
    "category",
    "city",
    "code",
    "count",
    "country",
    "definition",
    "description",
    "freq",
    "frequency",
    "id",
    "key",
    "keyword",
    "label",
    "language",
    "lemma",
    "name",
    "phrase",
    "pos",
    "query",
    "score",
    "tag",
    "term",
    "text",
    "title",
    "token",
    "type",
    "url",
    "value",
    "weight",
    "word",
];

/// The header, if the flags say that there is one.
pub fn find<'a>(
    shape: &'a Shape,
    selection: &Selection,
    is_promised: bool,
) -> Result<Option<&'a Row>> {
    let names = selection.names();
    let Some(first_name) = names.first() else {
        return Ok(is_promised.then(|| unnamed(shape)).flatten());
    };
    match (naming(shape, &names), below_title(shape)) {
        (Some(header), _) => Ok(Some(header)),
        (None, None) => bail!("no header names column {first_name:?}: there are no rows"),
        (None, Some(row)) => {
            let missing = names
                .iter()
                .find(|name| matching_fields(row, name).is_empty());
            let missing = missing.unwrap_or(first_name);
            let advice = if missing.contains(':') {
                "The types are uint, int, float and text"
            } else {
                "Check the name and --delimiter, or pick the column by number"
            };
            bail!(
                "no header names column {missing:?}; line {} has {row}. {advice}",
                row.line
            )
        }
    }
}

/// The header that `--header` means. It may be written as a comment: `# word,count`.
fn unnamed(shape: &Shape) -> Option<&Row> {
    let first = below_title(shape)?;
    let is_above =
        |comment: &&Row| comment.line < first.line && comment.width() >= shape.filled_width;
    let commented = shape
        .comments
        .iter()
        .filter(is_above)
        .max_by_key(|row| row.line);
    apparent(shape)
        .or(commented)
        .or(counts(shape))
        .or(Some(first))
}

/// A first row that gives the table's size, as `3 2` does above three vectors of two numbers.
pub fn counts(shape: &Shape) -> Option<&Row> {
    let first = shape.rows.first()?;
    let words = str::from_utf8(first.phrase(0..first.width()))
        .ok()?
        .split_whitespace();
    let numbers: Vec<usize> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let size = [shape.rows.len() - 1, shape.width - 1];
    (first.width() < shape.filled_width || numbers == size).then_some(first)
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
    let comments = shape.comments.iter().filter(|row| row.line < table_start);
    let rows = shape.rows.iter().take(HEADER_ROWS).chain(comments);
    rows.filter(has_names).min_by_key(is_title)
}

/// Whether a header spells `text` exactly, though it reads like `2-` or `x:int`.
pub fn has_label(shape: &Shape, text: &str, other_names: &[&str]) -> bool {
    let header = naming(shape, other_names).or(below_title(shape));
    header.is_some_and(|header| header.fields().any(|field| field == text.as_bytes()))
}

/// The table's first row, if it has only words above its numbers, or only the usual labels.
pub fn apparent(shape: &Shape) -> Option<&Row> {
    let top = below_title(shape)?;
    let below = || shape.rows.iter().filter(|row| row.line > top.line);
    let is_numeric_below = |&index: &usize| {
        let cells = below()
            .filter_map(|row| row.get(index))
            .filter(|cell| !is_missing(cell));
        let (numbers, others): (Vec<_>, Vec<_>) = cells.partition(|cell| is_numeric(cell));
        numbers.len() > others.len() * 9
    };
    let above_numbers = (0..top.width())
        .filter(is_numeric_below)
        .filter_map(|index| top.get(index));
    let above_numbers: Vec<_> = above_numbers.filter(|cell| !is_missing(cell)).collect();
    let is_header = if above_numbers.is_empty() {
        let is_usual = |cell: &[u8]| {
            USUAL_LABELS
                .iter()
                .any(|label| cell.eq_ignore_ascii_case(label.as_bytes()))
        };
        top.fields().all(is_usual)
    } else {
        // Between spaces, a longer phrase pushes a word into the numbers' column.
        let is_phrase =
            shape.dialect.delimiter == Delimiter::BLANKS && top.fields().any(is_numeric);
        !is_phrase && !above_numbers.iter().any(|cell| is_numeric(cell))
    };
    is_header.then_some(top)
}

/// The first row that is not a title, which fills fewer columns than the table.
fn below_title(shape: &Shape) -> Option<&Row> {
    let filled = shape.filled_width;
    let mut rows = shape.rows.iter().take(HEADER_ROWS);
    rows.find(|row| row.width() >= filled && row.filled_width() >= filled.min(2))
        .or(shape.rows.first())
}
