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
#[derive(Clone)]
#[must_use = "a stream reads nothing until it is asked"]
pub struct Stream<'a> {
    pub(super) dict: &'a Dictionary,
    cursor: AnyCursor<'a>,
    ids: Range<u64>,
    /// The stream ends early at a term that does not start with this. Most streams are only ever
    /// read forwards, and so are spared the lookup that finds their end.
    prefix: Vec<u8>,
    step: Step,
    window: Window,
    is_reversed: bool,
}

/// How the cursor reaches the first of the terms that are left.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Advance,
    Stay,
    Seek,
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
            window: Window::default(),
            is_reversed: false,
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
        if self.is_reversed {
            self.take_last()
        } else {
            self.take_first()
        }
    }

    #[inline]
    fn take_first(&mut self) -> Option<(u64, &[u8])> {
        if self.step != Step::Advance {
            return self.take_first_without_advancing();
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

    fn take_first_without_advancing(&mut self) -> Option<(u64, &[u8])> {
        let id = self.ids.next()?;
        let found = self.step == Step::Stay || self.cursor.seek_id(id);
        self.step = Step::Advance;
        found.then(|| (id, self.cursor.term()))
    }

    fn take_last(&mut self) -> Option<(u64, &[u8])> {
        if self.window.starts.is_empty() {
            self.ids = self.ids();
            self.prefix.clear();
            self.step = Step::Seek;
            self.window.fill(&mut self.cursor, self.ids.clone());
        }
        self.ids.next_back().zip(self.window.pop())
    }

    /// The terms that are left, in the opposite order.
    pub fn rev(mut self) -> Self {
        self.is_reversed = !self.is_reversed;
        self
    }

    /// The terms that are left and are also in `other`, in this stream's order.
    pub(super) fn within(self, other: &Stream) -> Self {
        let (ours, theirs) = (self.ids(), other.ids());
        let mut both = self
            .dict
            .stream(ours.start.max(theirs.start)..ours.end.min(theirs.end));
        both.is_reversed = self.is_reversed;
        both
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
pub(crate) fn key_after_prefix(prefix: &[u8]) -> Option<Vec<u8>> {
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
#[derive(Clone, Default)]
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
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Iter<S>(pub(crate) S);

impl Iterator for Iter<Stream<'_>> {
    type Item = (u64, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(id, term)| (id, term.to_vec()))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = usize::try_from(self.0.len()).ok();
        (len.unwrap_or(usize::MAX), len)
    }
}

impl DoubleEndedIterator for Iter<Stream<'_>> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let entry = if self.0.is_reversed {
            self.0.take_first()
        } else {
            self.0.take_last()
        };
        entry.map(|(id, term)| (id, term.to_vec()))
    }
}

impl ExactSizeIterator for Iter<Stream<'_>> {}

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
