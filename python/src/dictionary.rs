//! The base of `dictc.Dictionary`. What is called in loops is whole here; the subclass gives the
//! methods with an underscore their arguments and documentation.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::path::PathBuf;

use dictc::{FuzzyOptions, Pattern, ValueType};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString};

use crate::batch::arrow::export::ArrowTerms;
use crate::batch::{ids, lookups, texts::Texts, values};
use crate::build::write_file;
use crate::convert::{key, text, value_or_bytes};
use crate::error::{no_such_id, raise};
use crate::interrupt::interruptibly;
use crate::scan::{Rules, Scanner};
use crate::search::{TermIterator, containing, fuzzy, wildcard};
use crate::{info, source, suggest};

/// An interrupted `save` waits for one write of this many bytes.
const PIECE: usize = 1 << 20;

type Any<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, subclass, mapping, module = "dictc._native")]
pub struct Dictionary(pub dictc::Dictionary);

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(signature = (source, *, checksum=true))]
    fn new(source: &Any<'_>, checksum: bool) -> PyResult<Self> {
        source::open(source, checksum).map(Self)
    }

    fn __len__(&self) -> usize {
        self.0.len() as usize
    }

    fn __getitem__(&self, term: &Any<'_>) -> PyResult<u64> {
        self.id(term)
            .ok_or_else(|| PyKeyError::new_err((term.clone().unbind(),)))
    }

    fn __contains__(&self, term: &Any<'_>) -> bool {
        self.id(term).is_some()
    }

    /// The ID of `term`, or `default` if it is not in the dictionary.
    #[pyo3(signature = (term, /, default=None))]
    fn get<'py>(&self, term: &Any<'py>, default: Option<Any<'py>>) -> PyResult<Option<Any<'py>>> {
        Ok(match self.id(term) {
            Some(id) => Some(id.into_pyobject(term.py())?.into_any()),
            None => default,
        })
    }

    /// The term with this ID. `IndexError` unless `0 <= id < len(self)`.
    fn term<'py>(&self, id: &Any<'py>) -> PyResult<Bound<'py, PyString>> {
        let term = self.0.term(ids::id(id)? as u64);
        text(id.py(), &term.ok_or_else(|| no_such_id(id, self.0.len()))?)
    }

    /// `"front"` or `"louds"`.
    #[getter]
    fn layout(&self) -> &'static str {
        self.0.layout().name()
    }

    /// `"plain"`, `"huffman"` or `"multi"`.
    #[getter]
    fn coding(&self) -> &'static str {
        self.0.coding().name()
    }

    /// Whether it was built with `hash_index=True`.
    #[getter]
    fn has_hash_index(&self) -> bool {
        self.0.has_hash_index()
    }

    /// Whether it was built with `infix_index=True`.
    #[getter]
    fn has_infix_index(&self) -> bool {
        self.0.has_infix_index()
    }

    /// Whether it was built with `typo_index=True`.
    #[getter]
    fn has_typo_index(&self) -> bool {
        self.0.has_typo_index()
    }

    /// The size of the file in bytes.
    #[getter]
    fn nbytes(&self) -> usize {
        self.0.as_bytes().len()
    }

    /// The file's format, options, columns and sections, as `dictc info --json` prints them.
    fn info<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        info::describe(py, &self.0)
    }

    /// The whole file, for `dictc.Dictionary` to open.
    fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.0.as_bytes())
    }

    /// Writes the file to `path`. One that is there is replaced all at once.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let dict = self.0.clone();
        write_file(py, &path, move |_, out| {
            let mut pieces = dict.as_bytes().chunks(PIECE);
            Ok(pieces.try_for_each(|piece| out.write_all(piece))?)
        })
    }

    /// Checks the whole structure, and raises `ValueError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        let dict = self.0.clone();
        interruptibly(py, move |_| dict.verify().map_err(raise))
    }

    /// Every format ends in a checksum of all the rest.
    fn _checksum(&self) -> String {
        let checksum = self.0.as_bytes().last_chunk().copied();
        format!("{:016x}", checksum.map_or(0, u64::from_le_bytes))
    }

    fn _ids<'py>(&self, py: Python<'py>, terms: &Texts) -> PyResult<Bound<'py, PyArray1<i64>>> {
        lookups::ids(py, terms, |terms| Ok(self.0.ids(terms)))
    }

    fn _terms<'py>(&self, ids: PyReadonlyArray1<'py, u64>) -> PyResult<Bound<'py, PyList>> {
        lookups::terms(ids, |ids| Ok(self.0.terms(ids)))
    }

    fn _terms_arrow(&self, ids: PyReadonlyArray1<'_, u64>, binary: bool) -> PyResult<ArrowTerms> {
        lookups::arrow_terms(ids, binary, |ids| Ok(self.0.terms(ids)))
    }

    fn _prefix_ids(&self, prefix: &Any<'_>) -> PyResult<(u64, u64)> {
        let ids = self.0.prefix(key(prefix)?).ids();
        Ok((ids.start, ids.end))
    }

    fn _range_ids(&self, start: Option<Any<'_>>, stop: Option<Any<'_>>) -> PyResult<(u64, u64)> {
        let start = start.as_ref().map(key).transpose()?;
        let stop = stop.as_ref().map(key).transpose()?;
        let keys = (
            start.map_or(Unbounded, Included),
            stop.map_or(Unbounded, Excluded),
        );
        let ids = self.0.range(keys).ids();
        Ok((ids.start, ids.end))
    }

    fn _between(&self, start: u64, stop: u64, reverse: bool) -> TermIterator {
        TermIterator::new(&self.0, |dict| {
            let terms = dict.stream(start..stop);
            Box::new(if reverse { terms.rev() } else { terms }.into_iter())
        })
    }

    fn _prefixes_of(&self, text: &Any<'_>) -> PyResult<TermIterator> {
        let text = key(text)?;
        let found = self.0.prefixes_of(&*text);
        let found = Vec::from_iter(found.map(|(id, term)| (id, term.to_vec())));
        Ok(TermIterator::new(&self.0, |_| Box::new(found.into_iter())))
    }

    fn _fuzzy(
        &self,
        py: Python<'_>,
        word: &str,
        distance: u32,
        transpose: bool,
        as_prefix: bool,
        fold: bool,
    ) -> PyResult<TermIterator> {
        let options = FuzzyOptions::new(distance).transpositions(transpose);
        py.detach(|| {
            let pattern = fuzzy(word, options.prefix(as_prefix), fold).map_err(raise)?;
            // Each page would ask the index again, and with it the search is too short to interrupt.
            Ok(match self.0.has_typo_index() && !as_prefix {
                true => {
                    TermIterator::new(&self.0, |it| Box::new(it.matching(&pattern).into_iter()))
                }
                false => TermIterator::in_pages(&self.0, pattern),
            })
        })
    }

    fn _regex(&self, py: Python<'_>, pattern: &str) -> PyResult<TermIterator> {
        let pattern = py.detach(|| Pattern::regex(pattern)).map_err(raise)?;
        Ok(TermIterator::in_pages(&self.0, pattern))
    }

    fn _wildcard(&self, py: Python<'_>, pattern: &str, fold: bool) -> PyResult<TermIterator> {
        let pattern = py.detach(|| wildcard(pattern, fold)).map_err(raise)?;
        Ok(TermIterator::in_pages(&self.0, pattern))
    }

    fn _containing(&self, text: &Any<'_>, fold: bool) -> PyResult<TermIterator> {
        let pattern = containing(&key(text)?, fold).map_err(raise)?;
        Ok(TermIterator::in_pages(&self.0, pattern))
    }

    fn _scanner(&self, rules: Rules) -> Scanner {
        Scanner::new(self.0.scanner(), rules)
    }

    fn _nearest<'py>(
        &self,
        query: &Any<'py>,
        request: suggest::Request,
        filter: Option<Any<'py>>,
    ) -> PyResult<Bound<'py, PyList>> {
        suggest::nearest(query.py(), self.0.clone(), &key(query)?, request, filter)
    }

    /// The names of the columns of values.
    #[getter]
    fn columns(&self) -> Vec<&str> {
        self.0.all_columns().map(|column| column.name()).collect()
    }

    fn _type(&self, column: &str) -> PyResult<&'static str> {
        let column = self.0.any_column(column).map_err(raise)?;
        Ok(column.value_type().name())
    }

    fn _value<'py>(&self, column: &str, id: &Any<'py>, binary: bool) -> PyResult<Any<'py>> {
        let column = self.0.any_column(column).map_err(raise)?;
        let found = column.get(ids::id(id)? as u64);
        value_or_bytes(
            id.py(),
            found.ok_or_else(|| no_such_id(id, self.0.len()))?,
            binary,
        )
    }

    fn _take<'py>(
        &self,
        column: &str,
        ids: PyReadonlyArray1<'py, u64>,
        binary: bool,
    ) -> PyResult<Any<'py>> {
        let column = self.0.any_column(column).map_err(raise)?;
        let found = ids.to_vec()?.into_iter().map(|id| column.get(id));
        values::to_python(ids.py(), column.value_type(), found, binary)
    }

    fn _numbers<'py>(&self, py: Python<'py>, column: &str) -> PyResult<Any<'py>> {
        macro_rules! array {
            ($number:ty) => {{
                let column = self.0.typed_column::<$number>(column).map_err(raise)?;
                PyArray1::from_vec(py, py.detach(|| column.values(..).collect())).into_any()
            }};
        }
        let found = self.0.any_column(column).map_err(raise)?;
        Ok(match found.value_type() {
            ValueType::Int => array!(i64),
            ValueType::Float => array!(f64),
            _ => array!(u64),
        })
    }
}

impl Dictionary {
    /// As in a `dict`, a key of another type is simply absent.
    #[inline]
    fn id(&self, term: &Any<'_>) -> Option<u64> {
        self.0.id(key(term).ok()?)
    }
}
