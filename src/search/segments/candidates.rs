//! One input's matches, and the three ways to read them: by value, by term, and in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter;
use std::ops::Range;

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

    /// The ID and key of a term that matches, if this input has it.
    #[inline]
    pub(super) fn find(&self, term: &[u8]) -> Option<(u64, u64)> {
        match self {
            Self::Stored(dict, _, keys) => dict
                .id(term)
                .and_then(|id| Some((id, keys.as_ref()?.get(id)?))),
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => {
                let index = terms.binary_search_by(|(it, _)| it[..].cmp(term)).ok()?;
                Some((index as u64, terms[index].1))
            }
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

    /// The terms in order, each with its key in place of its ID.
    pub(super) fn in_order(&self) -> InOrder<'_> {
        match self {
            Self::Stored(dict, ranges, keys) => {
                let ranges = ranges.iter().cloned();
                let pairs: Pairs = match keys {
                    Some(keys) => {
                        Box::new(ranges.flat_map(|ids| ids.clone().zip(keys.values(ids))))
                    }
                    None => Box::new(ranges.flatten().zip(iter::repeat(0))),
                };
                InOrder::Stored(Box::new(dict.cursor()), pairs)
            }
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => InOrder::Listed(terms.iter()),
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
    Stored(Box<Cursor<'a>>, Pairs<'a>),
    #[cfg(feature = "tantivy")]
    Listed(std::slice::Iter<'a, (Vec<u8>, u64)>),
}

impl TermStream for InOrder<'_> {
    #[inline]
    fn next_term(&mut self) -> Option<(u64, &[u8])> {
        match self {
            Self::Stored(cursor, pairs) => {
                let (id, key) = pairs.next()?;
                let is_next = cursor.current().is_some_and(|(last, _)| last + 1 == id);
                let (_, term) = if is_next {
                    cursor.next()
                } else {
                    cursor.seek_id(id)
                }?;
                Some((key, term))
            }
            #[cfg(feature = "tantivy")]
            Self::Listed(terms) => terms.next().map(|(term, key)| (*key, &term[..])),
        }
    }
}
