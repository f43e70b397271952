//! Edit distance, one letter of a term at a time.
//!
//! This runs the Levenshtein NFA directly, in the bits of one word. Making a DFA of it, as
//! [`Fuzzy`](crate::Fuzzy) does, would take longer than most searches for suggestions, and a DFA
//! cannot say which letters it wants next.

use std::iter;

use super::letter::Letter;
use crate::search::fuzzy::Fuzzy;

/// How far a term can be ahead of the query, or behind it.
const DRIFT: usize = Fuzzy::MAX_DISTANCE as usize;
/// The bits in a row of a [`State`], and the letters of the query that they stand for.
const ROW: usize = 8;
const _: () = assert!(2 * DRIFT < ROW && (DRIFT + 1) * ROW <= u32::BITS as usize);

/// How much of a term has to resemble the query.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Whole,
    Start,
}

/// Accepts the terms within some edits of a query, where a swap of neighbours is one edit.
pub(super) struct Edits {
    /// The query after `DRIFT` blanks, and before enough that every window is whole.
    padded: Vec<Letter>,
    len: usize,
    extent: Extent,
    /// The lowest bit of each row in use.
    rows: u32,
    /// Where the row for the most edits starts.
    last_row: u32,
    /// Stray bytes do not sort among characters, so no letter can be named as the next.
    has_strays: bool,
}

/// The ways to align the letters read so far with a start of the query.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// Bit `b` of row `e`: they are within `e` edits of its first `depth + b - DRIFT` letters.
    reach: u32,
    /// The bits that `reach` gains if the next letter completes a swap.
    swaps: u32,
    depth: u32,
}

impl State {
    #[inline]
    pub(super) fn is_dead(self) -> bool {
        self.reach == 0
    }
}

impl Edits {
    pub(super) fn new(query: &[Letter], distance: u32, extent: Extent) -> Self {
        let blanks = |count| iter::repeat_n(Letter::NONE, count);
        let letters = query.iter().copied();
        Edits {
            padded: blanks(DRIFT).chain(letters).chain(blanks(ROW)).collect(),
            len: query.len(),
            extent,
            rows: (0..=distance).map(|edits| 1 << (edits * ROW as u32)).sum(),
            last_row: distance * ROW as u32,
            has_strays: !query.iter().all(|letter| letter.is_character()),
        }
    }

    pub(super) fn start(&self) -> State {
        self.settle(self.rows << DRIFT, 0, 0)
    }

    #[inline(always)]
    pub(super) fn step(&self, state: State, letter: Letter) -> State {
        if state.is_dead() || self.accepts_any_ending(state) {
            return state;
        }
        let window = self.window(state);
        let equal = (0..ROW).fold(0, |bits, at| bits | u32::from(window[at] == letter) << at);
        let in_each_row = |bits: u32| (bits & 0x7F) * self.rows;

        let matched = state.reach & in_each_row(equal);
        let swapped = state.swaps & in_each_row(equal << 1);
        let replaced = state.reach << ROW;
        let inserted = replaced >> 1;
        self.settle(
            matched | swapped | replaced | inserted,
            replaced & in_each_row(equal >> 1),
            state.depth + 1,
        )
    }

    /// Adds deletions from the query, and drops what is past its end or has too many edits.
    #[inline]
    fn settle(&self, mut reach: u32, swaps: u32, depth: u32) -> State {
        reach |= reach << (ROW + 1);
        reach |= reach << (2 * (ROW + 1));
        let places = (self.len + DRIFT + 1 - depth as usize).min(2 * DRIFT + 1);
        let allowed = ((1 << places) - 1) * self.rows;
        State {
            reach: reach & allowed,
            swaps: swaps & allowed,
            depth,
        }
    }

    /// Whether a term that ends here is a match.
    #[inline]
    pub(super) fn accepts(&self, state: State) -> bool {
        let end = (self.len + DRIFT).wrapping_sub(state.depth as usize);
        end < ROW && state.reach >> self.last_row >> end & 1 == 1
    }

    /// Whether every term that gets here is a match.
    #[inline]
    pub(super) fn accepts_any_ending(&self, state: State) -> bool {
        self.extent == Extent::Start && self.accepts(state)
    }

    /// The letters that can come next; `None` while any can, since an edit is left to spend.
    #[inline(always)]
    pub(super) fn wanted(&self, state: State) -> Option<impl Iterator<Item = Letter>> {
        if state.reach & ((1 << self.last_row) - 1) != 0 || self.has_strays {
            return None;
        }
        let window = self.window(state);
        let mut places = (state.reach >> self.last_row | state.swaps >> self.last_row >> 1) as u8;
        Some(iter::from_fn(move || {
            let letter = *window.get(places.trailing_zeros() as usize)?;
            places &= places - 1;
            Some(letter)
        }))
    }

    /// For each bit of a row of a live state, the query's next letter.
    #[inline]
    fn window(&self, state: State) -> &[Letter; ROW] {
        let rest = &self.padded[state.depth as usize..];
        rest.first_chunk().unwrap_or(&[Letter::NONE; ROW])
    }
}
