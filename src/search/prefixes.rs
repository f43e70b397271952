//! The terms that a text starts with.

use std::fmt;

use crate::bits::common_prefix;
use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::{AnyCursor, with_cursor};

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
            shortest: Some(usize::from(!self.has_empty_term())),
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
    shortest: Option<usize>,
}

impl<'t> Iterator for Prefixes<'_, 't> {
    type Item = (u64, &'t [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        let text = self.text;
        with_cursor!(&mut self.cursor, |cursor| loop {
            let key = text.get(..self.shortest.take()?)?;
            let term = cursor.advance_to(key).then(|| cursor.term())?;
            let shared = Some(common_prefix(term, text)).filter(|&shared| shared >= key.len())?;
            if shared == term.len() {
                self.shortest = Some(shared + 1);
                return Some((cursor.id(), &text[..shared]));
            }
            self.shortest = next_prefix_len(term, text, shared);
        })
    }
}

/// Where `term` is the first from some prefix of `text` on, and has `shared` bytes in common with
/// the text: the least length at which a longer prefix may be a term.
#[inline]
pub(super) fn next_prefix_len(term: &[u8], text: &[u8], shared: usize) -> Option<usize> {
    match term.get(shared) {
        None => Some(shared),
        byte => (byte < text.get(shared)).then_some(shared + 1),
    }
}

impl fmt::Debug for Prefixes<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prefixes").finish_non_exhaustive()
    }
}
