//! The base of `dictc.Lexicon`.
//!
//! Only a change holds the lock without the GIL. Longer reads work on a snapshot.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock, TryLockError};

use dictc::OpenOptions;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyIndexError, PyKeyError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};

use crate::batch::arrow::export::ArrowTerms;
use crate::batch::{ids, lookups, texts::Texts};
use crate::build::Options;
use crate::convert::{key, text};
use crate::error::raise;
use crate::interrupt::interruptibly;
use crate::several::{Inputs, Several};

type Any<'py> = Bound<'py, PyAny>;
type Ids<'py> = Bound<'py, PyArray1<i64>>;

#[pyclass(frozen, subclass, mapping, module = "dictc._native")]
pub struct Lexicon {
    inner: RwLock<dictc::Lexicon>,
    /// Whether this process was forked while a thread that it lacks held the lock.
    is_stuck: AtomicBool,
}

#[pymethods]
impl Lexicon {
    #[new]
    fn new(py: Python<'_>, folder: PathBuf, write: bool, checksum: bool) -> PyResult<Self> {
        let opened = py.detach(|| match write {
            true => dictc::Lexicon::open_writer(folder),
            false => OpenOptions::new().checksum(checksum).open_lexicon(folder),
        });
        Ok(Self {
            inner: RwLock::new(opened.map_err(raise)?),
            is_stuck: AtomicBool::new(false),
        })
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.read(py, |it| it.len() as usize)
    }

    fn __getitem__(&self, term: &Any<'_>) -> PyResult<u64> {
        (self.id(term)?).ok_or_else(|| PyKeyError::new_err((term.clone().unbind(),)))
    }

    fn __contains__(&self, term: &Any<'_>) -> PyResult<bool> {
        Ok(self.id(term)?.is_some())
    }

    /// The term with this ID. `IndexError` if it has been removed, or no term has had it.
    fn term<'py>(&self, id: &Any<'py>) -> PyResult<Bound<'py, PyString>> {
        let number = ids::id(id)? as u64;
        let term = self.read(id.py(), |it| it.term(number))?;
        let missing = || PyIndexError::new_err(format!("no term has the ID {id}"));
        text(id.py(), &term.ok_or_else(missing)?)
    }

    /// The ID that the next new term will get, and so the length for an array by ID.
    #[getter]
    fn next_id(&self, py: Python<'_>) -> PyResult<u64> {
        self.read(py, dictc::Lexicon::next_id)
    }

    /// The size of its files in bytes.
    #[getter]
    fn nbytes(&self, py: Python<'_>) -> PyResult<u64> {
        self.read(py, dictc::Lexicon::size_on_disk)?.map_err(raise)
    }

    /// The options that the folder keeps for new segments, as keywords.
    #[getter]
    fn options<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (lexicon, options) = (self.snapshot(py)?, PyDict::new(py));
        options.set_item("layout", lexicon.layout().name())?;
        options.set_item("coding", lexicon.coding().name())?;
        options.set_item("block_size", lexicon.block_size())?;
        options.set_item("hash_index", lexicon.has_hash_index())?;
        options.set_item("infix_index", lexicon.has_infix_index())?;
        options.set_item("typo_index", lexicon.has_typo_index())?;
        Ok(options)
    }

    /// Makes all changes so far durable, and then visible to readers.
    fn commit(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, dictc::Lexicon::commit)
    }

    /// Rewrites the lexicon at its smallest, and commits. No answer changes.
    fn compact(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, dictc::Lexicon::compact)
    }

    /// Moves a reader on to the last commit, and returns whether that is a new one.
    fn refresh(&self, py: Python<'_>) -> PyResult<bool> {
        self.change(py, dictc::Lexicon::refresh)
    }

    /// Checks the whole structure, and raises `ValueError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        let lexicon = self.snapshot(py)?;
        interruptibly(py, move |_| lexicon.verify().map_err(raise))
    }

    fn _set_options(&self, py: Python<'_>, options: &Options) -> PyResult<()> {
        self.change(py, |it| it.set_options(options.0.clone()))
    }

    fn _add<'py>(&self, py: Python<'py>, terms: &Texts) -> PyResult<Ids<'py>> {
        terms.check_encodable()?;
        let ids = self.change(py, |it| {
            let mut ids = it.add(&Vec::from_iter(terms.rows().flatten()))?.into_iter();
            let id_of = |row: Option<_>| {
                row.and_then(|_| ids.next())
                    .map_or(ids::MISS, |id| id as i64)
            };
            Ok(terms.rows().map(id_of).collect())
        });
        Ok(PyArray1::from_vec(py, ids?))
    }

    fn _remove<'py>(&self, py: Python<'py>, terms: &Texts) -> PyResult<Ids<'py>> {
        let ids = self.change(py, |it| {
            let removed = terms
                .rows()
                .map(|row| row.map_or(Ok(None), |term| it.remove(term)));
            removed
                .map(|id| Ok(id?.map_or(ids::MISS, |id| id as i64)))
                .collect()
        });
        Ok(PyArray1::from_vec(py, ids?))
    }

    /// Frees the lock, and drops what is not committed.
    fn _stop_writing(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, |it| {
            *it = it.snapshot();
            it.refresh().map(drop)
        })
    }

    /// Lets go of the parent's lock, so that it dies with the parent.
    fn _after_fork(&self) {
        match self.inner.try_write() {
            Ok(mut inner) => *inner = inner.snapshot(),
            Err(_) => self.is_stuck.store(true, Relaxed),
        }
    }

    fn _ids<'py>(&self, py: Python<'py>, terms: &Texts) -> PyResult<Ids<'py>> {
        let lexicon = self.snapshot(py)?;
        lookups::ids(py, terms, |terms| Ok(lexicon.ids(terms)))
    }

    fn _terms<'py>(&self, ids: PyReadonlyArray1<'py, u64>) -> PyResult<Bound<'py, PyList>> {
        let lexicon = self.snapshot(ids.py())?;
        lookups::terms(ids, |ids| Ok(lexicon.terms(ids)))
    }

    fn _terms_arrow(&self, ids: PyReadonlyArray1<'_, u64>, binary: bool) -> PyResult<ArrowTerms> {
        let lexicon = self.snapshot(ids.py())?;
        lookups::arrow_terms(ids, binary, |ids| Ok(lexicon.terms(ids)))
    }

    fn _searched(&self, py: Python<'_>) -> PyResult<Several> {
        Ok(Several(Arc::new(Inputs::Lexicon(Box::new(
            self.snapshot(py)?,
        )))))
    }
}

impl Lexicon {
    /// As in a `dict`, a key of another type is simply absent.
    fn id(&self, term: &Any<'_>) -> PyResult<Option<u64>> {
        key(term).map_or(Ok(None), |bytes| self.read(term.py(), |it| it.id(bytes)))
    }

    fn snapshot(&self, py: Python<'_>) -> PyResult<dictc::Lexicon> {
        self.read(py, dictc::Lexicon::snapshot)
    }

    /// Waits for another thread's change without the GIL.
    fn read<T>(&self, py: Python<'_>, read: impl FnOnce(&dictc::Lexicon) -> T) -> PyResult<T> {
        loop {
            match self.inner.try_read() {
                Ok(inner) => return Ok(read(&inner)),
                Err(TryLockError::Poisoned(inner)) => return Ok(read(&inner.into_inner())),
                Err(TryLockError::WouldBlock) => self.check_not_stuck()?,
            }
            py.detach(|| drop(self.inner.read()));
        }
    }

    fn change<T: Send>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut dictc::Lexicon) -> dictc::Result<T> + Send,
    ) -> PyResult<T> {
        self.check_not_stuck()?;
        py.detach(|| change(&mut self.inner.write().unwrap_or_else(PoisonError::into_inner)))
            .map_err(raise)
    }

    fn check_not_stuck(&self) -> PyResult<()> {
        match self.is_stuck.load(Relaxed) {
            true => Err(PyOSError::new_err(
                "this process was forked while a thread was changing the lexicon; open it anew",
            )),
            false => Ok(()),
        }
    }
}
