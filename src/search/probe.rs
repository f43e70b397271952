//! Asking an automaton where it could match next.
//!
//! The plain way is to try each greater byte in place of the one that failed, and then likewise for
//! the byte before. But the bytes that follow a prefix in real terms lie close together, so after some
//! refusals it is cheaper to leap and see what is there.

use fst::Automaton;

use crate::bits::{Cpu, dispatch};

/// The bytes that an automaton is asked about before a leap.
const PROBES: u8 = 32;
/// A table answers [`PROBES`] at once, in a few vector instructions. It is asked this many times,
/// enough to rule out all the bytes of two states.
const TABLE_ROUNDS: u8 = 16;
/// The most bytes by which a key is extended. Few prefixes so long have more than a block of terms.
const MAX_EXTENSION: usize = 12;

/// An automaton whose state is a mere number is likely a table.
const fn is_table<A: Automaton>() -> bool {
    size_of::<A::State>() <= size_of::<u32>()
}

/// A bound on the next match after `term`: how many bytes of `term` it starts with, and the byte after
/// those. `states` are those after each prefix of `term` that can match. `None` if no string is left.
#[inline]
pub(super) fn next_hope<A: Automaton>(
    automaton: &A,
    states: &[A::State],
    term: &[u8],
) -> Option<(usize, u8)> {
    dispatch!(|cpu| {
        let mut rounds = if is_table::<A>() {
            TABLE_ROUNDS
        } else {
            PROBES
        };
        for (depth, (state, taken)) in states.iter().zip(term).enumerate().rev() {
            if let Some(first) = taken.checked_add(1)
                && let Some(byte) = first_hope(cpu, automaton, state, first, &mut rounds)
            {
                return Some((depth, byte));
            }
        }
        None
    })
}

/// `key` ends in `byte`, which was read in `state`. Appends bytes that keep it a lower bound of the
/// matches that start with it. A fuzzy search that has used up its edits, for one, must go on as its query does.
pub(super) fn extend_hope<A: Automaton>(
    automaton: &A,
    state: &A::State,
    byte: u8,
    key: &mut Vec<u8>,
) {
    if !is_table::<A>() {
        return;
    }
    dispatch!(|cpu| {
        let mut state = automaton.accept(state, byte);
        for _ in 0..MAX_EXTENSION {
            if !automaton.can_match(&state) || is_match(automaton, &state) {
                break;
            }
            // A state that takes a zero is likely to take anything.
            let Some(byte @ 1..) = first_hope(cpu, automaton, &state, 0, &mut { TABLE_ROUNDS })
            else {
                break;
            };
            key.push(byte);
            state = automaton.accept(&state, byte);
        }
    })
}

/// Whether a term that ends in `state` matches.
#[inline]
pub(super) fn is_match<A: Automaton>(automaton: &A, state: &A::State) -> bool {
    automaton.is_match(automaton.accept_eof(state).as_ref().unwrap_or(state))
}

/// The least byte from `byte` on that may follow `state`, or that is untried when the `rounds` run out.
#[inline(always)]
fn first_hope<A: Automaton>(
    cpu: impl Cpu,
    automaton: &A,
    state: &A::State,
    mut byte: u8,
    rounds: &mut u8,
) -> Option<u8> {
    while *rounds > 0 && !has_hope(automaton, state, byte) {
        *rounds -= 1;
        if !is_table::<A>() {
            byte = byte.checked_add(1)?;
            continue;
        }
        // An early exit, or a byte that wraps, would rule out vectors.
        let start = byte.min(u8::MAX - (PROBES - 1));
        let mut refusals = [0; PROBES as usize];
        for (step, refusal) in refusals.iter_mut().enumerate() {
            *refusal = u8::from(!has_hope(automaton, state, start + step as u8));
        }
        match cpu.equal_bytes(&refusals, 0) >> (byte - start) {
            0 => byte = byte.checked_add(PROBES)?,
            hopes => return Some(byte + hopes.trailing_zeros() as u8),
        }
    }
    Some(byte)
}

#[inline(always)]
fn has_hope<A: Automaton>(automaton: &A, state: &A::State, byte: u8) -> bool {
    automaton.can_match(&automaton.accept(state, byte))
}
