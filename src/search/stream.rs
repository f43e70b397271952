//! The terms in a range of IDs, forwards or backwards.

use std::fmt;
use std::ops::{Range, RangeBounds};

use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::{AnyCursor, with_cursor};
use crate::values::clamp_ids;

impl Dictionary {
    /// All terms with their IDs, in order. [`stream`](Self::stream) does without the copies.
    pub fn iter(&self) -> Iter<Stream<'_>> {
        self.stream(..).into_iter()
    }

    /// The terms in a range of IDs; `..` is all of them. IDs past the end are left out.
    pub fn stream(&self, ids: impl RangeBounds<u64>) -> Stream<'_> {
        Stream::new(self, self.term_cursor(), clamp_ids(ids, self.len()), false)
    }
}

/// Consecutive terms with their IDs.
///
/// A stream lends each term from its own buffer, which an [`Iterator`] cannot do. Call
/// [`next`](Self::next) to borrow terms, or use `for` or `into_iter` to own them.
///
/// ```
/// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
/// # for term in ["auto", "automata", "automate", "avenue"] { builder.insert(term)?; }
/// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
/// let mut stream = dict.prefix("autom").rev();
/// assert_eq!(stream.ids(), 1..3);
/// while let Some((id, term)) = stream.next() {
///     println!("{id} {}", term.escape_ascii());
/// }
///
/// let terms: Vec<_> = dict.range("automate"..).into_iter().collect();
/// assert_eq!(terms, [(2, b"automate".to_vec()), (3, b"avenue".to_vec())]);
/// # Ok::<(), dictc::Error>(())
/// ```
#[must_use = "a stream reads nothing until it is asked"]
pub struct Stream<'a> {
    dict: &'a Dictionary,
    cursor: AnyCursor<'a>,
    ids: Range<u64>,
    /// The stream ends early at a term that does not start with this. Most streams are only ever
    /// read forwards, and so are spared the lookup that finds their end.
    prefix: Vec<u8>,
    step: Step,
}

/// How to reach the next term.
enum Step {
    Advance,
    Stay,
    Seek,
    Back(Window),
}

impl<'a> Stream<'a> {
    pub(super) fn new(
        dict: &'a Dictionary,
        cursor: AnyCursor<'a>,
        ids: Range<u64>,
        on_first: bool,
    ) -> Self {
        let step = if on_first { Step::Stay } else { Step::Seek };
        Stream {
            dict,
            cursor,
            ids,
            prefix: Vec::new(),
            step,
        }
    }

    /// Ends a stream that is on its first term where `prefix` does.
    pub(super) fn while_prefix(mut self, prefix: &[u8]) -> Self {
        if !self.ids.is_empty() && self.cursor.term().starts_with(prefix) {
            self.prefix = prefix.to_vec();
        } else {
            self.ids.end = self.ids.start;
        }
        self
    }

    /// The next term and its ID.
    #[inline]
    #[expect(clippy::should_implement_trait, reason = "it lends")]
    pub fn next(&mut self) -> Option<(u64, &[u8])> {
        if !matches!(self.step, Step::Advance) {
            return self.next_without_advancing();
        }
        let id = self.ids.next()?;
        with_cursor!(&mut self.cursor, |cursor| {
            if cursor.advance()
                && (cursor.shared() >= self.prefix.len() || cursor.term().starts_with(&self.prefix))
            {
                return Some((id, cursor.term()));
            }
        });
        self.ids = id..id;
        None
    }

    fn next_without_advancing(&mut self) -> Option<(u64, &[u8])> {
        if let Step::Back(ref mut window) = self.step {
            if window.starts.is_empty() {
                window.fill(&mut self.cursor, self.ids.clone());
            }
            return self.ids.next_back().zip(window.pop());
        }
        let id = self.ids.next()?;
        let found = matches!(self.step, Step::Stay) || self.cursor.seek_id(id);
        self.step = Step::Advance;
        found.then(|| (id, self.cursor.term()))
    }

    /// The terms that are left, in the opposite order.
    pub fn rev(self) -> Self {
        let step = match self.step {
            Step::Back(_) => Step::Seek,
            _ => Step::Back(Window::default()),
        };
        Stream {
            ids: self.ids(),
            prefix: Vec::new(),
            step,
            ..self
        }
    }

    /// The IDs of the terms that are left. It takes at most one lookup, and no scan.
    pub fn ids(&self) -> Range<u64> {
        let Range { start, end } = self.ids;
        match key_after_prefix(&self.prefix) {
            Some(key) => start..self.dict.range(key..).ids.start.clamp(start, end),
            None => start..end,
        }
    }

    /// The number of terms that are left. It takes at most one lookup, and no scan.
    pub fn len(&self) -> u64 {
        let ids = self.ids();
        ids.end - ids.start
    }

    /// Whether no terms are left.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// The least key above all that start with `prefix`. There is none if it is all 0xFF.
fn key_after_prefix(prefix: &[u8]) -> Option<Vec<u8>> {
    let last = prefix.iter().rposition(|&byte| byte != u8::MAX)?;
    let mut key = prefix[..=last].to_vec();
    key[last] += 1;
    Some(key)
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("ids", &self.ids())
            .finish_non_exhaustive()
    }
}

/// Cursors only move forwards, so a reverse stream decodes a few terms and pops them as a stack.
#[derive(Default)]
struct Window {
    bytes: Vec<u8>,
    starts: Vec<usize>,
    /// Where the top term ends. The bytes above it are on loan to the caller.
    top: usize,
    /// Grows with each fill, so that a short stream decodes little and a long one seeks seldom.
    span: u64,
}

impl Window {
    /// Decodes the last of `ids`, from a round ID, where a block is likely to start.
    fn fill(&mut self, cursor: &mut impl TermCursor, ids: Range<u64>) {
        let Some(last) = ids.clone().next_back() else {
            return;
        };
        self.span = (2 * self.span).clamp(8, 256);
        let first = (last - last % self.span).max(ids.start);
        self.bytes.clear();
        for id in first..=last {
            if !(if id == first {
                cursor.seek_id(id)
            } else {
                cursor.advance()
            }) {
                break;
            }
            self.starts.push(self.bytes.len());
            self.bytes.extend_from_slice(cursor.term());
        }
        self.top = self.bytes.len();
    }

    fn pop(&mut self) -> Option<&[u8]> {
        let start = self.starts.pop()?;
        Some(&self.bytes[start..std::mem::replace(&mut self.top, start)])
    }
}

/// An [`Iterator`] over a lending stream, which copies each term out of it.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Iter<S>(pub(super) S);

impl Iterator for Iter<Stream<'_>> {
    type Item = (u64, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(id, term)| (id, term.to_vec()))
    }
}

impl<'a> IntoIterator for Stream<'a> {
    type Item = (u64, Vec<u8>);
    type IntoIter = Iter<Self>;

    fn into_iter(self) -> Iter<Self> {
        Iter(self)
    }
}

impl<'a> IntoIterator for &'a Dictionary {
    type Item = (u64, Vec<u8>);
    type IntoIter = Iter<Stream<'a>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
