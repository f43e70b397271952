//! Choosing the delimiter that fits a table's first rows.

use std::cmp::Reverse;

use super::header;
use super::rows::{Delimiter, Row};
use super::shape::{Extension, Shape, declared_delimiter};
use crate::input::Format;
use crate::input::number::is_numeric;

/// Most telling first: a file with semicolons often has decimal commas too.
const DELIMITERS: [Delimiter; 5] = [
    Delimiter::TAB,
    Delimiter::SEMICOLON,
    Delimiter::COMMA,
    Delimiter::BAR,
    Delimiter::BLANKS,
];

/// Settles the delimiter: by flag, as the file declares it, or as fits its rows best.
pub fn shape(sample: &[u8], extension: Option<Extension>, format: &Format) -> Shape {
    let cut = |delimiter| Shape::cut(sample, delimiter, extension, format);
    if let Some(delimiter) = format.delimiter.or_else(|| declared_delimiter(sample)) {
        return cut(delimiter);
    }
    let (candidates, usual) = match extension {
        Some(Extension::Tsv) => (&DELIMITERS[..1], Delimiter::TAB),
        Some(Extension::Csv) => (&DELIMITERS[..4], Delimiter::COMMA),
        None => (&DELIMITERS[..], Delimiter::TAB),
    };
    let best = |is_plausible: &dyn Fn(&Shape) -> bool| {
        let shapes = candidates.iter().map(|&delimiter| cut(delimiter));
        shapes.filter(is_plausible).min_by_key(rank)
    };
    let names = format.column_names();
    let header_width = |shape: &Shape| header::naming(shape, &names).map_or(0, Row::width);
    best(&|shape| shape.width > 1 && header_width(shape) > 1)
        .or_else(|| Some(cut(usual)).filter(|shape| header_width(shape) > 0))
        .or_else(|| best(&|shape| shape.tenths(|row| row.width() > 1) >= 5))
        .unwrap_or_else(|| cut(usual))
}

/// The table that a list of lines might really be.
pub fn resemblance_to_table(sample: &[u8], format: &Format) -> Option<Shape> {
    let shapes = DELIMITERS
        .iter()
        .map(|&delimiter| Shape::cut(sample, delimiter, None, format));
    let tables = shapes.filter(|shape| match shape.dialect.delimiter {
        // Phrases have spaces too, but seldom a number in every line.
        Delimiter::BLANKS => {
            let with_number = |row: &Row| row.width() > 1 && row.fields().any(is_numeric);
            shape.rows.len() > 1 && shape.regularity() >= 5 && shape.tenths(with_number) >= 5
        }
        _ => shape.regularity() >= 5,
    });
    tables.min_by_key(rank)
}

/// Lower is likelier. Spaces occur inside terms too, so they come last however regular.
fn rank(shape: &Shape) -> impl Ord + use<> {
    (
        shape.dialect.delimiter == Delimiter::BLANKS,
        Reverse(shape.regularity()),
    )
}
