//! One term's values, on their way to the columns.

use super::any::AnyColumn;
use super::field::Field;
use super::keys::LastBlock;
use super::value::{MAX_TEXT_LEN, Value, ValueType, key_of_float, key_of_int};
use crate::error::{Error, Result};

/// Values that fit their columns.
#[derive(Default)]
pub(crate) struct Row {
    /// For each column, a number's key or a text's length.
    pub(crate) cells: Vec<u64>,
    /// The texts, one after the other.
    pub(crate) text: Vec<u8>,
}

impl Row {
    /// Replaces the row with the `values` of `term`, if they fit `fields`.
    #[inline]
    pub(crate) fn fill<'v>(
        &mut self,
        fields: &[Field],
        term: &[u8],
        values: impl ExactSizeIterator<Item = Value<'v>>,
    ) -> Result<()> {
        let (expected, found) = (fields.len(), values.len());
        if found != expected {
            return Err(Error::ValueCount { expected, found });
        }
        self.cells.clear();
        self.text.clear();
        for (field, value) in fields.iter().zip(values) {
            field.expect(value.value_type())?;
            self.cells.push(match value {
                Value::Uint(number) => number,
                Value::Int(number) => key_of_int(number),
                Value::Float(number) if number.is_nan() => {
                    return Err(field.refuses(term, "NaN has no place in a ranking"));
                }
                Value::Float(number) => key_of_float(number),
                Value::Text(text) if text.len() > MAX_TEXT_LEN => {
                    let len = text.len();
                    let reason = format!("{len} bytes are past the limit of {MAX_TEXT_LEN}");
                    return Err(field.refuses(term, reason));
                }
                Value::Text(text) => {
                    self.text.extend_from_slice(text);
                    text.len() as u64
                }
            });
        }
        Ok(())
    }

    /// Like `clone_from`, which a derived `Clone` would make allocate.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.cells.clone_from(&other.cells);
        self.text.clone_from(&other.text);
    }
}

/// Reads rows from some columns of one dictionary. It is quickest for ascending IDs.
pub(crate) struct RowReader<'a>(Vec<(AnyColumn<'a>, LastBlock)>);

impl<'a> RowReader<'a> {
    pub(crate) fn new(columns: impl Iterator<Item = AnyColumn<'a>>) -> Self {
        Self(columns.map(|column| (column, LastBlock::new())).collect())
    }

    /// Replaces `row` with the values of `id`.
    #[inline]
    pub(crate) fn read(&mut self, id: u64, row: &mut Row) {
        row.cells.clear();
        row.text.clear();
        for (column, last) in &mut self.0 {
            row.cells.push(match column.value_type() {
                // Only a damaged file has such a term.
                _ if id >= column.cells.len() => 0,
                ValueType::Text => {
                    let text = column.cells.text(id);
                    row.text.extend_from_slice(text);
                    text.len() as u64
                }
                _ => last.get(&column.cells.keys, id),
            });
        }
    }
}
