//! Finding the terms that occur in a text.
//!
//! The text is a row of *tokens*: whole words and single other characters, or else all single
//! characters. A match is some tokens on end. At each token a [`Matcher`] names the terms that start
//! there, and the scan moves on by one token or past the longest match. It reads at most one term's
//! length from each start, so its time is linear in the text.

mod exact;
#[cfg(feature = "fold")]
mod folded;
mod memo;
mod tokens;

use std::fmt;
use std::sync::Arc;

use super::Parts;
use crate::MAX_TERM_LEN;
use crate::dictionary::Dictionary;
use crate::layout::reader::AnyCursor;
use crate::text::settled_len;
use exact::Exact;
use memo::Memo;
use tokens::{Starved, Text};

impl Dictionary {
    /// Starts a search for the terms that occur in texts. It needs no index.
    pub fn scanner(&self) -> Scanner {
        Scanner::new(self.clone())
    }
}

/// A place where a term occurs in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence<'a> {
    /// The offset of its first byte in the text.
    pub start: u64,
    /// The offset after its last byte.
    pub end: u64,
    /// The term's ID.
    pub id: u64,
    /// The term as it is stored.
    pub term: &'a [u8],
}

/// Finds the terms that occur in a text, which may be any bytes.
///
/// By default it takes the leftmost match, the longest there, and goes on after it. A match neither
/// starts nor ends inside a character, or between two word characters (Unicode's `\w`). The empty
/// term never matches.
///
/// A scanner remembers what it has looked up, so keep one for many texts.
///
/// ```
/// let dict = dictc::Dictionary::from_terms(["New York", "York", "ork"])?;
/// let mut found = Vec::new();
/// dict.scanner().scan("New York, York", |it| found.push((it.start, it.end, it.id)));
/// assert_eq!(found, [(0, 8, 0), (10, 14, 1)]);
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Scanner {
    parts: Arc<dyn Parts + Send>,
    memo: Memo,
    /// Present if the scan folds.
    #[cfg(feature = "fold")]
    trie: Option<folded::Trie>,
    progress: Progress,
    /// The end of the text so far, where matches are still open.
    pending: Vec<u8>,
    /// How long `pending` has to be for another look at it.
    retry_len: usize,
}

/// The rules of a scan, and how far it has come.
#[derive(Clone, Default)]
struct Progress {
    overlapping: bool,
    anywhere: bool,
    offset: u64,
    /// Whether the text so far ends in a word that starts no match.
    is_in_word: bool,
}

impl Scanner {
    pub(crate) fn new(parts: impl Parts + Send + 'static) -> Self {
        Self {
            parts: Arc::new(parts),
            memo: Memo::default(),
            #[cfg(feature = "fold")]
            trie: None,
            progress: Progress::default(),
            pending: Vec::new(),
            retry_len: 0,
        }
    }

    /// Sets whether it gives all matches, by start and then by end.
    pub fn overlapping(mut self, overlapping: bool) -> Self {
        self.progress.overlapping = overlapping;
        self
    }

    /// Sets whether a match may start and end within a word, as Chinese needs.
    pub fn anywhere(mut self, anywhere: bool) -> Self {
        // What it knows of tokens no longer holds.
        self.memo = Memo::default();
        self.progress.anywhere = anywhere;
        self
    }

    /// Sets whether the text and the terms are compared as [`fold`](crate::fold) gives them.
    ///
    /// Offsets are still in the text as given, and a match takes in the accents that follow it. Of
    /// several terms that fit the same bytes, it gives the one spelled as in the text, or else the
    /// lowest ID.
    #[cfg(feature = "fold")]
    pub fn fold(mut self, fold: bool) -> Self {
        self.trie = fold.then(|| self.trie.unwrap_or_default());
        self
    }

    /// Passes `found` the matches in `text`, which is a whole text or the end of one that was
    /// [fed](Self::feed). The scanner is then ready for another.
    pub fn scan(&mut self, text: impl AsRef<[u8]>, mut found: impl FnMut(Occurrence<'_>)) {
        self.take(text.as_ref(), true, &mut found);
        (self.progress.offset, self.progress.is_in_word) = (0, false);
    }

    /// Takes the next piece of a text, cut anywhere, and passes `found` the matches that no later
    /// byte could change. End the text with [`scan`](Self::scan).
    ///
    /// ```
    /// # let dict = dictc::Dictionary::from_terms(["New York", "York"])?;
    /// let (mut scanner, mut found) = (dict.scanner(), Vec::new());
    /// for piece in ["York, Ne", "w Y", "ork"] {
    ///     scanner.feed(piece, |it| found.push(it.start));
    /// }
    /// scanner.scan("", |it| found.push(it.start));
    /// assert_eq!(found, [0, 6]);
    /// # Ok::<(), dictc::Error>(())
    /// ```
    pub fn feed(&mut self, piece: impl AsRef<[u8]>, mut found: impl FnMut(Occurrence<'_>)) {
        self.take(piece.as_ref(), false, &mut found);
    }

    fn take(&mut self, piece: &[u8], is_last: bool, found: &mut dyn FnMut(Occurrence<'_>)) {
        let mut pending = std::mem::take(&mut self.pending);
        if pending.is_empty() {
            let done = self.search(piece, is_last, found);
            pending.extend_from_slice(&piece[done..]);
        } else {
            pending.extend_from_slice(piece);
            if !is_last && pending.len() < self.retry_len {
                self.pending = pending;
                return;
            }
            pending.drain(..self.search(&pending, is_last, found));
        }
        // Only accents can keep a match open for this long. Reading them all anew with each piece
        // would take quadratic time.
        let is_long = pending.len() > 4 * MAX_TERM_LEN;
        self.retry_len = if is_long { 2 * pending.len() } else { 0 };
        self.pending = pending;
    }

    /// Returns how many of `bytes` it is done with.
    fn search(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        found: &mut dyn FnMut(Occurrence<'_>),
    ) -> usize {
        let text = Text {
            bytes: if is_last {
                bytes
            } else {
                &bytes[..settled_len(bytes)]
            },
            is_last,
            anywhere: self.progress.anywhere,
        };
        #[cfg(feature = "fold")]
        if let Some(trie) = &mut self.trie {
            return (self.progress).search(folded::Folded::new(&*self.parts, trie), text, found);
        }
        (self.progress).search(Exact::new(&*self.parts, &mut self.memo), text, found)
    }
}

/// A cursor for each part.
fn cursors(parts: &dyn Parts) -> Vec<AnyCursor<'_>> {
    (0..parts.count())
        .map(|part| parts.dictionary(part).term_cursor())
        .collect()
}

/// A term that a text starts with.
#[derive(Clone, Copy)]
struct Hit {
    /// In the text.
    len: usize,
    id: u64,
}

trait Matcher {
    /// A quick test, which every first byte of a match passes.
    fn may_start_with(&mut self, _: u8) -> bool {
        true
    }

    /// Adds the matches at the start of `text` to `hits`, shortest first. Returns the length of the
    /// first token, if it has come across that.
    fn find(&mut self, text: Text, hits: &mut Vec<Hit>) -> Result<Option<usize>, Starved>;

    /// The term of one of the last hits, which were in `text`.
    fn term<'a>(&'a self, hit: Hit, text: &'a [u8]) -> &'a [u8];
}

impl Progress {
    /// Returns how many bytes of `whole` it is done with.
    #[inline]
    fn search(
        &mut self,
        mut matcher: impl Matcher,
        whole: Text,
        found: &mut dyn FnMut(Occurrence<'_>),
    ) -> usize {
        let (mut text, mut hits) = (whole, Vec::new());
        if self.is_in_word {
            text = text.after(text.word_len(usize::MAX));
            self.is_in_word = text.bytes.is_empty();
        }
        while let Some(&byte) = text.bytes.first() {
            let mut step = None;
            if matcher.may_start_with(byte) {
                hits.clear();
                let Ok(token_len) = matcher.find(text, &mut hits) else {
                    break;
                };
                step = token_len;
                let start = self.offset + (whole.bytes.len() - text.bytes.len()) as u64;
                let mut report = |hit: Hit| {
                    found(Occurrence {
                        start,
                        end: start + hit.len as u64,
                        id: hit.id,
                        term: matcher.term(hit, text.bytes),
                    });
                };
                if self.overlapping {
                    hits.iter().copied().for_each(report);
                } else if let Some(&longest) = hits.last() {
                    report(longest);
                    step = Some(longest.len);
                }
            }
            let step = step.map_or_else(|| text.token_len(), Ok);
            text = text.after(step.unwrap_or_else(|Starved| {
                self.is_in_word = true;
                text.bytes.len()
            }));
        }
        let done = whole.bytes.len() - text.bytes.len();
        self.offset += done as u64;
        done
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").finish_non_exhaustive()
    }
}
