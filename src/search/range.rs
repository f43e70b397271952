//! From keys to ranges of IDs.

use std::ops::{Bound, RangeBounds};

use super::Stream;
use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;

impl Dictionary {
    /// The terms that start with `prefix`.
    pub fn prefix(&self, prefix: impl AsRef<[u8]>) -> Stream<'_> {
        let prefix = prefix.as_ref();
        self.between(Bound::Included(prefix), Bound::Unbounded)
            .while_prefix(prefix)
    }

    /// The terms between two keys, such as `"cat".."dog"` or `..="dog"`.
    ///
    /// The keys need not be terms. A range that ends before it starts is empty.
    ///
    /// Rust cannot tell the type of the keys in `&a..&b` or `b"cat"..b"dog"`. For those, use
    /// [`Stream::ge`] and [`Stream::lt`], which take any keys.
    pub fn range<K: AsRef<[u8]>>(&self, keys: impl RangeBounds<K>) -> Stream<'_> {
        self.between(
            keys.start_bound().map(K::as_ref),
            keys.end_bound().map(K::as_ref),
        )
    }

    /// The number of terms below `key`: its ID if it is a term, and else the ID that it would get.
    pub fn rank(&self, key: impl AsRef<[u8]>) -> u64 {
        let mut cursor = self.term_cursor();
        match cursor.seek(key.as_ref()) {
            true => cursor.id(),
            false => self.len(),
        }
    }

    fn between(&self, start: Bound<&[u8]>, end: Bound<&[u8]>) -> Stream<'_> {
        let mut cursor = self.term_cursor();
        let end = match end {
            Bound::Included(key) => seek_after(&mut cursor, key).then(|| cursor.id()),
            Bound::Excluded(key) => cursor.seek(key).then(|| cursor.id()),
            Bound::Unbounded => None,
        };
        // The start comes second, which leaves the cursor where the stream needs it.
        let found = match start {
            Bound::Included(key) => cursor.seek(key),
            Bound::Excluded(key) => seek_after(&mut cursor, key),
            Bound::Unbounded => cursor.seek_id(0),
        };
        let start = if found { cursor.id() } else { self.len() };
        Stream::new(
            self,
            cursor,
            start..end.unwrap_or(self.len()).max(start),
            found,
        )
    }
}

impl Stream<'_> {
    /// Keeps the terms at or after `key`.
    ///
    /// ```
    /// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
    /// # for term in ["ant", "bee", "cat"] { builder.insert(term)?; }
    /// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
    /// let from = String::from("b");
    /// assert_eq!(dict.stream(..).ge(&from).lt(b"cat").ids(), 1..2);
    /// # Ok::<(), dictc::Error>(())
    /// ```
    pub fn ge(self, key: impl AsRef<[u8]>) -> Self {
        self.between(Bound::Included(key.as_ref()), Bound::Unbounded)
    }

    /// Keeps the terms after `key`.
    pub fn gt(self, key: impl AsRef<[u8]>) -> Self {
        self.between(Bound::Excluded(key.as_ref()), Bound::Unbounded)
    }

    /// Keeps the terms at or before `key`.
    pub fn le(self, key: impl AsRef<[u8]>) -> Self {
        self.between(Bound::Unbounded, Bound::Included(key.as_ref()))
    }

    /// Keeps the terms before `key`.
    pub fn lt(self, key: impl AsRef<[u8]>) -> Self {
        self.between(Bound::Unbounded, Bound::Excluded(key.as_ref()))
    }

    fn between(self, start: Bound<&[u8]>, end: Bound<&[u8]>) -> Self {
        let allowed = self.dict.between(start, end);
        self.within(&allowed)
    }
}

/// Moves to the first term greater than `key`.
fn seek_after(cursor: &mut impl TermCursor, key: &[u8]) -> bool {
    cursor.seek(key) && (cursor.term() != key || cursor.advance())
}
