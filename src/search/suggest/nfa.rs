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

use std::hint::select_unpredictable;
use std::iter;

use super::letter::{Letter, Tail};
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
    /// For each position, after `DRIFT` blanks: what has to follow it if no edit is left, and
    /// what has to follow it if none is left for the head.
    tails: Vec<[Tail; 2]>,
    /// The bits of the rows that have an edit left, if only for the letters after the head.
    unspent: u32,
    extent: Extent,
    /// Stray bytes do not sort among characters, so no letter can be named as the next.
    has_strays: bool,
}

/// What each bit of a [`State`] means at one depth.
struct Grid {
    /// The query's next letter, for each bit of a row.
    letters: [Letter; ROW],
    /// The same as a byte each, which is 0xFF unless the letter is in ASCII.
    ascii: u64,
    /// The bits whose position is within the query, and those at its end.
    valid: u32,
    accepting: u32,
    /// The bits that have an edit to spend. A swap may also start on the head's last letter.
    may_edit: u32,
    may_swap: u32,
}

impl Grid {
    /// The bits of a row that have `letter` next.
    #[inline(always)]
    fn bits_of(&self, letter: Letter) -> u32 {
        const EACH_BYTE: u64 = u64::MAX / 0xFF;
        const LOW_BITS: u64 = 0x7F * EACH_BYTE;
        /// Moves the top bit of each byte to the word's top byte.
        const GATHER: u64 = 0x0002_0408_1020_4081;

        let Some(byte) = letter.to_ascii() else {
            let is_equal = |bit: usize| u32::from(self.letters[bit] == letter) << bit;
            return (0..ROW).fold(0, |bits, bit| bits | is_equal(bit));
        };
        let differences = self.ascii ^ (u64::from(byte) * EACH_BYTE);
        let zeros = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
        (zeros.wrapping_mul(GATHER) >> 56) as u32
    }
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
            let letters = std::array::from_fn(|bit| letter(bit).unwrap_or(Letter::NONE));
            Grid {
                letters,
                ascii: u64::from_le_bytes(letters.map(|it| it.to_ascii().unwrap_or(0xFF))),
                valid: before(query.len() + 1),
                accepting: before(query.len() + 1) & !before(query.len()),
                may_edit: may_edit_from(limits.head_len),
                may_swap: may_edit_from(limits.head_len.saturating_sub(1)),
            }
        };
        let depths = 0..query.len() + limits.distance as usize + 2;
        let mut tails = vec![[Tail::NONE; 2]; depths.end + ROW];
        let (mut whole, mut head) = (Tail::EMPTY, Tail::EMPTY);
        for (position, &letter) in query.iter().enumerate().rev() {
            // A swap may start on the head's last letter, so that is no sure part of a tail.
            if position + 2 >= limits.head_len {
                head = Tail::EMPTY;
            }
            (whole, head) = (whole.after(letter), head.after(letter));
            tails[position + DRIFT] = [whole, head];
        }
        Nfa {
            grids: depths.map(grid).collect(),
            tails,
            unspent: rows_below(limits.distance),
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
        let equal = grid.bits_of(letter) * EACH_ROW;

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

    /// Whether only some letters can come next, since no edit can be spent here.
    #[inline(always)]
    pub(super) fn is_picky(&self, state: State) -> bool {
        state.live & self.grid(state).may_edit == 0 && !self.has_strays
    }

    /// The letters that a picky state takes.
    #[cfg(feature = "fold")]
    #[inline(always)]
    pub(super) fn wanted(&self, state: State) -> impl Iterator<Item = Letter> + Clone {
        let letters = &self.grid(state).letters;
        columns(state.live | self.swap_letters(state)).map(|bit| letters[bit])
    }

    /// The least way for a picky state to go on with a letter of `least` or more.
    #[inline(always)]
    pub(super) fn least_tail(&self, state: State, least: Letter) -> Tail {
        let (letters, tails) = (
            &self.grid(state).letters,
            &self.tails[state.depth as usize..][..ROW],
        );
        let kind = usize::from(state.live & self.unspent != 0);
        let (least, mut best) = (Tail::from(least), Tail::NONE);
        let mut offer =
            |tail: Tail| best = select_unpredictable(tail < least, best, best.min(tail));
        for bit in columns(state.live) {
            offer(tails[bit][kind]);
        }
        for bit in columns(self.swap_letters(state)) {
            offer(letters[bit].into());
        }
        best
    }

    /// The bits whose letters would end a swap, or start one.
    #[inline(always)]
    fn swap_letters(&self, state: State) -> u32 {
        state.swaps >> 1 | (state.live & self.grid(state).may_swap) << 1
    }

    #[inline(always)]
    fn grid(&self, state: State) -> &Grid {
        &self.grids[state.depth as usize]
    }
}

/// The bits that are set in any row.
#[inline(always)]
fn columns(rows: u32) -> impl Iterator<Item = usize> + Clone {
    let halves = rows | rows >> (2 * ROW);
    let mut bits = (halves | halves >> ROW) as u8;
    iter::from_fn(move || {
        let bit = std::num::NonZero::new(bits)?.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(bit)
    })
}
