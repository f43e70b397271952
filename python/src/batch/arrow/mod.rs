//! Arrow's PyCapsule interface, which needs no pyarrow.

pub mod cells;
pub mod export;
pub mod import;
pub mod table;

use arrow_schema::ArrowError;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// A schema and an array.
type Capsules<'py> = (Bound<'py, PyCapsule>, Bound<'py, PyCapsule>);

fn invalid(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}
