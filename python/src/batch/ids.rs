//! A column of IDs.

use arrow_schema::DataType;
use dictc::Value;
use numpy::PyArray1;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;

use super::arrow::{cells, import::Chunks};
use super::{is_null, pause};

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
    if let Some(chunks) = Chunks::of(column)? {
        let chunks = chunks.expect("integers", DataType::is_integer)?.all(py)?;
        ids.extend(cells::numbers(&chunks).map(|number| match number {
            Some(Value::Int(id)) => id,
            _ => MISS,
        }));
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
