//! Many lookups at once.
//!
//! A batch is answered in the order of the file. Queries that are close then
//! share the work of decoding, and the hardware fetches memory ahead of them.
//! The answers are put in the caller's order in a pass of their own, where
//! those cache misses overlap instead of holding up the decoder.

use super::Dictionary;
use crate::bits::{bit_width, common_prefix, low_bits, sort_key};
use crate::layout::cursor::TermCursor;
use crate::layout::reader::with_cursor;

/// With more terms than this between queries, single lookups beat a cursor.
const NEAR: u64 = 64;
const MISS: u64 = u64::MAX;

/// The answers of [`Dictionary::terms`], in the order of its IDs.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    text: Vec<u8>,
    /// Where each term starts in `text`, above 16 bits for its length; or `MISS`.
    places: Vec<u64>,
}

impl Terms {
    /// The term for the ID at `index` of the batch, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let place = *self.places.get(index)?;
        self.text
            .get((place >> 16) as usize..)?
            .get(..usize::from(place as u16))
    }

    /// The number of IDs in the batch, misses included.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Whether the batch had no IDs.
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// The answer for each ID.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<&[u8]>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The answers for `len` IDs, none of which has its term yet.
    pub(crate) fn misses(len: usize) -> Self {
        Self {
            text: Vec::new(),
            places: vec![MISS; len],
        }
    }

    pub(crate) fn set(&mut self, index: usize, term: &[u8]) {
        self.places[index] = self.keep(term);
    }

    /// Keeps `term`, and returns its place.
    #[inline]
    fn keep(&mut self, term: &[u8]) -> u64 {
        let start = self.text.len() as u64;
        self.text.extend_from_slice(term);
        start << 16 | u64::from(term.len() as u16)
    }
}

impl Dictionary {
    /// The ID of each of `terms`, like [`id`](Self::id) but faster for thousands.
    ///
    /// ```
    /// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
    /// # ["ant", "bee"].iter().try_for_each(|term| builder.insert(term))?;
    /// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
    /// assert_eq!(dict.ids(&["bee", "cow", "ant"]), [Some(1), None, Some(0)]);
    /// # Ok::<(), dictc::Error>(())
    /// ```
    pub fn ids(&self, terms: &[impl AsRef<[u8]>]) -> Vec<Option<u64>> {
        let term = |index: usize| terms[index].as_ref();
        // Sorting long terms would cost more than it saves.
        let sample = terms
            .iter()
            .step_by(terms.len() / 64 + 1)
            .map(AsRef::as_ref);
        if !self.is_dense(terms.len())
            || sample.filter(|term| term.len() >= Query::LONG).count() > 16
        {
            return terms.iter().map(|term| self.id(term)).collect();
        }
        let mut queries: Vec<_> = (0..terms.len())
            .filter(|&index| self.may_contain(term(index)))
            .map(|index| Query::new(term(index), index))
            .collect();
        queries.sort_unstable_by_key(|query| query.start);
        for tie in queries.chunk_by_mut(|a, b| a.start == b.start) {
            tie.sort_unstable_by_key(|query| {
                (
                    query.more,
                    (query.len() == Query::LONG).then(|| term(query.index)),
                )
            });
        }

        let mut answers = Vec::with_capacity(queries.len());
        with_cursor!(&mut self.term_cursor(), |cursor| {
            cursor.advance();
            for query in &queries {
                let text = query.text();
                let key = match query.len() {
                    Query::LONG => term(query.index),
                    len => &text[..len],
                };
                if !cursor.advance_to(key) {
                    break;
                }
                let is_key = cursor.term().len() == key.len()
                    && common_prefix(cursor.term(), key) == key.len();
                answers.push(if is_key { cursor.id() } else { MISS });
            }
        });
        let mut ids = vec![None; terms.len()];
        for (query, id) in queries.iter().zip(answers) {
            ids[query.index] = (id != MISS).then_some(id);
        }
        ids
    }

    /// The term of each of `ids`, like [`term`](Self::term) but faster for thousands.
    ///
    /// ```
    /// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
    /// # ["ant", "bee"].iter().try_for_each(|term| builder.insert(term))?;
    /// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
    /// let terms = dict.terms(&[1, 7]);
    /// assert_eq!(terms.get(0), Some(&b"bee"[..]));
    /// assert_eq!(terms.get(1), None);
    /// # Ok::<(), dictc::Error>(())
    /// ```
    pub fn terms(&self, ids: &[u64]) -> Terms {
        let mut terms = Terms::misses(ids.len());
        // An ID and its index share one word, which sorts fastest.
        let index_bits = (u64::BITS - bit_width(self.len())).min(24);
        for (part, ids) in ids.chunks(1 << index_bits).enumerate() {
            let known = (0..).zip(ids).filter(|(_, id)| **id < self.len());
            let mut queries: Vec<u64> = known.map(|(index, id)| id << index_bits | index).collect();
            queries.sort_unstable();
            let places =
                self.keep_terms(queries.iter().map(|query| query >> index_bits), &mut terms);
            for (query, place) in queries.into_iter().zip(places) {
                terms.places[part << index_bits | low_bits(query, index_bits) as usize] = place;
            }
        }
        terms
    }

    /// Keeps the terms of ascending `ids`, and returns their places.
    fn keep_terms(&self, ids: impl ExactSizeIterator<Item = u64>, terms: &mut Terms) -> Vec<u64> {
        if self.is_dense(ids.len()) {
            with_cursor!(&mut self.term_cursor(), |cursor| {
                ids.map(|id| {
                    if cursor.seek_id(id) {
                        terms.keep(cursor.term())
                    } else {
                        MISS
                    }
                })
                .collect()
            })
        } else {
            let mut term = Vec::new();
            ids.map(|id| {
                if self.term_into(id, &mut term) {
                    terms.keep(&term)
                } else {
                    MISS
                }
            })
            .collect()
        }
    }

    fn is_dense(&self, queries: usize) -> bool {
        queries as u64 > self.len() / NEAR
    }
}

/// A term to look up, with enough of it at hand that sorting seldom follows a pointer.
struct Query {
    /// The sort keys of the term's first 15 bytes and of its next 7.
    start: u128,
    more: u64,
    index: usize,
}

impl Query {
    const LONG: usize = 23;

    #[inline]
    fn new(term: &[u8], index: usize) -> Self {
        Self {
            start: sort_key::<15>(term),
            more: sort_key::<7>(&term[term.len().min(15)..]) as u64,
            index,
        }
    }

    /// The term's length, up to `LONG`.
    #[inline]
    fn len(&self) -> usize {
        usize::from((self.start as u8).min(15) + self.more as u8)
    }

    /// The term's first bytes.
    #[inline]
    fn text(&self) -> [u8; Self::LONG] {
        let mut text = [0; Self::LONG];
        text[..16].copy_from_slice(&self.start.to_be_bytes());
        text[15..].copy_from_slice(&self.more.to_be_bytes());
        text
    }
}
