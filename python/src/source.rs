//! Opening a dictionary from a path, or from anything that has Python's buffer protocol.

use std::path::PathBuf;
use std::slice;

use dictc::remote::Address;
use dictc::{Dictionary, Error, OpenOptions};
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::{PyFileNotFoundError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PyString};

use crate::error::{raise, raise_at};
use crate::interrupt::interruptibly;

const ENOENT: i32 = 2;

pub fn open(source: &Bound<'_, PyAny>, checksum: bool) -> PyResult<Dictionary> {
    let (py, options) = (source.py(), OpenOptions::new().checksum(checksum));
    if source.is_instance_of::<PyString>() || source.hasattr("__fspath__")? {
        let path: PathBuf = source.extract()?;
        interruptibly(py, move |_| {
            options.open(&path).map_err(|it| unopened(path, it))
        })
    } else {
        let buffer = Buffer::of(source)?;
        interruptibly(py, move |_| options.from_bytes(buffer).map_err(raise))
    }
}

fn unopened(path: PathBuf, error: Error) -> PyErr {
    match (Address::parse(&path.to_string_lossy()), &error) {
        (Some(address), Error::File { .. }) => {
            let reason = "A URL is no file; read it with dictc.open_remote";
            PyFileNotFoundError::new_err((ENOENT, reason, address.to_string()))
        }
        _ => raise_at(path.display(), error),
    }
}

/// Contiguous bytes that their owner has declared read-only. It cannot free them while this lives.
struct Buffer(PyUntypedBuffer);

impl Buffer {
    /// Copies any other buffer.
    fn of(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        let view = PyMemoryView::from(source).or_else(|error| {
            if !error.is_instance_of::<PyTypeError>(source.py()) {
                return Err(error);
            }
            let found = source.get_type().name()?;
            Err(PyTypeError::new_err(format!(
                "expected a path or a buffer of bytes, not {found}"
            )))
        })?;
        let buffer = PyUntypedBuffer::get(&view)?;
        if buffer.readonly() && buffer.is_c_contiguous() {
            return Ok(Self(buffer));
        }
        let copy = view.call_method0("tobytes")?.cast_into::<PyBytes>()?;
        PyUntypedBuffer::get(&copy).map(Self)
    }
}

impl AsRef<[u8]> for Buffer {
    fn as_ref(&self) -> &[u8] {
        match self.0.len_bytes() {
            0 => &[],
            // SAFETY: the buffer is contiguous, and its owner keeps it in place until it is
            // released. As with a mapped file, the caller must not change it by another way.
            len => unsafe { slice::from_raw_parts(self.0.buf_ptr().cast(), len) },
        }
    }
}
