//! Running an automaton over the terms.
//!
//! The search keeps the automaton's state after each byte of the current term, so a term costs
//! only the bytes that it does not share with the one before. When a byte leaves the automaton
//! with no hope, a trie leaves out the subtree there and then. Otherwise the search works out the
//! next key that has some hope, and the cursor leaps to it.

use std::ops::Range;
use std::{fmt, mem};

use fst::Automaton;

use super::probe::{extend_hope, is_match, next_hope};
use super::stream::{Iter, Stream, key_after_prefix};
use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::{AnyCursor, with_cursor};

impl Dictionary {
    /// The terms that `automaton` accepts, in order. Pass a reference to use it again.
    ///
    /// [`Fuzzy`](crate::Fuzzy) and [`Regex`](crate::Regex) are automata, as is anything written for
    /// the `fst` crate. The terms that `can_match` rules out are skipped, not read.
    ///
    /// ```
    /// use dictc::automaton::{Automaton, Str, Subsequence};
    ///
    /// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
    /// # for term in ["atom", "automata", "automate", "tome"] { builder.insert(term)?; }
    /// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
    /// let mut matches = dict.search(Str::new("a").starts_with().intersection(Subsequence::new("te")));
    /// assert_eq!(matches.next(), Some((2, &b"automate"[..])));
    /// assert_eq!(matches.next(), None);
    /// # Ok::<(), dictc::Error>(())
    /// ```
    pub fn search<A: Automaton>(&self, automaton: A) -> Matches<'_, A> {
        let start = Some(automaton.start()).filter(|start| automaton.can_match(start));
        let walk = Walk {
            automaton,
            states: start.into_iter().collect(),
            key: Vec::new(),
            is_unread: false,
            end: None,
        };
        Matches {
            cursor: self.term_cursor(),
            len: self.len(),
            walk,
        }
    }
}

impl<'a> Stream<'a> {
    /// Of the terms that are left, those that `automaton` accepts, in ascending order.
    ///
    /// Terms outside the stream are not read, so a long search can be taken a page at a time:
    ///
    /// ```
    /// # let dict = dictc::Dictionary::from_terms(["bat", "cat", "cow", "hat", "rat"])?;
    /// let pattern = dictc::Regex::wildcard("?at")?;
    /// let first: Vec<_> = dict.search(&pattern).into_iter().take(2).collect();
    /// let mut rest = dict.stream(first[1].0 + 1..).search(&pattern);
    /// assert_eq!(rest.next(), Some((3, &b"hat"[..])));
    /// assert_eq!(dict.range("c".."r").search(&pattern).count(), 2);
    /// # Ok::<(), dictc::Error>(())
    /// ```
    pub fn search<A: Automaton>(self, automaton: A) -> Matches<'a, A> {
        let (ids, mut matches) = (self.ids(), self.dict.search(automaton));
        if ids.is_empty() || !matches.cursor.seek_id(ids.start) {
            matches.walk.states.clear();
        }
        matches.walk.is_unread = true;
        matches.walk.end = Some(ids.end).filter(|&end| end < matches.len);
        matches.len = ids.end;
        matches
    }
}

/// The terms that an automaton accepts, with their IDs. It lends them, as a
/// [`Stream`](crate::Stream) does.
#[must_use = "a stream reads nothing until it is asked"]
pub struct Matches<'a, A: Automaton> {
    pub(super) cursor: AnyCursor<'a>,
    /// The ID at which the terms to search end.
    len: u64,
    pub(super) walk: Walk<A>,
}

impl<A: Automaton> Matches<'_, A> {
    /// The next match and its ID.
    #[expect(clippy::should_implement_trait, reason = "it lends")]
    pub fn next(&mut self) -> Option<(u64, &[u8])> {
        if self.walk.states.is_empty() {
            return None;
        }
        if with_cursor!(&mut self.cursor, |cursor| self.walk.find(cursor)).is_none() {
            self.walk.states.clear();
            return None;
        }
        Some((self.cursor.id(), self.cursor.term()))
    }

    /// The next match's ID, and those after it under a prefix that the automaton is sure of.
    pub(super) fn next_ids(&mut self) -> Option<Range<u64>> {
        let (first, _) = self.next()?;
        let Walk {
            automaton, states, ..
        } = &mut self.walk;
        let Some(len) = states
            .iter()
            .position(|state| automaton.will_always_match(state))
        else {
            return Some(first..first + 1);
        };
        let key = self.cursor.term().get(..len).and_then(key_after_prefix);
        let end = match key {
            Some(key) if self.cursor.advance_to(&key) => self.cursor.id(),
            _ => {
                states.clear();
                self.len
            }
        };
        self.walk.is_unread = true;
        Some(first..end.min(self.len))
    }

    /// The number of matches that are left.
    pub fn count(mut self) -> u64 {
        std::iter::from_fn(|| self.next().map(|_| 1)).sum()
    }
}

pub(super) struct Walk<A: Automaton> {
    automaton: A,
    /// The state after each prefix of the current term, for as long as a match is possible.
    /// Empty once the search is over.
    pub(super) states: Vec<A::State>,
    /// Room for the key to leap to.
    key: Vec<u8>,
    /// Whether the cursor was moved to a term that the automaton has yet to see.
    pub(super) is_unread: bool,
    /// The ID to stop at, unless the search goes on to the last term.
    end: Option<u64>,
}

impl<A: Automaton> Walk<A> {
    /// Moves the cursor to the next match.
    fn find(&mut self, cursor: &mut impl TermCursor) -> Option<()> {
        loop {
            let mut is_alive = if mem::take(&mut self.is_unread) {
                self.follow(cursor.term(), cursor.shared())
            } else {
                cursor.advance_pruning(|prefix, shared| self.follow(prefix, shared))?
            };
            loop {
                if self.end.is_some_and(|end| cursor.id() >= end) {
                    return None;
                }
                if is_alive {
                    break;
                }
                self.leap(cursor)?;
                is_alive = self.follow(cursor.term(), cursor.shared());
            }
            if self.is_match() {
                return Some(());
            }
        }
    }

    /// Moves the cursor from a term that the automaton refused to the next that has some hope.
    #[inline(always)]
    pub(super) fn leap(&mut self, cursor: &mut impl TermCursor) -> Option<()> {
        let (depth, byte) = next_hope(&self.automaton, &self.states, cursor.term())?;
        let extend = |key: &mut _| extend_hope(&self.automaton, &self.states[depth], byte, key);
        (cursor.advance_towards(depth, byte, &mut self.key, extend)).then_some(())
    }

    /// Feeds the automaton `term` from byte `shared` on. Fails at a byte that rules out a match.
    #[inline]
    pub(super) fn follow(&mut self, term: &[u8], shared: usize) -> bool {
        self.states.truncate(shared + 1);
        // The last state stays out of the vector meanwhile, so that it can live in a register.
        let Some(mut state) = self.states.pop() else {
            return false;
        };
        for &byte in term.get(self.states.len()..).unwrap_or_default() {
            let next = self.automaton.accept(&state, byte);
            if !self.automaton.can_match(&next) {
                self.states.push(state);
                return false;
            }
            self.states.push(mem::replace(&mut state, next));
        }
        self.states.push(state);
        true
    }

    #[inline]
    pub(super) fn is_match(&self) -> bool {
        (self.states.last()).is_some_and(|state| is_match(&self.automaton, state))
    }
}

impl<A: Automaton> fmt::Debug for Matches<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").finish_non_exhaustive()
    }
}

impl<A: Automaton> Iterator for Iter<Matches<'_, A>> {
    type Item = (u64, Vec<u8>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(id, term)| (id, term.to_vec()))
    }
}

impl<A: Automaton> IntoIterator for Matches<'_, A> {
    type Item = (u64, Vec<u8>);
    type IntoIter = Iter<Self>;

    fn into_iter(self) -> Iter<Self> {
        Iter(self)
    }
}
