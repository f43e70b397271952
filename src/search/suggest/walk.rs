//! Finding the IDs of the terms near a query.
//!
//! As in [`Matches`](crate::Matches), a term costs only the letters that it does not share with the
//! one before. But [`Edits`] names the letters that it wants, so a leap goes straight to the next
//! key that can match, and all the terms under a matching start are passed as one range.

use std::ops::Range;

use super::letter::Letter;
use super::nfa::{Edits, State};
use super::normalizer::Reading;
use crate::dictionary::Dictionary;
use crate::layout::cursor::TermCursor;
use crate::search::stream::key_after_prefix;

/// How many letters a leap spells out beyond the one that it changes. Each costs a step, and may
/// save a leap; few terms agree with a wrong key for longer.
const LOOKAHEAD: usize = 2;

/// Adds `ids` to ascending `ranges`, as part of the last if they touch.
pub(super) fn push_range(ranges: &mut Vec<Range<u64>>, ids: Range<u64>) {
    match ranges.last_mut() {
        Some(last) if last.end == ids.start => last.end = ids.end,
        _ => ranges.push(ids),
    }
}

enum Verdict {
    /// Every term that starts with this many of the current term's bytes matches.
    AllUnder(usize),
    Match,
    Miss,
}

/// Where things stand after the first `len` bytes of the current term.
#[derive(Clone)]
struct Frame<R> {
    len: usize,
    state: State,
    reading: R,
}

/// Finds the terms that some [`Edits`] accept, when they are read by `R`.
pub(super) struct Walk<'a, R> {
    edits: &'a Edits,
    /// One before each letter of the current term, for as long as a match is possible.
    frames: Vec<Frame<R>>,
    /// Where the first stray byte among those letters is. In another term the same byte may start
    /// a character, so what follows from it holds for this term alone.
    first_stray: Option<usize>,
    /// Where to leap to.
    key: Vec<u8>,
    /// How often the cursor has moved.
    pub(super) moves: usize,
}

impl<'a, R: Reading> Walk<'a, R> {
    pub(super) fn new(edits: &'a Edits) -> Self {
        let root = Frame {
            len: 0,
            state: edits.start(),
            reading: R::default(),
        };
        Walk {
            edits,
            frames: vec![root],
            first_stray: None,
            key: Vec::new(),
            moves: 0,
        }
    }

    /// The terms that match, as ascending ranges of IDs.
    pub(super) fn matches(&mut self, dict: &Dictionary) -> Vec<Range<u64>> {
        let (mut cursor, mut found) = (dict.term_cursor(), Vec::new());
        let mut is_on_term = cursor.advance();
        while is_on_term {
            self.moves += 1;
            is_on_term = match self.follow(cursor.term(), cursor.shared()) {
                Verdict::AllUnder(len) => {
                    let (first, key) = (cursor.id(), key_after_prefix(&cursor.term()[..len]));
                    let has_more = key.is_some_and(|key| cursor.advance_to(&key));
                    let end = if has_more { cursor.id() } else { dict.len() };
                    push_range(&mut found, first..end);
                    has_more
                }
                Verdict::Match => {
                    push_range(&mut found, cursor.id()..cursor.id() + 1);
                    cursor.advance()
                }
                Verdict::Miss if self.first_stray.is_some() => cursor.advance(),
                Verdict::Miss => self
                    .key_past(cursor.term())
                    .is_some_and(|key| cursor.advance_to(key)),
            };
        }
        found
    }

    pub(super) fn is_match(&mut self, term: &[u8]) -> bool {
        !matches!(self.follow(term, 0), Verdict::Miss)
    }

    /// Reads `term`, whose first `shared` bytes are as in the last one.
    #[inline(always)]
    fn follow(&mut self, term: &[u8], shared: usize) -> Verdict {
        let (edits, kept) = (self.edits, self.first_stray.take().unwrap_or(shared));
        let kept = kept.min(shared);
        while self.frames.pop_if(|frame| frame.len > kept).is_some() {}
        let mut frame = self.frames[self.frames.len() - 1].clone();

        while !edits.accepts_any_ending(frame.state) {
            let step = |letter| frame.state = edits.step(frame.state, letter);
            let Some(letter) = term.get(frame.len..).and_then(Letter::first) else {
                frame.reading.finish(step);
                return match edits.accepts(frame.state) {
                    true => Verdict::Match,
                    false => Verdict::Miss,
                };
            };
            if !letter.is_character() {
                self.first_stray.get_or_insert(frame.len);
            }
            frame.reading.read(letter, step);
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
    fn key_past(&mut self, term: &[u8]) -> Option<&[u8]> {
        let edits = self.edits;
        let mut frames = self.frames.iter();
        let (frame, mut letter) = loop {
            let frame = frames.next_back()?;
            let taken = Letter::first(term.get(frame.len..)?);
            let least = taken.map_or(Letter::LEAST, Letter::successor);
            let next = match edits.wanted(frame.state) {
                Some(wanted) => frame.reading.next_source(wanted, least),
                None => least,
            };
            if next != Letter::NONE {
                break (frame, next);
            }
        };
        self.key.clear();
        self.key.extend_from_slice(&term[..frame.len]);
        letter.append_to(&mut self.key);

        // With folding, the least way to go on is in capitals, which rules next to nothing out.
        let mut state = frame.state;
        for _ in 0..if R::IS_LITERAL { LOOKAHEAD } else { 0 } {
            state = edits.step(state, letter);
            let is_open = letter.is_character() && !edits.accepts(state);
            let Some(next) = edits
                .wanted(state)
                .filter(|_| is_open)
                .and_then(Iterator::min)
            else {
                break;
            };
            letter = next;
            letter.append_to(&mut self.key);
        }
        Some(&self.key)
    }
}
