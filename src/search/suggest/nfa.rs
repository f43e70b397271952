//! Edit distance, one letter of a term at a time.
//!
//! This runs the Levenshtein NFA directly, in the bits of one word. Making a DFA of it, as
//! [`Fuzzy`](crate::Fuzzy) does, would take longer than most searches for suggestions, and a DFA
//! cannot say which letters it wants next.
//!
//! A state of the NFA is a position in the query and a number of edits. After `depth` letters of a
//! term, the position is within [`DRIFT`] of `depth`. So the live states fit a grid of bits, with
//! a row for each number of edits, that slides along the query:
//!
//! ```text
//! the term's next letter    row     bit
//! matches                   same    same
//! replaces one              + 1     same
//! is extra                  + 1     - 1
//! (the term skips one)      + 1     + 1
//! ```

use std::iter;

use super::letter::Letter;
use crate::search::fuzzy::Fuzzy;

/// How far a term can be ahead of the query, or behind it.
const DRIFT: usize = Fuzzy::MAX_DISTANCE as usize;
/// The bits in a row.
const ROW: usize = 8;
const _: () = assert!(2 * DRIFT < ROW && (DRIFT + 1) * ROW <= u32::BITS as usize);
/// A row of bits times this is the same bits in every row.
const EACH_ROW: u32 = 0x0101_0101;

/// How much of a term has to resemble the query.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::search) enum Extent {
    Whole,
    Start,
}

/// The edits that a match may have.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) distance: u32,
    /// The query's first `head_len` letters may have only `head_distance` of them.
    pub(super) head_len: usize,
    pub(super) head_distance: u32,
}

impl Limits {
    pub(super) fn anywhere(distance: u32) -> Self {
        Limits {
            distance,
            head_len: 0,
            head_distance: 0,
        }
    }
}

/// Accepts the terms within some edits of a query, where a swap of neighbours is one edit.
pub(super) struct Nfa {
    /// One for each depth that a match can reach, and one more.
    grids: Vec<Grid>,
    extent: Extent,
    /// Stray bytes do not sort among characters, so no letter can be named as the next.
    has_strays: bool,
}

/// What each bit of a [`State`] means at one depth.
struct Grid {
    /// The query's next letter, for each bit of a row.
    letters: [Letter; ROW],
    /// The bits whose position is within the query, and those at its end.
    valid: u32,
    accepting: u32,
    /// The bits that have an edit to spend. A swap may also start on the head's last letter.
    may_edit: u32,
    may_swap: u32,
}

/// The ways to align the letters read so far with a prefix of the query.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// Bit `b` of row `e`: they are `e` edits from its first `depth + b - DRIFT` letters.
    live: u32,
    /// The bits that `live` gains if the next letter completes a swap.
    swaps: u32,
    depth: u32,
}

impl State {
    #[inline]
    pub(super) fn is_dead(self) -> bool {
        self.live | self.swaps == 0
    }
}

impl Nfa {
    pub(super) fn new(query: &[Letter], limits: Limits, extent: Extent) -> Self {
        let rows_below = |edits: u32| (1 << (edits * ROW as u32)) - 1;
        let grid = |depth: usize| {
            let before = |position: usize| {
                ((1 << (position + DRIFT).saturating_sub(depth).min(ROW - 1)) - 1) * EACH_ROW
            };
            let may_edit_from = |position| {
                rows_below(limits.head_distance) | rows_below(limits.distance) & !before(position)
            };
            let letter = |bit: usize| query.get((depth + bit).wrapping_sub(DRIFT)).copied();
            Grid {
                letters: std::array::from_fn(|bit| letter(bit).unwrap_or(Letter::NONE)),
                valid: before(query.len() + 1),
                accepting: before(query.len() + 1) & !before(query.len()),
                may_edit: may_edit_from(limits.head_len),
                may_swap: may_edit_from(limits.head_len.saturating_sub(1)),
            }
        };
        let depths = 0..query.len() + limits.distance as usize + 2;
        Nfa {
            grids: depths.map(grid).collect(),
            extent,
            has_strays: !query.iter().all(|letter| letter.is_character()),
        }
    }

    pub(super) fn start(&self) -> State {
        self.close(1 << DRIFT, 0, 0)
    }

    #[inline(always)]
    pub(super) fn step(&self, state: State, letter: Letter) -> State {
        if state.is_dead() || self.accepts_any_ending(state) {
            return state;
        }
        let grid = self.grid(state);
        let is_equal = |bit: usize| u32::from(grid.letters[bit] == letter) << bit;
        let equal = (0..ROW).fold(0, |bits, bit| bits | is_equal(bit)) * EACH_ROW;

        let matched = state.live & equal;
        let swapped = state.swaps & equal << 1;
        let replaced = (state.live & grid.may_edit) << ROW;
        let extra = replaced >> 1;
        let swaps = (state.live & grid.may_swap & equal >> 1) << ROW;
        self.close(matched | swapped | replaced | extra, swaps, state.depth + 1)
    }

    /// Adds the states that skip letters of the query, and drops those past its end.
    #[inline(always)]
    fn close(&self, mut live: u32, swaps: u32, depth: u32) -> State {
        let grid = &self.grids[depth as usize];
        for _ in 0..DRIFT {
            live |= (live & grid.may_edit) << (ROW + 1);
        }
        State {
            live: live & grid.valid,
            swaps,
            depth,
        }
    }

    /// Whether a term that ends here is a match.
    #[inline]
    pub(super) fn accepts(&self, state: State) -> bool {
        state.live & self.grid(state).accepting != 0
    }

    /// Whether every term that gets here is a match.
    #[inline]
    pub(super) fn accepts_any_ending(&self, state: State) -> bool {
        self.extent == Extent::Start && self.accepts(state)
    }

    /// The letters that can come next; `None` while any can, since an edit is left to spend.
    #[inline(always)]
    pub(super) fn wanted(&self, state: State) -> Option<impl Iterator<Item = Letter> + Clone> {
        let grid = self.grid(state);
        if state.live & grid.may_edit != 0 || self.has_strays {
            return None;
        }
        let rows = state.live | state.swaps >> 1 | (state.live & grid.may_swap) << 1;
        let halves = rows | rows >> (2 * ROW);
        let mut bits = (halves | halves >> ROW) as u8;
        Some(iter::from_fn(move || {
            let letter = *grid.letters.get(bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(letter)
        }))
    }

    #[inline(always)]
    fn grid(&self, state: State) -> &Grid {
        &self.grids[state.depth as usize]
    }
}
