//! Running an automaton on folded terms.

use std::mem;

use fst::Automaton;

use super::joints::{self, Composed, JOINT};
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
pub struct Folded<A> {
    inner: A,
    /// Only for a wildcard with `?`: see [`joints`].
    shows_joints: bool,
}

impl<A: Automaton<State: Clone>> Folded<A> {
    /// Matches the terms that `automaton` accepts once they are folded.
    pub fn new(automaton: A) -> Self {
        Folded {
            inner: automaton,
            shows_joints: false,
        }
    }

    fn feed(&self, state: &mut A::State, bytes: &[u8]) {
        for &byte in bytes {
            *state = self.inner.accept(state, byte);
        }
    }

    /// Returns whether a match is still possible.
    fn feed_char(&self, state: &mut A::State, last: &mut Composed, c: char) -> bool {
        if self.shows_joints && last.push(c) {
            self.feed(state, &[JOINT]);
        }
        self.feed(state, c.encode_utf8(&mut [0; 4]).as_bytes());
        self.inner.can_match(state)
    }

    /// Passes on what is held back, since no character will complete it.
    fn flush(&self, state: &mut FoldedState<A::State>) {
        state
            .folding
            .flush_while(|c| self.feed_char(&mut state.inner, &mut state.last, c));
        state.last = Composed::default();
        match &state.partial[..mem::take(&mut state.partial_len)] {
            // To a wildcard, one stray byte is as good as another.
            [JOINT] if self.shows_joints => self.feed(&mut state.inner, &[0xFF]),
            strays => self.feed(&mut state.inner, strays),
        }
    }
}

impl Folded<Regex> {
    /// Like [`Regex::wildcard`], on folded text. What folds to `*` or `?` stands for itself.
    ///
    /// `?` matches a whole Hangul syllable, or a letter with the marks that compose with it.
    /// Only in a pattern close to the limit on size does it match one such part at a time.
    ///
    /// # Errors
    ///
    /// As for [`Regex::wildcard`].
    pub fn wildcard(pattern: &str) -> Result<Self> {
        // Joints double the automaton, which `*a` and a dozen `?` cannot afford.
        if pattern.contains('?')
            && let Ok(inner) = Regex::compile(joints::parse_wildcard(pattern)?)
        {
            let shows_joints = true;
            return Ok(Folded {
                inner,
                shows_joints,
            });
        }
        Regex::compile(parse_wildcard(pattern, fold)?).map(Folded::new)
    }
}

/// The state of a [`Folded`] automaton.
#[derive(Clone, Debug)]
pub struct FoldedState<S> {
    inner: S,
    folding: Folding,
    last: Composed,
    /// The start of a character.
    partial: [u8; 4],
    partial_len: usize,
}

impl<A: Automaton<State: Clone>> Automaton for Folded<A> {
    type State = FoldedState<A::State>;

    fn start(&self) -> Self::State {
        FoldedState {
            inner: self.inner.start(),
            folding: Folding::default(),
            last: Composed::default(),
            partial: [0; 4],
            partial_len: 0,
        }
    }

    fn is_match(&self, state: &Self::State) -> bool {
        let mut state = state.clone();
        self.flush(&mut state);
        let at_end = self.inner.accept_eof(&state.inner);
        self.inner.is_match(&at_end.unwrap_or(state.inner))
    }

    fn can_match(&self, state: &Self::State) -> bool {
        self.inner.can_match(&state.inner)
    }

    fn will_always_match(&self, state: &Self::State) -> bool {
        self.inner.will_always_match(&state.inner)
    }

    #[inline]
    fn accept(&self, state: &Self::State, byte: u8) -> Self::State {
        let mut next = state.clone();
        if byte.is_ascii() && next.partial_len == 0 {
            next.folding.push_while(byte.into(), |c| {
                self.feed_char(&mut next.inner, &mut next.last, c)
            });
            return next;
        }
        next.partial[next.partial_len] = byte;
        match str::from_utf8(&next.partial[..=next.partial_len]) {
            Ok(text) => {
                for c in text.chars() {
                    next.folding
                        .push_while(c, |c| self.feed_char(&mut next.inner, &mut next.last, c));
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
