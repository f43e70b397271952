//! One row from the several of a repeated term.

use crate::error::{Error, Result};
use crate::names::named_variants;
use crate::values::{Field, Row, ValueType, float_of, int_of, key_of_float, key_of_int};

/// What becomes of the numbers of a term that is repeated, or that several inputs have.
///
/// A column of text keeps the first, except under [`Best`](Self::Best).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Combine {
    /// They are added up, in order. A sum that does not fit the column's type is an error.
    Sum,
    /// The greatest is kept.
    Max,
    /// The one that was inserted first, or that of the earliest input, is kept.
    First,
    /// One whole row is kept: the first of those with the greatest number in the first column of
    /// numbers. This is no rule for a single column, and columns with rules of their own are left out.
    Best,
}

impl Combine {
    /// Checks that the rule can be that of `column` alone.
    pub(super) fn for_column(self, column: &str) -> Result<Self> {
        match self {
            Self::Best => Err(Error::invalid_options(format!(
                "the rule \"best\" keeps a whole row, so it cannot be that of column {column:?} alone"
            ))),
            rule => Ok(rule),
        }
    }
}

named_variants!(
    Combine,
    "combine",
    Sum = "sum",
    Max = "max",
    First = "first",
    Best = "best"
);

/// The rows of one term so far, combined.
pub(super) struct Total<'a> {
    fields: &'a [Field],
    rules: &'a [Combine],
    row: Row,
    /// How often each signed sum has wrapped upwards, less downwards. Later values may undo that.
    wraps: Vec<i64>,
    /// The column whose greatest number picks the row, under [`Combine::Best`].
    best_by: Option<usize>,
}

impl<'a> Total<'a> {
    pub(super) fn new(fields: &'a [Field], rules: &'a [Combine]) -> Self {
        Self {
            fields,
            rules,
            row: Row::default(),
            wraps: vec![0; fields.len()],
            best_by: (fields.iter().zip(rules))
                .position(|(field, &rule)| rule == Combine::Best && field.value_type.is_number()),
        }
    }

    /// Where the first row of the next term goes.
    #[inline]
    pub(super) fn first_row(&mut self) -> &mut Row {
        &mut self.row
    }

    #[inline]
    pub(super) fn add(&mut self, term: &[u8], row: &Row) -> Result<()> {
        if (self.best_by).is_some_and(|column| row.cells[column] > self.row.cells[column]) {
            self.take_best(row);
        }
        for (place, (total, &next)) in self.row.cells.iter_mut().zip(&row.cells).enumerate() {
            let field = &self.fields[place];
            *total = match (self.rules[place], field.value_type) {
                (Combine::First | Combine::Best, _) | (_, ValueType::Text) => continue,
                (Combine::Max, _) => next.max(*total),
                (Combine::Sum, ValueType::Uint) => total
                    .checked_add(next)
                    .ok_or_else(|| field.overflows(term))?,
                (Combine::Sum, ValueType::Int) => {
                    let (sum, wrapped) = int_of(*total).overflowing_add(int_of(next));
                    self.wraps[place] += i64::from(wrapped) * int_of(next).signum();
                    key_of_int(sum)
                }
                (Combine::Sum, ValueType::Float) => {
                    let (so_far, next) = (float_of(*total), float_of(next));
                    let sum = so_far + next;
                    if sum.is_nan() || sum.is_infinite() && so_far.is_finite() && next.is_finite() {
                        return Err(field.overflows(term));
                    }
                    key_of_float(sum)
                }
            };
        }
        Ok(())
    }

    /// Takes from `best` the columns that follow [`Combine::Best`].
    fn take_best(&mut self, best: &Row) {
        let (mut start, mut best_start) = (0, 0);
        for (place, field) in self.fields.iter().enumerate() {
            let (cell, best_cell) = (&mut self.row.cells[place], best.cells[place]);
            let is_taken = self.rules[place] == Combine::Best;
            if field.value_type == ValueType::Text {
                let (len, best_len) = (*cell as usize, best_cell as usize);
                if is_taken {
                    let text = best.text[best_start..][..best_len].iter().copied();
                    self.row.text.splice(start..start + len, text);
                }
                start += if is_taken { best_len } else { len };
                best_start += best_len;
            }
            if is_taken {
                *cell = best_cell;
            }
        }
    }

    /// The term's one row.
    #[inline]
    pub(super) fn finish(&mut self, term: &[u8]) -> Result<&mut Row> {
        match self.wraps.iter().position(|&wraps| wraps != 0) {
            Some(place) => Err(self.fields[place].overflows(term)),
            None => Ok(&mut self.row),
        }
    }
}

/// Whether some of a term's rows can be combined ahead of the rest, to the same end. Not so for
/// sums of floats, which round, or of signed numbers, which may overflow on the way only.
pub(super) fn is_associative(fields: &[Field], rules: &[Combine]) -> bool {
    fields.iter().zip(rules).all(|(field, &rule)| {
        rule != Combine::Sum || matches!(field.value_type, ValueType::Uint | ValueType::Text)
    })
}
