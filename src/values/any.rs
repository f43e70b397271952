//! Reading values of a type that is known only when the file is open.

use std::fmt;

use super::best::Scores;
use super::cells::Cells;
use super::column::{Column, ColumnType};
use super::field::Field;
use super::value::{Value, ValueType};
use crate::error::Result;

/// A column of any type, read in place.
#[derive(Clone, Copy)]
pub struct AnyColumn<'a> {
    pub(super) field: &'a Field,
    pub(super) cells: Cells<'a>,
}

impl<'a> AnyColumn<'a> {
    /// The name that the column was built with.
    pub fn name(&self) -> &'a str {
        &self.field.name
    }

    /// What it holds.
    pub fn value_type(&self) -> ValueType {
        self.field.value_type
    }

    /// The value of the term with this ID; `None` past the last term.
    #[inline]
    pub fn get(&self, id: u64) -> Option<Value<'a>> {
        (id < self.cells.len()).then(|| match self.value_type() {
            ValueType::Text => Value::Text(self.cells.text(id)),
            number => number.number(self.cells.keys.get(id)),
        })
    }

    /// The same column, as one of `T`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongType`](crate::Error::WrongType).
    #[inline]
    pub fn typed<T: ColumnType + ?Sized>(&self) -> Result<Column<'a, T>> {
        self.field.expect(T::TYPE)?;
        Ok(self.assume())
    }

    /// The keys of a column of numbers, which rank as the numbers do whatever their type.
    /// [`ValueType::number`] turns a key back.
    pub(crate) fn ranks(&self) -> Result<Column<'a>> {
        if self.value_type().is_number() {
            Ok(self.assume())
        } else {
            Err(self.field.is_not(None))
        }
    }

    /// The keys of a column of numbers, in such a form that the higher is the better.
    pub(crate) fn scores(&self, lowest_first: bool) -> Scores<'a> {
        Scores::new(self.cells.keys, lowest_first)
    }

    /// Like `typed`, where the type has been checked.
    #[inline]
    pub(crate) fn assume<T: ColumnType + ?Sized>(&self) -> Column<'a, T> {
        Column::new(self.name(), self.cells)
    }

    pub(crate) fn field(&self) -> &'a Field {
        self.field
    }
}

impl fmt::Debug for AnyColumn<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyColumn")
            .field("name", &self.name())
            .field("value_type", &self.value_type())
            .finish_non_exhaustive()
    }
}
