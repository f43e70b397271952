//! The library's errors as Python's usual exceptions.

use std::io;
use std::path::Path;

use dictc::Error;
use pyo3::exceptions::{
    PyIndexError, PyKeyError, PyOSError, PyOverflowError, PyTypeError, PyValueError,
};
use pyo3::prelude::*;

pub fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::File { path, error, .. } => os_error(error, &path),
        Error::Io(error) => error.into(),
        Error::NoSuchColumn { .. } => PyKeyError::new_err(message),
        Error::WrongType { .. } => PyTypeError::new_err(message),
        Error::SumOverflow { .. } => PyOverflowError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Like [`raise`], with a `ValueError` that names where the cause lies.
pub fn raise_at(place: impl std::fmt::Display, error: Error) -> PyErr {
    match error {
        Error::File { .. } | Error::Io(_) | Error::SumOverflow { .. } => raise(error),
        _ => PyValueError::new_err(format!("{place}: {error}")),
    }
}

pub fn no_such_id(id: &Bound<'_, PyAny>, len: u64) -> PyErr {
    PyIndexError::new_err(format!("there is no ID {id} among {len} terms"))
}

pub fn os_error(error: io::Error, path: &Path) -> PyErr {
    let reason = error.to_string();
    match error.raw_os_error() {
        // From these three, Python picks the subclass and words the message.
        Some(code) if cfg!(unix) => {
            let reason = reason.trim_end_matches(&format!(" (os error {code})"));
            PyOSError::new_err((code, reason.to_owned(), path.as_os_str().to_owned()))
        }
        _ => io::Error::new(error.kind(), format!("{}: {reason}", path.display())).into(),
    }
}
