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
    pub fn range<K: AsRef<[u8]>>(&self, keys: impl RangeBounds<K>) -> Stream<'_> {
        self.between(
            keys.start_bound().map(K::as_ref),
            keys.end_bound().map(K::as_ref),
        )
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

/// Moves to the first term greater than `key`.
fn seek_after(cursor: &mut impl TermCursor, key: &[u8]) -> bool {
    cursor.seek(key) && (cursor.term() != key || cursor.advance())
}
