//! Lookups of whole columns, in pieces that leave room for Ctrl-C. Each takes the call that answers
//! one piece, and makes it without the GIL.

use arrow_array::builder::LargeBinaryBuilder;
use dictc::Terms;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::arrow::export::ArrowTerms;
use super::ids::MISS;
use super::pause;
use super::texts::Texts;
use crate::convert::text;
use crate::interrupt::check_signals;

/// Larger pieces share more work, and this many lookups take a fraction of a second.
const PIECE: usize = 1 << 20;

pub fn ids<'py>(
    py: Python<'py>,
    terms: &Texts,
    look_up: impl Fn(&[&[u8]]) -> PyResult<Vec<Option<u64>>> + Sync,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let mut ids = Vec::with_capacity(terms.__len__());
    py.detach(|| {
        let (mut rows, mut piece) = (terms.rows(), Vec::new());
        loop {
            let start = ids.len();
            piece.clear();
            for row in rows.by_ref().take(PIECE) {
                ids.push(if row.is_some() { 0 } else { MISS });
                piece.extend(row);
            }
            let places = ids[start..].iter_mut().filter(|id| **id != MISS);
            for (place, id) in places.zip(look_up(&piece)?) {
                *place = id.map_or(MISS, |id| id as i64);
            }
            if ids.len() - start < PIECE {
                return PyResult::Ok(());
            }
            check_signals()?;
        }
    })?;
    Ok(PyArray1::from_vec(py, ids))
}

pub fn terms<'py>(
    ids: PyReadonlyArray1<'py, u64>,
    look_up: impl Fn(&[u64]) -> PyResult<Terms> + Sync,
) -> PyResult<Bound<'py, PyList>> {
    let py = ids.py();
    let list = PyList::empty(py);
    for piece in ids.to_vec()?.chunks(PIECE) {
        for (row, term) in py.detach(|| look_up(piece))?.iter().enumerate() {
            pause(py, row)?;
            list.append(term.map(|term| text(py, term)).transpose()?)?;
        }
    }
    Ok(list)
}

pub fn arrow_terms(
    ids: PyReadonlyArray1<'_, u64>,
    binary: bool,
    look_up: impl Fn(&[u64]) -> PyResult<Terms> + Sync,
) -> PyResult<ArrowTerms> {
    let (py, mut terms) = (ids.py(), LargeBinaryBuilder::new());
    for piece in ids.to_vec()?.chunks(PIECE) {
        py.check_signals()?;
        py.detach(|| look_up(piece).map(|found| terms.extend(found.iter())))?;
    }
    py.detach(|| ArrowTerms::new(terms.finish(), binary))
}
