//! Walking the sorted terms as if they were a trie, to find those that an [`Nfa`] accepts.
//!
//! ```text
//! while the cursor is on a term:
//!     feed the NFA the letters that the term does not share with the one before
//!     if it accepts: report the term, and go to the next
//!     else: spell the least key after the term that could lead to a match, and leap to it
//! ```
//!
//! All the terms under a matching prefix are reported as one range of IDs, without being read.

use std::ops::{ControlFlow, Range};

use super::letter::{Letter, Tail};
use super::nfa::{Nfa, State};
use super::normalizer::Normalizer;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::{AnyCursor, with_cursor};
use crate::search::stream::key_after_prefix;

/// Takes the IDs of matches, in ascending order, and the term if they are those of a whole one.
pub(super) type Report<'a> = dyn FnMut(Range<u64>, &[u8]) -> ControlFlow<()> + 'a;

enum Verdict {
    /// Every term that starts with this many of the current term's bytes matches.
    AllUnder(usize),
    Match,
    Miss,
}

/// Where things stand after the first `len` bytes of the current term.
#[derive(Clone)]
struct Frame<N> {
    len: usize,
    state: State,
    normalizer: N,
}

pub(super) struct Walk<'a, N> {
    nfa: &'a Nfa,
    /// One before each letter of the current term, for as long as a match is possible.
    frames: Vec<Frame<N>>,
    /// Where the first stray byte among those letters is. In another term the same byte may start
    /// a character, so what follows from it holds for this term alone.
    first_stray: Option<usize>,
    /// Where to leap to.
    key: Vec<u8>,
}

impl<'a, N: Normalizer> Walk<'a, N> {
    pub(super) fn new(nfa: &'a Nfa) -> Self {
        let mut frames = Vec::with_capacity(16);
        frames.push(Frame {
            len: 0,
            state: nfa.start(),
            normalizer: N::default(),
        });
        Walk {
            nfa,
            frames,
            first_stray: None,
            key: Vec::with_capacity(32),
        }
    }

    /// Reports the matches among the `len` terms of a new cursor. Returns how often that moved.
    pub(super) fn run(&mut self, mut cursor: AnyCursor, len: u64, report: &mut Report) -> usize {
        with_cursor!(&mut cursor, |cursor| self.run_with(cursor, len, report))
    }

    #[inline(never)]
    fn run_with(&mut self, cursor: &mut impl TermCursor, len: u64, report: &mut Report) -> usize {
        let (mut is_on_term, mut moves) = (cursor.advance(), 0);
        while is_on_term {
            moves += 1;
            is_on_term = match self.follow(cursor.term(), cursor.shared()) {
                Verdict::AllUnder(prefix_len) => {
                    let (first, key) =
                        (cursor.id(), key_after_prefix(&cursor.term()[..prefix_len]));
                    let has_more = key.is_some_and(|key| cursor.advance_to(&key));
                    let end = if has_more { cursor.id() } else { len };
                    report(first..end, &[]).is_continue() && has_more
                }
                Verdict::Match => {
                    let ids = cursor.id()..cursor.id() + 1;
                    report(ids, cursor.term()).is_continue() && cursor.advance()
                }
                Verdict::Miss if self.first_stray.is_some() => cursor.advance(),
                Verdict::Miss => {
                    (self.key_after(cursor.term())).is_some_and(|key| cursor.advance_to(key))
                }
            };
        }
        moves
    }

    pub(super) fn is_match(&mut self, term: &[u8]) -> bool {
        !matches!(self.follow(term, 0), Verdict::Miss)
    }

    /// Reads `term`, whose first `shared` bytes are as in the last one.
    #[inline(always)]
    fn follow(&mut self, term: &[u8], shared: usize) -> Verdict {
        let (nfa, kept) = (self.nfa, self.first_stray.take().unwrap_or(shared));
        let kept = kept.min(shared);
        while self.frames.pop_if(|frame| frame.len > kept).is_some() {}
        let mut frame = self.frames[self.frames.len() - 1].clone();

        while !nfa.accepts_any_ending(frame.state) {
            let (before, rest) = term.split_at(frame.len.min(term.len()));
            let Some(letter) = Letter::first(rest) else {
                frame
                    .normalizer
                    .finish(before, stepper(nfa, &mut frame.state));
                return match nfa.accepts(frame.state) {
                    true => Verdict::Match,
                    false => Verdict::Miss,
                };
            };
            if !letter.is_character() {
                self.first_stray.get_or_insert(frame.len);
            }
            frame
                .normalizer
                .push(before, letter, stepper(nfa, &mut frame.state));
            if frame.state.is_dead() {
                return Verdict::Miss;
            }
            frame.len += letter.len();
            self.frames.push(frame.clone());
        }
        match self.first_stray {
            Some(_) => Verdict::Match,
            None => Verdict::AllUnder(frame.len),
        }
    }

    /// A key after `term`, which missed, and at or before the next match. `None` if there is none.
    #[inline(always)]
    fn key_after(&mut self, term: &[u8]) -> Option<&[u8]> {
        let (len, tail) = self.next_branch(term)?;
        self.key.clear();
        self.key.extend_from_slice(&term[..len]);
        tail.append_to(&mut self.key);
        Some(&self.key)
    }

    /// The same key, as the number of bytes that it keeps of `term` and what follows them.
    #[inline(always)]
    fn next_branch(&self, term: &[u8]) -> Option<(usize, Tail)> {
        let nfa = self.nfa;
        for frame in self.frames.iter().rev() {
            let taken = Letter::first(term.get(frame.len..)?);
            let letter = taken.map_or(Letter::LEAST, Letter::successor);
            if nfa.is_picky(frame.state) {
                match frame.normalizer.least_tail(nfa, frame.state, letter) {
                    Tail::NONE => continue,
                    tail => return Some((frame.len, tail)),
                }
            }
            // Any letter will do. If it spends the last edit, what has to follow is known too. But
            // with folding that could be in capitals, which rules next to nothing out.
            let mut rest = Tail::EMPTY;
            if N::IS_IDENTITY && letter.is_character() {
                let state = nfa.step(frame.state, letter);
                if nfa.is_picky(state) && !nfa.accepts(state) {
                    rest = nfa.least_tail(state, Letter::LEAST);
                }
            }
            return Some((frame.len, rest.after(letter)));
        }
        None
    }
}

/// Feeds letters to `state`.
#[inline(always)]
fn stepper<'a>(nfa: &'a Nfa, state: &'a mut State) -> impl FnMut(Letter) + 'a {
    #[inline(always)]
    move |letter| *state = nfa.step(*state, letter)
}
