//! Running an automaton on folded terms.

use std::mem;

use fst::Automaton;

use super::{Folding, fold};
use crate::error::Result;
use crate::search::pattern::parse_wildcard;
use crate::search::regex::Regex;

/// An automaton that shows another one each term as [`fold`] gives it.
///
/// Build the inner automaton from folded text. Bytes that are not UTF-8 reach it unchanged.
///
/// ```
/// use dictc::{Folded, Fuzzy, fold};
///
/// # let mut builder = dictc::Builder::new(dictc::Layout::Front);
/// # for term in ["Café", "cafes", "cage"] { builder.insert(term)?; }
/// # let dict = dictc::Dictionary::from_bytes(builder.finish()?)?;
/// let mut same = dict.search(Folded::new(Fuzzy::new(&fold("CAFE"), 0)?));
/// assert_eq!(same.next(), Some((0, "Café".as_bytes())));
/// assert_eq!(dict.search(Folded::wildcard("cafè*")?).count(), 2);
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Folded<A>(A);

impl<A: Automaton<State: Clone>> Folded<A> {
    /// Matches the terms that `automaton` accepts once they are folded.
    pub fn new(automaton: A) -> Self {
        Folded(automaton)
    }

    fn feed(&self, state: &mut A::State, bytes: &[u8]) {
        for &byte in bytes {
            *state = self.0.accept(state, byte);
        }
    }

    fn feed_char(&self, state: &mut A::State, c: char) {
        self.feed(state, c.encode_utf8(&mut [0; 4]).as_bytes());
    }

    /// Passes on what is held back, since no character will complete it.
    fn flush(&self, state: &mut FoldedState<A::State>) {
        state.folding.flush(|c| self.feed_char(&mut state.inner, c));
        let strays = &state.partial[..mem::take(&mut state.partial_len)];
        self.feed(&mut state.inner, strays);
    }
}

impl Folded<Regex> {
    /// Like [`Regex::wildcard`], on folded text. What folds to `*` or `?` stands for itself.
    ///
    /// # Errors
    ///
    /// As for [`Regex::wildcard`].
    pub fn wildcard(pattern: &str) -> Result<Self> {
        Regex::compile(parse_wildcard(pattern, fold)?).map(Folded)
    }
}

/// The state of a [`Folded`] automaton.
#[derive(Clone, Debug)]
pub struct FoldedState<S> {
    inner: S,
    folding: Folding,
    /// The start of a character.
    partial: [u8; 4],
    partial_len: usize,
}

impl<A: Automaton<State: Clone>> Automaton for Folded<A> {
    type State = FoldedState<A::State>;

    fn start(&self) -> Self::State {
        FoldedState {
            inner: self.0.start(),
            folding: Folding::default(),
            partial: [0; 4],
            partial_len: 0,
        }
    }

    fn is_match(&self, state: &Self::State) -> bool {
        let mut state = state.clone();
        self.flush(&mut state);
        let at_end = self.0.accept_eof(&state.inner);
        self.0.is_match(&at_end.unwrap_or(state.inner))
    }

    fn can_match(&self, state: &Self::State) -> bool {
        self.0.can_match(&state.inner)
    }

    fn will_always_match(&self, state: &Self::State) -> bool {
        self.0.will_always_match(&state.inner)
    }

    #[inline]
    fn accept(&self, state: &Self::State, byte: u8) -> Self::State {
        let mut next = state.clone();
        if byte.is_ascii() && next.partial_len == 0 {
            next.folding
                .push(byte.into(), |c| self.feed_char(&mut next.inner, c));
            return next;
        }
        next.partial[next.partial_len] = byte;
        match str::from_utf8(&next.partial[..=next.partial_len]) {
            Ok(text) => {
                for c in text.chars() {
                    next.folding.push(c, |c| self.feed_char(&mut next.inner, c));
                }
                next.partial_len = 0;
            }
            Err(error) if error.error_len().is_none() => next.partial_len += 1,
            // The bytes before this one are strays, but it may start a character.
            Err(_) if next.partial_len > 0 => {
                self.flush(&mut next);
                return self.accept(&next, byte);
            }
            Err(_) => {
                next.partial_len = 1;
                self.flush(&mut next);
            }
        }
        next
    }
}
