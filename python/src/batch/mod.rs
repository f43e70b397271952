//! Columns of terms, IDs and values, to and from lists, NumPy and Arrow.

pub mod arrow;
pub mod ids;
pub mod lookups;
mod numpy;
pub mod texts;
pub mod values;

use pyo3::prelude::*;
use pyo3::types::PyFloat;

/// Rows between two looks at signals, in loops that spend some tens of nanoseconds on each.
const SIGNAL_ROWS: usize = 1 << 16;

/// Lets Ctrl-C and other threads into a loop that needs the GIL.
#[inline]
pub fn pause(py: Python<'_>, row: usize) -> PyResult<()> {
    if row % SIGNAL_ROWS == SIGNAL_ROWS - 1 {
        py.detach(|| ());
        py.check_signals()?;
    }
    Ok(())
}

/// Whether `object` is one of pandas' ways to say null: `None`, NaN or `NA`.
fn is_null(object: &Bound<'_, PyAny>) -> bool {
    object.is_none()
        || object.cast::<PyFloat>().is_ok_and(|it| it.value().is_nan())
        || object.get_type().name().is_ok_and(|name| name == "NAType")
}
