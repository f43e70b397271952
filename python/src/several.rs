//! Searches of several dictionaries as one: a lexicon as it is now, or `Segments`.

use std::iter;
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::sync::Arc;

use dictc::{FuzzyOptions, Lexicon, Pattern, SegmentSuggestion, Segments, Source};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::convert::{key, text, value};
use crate::dictionary::Dictionary;
use crate::error::raise;
use crate::scan::{Rules, Scanner};
use crate::search::{Found, TermIterator, containing, fuzzy, wildcard};
use crate::suggest;

type Any<'py> = Bound<'py, PyAny>;

pub enum Inputs {
    Lexicon(Box<Lexicon>),
    /// With each input's first ID, if they hold consecutive ranges of terms.
    Segments(Segments, Option<Vec<u64>>),
}

self_cell::self_cell!(
    struct Search {
        owner: Arc<Inputs>,
        #[not_covariant]
        dependent: Found,
    }
);

/// Runs the same search on either kind of inputs, as a `TermIterator`.
macro_rules! search {
    ($several:expr, |$terms:ident| $search:expr) => {
        $several.iterate(|inputs| match inputs {
            Inputs::Lexicon($terms) => Box::new($search.into_iter()),
            Inputs::Segments($terms, first_ids) => {
                let with_id = move |(term, sources): (_, Vec<_>)| {
                    (id_of(&sources, first_ids).unwrap_or(0), term)
                };
                Box::new($search.into_iter().map(with_id))
            }
        })
    };
}

#[pyclass(frozen, module = "dictc._native")]
pub struct Several(pub Arc<Inputs>);

#[pymethods]
impl Several {
    #[new]
    fn new(inputs: Vec<PyRef<'_, Dictionary>>, first_ids: Option<Vec<u64>>) -> Self {
        let segments = Segments::new(inputs.iter().map(|dict| dict.0.clone()));
        Self(Arc::new(Inputs::Segments(segments, first_ids)))
    }

    fn _keys(
        &self,
        prefix: &Any<'_>,
        start: Option<Any<'_>>,
        stop: Option<Any<'_>>,
        reverse: bool,
    ) -> PyResult<TermIterator> {
        let (start, stop) = (
            start.as_ref().map(key).transpose()?,
            stop.as_ref().map(key).transpose()?,
        );
        let keys = (
            start.map_or(Unbounded, Included),
            stop.map_or(Unbounded, Excluded),
        );
        let prefix = key(prefix)?;
        Ok(search!(self, |terms| {
            let found = terms.prefix(prefix).range(keys);
            if reverse { found.rev() } else { found }
        }))
    }

    fn _prefixes_of(&self, text: &Any<'_>) -> PyResult<TermIterator> {
        let text = key(text)?;
        let found = self.lexicon()?.prefixes_of(&*text).into_iter();
        let found = Vec::from_iter(found.map(|(id, term)| Ok((id, term.to_vec()))));
        Ok(TermIterator::over(found.into_iter()))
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
        let options = FuzzyOptions::new(distance)
            .transpositions(transpose)
            .prefix(as_prefix);
        self.matching(py, || fuzzy(word, options, fold))
    }

    fn _regex(&self, py: Python<'_>, pattern: &str) -> PyResult<TermIterator> {
        self.matching(py, || Pattern::regex(pattern))
    }

    fn _wildcard(&self, py: Python<'_>, pattern: &str, fold: bool) -> PyResult<TermIterator> {
        self.matching(py, || wildcard(pattern, fold))
    }

    fn _containing(&self, text: &Any<'_>, fold: bool) -> PyResult<TermIterator> {
        let bytes = key(text)?;
        self.matching(text.py(), || containing(&bytes, fold))
    }

    fn _scanner(&self, rules: Rules) -> PyResult<Scanner> {
        Ok(Scanner::new(self.lexicon()?.scanner(), rules))
    }

    fn _nearest<'py>(
        &self,
        query: &Any<'py>,
        request: suggest::Request,
        filter: Option<Any<'py>>,
    ) -> PyResult<Bound<'py, PyList>> {
        suggest::nearest(
            query.py(),
            self.lexicon()?.snapshot(),
            &key(query)?,
            request,
            filter,
        )
    }

    fn _greatest_sums<'py>(
        &self,
        query: &Any<'py>,
        request: SumRequest,
    ) -> PyResult<Bound<'py, PyList>> {
        let Inputs::Segments(segments, first_ids) = &*self.0 else {
            return Err(PyTypeError::new_err("a lexicon has no values"));
        };
        let (py, query) = (query.py(), key(query)?);
        let to_tuple = |it: SegmentSuggestion| {
            let number = it.value.map(|number| value(py, number)).transpose()?;
            Ok((
                text(py, &it.term)?,
                id_of(&it.sources, first_ids),
                it.distance,
                number,
            ))
        };
        let found = py.detach(|| request.run(segments, &query)).map_err(raise)?;
        PyList::new(
            py,
            found
                .into_iter()
                .map(to_tuple)
                .collect::<PyResult<Vec<_>>>()?,
        )
    }
}

impl Several {
    fn lexicon(&self) -> PyResult<&Lexicon> {
        match &*self.0 {
            Inputs::Lexicon(lexicon) => Ok(lexicon),
            Inputs::Segments(..) => Err(PyTypeError::new_err("segments have no such search")),
        }
    }

    fn matching(
        &self,
        py: Python<'_>,
        pattern: impl FnOnce() -> dictc::Result<Pattern> + Send,
    ) -> PyResult<TermIterator> {
        py.detach(|| {
            let pattern = pattern().map_err(raise)?;
            Ok(search!(self, |terms| terms.matching(&pattern)))
        })
    }

    fn iterate(&self, start: impl FnOnce(&Inputs) -> Found<'_>) -> TermIterator {
        let mut search = Search::new(self.0.clone(), |inputs| start(inputs));
        let next = move || search.with_dependent_mut(|_, found| found.next());
        let mut terms = TermIterator::over(iter::from_fn(next).map(Ok));
        terms.has_ids = !matches!(*self.0, Inputs::Segments(_, None));
        terms
    }
}

/// The arguments of `suggest` or `complete` on segments, from a `dict`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SumRequest {
    whole: bool,
    n: usize,
    distance: u32,
    fold: bool,
    by: Option<String>,
}

impl SumRequest {
    fn run(&self, segments: &Segments, query: &[u8]) -> dictc::Result<Vec<SegmentSuggestion>> {
        let mut suggester = segments.suggester().distance(self.distance).fold(self.fold);
        if let Some(column) = &self.by {
            suggester = suggester.by(column)?;
        }
        match self.whole {
            true => suggester.suggest(query, self.n),
            false => suggester.complete(query, self.n),
        }
    }
}

fn id_of(sources: &[Source], first_ids: &Option<Vec<u64>>) -> Option<u64> {
    let source = sources.first()?;
    Some(first_ids.as_ref()?.get(source.input())? + source.id())
}
