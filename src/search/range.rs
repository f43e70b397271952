//! From keys to ranges of IDs.

use std::ops::{Bound, RangeBounds};

use super::Stream;
use crate::Dictionary;
use crate::cursor::TermCursor;

impl Dictionary {
    /// The terms that start with `prefix`.
    ///
    /// It takes two lookups, after which [`Stream::ids`] and [`Stream::len`] are known.
    pub fn prefix(&self, prefix: impl AsRef<[u8]>) -> Stream<'_> {
        let prefix = prefix.as_ref();
        let end = key_after_prefix(prefix);
        self.between(
            Bound::Included(prefix),
            end.as_deref().map_or(Bound::Unbounded, Bound::Excluded),
        )
    }

    /// The terms between two keys, such as `"cat".."dog"` or `..="dog"`.
    ///
    /// The keys need not be terms. A range that ends before it starts is empty. It takes two
    /// lookups, after which [`Stream::ids`] and [`Stream::len`] are known.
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
        Stream::new(cursor, start..end.unwrap_or(self.len()).max(start), found)
    }
}

/// Moves to the first term greater than `key`.
fn seek_after(cursor: &mut impl TermCursor, key: &[u8]) -> bool {
    cursor.seek(key) && (cursor.term() != key || cursor.advance())
}

/// The least key above all that start with `prefix`. There is none if it is all 0xFF.
fn key_after_prefix(prefix: &[u8]) -> Option<Vec<u8>> {
    let last = prefix.iter().rposition(|&byte| byte != u8::MAX)?;
    let mut key = prefix[..=last].to_vec();
    key[last] += 1;
    Some(key)
}
