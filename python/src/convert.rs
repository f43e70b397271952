//! Single terms, values and names of options, to and from Python.

use std::borrow::Cow;

use dictc::{Coding, Combine, Layout, Value, ValueType};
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

/// The choices of one option, by their names.
pub struct Names<T: 'static>(&'static str, &'static [(&'static str, T)]);

pub const LAYOUTS: Names<Layout> = Names(
    "layout",
    &[("front", Layout::Front), ("louds", Layout::Louds)],
);
pub const CODINGS: Names<Coding> = Names(
    "coding",
    &[
        ("plain", Coding::Plain),
        ("huffman", Coding::Huffman),
        ("multi", Coding::Multi),
    ],
);
pub const RULES: Names<Combine> = Names(
    "combine",
    &[
        ("sum", Combine::Sum),
        ("max", Combine::Max),
        ("first", Combine::First),
    ],
);
pub const TYPES: Names<ValueType> = Names(
    "a column's type",
    &[
        ("uint", ValueType::Uint),
        ("int", ValueType::Int),
        ("float", ValueType::Float),
        ("text", ValueType::Text),
    ],
);

impl<T: Copy + PartialEq> Names<T> {
    pub fn parse(&self, name: &str) -> PyResult<T> {
        let Self(option, choices) = self;
        let found = choices.iter().find(|(known, _)| *known == name);
        found.map(|(_, choice)| *choice).ok_or_else(|| {
            let names = Vec::from_iter(choices.iter().map(|(name, _)| name));
            PyValueError::new_err(format!("{option} must be one of {names:?}, not {name:?}"))
        })
    }

    pub fn name(&self, choice: T) -> &'static str {
        let found = self.1.iter().find(|(_, known)| *known == choice);
        found.map_or("unknown", |(name, _)| name)
    }
}
