//! Lazy iterators that keep their dictionary alive.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dictc::{Automaton, Dictionary};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::convert::text;

/// Terms are fetched without the GIL, which is slow to get back from a busy thread. So each fetch
/// takes this many times more than the last, from one term up to `MOST_FETCHED`.
const GROWTH: usize = 8;
const MOST_FETCHED: usize = 4096;
/// Steps of an automaton between two looks at signals: some tens of milliseconds.
const SIGNAL_STEPS: u32 = 1 << 21;

type Found<'a> = Box<dyn Iterator<Item = (u64, Vec<u8>)> + Send + 'a>;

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
    search: Mutex<Search>,
    fetched: VecDeque<(u64, Vec<u8>)>,
    next_fetch: usize,
    /// What a signal handler raised during the search, which ended it.
    raised: Arc<OnceLock<PyErr>>,
    with_ids: bool,
}

impl TermIterator {
    pub fn new(dict: &Dictionary, start: impl FnOnce(&Dictionary) -> Found<'_>) -> Self {
        Self {
            search: Mutex::new(Search::new(dict.clone(), start)),
            fetched: VecDeque::new(),
            next_fetch: 1,
            raised: Arc::default(),
            with_ids: false,
        }
    }

    pub fn matching<A>(dict: &Dictionary, automaton: A) -> Self
    where
        A: Automaton<State: Send> + Send + 'static,
    {
        let raised = Arc::<OnceLock<PyErr>>::default();
        let watched = Watched {
            automaton,
            steps: AtomicU32::new(0),
            raised: raised.clone(),
        };
        let terms = Self::new(dict, |dict| Box::new(dict.search(watched).into_iter()));
        Self { raised, ..terms }
    }

    fn fetch(&mut self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let search = self
            .search
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner);
        py.detach(|| {
            search.with_dependent_mut(|_, found| {
                self.fetched.extend(found.take(self.next_fetch));
            });
        });
        self.next_fetch = MOST_FETCHED.min(self.next_fetch * GROWTH);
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
            self.fetch(py)?;
        }
        let item = |(id, term): (u64, Vec<u8>)| match self.with_ids {
            true => (text(py, &term)?, id).into_bound_py_any(py),
            false => Ok(text(py, &term)?.into_any()),
        };
        self.fetched.pop_front().map(item).transpose()
    }

    /// Makes this iterator yield `(term, id)` from now on, and returns it.
    fn with_ids(mut this: PyRefMut<'_, Self>) -> PyRefMut<'_, Self> {
        this.with_ids = true;
        this
    }
}

/// An automaton that gives up at Ctrl-C, since the next match may be a whole dictionary away.
struct Watched<A> {
    automaton: A,
    steps: AtomicU32,
    raised: Arc<OnceLock<PyErr>>,
}

impl<A: Automaton> Automaton for Watched<A> {
    type State = A::State;

    fn start(&self) -> A::State {
        self.automaton.start()
    }

    fn is_match(&self, state: &A::State) -> bool {
        self.automaton.is_match(state)
    }

    fn can_match(&self, state: &A::State) -> bool {
        self.automaton.can_match(state) && self.raised.get().is_none()
    }

    #[inline]
    fn accept(&self, state: &A::State, byte: u8) -> A::State {
        let steps = (self.steps.load(Relaxed) + 1) % SIGNAL_STEPS;
        self.steps.store(steps, Relaxed);
        if steps == 0
            && let Err(error) = Python::attach(|py| py.check_signals())
        {
            self.raised.get_or_init(|| error);
        }
        self.automaton.accept(state, byte)
    }

    fn accept_eof(&self, state: &A::State) -> Option<A::State> {
        self.automaton.accept_eof(state)
    }
}
