//! A column of optional strings that can be read without the GIL.

use std::iter;
use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, LargeBinaryBuilder};
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use numpy::{PyArray1, PyUntypedArray};
use pyo3::exceptions::{PyTypeError, PyUnicodeEncodeError, PyValueError};
use pyo3::prelude::*;

use super::{arrow, is_null, pause};
use crate::convert::key;
use crate::interrupt::{Stop, interruptibly};

pub type Rows<'a> = Box<dyn Iterator<Item = Option<&'a [u8]>> + 'a>;

/// Arrow data stays where it is, and anything else is copied into one Arrow array.
#[pyclass(frozen, from_py_object, module = "dictc._native")]
#[derive(Clone)]
pub struct Texts {
    chunks: Vec<ArrayRef>,
    /// The first `str` that has no bytes. It reads as null, so that a lookup misses.
    unencodable: Option<usize>,
}

#[pymethods]
impl Texts {
    /// Errors count rows from `first_row`.
    #[new]
    #[pyo3(signature = (column, first_row=0))]
    fn new(column: &Bound<'_, PyAny>, first_row: usize) -> PyResult<Self> {
        if let Some(chunks) = arrow::import(column, "strings or bytes", is_text)? {
            return Ok(Self {
                chunks,
                unencodable: None,
            });
        }
        let (py, mut out) = (column.py(), Copier::new(first_row));
        if let Ok(array) = column.cast::<PyUntypedArray>()
            && super::numpy::copy(array, &mut out)?
        {
            return Ok(out.finish());
        }
        for (row, object) in (first_row..).zip(column.try_iter()?) {
            pause(py, row)?;
            let object = object?;
            match key(&object) {
                Ok(term) => out.push(Some(&term)),
                Err(_) if is_null(&object) => out.push(None),
                Err(error) if error.is_instance_of::<PyUnicodeEncodeError>(py) => {
                    out.push_unencodable();
                }
                Err(error) => {
                    let reason = error.value(py);
                    return Err(PyTypeError::new_err(format!("row {row}: {reason}")));
                }
            }
        }
        Ok(out.finish())
    }

    pub fn __len__(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    /// Whether any row is not null.
    fn has_text(&self) -> bool {
        self.unencodable.is_some() || self.rows().any(|row| row.is_some())
    }

    /// For each row, the number of the ascending `bounds` that are at or before it. Null has none.
    fn places<'py>(&self, py: Python<'py>, bounds: Self) -> PyResult<Bound<'py, PyArray1<u32>>> {
        let texts = self.clone();
        let places = interruptibly(py, move |stop| {
            Ok(Vec::from_iter(
                texts.placed(&bounds, stop).map(|(place, _)| place as u32),
            ))
        })?;
        Ok(PyArray1::from_vec(py, places))
    }

    /// The [`places`](Self::places), and the rows of each place in their order.
    fn split<'py>(
        &self,
        py: Python<'py>,
        bounds: Self,
    ) -> PyResult<(Bound<'py, PyArray1<u32>>, Vec<Self>)> {
        let texts = self.clone();
        let (places, parts) = interruptibly(py, move |stop| {
            let mut parts = Vec::from_iter((0..=bounds.__len__()).map(|_| Copier::new(0)));
            let places = texts.placed(&bounds, stop).map(|(place, row)| {
                parts[place].push(row);
                place as u32
            });
            let places = Vec::from_iter(places);
            Ok((places, parts.into_iter().map(Copier::finish).collect()))
        })?;
        Ok((PyArray1::from_vec(py, places), parts))
    }
}

impl Texts {
    pub fn rows(&self) -> impl Iterator<Item = Option<&[u8]>> {
        self.chunks.iter().flat_map(|chunk| rows_of(chunk))
    }

    /// Fails if a row cannot be stored.
    pub fn check_encodable(&self) -> PyResult<()> {
        self.unencodable.map_or(Ok(()), |row| {
            Err(PyValueError::new_err(format!(
                "row {row}: the str has a lone surrogate that stands for no byte"
            )))
        })
    }

    fn placed<'a>(
        &'a self,
        bounds: &'a Self,
        stop: &'a Stop,
    ) -> impl Iterator<Item = (usize, Option<&'a [u8]>)> {
        let bounds = Vec::from_iter(bounds.rows());
        self.rows().map(move |row| {
            stop.check();
            (bounds.partition_point(|bound| *bound <= row), row)
        })
    }
}

fn is_text(data_type: &DataType) -> bool {
    use DataType::*;
    match data_type {
        Dictionary(_, values) => is_text(values),
        Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView | Null => true,
        other => matches!(other, FixedSizeBinary(_)),
    }
}

fn rows_of(chunk: &dyn Array) -> Rows<'_> {
    fn strings<'a>(rows: impl Iterator<Item = Option<&'a str>> + 'a) -> Rows<'a> {
        Box::new(rows.map(|row| row.map(str::as_bytes)))
    }
    match chunk.data_type() {
        DataType::Utf8 => strings(chunk.as_string::<i32>().iter()),
        DataType::LargeUtf8 => strings(chunk.as_string::<i64>().iter()),
        DataType::Utf8View => strings(chunk.as_string_view().iter()),
        DataType::Binary => Box::new(chunk.as_binary::<i32>().iter()),
        DataType::LargeBinary => Box::new(chunk.as_binary::<i64>().iter()),
        DataType::BinaryView => Box::new(chunk.as_binary_view().iter()),
        DataType::FixedSizeBinary(_) => Box::new(chunk.as_fixed_size_binary().iter()),
        DataType::Dictionary(..) if !chunk.as_any_dictionary().values().is_empty() => {
            let coded = chunk.as_any_dictionary();
            let terms = Vec::from_iter(rows_of(coded.values()));
            let codes = coded.normalized_keys().into_iter().enumerate();
            Box::new(codes.map(move |(row, code)| terms[code].filter(|_| chunk.is_valid(row))))
        }
        _ => Box::new(iter::repeat_n(None, chunk.len())),
    }
}

/// Gathers rows into [`Texts`].
pub struct Copier {
    rows: LargeBinaryBuilder,
    first_row: usize,
    unencodable: Option<usize>,
}

impl Copier {
    fn new(first_row: usize) -> Self {
        Self {
            rows: LargeBinaryBuilder::with_capacity(0, 0),
            first_row,
            unencodable: None,
        }
    }

    #[inline]
    pub fn push(&mut self, row: Option<&[u8]>) {
        self.rows.append_option(row);
    }

    pub fn push_unencodable(&mut self) {
        let row = self.first_row + self.rows.len();
        self.unencodable.get_or_insert(row);
        self.push(None);
    }

    fn finish(mut self) -> Texts {
        Texts {
            chunks: vec![Arc::new(self.rows.finish())],
            unencodable: self.unencodable,
        }
    }
}
