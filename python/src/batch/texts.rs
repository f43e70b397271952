//! A column of optional strings that can be read without the GIL.

use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::ArrayRef;
use arrow_array::builder::{ArrayBuilder, LargeBinaryBuilder};
use numpy::{PyArray1, PyUntypedArray};
use pyo3::exceptions::{PyTypeError, PyUnicodeEncodeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::arrow::{cells, import::Chunks};
use super::{is_null, pause};
use crate::convert::{key, text};
use crate::interrupt::{Stop, interruptibly};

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
        if let Some(chunks) = text_chunks(column)? {
            return Ok(Self::of(chunks.all(column.py())?));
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

    /// The rows of all `pieces`, uncopied.
    #[staticmethod]
    fn join(pieces: Vec<Self>) -> Self {
        Self {
            unencodable: pieces.iter().find_map(|piece| piece.unencodable),
            chunks: pieces.into_iter().flat_map(|piece| piece.chunks).collect(),
        }
    }

    /// The rows as `str`, with `None` for null.
    fn to_list<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.check_encodable()?;
        let list = PyList::empty(py);
        for (row, term) in self.rows().enumerate() {
            pause(py, row)?;
            list.append(term.map(|term| text(py, term)).transpose()?)?;
        }
        Ok(list)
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
    pub fn of(chunks: Vec<ArrayRef>) -> Self {
        Self {
            chunks,
            unencodable: None,
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Option<&[u8]>> {
        cells::texts(&self.chunks)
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

/// Arrow data as an iterator of [`Texts`], so that it need not fit in memory.
#[pyclass(module = "dictc._native")]
pub struct TextStream {
    /// Never locked: Python wants its objects `Sync`, and a stream is only `Send`.
    chunks: Mutex<Option<Chunks>>,
    rows: usize,
}

#[pymethods]
impl TextStream {
    /// Each piece but the last has at least `rows` rows.
    #[new]
    fn new(column: &Bound<'_, PyAny>, rows: usize) -> PyResult<Self> {
        let chunks = Mutex::new(text_chunks(column)?);
        Ok(Self { chunks, rows })
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Texts>> {
        let rest = self
            .chunks
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        let Some(chunks) = rest else { return Ok(None) };
        let piece = Texts::of(chunks.take(py, self.rows)?);
        if piece.__len__() < self.rows {
            *rest = None;
        }
        Ok(Some(piece))
    }
}

fn text_chunks(column: &Bound<'_, PyAny>) -> PyResult<Option<Chunks>> {
    let expect = |chunks: Chunks| chunks.expect("strings or bytes", cells::is_text);
    Chunks::of(column)?.map(expect).transpose()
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
