//! Lazy iterators that keep their dictionary alive.

use std::collections::VecDeque;
use std::iter;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use dictc::{Dictionary, FuzzyOptions, Pattern};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::convert::{key, text};
use crate::interrupt::{PATIENCE, check_signals};

/// Terms are fetched without the GIL, which is slow to get back from a busy thread. So each fetch
/// takes this many times more than the last, from one term up to `MOST_FETCHED`.
const GROWTH: usize = 8;
const MOST_FETCHED: usize = 4096;

/// A pattern is sought in pages of IDs, which grow from the first size while they take little time.
const PAGE_LENS: (u64, u64) = (1 << 12, 1 << 19);
const PAGE_TIME: Duration = Duration::from_millis(1);

/// The terms that `repr` shows.
const SHOWN: usize = 5;

type Term = (u64, Vec<u8>);
pub type Found<'a> = Box<dyn Iterator<Item = Term> + Send + 'a>;

self_cell::self_cell!(
    struct Search {
        owner: Dictionary,
        #[not_covariant]
        dependent: Found,
    }
);

/// The terms that a search finds, in order. It reads them as they are asked for.
#[pyclass(module = "dictc")]
pub struct TermIterator {
    /// Never locked: Python wants its objects `Sync`, and a cursor is only `Send`.
    found: Mutex<Box<dyn Iterator<Item = PyResult<Term>> + Send>>,
    fetched: VecDeque<Term>,
    next_fetch: usize,
    /// What a signal handler raised during the search, which ended it.
    raised: Arc<OnceLock<PyErr>>,
    with_ids: bool,
    /// `Segments` give a term no one ID.
    pub has_ids: bool,
}

impl TermIterator {
    /// The terms that `start` finds in `dict`.
    pub fn new(dict: &Dictionary, start: impl FnOnce(&Dictionary) -> Found<'_>) -> Self {
        let mut search = Search::new(dict.clone(), start);
        let next = move || search.with_dependent_mut(|_, found| found.next());
        Self::over(iter::from_fn(next).map(Ok))
    }

    /// Any terms with their IDs. They are read without the GIL.
    pub fn over(found: impl Iterator<Item = PyResult<Term>> + Send + 'static) -> Self {
        Self {
            found: Mutex::new(Box::new(found.fuse())),
            fetched: VecDeque::new(),
            next_fetch: 1,
            raised: Arc::default(),
            with_ids: false,
            has_ids: true,
        }
    }

    /// The matches of `pattern`. Ctrl-C ends the search between two pages.
    pub fn in_pages(dict: &Dictionary, pattern: Pattern) -> Self {
        let raised = Arc::<OnceLock<PyErr>>::default();
        let (flag, len) = (raised.clone(), dict.len());
        let (mut ids, mut page_len, mut page_time) = (0..0_u64, 0, PAGE_TIME);
        let mut started = Instant::now();
        let pages = iter::from_fn(move || {
            let (spent, asked) = (started.elapsed(), Instant::now());
            if spent < page_time / 2 {
                page_len *= page_time.div_duration_f32(spent).min(GROWTH as f32) as u64;
            } else if let Err(error) = check_signals() {
                flag.get_or_init(|| error);
                return None;
            } else {
                // A busy thread is slow to give up the GIL, so then it is asked for less often.
                page_time = (10 * asked.elapsed()).clamp(PAGE_TIME, PATIENCE);
            }
            started = Instant::now();
            page_len = page_len.clamp(PAGE_LENS.0, PAGE_LENS.1);
            ids = ids.end..len.min(ids.end.saturating_add(page_len));
            (!ids.is_empty()).then(|| ids.clone())
        });
        let terms = Self::new(dict, |dict| {
            Box::new(pages.flat_map(move |ids| dict.stream(ids).matching(&pattern)))
        });
        Self { raised, ..terms }
    }

    fn fetch(&mut self, py: Python<'_>, count: usize) -> PyResult<()> {
        py.check_signals()?;
        let found = self.found.get_mut().unwrap_or_else(PoisonError::into_inner);
        let keep = |term: PyResult<Term>| term.map(|term| self.fetched.push_back(term));
        py.detach(|| found.take(count).try_for_each(keep))?;
        self.raised.get().map_or(Ok(()), |error| {
            self.fetched.clear();
            Err(error.clone_ref(py))
        })
    }
}

#[pymethods]
impl TermIterator {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.fetched.is_empty() {
            self.fetch(py, self.next_fetch)?;
            self.next_fetch = MOST_FETCHED.min(self.next_fetch * GROWTH);
        }
        let item = |(id, term): Term| match self.with_ids {
            true => (text(py, &term)?, id).into_bound_py_any(py),
            false => Ok(text(py, &term)?.into_any()),
        };
        self.fetched.pop_front().map(item).transpose()
    }

    /// Shows the next few terms, which are still to be yielded.
    fn __repr__(&mut self, py: Python<'_>) -> PyResult<String> {
        self.fetch(py, (SHOWN + 1).saturating_sub(self.fetched.len()))?;
        let show = |(_, term): &Term| Ok(text(py, term)?.repr()?.to_string());
        let shown = self.fetched.iter().take(SHOWN).map(show);
        let shown = shown.collect::<PyResult<Vec<_>>>()?.join(", ");
        let more = if self.fetched.len() > SHOWN {
            ", ..."
        } else {
            ""
        };
        Ok(format!("<dictc.TermIterator of [{shown}{more}]>"))
    }

    /// Makes this iterator yield `(term, id)` from now on, and returns it.
    fn with_ids(mut this: PyRefMut<'_, Self>) -> PyResult<PyRefMut<'_, Self>> {
        if !this.has_ids {
            return Err(PyTypeError::new_err(
                "a term has an ID in each segment; use ids_of(term)",
            ));
        }
        this.with_ids = true;
        Ok(this)
    }
}

pub fn fuzzy(word: &str, options: FuzzyOptions, fold: bool) -> dictc::Result<Pattern> {
    match fold {
        true => Pattern::fuzzy_folded(word, options),
        false => Pattern::fuzzy(word, options),
    }
}

pub fn wildcard(pattern: &str, fold: bool) -> dictc::Result<Pattern> {
    match fold {
        true => Pattern::wildcard_folded(pattern),
        false => Pattern::wildcard(pattern),
    }
}

pub fn containing(text: &[u8], fold: bool) -> dictc::Result<Pattern> {
    match fold {
        true => Pattern::containing_folded(text),
        false => Ok(Pattern::containing(text)),
    }
}

/// `text` without case and accents, as searches with `fold=True` compare it. Stray bytes stay.
#[pyfunction]
pub fn fold<'py>(text: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyString>> {
    let mut folded = Vec::new();
    for chunk in key(text)?.utf8_chunks() {
        folded.extend(dictc::fold(chunk.valid()).bytes());
        folded.extend(chunk.invalid());
    }
    crate::convert::text(text.py(), &folded)
}
