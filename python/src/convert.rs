//! Single terms, values and names of options, to and from Python.

use std::borrow::Cow;
use std::str::FromStr;

use dictc::Value;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use pyo3::{IntoPyObjectExt, intern};

/// The bytes of a `str` or `bytes`. It undoes [`text`].
#[inline]
pub fn key<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, [u8]>> {
    if let Ok(string) = object.cast::<PyString>() {
        match string.to_str() {
            Ok(string) => Ok(string.as_bytes().into()),
            Err(_) => {
                let encode = intern!(object.py(), "encode");
                let bytes = string.call_method1(encode, ("utf-8", "surrogateescape"))?;
                Ok(bytes.cast::<PyBytes>()?.as_bytes().to_vec().into())
            }
        }
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Ok(bytes.as_bytes().into())
    } else {
        let found = object.get_type().name()?;
        Err(PyTypeError::new_err(format!(
            "expected str or bytes, not {found}"
        )))
    }
}

/// A `str`, with `surrogateescape` for stray bytes.
#[inline]
pub fn text<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyString>> {
    PyString::from_bytes(py, bytes).or_else(|_| {
        let bytes = PyBytes::new(py, bytes);
        PyString::from_encoded_object(&bytes, Some(c"utf-8"), Some(c"surrogateescape"))
    })
}

pub fn value<'py>(py: Python<'py>, value: Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Uint(number) => number.into_bound_py_any(py),
        Value::Int(number) => number.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Text(bytes) => Ok(text(py, bytes)?.into_any()),
        other => other.to_string().into_bound_py_any(py),
    }
}

/// Like [`value`], but with `binary` a text comes as `bytes`.
pub fn value_or_bytes<'py>(
    py: Python<'py>,
    it: Value,
    binary: bool,
) -> PyResult<Bound<'py, PyAny>> {
    match it {
        Value::Text(bytes) if binary => Ok(PyBytes::new(py, bytes).into_any()),
        _ => value(py, it),
    }
}

/// A layout, a coding, a rule or a type, by its name.
pub fn choice<T: FromStr<Err = dictc::Error>>(name: &str) -> PyResult<T> {
    name.parse().map_err(|error| match error {
        dictc::Error::InvalidOptions { reason, .. } => PyValueError::new_err(reason),
        other => PyValueError::new_err(other.to_string()),
    })
}
