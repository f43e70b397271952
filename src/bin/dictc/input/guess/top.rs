//! A header or a preamble above a table's data, where the flags name none.

use super::header;
use super::shape::Shape;
use crate::input::advice::{self, Advice};
use crate::input::flags::columns::{Column, Selection, ValueColumn};
use crate::input::flags::delimiter::Delimiter;
use crate::input::number::is_numeric;
use crate::input::rows::picker::{Fit, Picker};
use crate::input::rows::row::Row;

/// What seems to stand above the first row of data, in a table whose flags name no header.
#[derive(Clone, Copy)]
pub enum Top {
    /// With its line. `--header` skips a title above it too.
    Header(u64),
    Preamble {
        last_line: u64,
        /// Whether its lines could as well be terms that lack their values.
        is_doubtful: bool,
    },
}

impl Top {
    /// A preamble may have swayed the guess of the delimiter, so `candidates` are tried as well.
    pub fn find(shape: &Shape, candidates: &[Shape], selection: &Selection) -> Option<Self> {
        if let Some(header) = header::apparent(shape) {
            return Some(Self::Header(header.line));
        }
        if let Some(counts) = header::counts(shape)
            && let Ok(picker) = shape.picker(selection, None)
            && picker.term_fields(counts) != Some(0..0)
        {
            return Some(Self::Preamble {
                last_line: counts.line,
                is_doubtful: false,
            });
        }
        // Terms have commas by chance, but not tabs.
        let is_rival =
            |other: &&Shape| other.dialect.delimiter == Delimiter::TAB || shape.regularity() < 9;
        let mut shapes = std::iter::once(shape).chain(candidates.iter().filter(is_rival));
        shapes.find_map(|shape| preamble(shape, selection))
    }

    pub fn last_line(self) -> u64 {
        match self {
            Self::Header(last_line) | Self::Preamble { last_line, .. } => last_line,
        }
    }

    pub fn is_doubtful(self) -> bool {
        matches!(
            self,
            Self::Preamble {
                is_doubtful: true,
                ..
            }
        )
    }

    pub fn advice(self) -> Advice {
        match self {
            Self::Header(line) => advice::header(line),
            Self::Preamble { last_line, .. } => advice::skip(last_line),
        }
    }
}

/// The first lines, if they do not fit the table while over 99% of those below do.
fn preamble(shape: &Shape, selection: &Selection) -> Option<Top> {
    let picker = shape.picker(selection, None).ok()?;
    let is_row = |row: &Row| row.width() > 1 && picker.fit(row) > Fit::Bad;
    let (above, below) = shape.rows.split_at(shape.rows.iter().position(is_row)?);
    let strays = below.iter().filter(|row| !is_row(row)).count();
    let is_table =
        strays * 100 < below.len() && below.iter().any(|row| picker.fit(row) == Fit::Good);
    let is_word = |row: &Row| row.width() == 1 && !row.phrase(0..1).contains(&b' ');
    if !is_table
        || above
            .iter()
            .all(|row| phrase_advice(row, &picker).is_some())
    {
        return None;
    }
    Some(Top::Preamble {
        last_line: above.last()?.last_line,
        is_doubtful: above.iter().all(is_word),
    })
}

/// For a row between spaces whose count comes last, after a term of several words.
pub fn phrase_advice(row: &Row, picker: &Picker) -> Option<Advice> {
    let (Column::Index(term), [value]) = (&picker.selection.term, &picker.selection.values[..])
    else {
        return None;
    };
    let last = row.width() - 1;
    let is_cut = matches!(value.column, Column::Index(index) if index == term + 1 && index < last);
    (picker.by_blanks && is_cut && row.get(last).is_some_and(is_numeric)).then(|| {
        let value = ValueColumn {
            column: Column::FromEnd(1),
            ..value.clone()
        };
        advice::phrase(*term, Some(value))
    })
}
