//! The base of `dictc.RemoteDictionary`. Its methods are those of `Dictionary` of the same names.

mod link;

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::Range;
use std::sync::Arc;

use dictc::ValueType;
use dictc::remote::{Address, RemoteOptions, RemoteStream, Values};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use self::link::{Link, Origin, Place};
use crate::batch::arrow::export::ArrowTerms;
use crate::batch::{ids, lookups, texts::Texts, values};
use crate::convert::{key, text, value_or_bytes};
use crate::error::{no_such_id, raise};
use crate::search::TermIterator;

type Any<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, subclass, mapping, module = "dictc._native")]
pub struct Remote(Arc<Origin>);

#[pymethods]
impl Remote {
    #[new]
    fn new(source: &Any<'_>, cache: usize, parallel: usize) -> PyResult<Self> {
        let place = match source.cast::<PyString>() {
            Ok(url) => Place::Url(Address::parse(url.to_str()?).ok_or_else(|| {
                PyValueError::new_err(
                    "expected an s3://, https:// or http:// URL; for a path, use dictc.open",
                )
            })?),
            Err(_) => Place::File(Arc::new(source.clone().unbind())),
        };
        let options = RemoteOptions::new().cache(cache).parallel(parallel);
        Ok(Self(Arc::new(Origin::open(source.py(), place, options)?)))
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(self.0.link(py)?.dict.len() as usize)
    }

    fn __getitem__(&self, term: &Any<'_>) -> PyResult<u64> {
        let id = match key(term) {
            Ok(key) => self.ask(term.py(), |it| it.wait(it.dict.id(key)))?,
            Err(_) => None,
        };
        id.ok_or_else(|| PyKeyError::new_err((term.clone().unbind(),)))
    }

    /// The term with this ID. `IndexError` unless `0 <= id < len(self)`.
    fn term<'py>(&self, id: &Any<'py>) -> PyResult<Bound<'py, PyString>> {
        let (py, number) = (id.py(), ids::id(id)? as u64);
        match self.ask(py, |it| it.wait(it.dict.term(number)))? {
            Some(term) => text(py, &term),
            None => Err(no_such_id(id, self.__len__(py)? as u64)),
        }
    }

    /// The names of the columns of values.
    #[getter]
    fn columns(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let link = self.0.link(py)?;
        Ok(link.dict.columns().map(|it| it.name().into()).collect())
    }

    fn _name(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.0.link(py)?.name.clone())
    }

    fn _checksum(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("{:016x}", self.0.link(py)?.checksum))
    }

    fn _ids<'py>(&self, py: Python<'py>, terms: &Texts) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let link = self.0.link(py)?;
        lookups::ids(py, terms, |terms| link.wait(link.dict.ids(terms)))
    }

    fn _terms<'py>(&self, ids: PyReadonlyArray1<'py, u64>) -> PyResult<Bound<'py, PyList>> {
        let link = self.0.link(ids.py())?;
        lookups::terms(ids, |ids| link.wait(link.dict.terms(ids)))
    }

    fn _terms_arrow(&self, ids: PyReadonlyArray1<'_, u64>, binary: bool) -> PyResult<ArrowTerms> {
        let link = self.0.link(ids.py())?;
        lookups::arrow_terms(ids, binary, |ids| link.wait(link.dict.terms(ids)))
    }

    fn _prefix_ids(&self, prefix: &Any<'_>) -> PyResult<(u64, u64)> {
        let (py, prefix) = (prefix.py(), key(prefix)?);
        let ids = self.ask(py, |it| it.wait(it.dict.prefix(prefix)))?.ids();
        Ok((ids.start, ids.end))
    }

    fn _range_ids(
        &self,
        py: Python<'_>,
        start: Option<Any<'_>>,
        stop: Option<Any<'_>>,
    ) -> PyResult<(u64, u64)> {
        let start = start.as_ref().map(key).transpose()?;
        let stop = stop.as_ref().map(key).transpose()?;
        let keys = (
            start.map_or(Unbounded, Included),
            stop.map_or(Unbounded, Excluded),
        );
        let ids = self.ask(py, |it| it.wait(it.dict.range(keys)))?.ids();
        Ok((ids.start, ids.end))
    }

    fn _between(
        &self,
        py: Python<'_>,
        start: u64,
        stop: u64,
        reverse: bool,
    ) -> PyResult<TermIterator> {
        let scan = Scan::new(py, self.0.clone(), start..stop, reverse)?;
        Ok(TermIterator::over(scan))
    }

    fn _type(&self, py: Python<'_>, column: &str) -> PyResult<&'static str> {
        let column = self.0.link(py)?.dict.column(column).map_err(raise)?;
        Ok(column.value_type().name())
    }

    fn _value<'py>(&self, column: &str, id: &Any<'py>, binary: bool) -> PyResult<Any<'py>> {
        let py = id.py();
        match self.values(py, column, &[ids::id(id)? as u64])?.1.get(0) {
            Some(value) => value_or_bytes(py, value, binary),
            None => Err(no_such_id(id, self.__len__(py)? as u64)),
        }
    }

    fn _take<'py>(
        &self,
        column: &str,
        ids: PyReadonlyArray1<'py, u64>,
        binary: bool,
    ) -> PyResult<Any<'py>> {
        let py = ids.py();
        let (value_type, found) = self.values(py, column, &ids.to_vec()?)?;
        values::to_python(py, value_type, found.iter(), binary)
    }
}

impl Remote {
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&Link) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let link = self.0.link(py)?;
        py.detach(|| call(&link))
    }

    fn values(&self, py: Python<'_>, column: &str, ids: &[u64]) -> PyResult<(ValueType, Values)> {
        self.ask(py, |link| {
            let column = link.dict.column(column).map_err(raise)?;
            Ok((column.value_type(), link.wait(column.values(ids))?))
        })
    }
}

/// The terms of a range of IDs. It goes on after an error, and in a forked child.
struct Scan {
    stream: RemoteStream,
    link: Arc<Link>,
    origin: Arc<Origin>,
    reverse: bool,
}

impl Scan {
    fn new(py: Python<'_>, origin: Arc<Origin>, ids: Range<u64>, reverse: bool) -> PyResult<Self> {
        let link = origin.link(py)?;
        let stream = link.dict.stream(ids);
        Ok(Self {
            stream: if reverse { stream.rev() } else { stream },
            link,
            origin,
            reverse,
        })
    }

    fn read(&mut self) -> PyResult<Option<(u64, Vec<u8>)>> {
        if !self.link.is_own() {
            let (origin, rest) = (self.origin.clone(), self.stream.ids());
            *self = Python::attach(|py| Self::new(py, origin, rest, self.reverse))?;
        }
        let next = self.link.wait(self.stream.next())?;
        Ok(next.map(|(id, term)| (id, term.to_vec())))
    }
}

impl Iterator for Scan {
    type Item = PyResult<(u64, Vec<u8>)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
