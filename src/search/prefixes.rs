//! The terms that a text starts with.

use std::fmt;

use crate::bits::common_prefix;
use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::AnyCursor;

impl Dictionary {
    /// The terms that `text` starts with, shortest first, each as its ID and a slice of `text`.
    ///
    /// ```
    /// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
    /// # for term in ["中", "中华", "中华人民", "中国"] { builder.insert(term)?; }
    /// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
    /// let longest = dict.prefixes_of("中华人民共和国").last();
    /// assert_eq!(longest, Some((2, "中华人民".as_bytes())));
    /// # Ok::<(), dictc::Error>(())
    /// ```
    pub fn prefixes_of<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Prefixes<'_, 't> {
        Prefixes {
            cursor: self.term_cursor(),
            text: text.as_ref(),
            shortest: 0,
        }
    }
}

/// The iterator of [`Dictionary::prefixes_of`].
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Prefixes<'a, 't> {
    cursor: AnyCursor<'a>,
    text: &'t [u8],
    /// The length of the shortest prefix that may still be a term.
    shortest: usize,
}

impl<'t> Iterator for Prefixes<'_, 't> {
    type Item = (u64, &'t [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let key = self.text.get(..self.shortest)?;
            self.shortest = usize::MAX;
            let found = if key.is_empty() {
                self.cursor.advance()
            } else {
                self.cursor.advance_to(key)
            };
            let term = found.then(|| self.cursor.term())?;
            let shared = common_prefix(term, self.text);
            if shared < key.len() || term.get(shared) > self.text.get(shared) {
                return None;
            }
            // No term lies between `key` and `term`, so no prefix that they have in common is one.
            self.shortest = shared + 1;
            if shared == term.len() {
                return Some((self.cursor.id(), &self.text[..shared]));
            }
        }
    }
}

impl fmt::Debug for Prefixes<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prefixes").finish_non_exhaustive()
    }
}
