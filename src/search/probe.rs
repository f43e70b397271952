//! Asking an automaton where it could match next.
//!
//! It can only be asked about one byte at a time. The bytes that follow a prefix in real terms lie
//! close together, so after some refusals it is cheaper to leap and see what is there.

use fst::Automaton;

/// The bytes that an automaton is asked about before a leap.
const PROBES: u8 = 32;
/// One whose state is a mere number is likely a table, and answers [`PROBES`] at once in a few vector
/// instructions. It is asked this many times, enough to rule out the rest of one state's bytes.
const TABLE_ROUNDS: u8 = 8;

/// A bound on the next match after `term`: how many bytes of `term` it starts with, and the byte after
/// those. `states` are those after each prefix of `term` that can match. `None` if no string is left.
#[inline]
pub(super) fn next_hope<A: Automaton>(
    automaton: &A,
    states: &[A::State],
    term: &[u8],
) -> Option<(usize, u8)> {
    let is_table = size_of::<A::State>() <= size_of::<u32>();
    let mut rounds = if is_table { TABLE_ROUNDS } else { PROBES };
    for (depth, (state, taken)) in states.iter().zip(term).enumerate().rev() {
        let mut next = taken.checked_add(1);
        while let Some(byte) = next {
            if rounds == 0 || has_hope(automaton, state, byte) {
                return Some((depth, byte));
            }
            rounds -= 1;
            next = match is_table.then(|| hopeful_bytes(automaton, state, byte)) {
                None => byte.checked_add(1),
                Some(0) => byte.checked_add(PROBES),
                Some(found) => return Some((depth, byte + found.trailing_zeros() as u8)),
            };
        }
    }
    None
}

#[inline(always)]
fn has_hope<A: Automaton>(automaton: &A, state: &A::State, byte: u8) -> bool {
    automaton.can_match(&automaton.accept(state, byte))
}

/// A bit for each of the [`PROBES`] bytes from `first` on that may follow. It has no early exit and
/// no byte that wraps, either of which would rule out vectors.
#[inline(never)]
fn hopeful_bytes<A: Automaton>(automaton: &A, state: &A::State, first: u8) -> u32 {
    let start = first.min(u8::MAX - (PROBES - 1));
    let bits = (0..PROBES).fold(0, |bits, step| {
        bits | u32::from(has_hope(automaton, state, start + step)) << step
    });
    bits >> (first - start)
}
