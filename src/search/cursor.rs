//! Moving among the terms at will.

use std::fmt;

use crate::dictionary::Dictionary;
use crate::layout::cursor::{Position, TermCursor};
use crate::layout::reader::AnyCursor;

impl Dictionary {
    /// A cursor before the first term.
    pub fn cursor(&self) -> Cursor<'_> {
        Cursor {
            inner: self.term_cursor(),
            len: self.len(),
            position: Position::BeforeFirst,
        }
    }

    /// The nearest term at or after `key`, with its ID.
    pub fn ceiling(&self, key: impl AsRef<[u8]>) -> Option<(u64, Vec<u8>)> {
        self.cursor()
            .seek(key)
            .map(|(id, term)| (id, term.to_vec()))
    }

    /// The nearest term at or before `key`, with its ID.
    pub fn floor(&self, key: impl AsRef<[u8]>) -> Option<(u64, Vec<u8>)> {
        self.cursor()
            .seek_floor(key)
            .map(|(id, term)| (id, term.to_vec()))
    }
}

/// A position on a term, before the first, or after the last.
///
/// Every move returns the ID and term that it lands on, or `None` if it leaves the terms.
///
/// ```
/// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
/// # for term in ["ant", "bee", "cat"] { builder.insert(term)?; }
/// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
/// let mut cursor = dict.cursor();
/// assert_eq!(cursor.seek("b"), Some((1, &b"bee"[..])));
/// assert_eq!(cursor.next(), Some((2, &b"cat"[..])));
/// assert_eq!(cursor.next(), None);
/// assert_eq!(cursor.prev(), Some((2, &b"cat"[..])));
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone)]
pub struct Cursor<'a> {
    inner: AnyCursor<'a>,
    len: u64,
    position: Position,
}

impl Cursor<'_> {
    /// The term that the cursor is on, and its ID.
    #[inline]
    pub fn current(&self) -> Option<(u64, &[u8])> {
        (self.position == Position::OnTerm).then(|| (self.inner.id(), self.inner.term()))
    }

    /// Moves to the nearest term at or after `key`. A short move forwards is quicker than a lookup.
    pub fn seek(&mut self, key: impl AsRef<[u8]>) -> Option<(u64, &[u8])> {
        let key = key.as_ref();
        let is_ahead = self.position == Position::OnTerm && self.inner.term() < key;
        let found = if is_ahead {
            self.inner.advance_to(key)
        } else {
            self.inner.seek(key)
        };
        self.land(found)
    }

    /// Moves to the nearest term at or before `key`.
    pub fn seek_floor(&mut self, key: impl AsRef<[u8]>) -> Option<(u64, &[u8])> {
        let key = key.as_ref();
        let is_exact = self.seek(key).is_some_and(|(_, term)| term == key);
        if is_exact {
            self.current()
        } else {
            self.prev()
        }
    }

    /// Moves to the term with this ID.
    pub fn seek_id(&mut self, id: u64) -> Option<(u64, &[u8])> {
        let found = self.inner.seek_id(id);
        self.land(found)
    }

    /// Moves to the next term.
    #[inline]
    #[expect(clippy::should_implement_trait, reason = "it lends")]
    pub fn next(&mut self) -> Option<(u64, &[u8])> {
        let found = match self.position {
            Position::BeforeFirst => self.inner.seek_id(0),
            Position::OnTerm => self.inner.advance(),
            Position::AfterLast => false,
        };
        self.land(found)
    }

    /// Moves to the previous term, in the time of a lookup.
    ///
    /// [`Stream::rev`](crate::Stream::rev) is quicker over many terms.
    pub fn prev(&mut self) -> Option<(u64, &[u8])> {
        let terms_before = match self.position {
            Position::BeforeFirst => 0,
            Position::OnTerm => self.inner.id(),
            Position::AfterLast => self.len,
        };
        self.position = Position::BeforeFirst;
        self.seek_id(terms_before.checked_sub(1)?)
    }

    #[inline]
    fn land(&mut self, found: bool) -> Option<(u64, &[u8])> {
        self.position = if found {
            Position::OnTerm
        } else {
            Position::AfterLast
        };
        self.current()
    }
}

impl fmt::Debug for Cursor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor")
            .field("id", &self.current().map(|(id, _)| id))
            .finish_non_exhaustive()
    }
}
