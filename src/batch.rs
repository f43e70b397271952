//! Many lookups at once.
//!
//! A batch is answered in the order of the file. Queries that are close then
//! share the work of decoding, and the hardware fetches memory ahead of them.

use std::ops::Range;

use crate::Dictionary;
use crate::bits::load_u64;
use crate::cursor::TermCursor;
use crate::reader::with_cursor;

/// With more terms than this between queries, single lookups beat a cursor.
const NEAR: u64 = 64;

/// The answers of [`Dictionary::terms`], in the order of its IDs.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    text: Vec<u8>,
    /// Where each term lies in `text`; past its end for a miss.
    places: Vec<Range<usize>>,
}

impl Terms {
    /// The term for the ID at `index` of the batch, if there is one.
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        self.text.get(self.places.get(index)?.clone())
    }

    /// The answer for each ID.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<&[u8]>> {
        self.places.iter().map(|place| self.text.get(place.clone()))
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
        if !self.is_dense(terms.len()) {
            return terms.iter().map(|term| self.id(term)).collect();
        }
        let mut queries: Vec<Query> = (0..terms.len())
            .map(|index| Query::new(term(index), index))
            .collect();
        queries.sort_unstable_by_key(|query| query.start);
        for tie in queries.chunk_by_mut(|a, b| a.start == b.start && a.is_long()) {
            tie.sort_unstable_by_key(|query| term(query.index));
        }
        let mut ids = vec![None; terms.len()];
        with_cursor!(&mut self.term_cursor(), |cursor| {
            cursor.seek_id(0);
            for query in &queries {
                let start = query.start.map(u64::to_be_bytes);
                let key = query
                    .short_term(start.as_flattened())
                    .unwrap_or_else(|| term(query.index));
                if cursor.term() < key && !cursor.advance_to(key) || cursor.id() == self.len() {
                    break;
                }
                ids[query.index] = (cursor.term() == key).then(|| cursor.id());
            }
        });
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
        let mut queries: Vec<(u64, usize)> = ids.iter().copied().zip(0..).collect();
        queries.sort_unstable_by_key(|&(id, _)| id);
        let mut terms = Terms {
            text: Vec::new(),
            places: vec![usize::MAX..usize::MAX; ids.len()],
        };
        let mut answer = |index: usize, term: &[u8]| {
            terms.places[index] = terms.text.len()..terms.text.len() + term.len();
            terms.text.extend_from_slice(term);
        };
        if self.is_dense(ids.len()) {
            with_cursor!(&mut self.term_cursor(), |cursor| {
                for (id, index) in queries {
                    if cursor.seek_id(id) {
                        answer(index, cursor.term());
                    }
                }
            });
        } else {
            let mut term = Vec::new();
            for (id, index) in queries {
                if self.term_into(id, &mut term) {
                    answer(index, &term);
                }
            }
        }
        terms
    }

    fn is_dense(&self, queries: usize) -> bool {
        queries as u64 > self.len() / NEAR
    }
}

/// A term to look up, with enough of it at hand that sorting seldom follows a pointer.
struct Query {
    /// The first 23 bytes, highest first, and then the length up to 24.
    start: [u64; 3],
    index: usize,
}

impl Query {
    const LONG: usize = 24;

    fn new(term: &[u8], index: usize) -> Self {
        let mut start = [0, 8, 16].map(|at| load_u64(term, at).swap_bytes());
        start[2] = start[2] & !0xFF | term.len().min(Self::LONG) as u64;
        Self { start, index }
    }

    fn is_long(&self) -> bool {
        usize::from(self.start[2] as u8) == Self::LONG
    }

    /// The term within the bytes of `start`, if it is all there.
    fn short_term<'a>(&self, start: &'a [u8]) -> Option<&'a [u8]> {
        (!self.is_long()).then(|| &start[..usize::from(self.start[2] as u8)])
    }
}
