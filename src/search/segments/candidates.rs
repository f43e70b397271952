//! One input's matches, and the three ways to read them: by value, by term, and in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::{iter, slice};

use super::TermStream;
use crate::dictionary::Dictionary;
use crate::search::Cursor;
use crate::values::Column;

/// A shorter range has all its values read, which is quicker than descending to the best.
const SHORT_RANGE: u64 = 32;

type Pairs<'a> = Box<dyn Iterator<Item = (u64, u64)> + 'a>;

/// Terms, each with an ID and the key of its number.
pub(crate) enum Candidates<'a> {
    /// Ascending ranges of a dictionary's IDs, with a column's [keys](crate::AnyColumn::ranks).
    Stored(&'a Dictionary, Vec<Range<u64>>, Option<Column<'a>>),
    /// Terms in order with their keys, whose IDs are their indexes.
    #[cfg(feature = "tantivy")]
    Listed(Vec<(Vec<u8>, u64)>),
}

impl Candidates<'_> {
    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Stored(_, ranges, _) => ranges
                .iter()
                .map(|ids| ids.end.saturating_sub(ids.start))
                .sum(),
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => terms.len() as u64,
        }
    }

    /// The ID of a term that matches, if this input has it.
    #[inline]
    pub(super) fn id(&self, term: &[u8]) -> Option<u64> {
        match self {
            Self::Stored(dict, ..) => dict.id(term),
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => {
                Some(terms.binary_search_by(|it| it.0[..].cmp(term)).ok()? as u64)
            }
        }
    }

    #[inline]
    pub(super) fn key(&self, id: u64) -> Option<u64> {
        match self {
            Self::Stored(_, _, keys) => keys.as_ref()?.get(id),
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => Some(terms[id as usize].1),
        }
    }

    pub(super) fn term_into(&self, id: u64, term: &mut Vec<u8>) {
        match self {
            Self::Stored(dict, ..) => _ = dict.term_into(id, term),
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => term.clone_from(&terms[id as usize].0),
        }
    }

    /// The IDs and keys, highest key first and equal keys by ID.
    pub(super) fn by_value(&self) -> Pairs<'_> {
        match self {
            Self::Stored(_, _, None) => Box::new(iter::empty()),
            Self::Stored(_, ranges, Some(keys)) => match &ranges[..] {
                [ids] => Box::new(keys.best(ids.clone())),
                _ => best_of_ranges(ranges, *keys),
            },
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => {
                let mut all = Vec::from_iter((0..).zip(terms.iter().map(|&(_, key)| key)));
                all.sort_by_key(|&(_, key)| Reverse(key));
                Box::new(all.into_iter())
            }
        }
    }

    pub(super) fn in_order(&self) -> InOrder<'_> {
        match self {
            Self::Stored(dict, ranges, _) => {
                InOrder::Stored(Box::new(dict.cursor()), 0..0, ranges.iter())
            }
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => InOrder::Listed(terms.iter().enumerate()),
        }
    }
}

/// Keeps the best that is left of each long range in a heap, with all of the short ones.
fn best_of_ranges<'a>(ranges: &[Range<u64>], keys: Column<'a>) -> Pairs<'a> {
    let (mut heap, mut long) = (BinaryHeap::new(), Vec::new());
    for ids in ranges.iter().cloned() {
        if ids.end < ids.start + SHORT_RANGE {
            heap.extend(ids.filter_map(|id| Some((keys.get(id)?, Reverse(id), None))));
        } else {
            let mut best = keys.best(ids);
            heap.extend(
                best.next()
                    .map(|(id, key)| (key, Reverse(id), Some(long.len()))),
            );
            long.push(best);
        }
    }
    Box::new(iter::from_fn(move || {
        let (key, Reverse(id), range) = heap.pop()?;
        let next = range.and_then(|range| long[range].next());
        heap.extend(next.map(|(id, key)| (key, Reverse(id), range)));
        Some((id, key))
    }))
}

pub(super) enum InOrder<'a> {
    /// With what is left of the cursor's range, and the ranges after that.
    Stored(Box<Cursor<'a>>, Range<u64>, slice::Iter<'a, Range<u64>>),
    #[cfg(feature = "tantivy")]
    Listed(iter::Enumerate<slice::Iter<'a, (Vec<u8>, u64)>>),
}

impl TermStream for InOrder<'_> {
    #[inline]
    fn next_term(&mut self) -> Option<(u64, &[u8])> {
        match self {
            Self::Stored(cursor, ids, ranges) => {
                if ids.next().is_some() {
                    return cursor.next();
                }
                *ids = ranges.find(|ids| !ids.is_empty())?.clone();
                cursor.seek_id(ids.next()?)
            }
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => terms.next().map(|(id, (term, _))| (id as u64, &term[..])),
        }
    }
}
