//! A column of IDs.

use arrow_array::downcast_integer_array;
use arrow_buffer::ArrowNativeType;
use arrow_schema::DataType;
use numpy::PyArray1;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;

use super::{arrow, is_null, pause};

/// What stands for no term.
pub const MISS: i64 = -1;

/// Any integer as an ID. One that is too large for the type is no term's.
#[inline]
pub fn id(object: &Bound<'_, PyAny>) -> PyResult<i64> {
    match object.extract::<i64>() {
        Err(error) if error.is_instance_of::<PyOverflowError>(object.py()) => Ok(MISS),
        result => result,
    }
}

/// The integers of Arrow data or of any iterable, with -1 for null.
#[pyfunction]
pub fn read_ids<'py>(column: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, mut ids) = (column.py(), Vec::new());
    if let Some(chunks) = arrow::import(column, "integers", DataType::is_integer)? {
        for chunk in &chunks {
            let chunk = chunk.as_ref();
            downcast_integer_array!(
                chunk => ids.extend(chunk.iter().map(|id| id.and_then(|id| id.to_i64()).unwrap_or(MISS))),
                _ => ids.resize(ids.len() + chunk.len(), MISS),
            );
        }
    } else {
        for (row, object) in column.try_iter()?.enumerate() {
            pause(py, row)?;
            let object = object?;
            ids.push(match id(&object) {
                Ok(id) => id,
                Err(_) if is_null(&object) => MISS,
                Err(error) => {
                    let reason = error.value(py);
                    return Err(PyTypeError::new_err(format!("row {row}: {reason}")));
                }
            });
        }
    }
    Ok(PyArray1::from_vec(py, ids))
}
