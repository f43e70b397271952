//! `suggest` and `complete`.

use std::panic::{self, AssertUnwindSafe};

use dictc::{Dictionary, Lexicon, Suggester, Suggestion};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::batch::pause;
use crate::convert::{choice, text, value};
use crate::error::raise;
use crate::interrupt::interruptibly;

/// A longer list is worth a thread of its own, so that Ctrl-C need not wait for it.
const FEW: u64 = 1 << 12;

/// What can make suggestions, on any thread.
pub trait Suggests: Send + Sync + 'static {
    fn len(&self) -> u64;

    fn suggester(&self) -> Suggester<'_>;
}

impl Suggests for Dictionary {
    fn len(&self) -> u64 {
        self.len()
    }

    fn suggester(&self) -> Suggester<'_> {
        self.suggester()
    }
}

impl Suggests for Lexicon {
    fn len(&self) -> u64 {
        self.len()
    }

    fn suggester(&self) -> Suggester<'_> {
        self.suggester()
    }
}

/// The arguments of either call, from a `dict`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    /// Whether the query stands for a whole term, and not for the start of one.
    whole: bool,
    n: usize,
    distance: u32,
    fold: bool,
    by: Option<String>,
    rank: String,
    lowest_first: bool,
    #[pyo3(default)]
    any_word: bool,
}

impl Request {
    fn run(
        &self,
        dict: &impl Suggests,
        query: &[u8],
        filter: &dyn Fn(u64) -> bool,
    ) -> PyResult<Vec<Suggestion>> {
        let mut suggester = dict
            .suggester()
            .distance(self.distance)
            .fold(self.fold)
            .rank(choice(&self.rank)?)
            .lowest_first(self.lowest_first)
            .any_word(self.any_word);
        if let Some(column) = &self.by {
            suggester = suggester.by(column).map_err(raise)?;
        }
        let suggester = suggester.filter(filter);
        match self.whole {
            true => suggester.suggest(query, self.n),
            false => suggester.complete(query, self.n),
        }
        .map_err(raise)
    }
}

/// A tuple of the term, ID, distance and value for each suggestion.
pub fn nearest<'py>(
    py: Python<'py>,
    dict: impl Suggests,
    query: &[u8],
    request: Request,
    filter: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyList>> {
    let found = match filter {
        Some(filter) => asking(&filter, |filter| request.run(&dict, query, filter)),
        None if dict.len().min(request.n as u64) <= FEW => {
            py.detach(|| request.run(&dict, query, &|_| true))
        }
        None => {
            let query = query.to_vec();
            interruptibly(py, move |stop| {
                request.run(&dict, &query, &|_| {
                    stop.check();
                    true
                })
            })
        }
    };
    let list = PyList::empty(py);
    for (row, it) in found?.into_iter().enumerate() {
        pause(py, row)?;
        let number = it.value.map(|number| value(py, number)).transpose()?;
        list.append((text(py, &it.term)?, it.id, it.distance, number))?;
    }
    Ok(list)
}

/// Runs `search` with a Python function as its filter. The library's filters cannot fail, so an
/// exception leaves the search by unwinding.
fn asking<T>(
    function: &Bound<'_, PyAny>,
    search: impl FnOnce(&dyn Fn(u64) -> bool) -> PyResult<T>,
) -> PyResult<T> {
    let ask = |id| {
        function.py().check_signals()?;
        function.call1((id,))?.is_truthy()
    };
    let filter = |id| ask(id).unwrap_or_else(|error: PyErr| panic::resume_unwind(Box::new(error)));
    panic::catch_unwind(AssertUnwindSafe(|| search(&filter))).unwrap_or_else(|cause| {
        Err(*(cause.downcast()).unwrap_or_else(|other| panic::resume_unwind(other)))
    })
}
