//! Choosing the delimiter that fits a table's first rows.

use std::cmp::Reverse;

use super::header;
use super::shape::{Shape, declared_delimiter};
use crate::input::flags::columns::Selection;
use crate::input::flags::delimiter::Delimiter;
use crate::input::number::is_numeric;
use crate::input::rows::row::Row;
use crate::input::text::{Extension, Sample};

/// Most telling first: a file with semicolons often has decimal commas too.
const DELIMITERS: [Delimiter; 5] = [
    Delimiter::TAB,
    Delimiter::SEMICOLON,
    Delimiter::COMMA,
    Delimiter::BAR,
    Delimiter::BLANKS,
];

/// The table as cut by each delimiter that the flags, the file and its name allow.
pub fn candidates(sample: Sample) -> Vec<Shape> {
    let given = sample
        .format
        .delimiter
        .or_else(|| declared_delimiter(sample));
    let delimiters = match sample.extension {
        _ if given.is_some() => given.as_slice(),
        Extension::Tsv => &DELIMITERS[..1],
        Extension::Csv => &DELIMITERS[..4],
        _ => &DELIMITERS[..],
    };
    delimiters
        .iter()
        .map(|&delimiter| Shape::cut(sample, delimiter))
        .collect()
}

/// The candidate that has the selection's names in its header, or else the most even rows.
pub fn best<'a>(candidates: &'a [Shape], selection: &Selection, extension: Extension) -> &'a Shape {
    let is_usual =
        |shape: &&Shape| extension == Extension::Csv && shape.dialect.delimiter == Delimiter::COMMA;
    let usual = candidates.iter().find(is_usual).unwrap_or(&candidates[0]);
    let best = |is_plausible: &dyn Fn(&&Shape) -> bool| {
        candidates
            .iter()
            .filter(is_plausible)
            .min_by_key(|shape| rank(shape))
    };
    let names = selection.names();
    let header_width = |shape: &Shape| header::naming(shape, &names).map_or(0, Row::width);
    best(&|shape| shape.width > 1 && header_width(shape) > 1)
        .or_else(|| Some(usual).filter(|shape| header_width(shape) > 0))
        .or_else(|| best(&|shape| shape.tenths(|row| row.width() > 1) >= 5))
        .unwrap_or(usual)
}

/// The table that a list of lines might really be.
pub fn resemblance(sample: Sample) -> Option<Shape> {
    let shapes = DELIMITERS
        .iter()
        .map(|&delimiter| Shape::cut(sample, delimiter));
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
