//! A column of values: from Arrow for a build, and to NumPy from a dictionary.

use dictc::{Value, ValueType};
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::arrow::cells::{first_null, is_number, is_text, numbers};
use super::arrow::import::Chunks;
use super::pause;
use super::texts::Texts;
use crate::convert::value_or_bytes;

/// Arrow's strings or bytes as `Texts`, and its numbers as an array. `None` for anything else.
///
/// NumPy would ask the column to convert itself, and pyarrow then fills a null in a chunked,
/// dictionary-coded column with another row's number.
#[pyfunction]
pub fn read_values<'py>(column: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = column.py();
    let Some(chunks) = Chunks::of(column)? else {
        return Ok(None);
    };
    let (row_type, chunks) = (chunks.row_type().clone(), chunks.all(py)?);
    if is_text(&row_type) {
        return Texts::of(chunks).into_bound_py_any(py).map(Some);
    }
    if let Some(row) = first_null(&chunks) {
        let message = format!("row {row}: expected a number, not a null");
        return Err(PyValueError::new_err(message));
    }
    let value_type = match row_type {
        found if found.is_floating() => ValueType::Float,
        found if found.is_unsigned_integer() => ValueType::Uint,
        found if is_number(&found) => ValueType::Int,
        _ => return Ok(None),
    };
    to_python(py, value_type, numbers(&chunks), false).map(Some)
}

/// An array of numbers, with 0 for a miss, or a list of texts, with `None`.
pub fn to_python<'py, 'a>(
    py: Python<'py>,
    value_type: ValueType,
    values: impl Iterator<Item = Option<Value<'a>>>,
    binary: bool,
) -> PyResult<Bound<'py, PyAny>> {
    macro_rules! array {
        ($number:ty) => {{
            let mut numbers = Vec::new();
            for (row, value) in values.enumerate() {
                pause(py, row)?;
                #[allow(clippy::unnecessary_cast, reason = "one arm has the type already")]
                numbers.push(match value {
                    Some(Value::Uint(number)) => number as $number,
                    Some(Value::Int(number)) => number as $number,
                    Some(Value::Float(number)) => number as $number,
                    _ => Default::default(),
                });
            }
            PyArray1::from_vec(py, numbers).into_any()
        }};
    }
    Ok(match value_type {
        ValueType::Uint => array!(u64),
        ValueType::Int => array!(i64),
        ValueType::Float => array!(f64),
        _ => {
            let list = PyList::empty(py);
            for (row, text) in values.enumerate() {
                pause(py, row)?;
                list.append(text.map(|it| value_or_bytes(py, it, binary)).transpose()?)?;
            }
            list.into_any()
        }
    })
}
