//! Finding every term near a query, from both ends if the dictionary has a typo index.
//!
//! A walk is slow where edits are allowed near the start, since so many terms branch off there.
//! Cut the query in two. A term within `k` edits has at most `k / 2` of them in one part, or else
//! at most `(k - 1) / 2` in the other. So two walks find them all: one through the terms, which is
//! strict about the first part, and one through the reversed terms, which is strict about the last.
//! The part that a walk starts with is its *head*.
//!
//! ```text
//! within 2 edits    s p e l | i n g
//! forwards          ≤ 1     → the rest
//! backwards         the rest ←    0
//! ```
//!
//! This is the forward-backward method of Mihov and Schulz, "Fast Approximate Search in Large
//! Dictionaries" (2004).

use std::ops::{ControlFlow, Range};

use super::letter::{Letter, spell};
use super::nfa::{Extent, Limits, Nfa};
use super::normalizer::Normalizer;
use super::walk::Walk;
use crate::dictionary::Dictionary;
use crate::index::typo::{TypoIndex, key};
use crate::layout::cursor::TermCursor;
use crate::layout::reader::AnyCursor;

/// So few keys under the backward walk's head are not worth making it longer.
const FEW_KEYS: u64 = 20;

/// Takes the IDs of matches, perhaps more than once. It breaks if it wants none that is higher.
pub(super) type Report<'a> = dyn FnMut(Range<u64>) -> ControlFlow<()> + 'a;

/// Reports the terms within `distance` edits of `query`, and returns how often a cursor moved.
pub(super) fn find<N: Normalizer>(
    dict: &Dictionary,
    query: &[Letter],
    distance: u32,
    extent: Extent,
    report: &mut Report,
) -> usize {
    let index = useful_index(dict, query, distance).filter(|_| extent == Extent::Whole);
    let (mut limits, mut moves) = (Limits::anywhere(distance), 0);
    if let Some(index) = index {
        let reversed = Vec::from_iter(query.iter().rev().copied());
        let keys = index.cursor(dict.as_bytes());
        let backward = Limits {
            distance,
            head_len: backward_head_len(keys, index.len(), &reversed, distance),
            head_distance: (distance - 1) / 2,
        };
        moves = find_backward::<N>(dict, index, &reversed, backward, report);
        limits.head_len = query.len() - backward.head_len;
        limits.head_distance = distance / 2;
    }
    let nfa = Nfa::new(query, limits, extent);
    moves + Walk::<N>::new(&nfa).run(dict.term_cursor(), dict.len(), &mut |ids, _| report(ids))
}

/// The typo index, if it finds the same terms as a plain walk and sooner.
fn useful_index<'a>(
    dict: &'a Dictionary,
    query: &[Letter],
    distance: u32,
) -> Option<&'a TypoIndex> {
    let is_plain =
        |letter: &Letter| (letter.to_char()).is_some_and(|c| key::stray_byte(c).is_none());
    // With an edit for each letter, neither part is held to anything.
    let can_split = (1..query.len()).contains(&(distance as usize));
    (dict.typo_index())
        .filter(|index| can_split && index.len() == dict.len() && query.iter().all(is_plain))
}

/// How many letters of the `reversed` query the backward walk is strict about.
fn backward_head_len(
    mut keys: AnyCursor,
    key_count: u64,
    reversed: &[Letter],
    distance: u32,
) -> usize {
    if distance % 2 == 1 {
        return reversed.len().div_ceil(2);
    }
    // The backward walk allows no edit in its head, so it can do with fewer letters than the forward
    // one. How many depends on the ending: "ing" leaves far more keys than "ump".
    let mut len = reversed.len() / 3;
    while len + 2 < reversed.len() {
        let mut head = spell(&reversed[..len]);
        keys.seek(&head);
        let first = keys.id();
        head.push(u8::MAX);
        keys.advance_to(&head);
        // Each letter that the forward head keeps rules out some three quarters of the terms.
        let rest = (reversed.len() - len) as u32;
        if keys.id().saturating_sub(first) < FEW_KEYS + key_count.unbounded_shr(2 * rest - 1) {
            break;
        }
        len += 1;
    }
    len
}

fn find_backward<N: Normalizer>(
    dict: &Dictionary,
    index: &TypoIndex,
    reversed: &[Letter],
    limits: Limits,
    report: &mut Report,
) -> usize {
    let (nfa, mut term) = (Nfa::new(reversed, limits, Extent::Whole), Vec::new());
    let keys = index.cursor(dict.as_bytes());
    Walk::<N::Backward>::new(&nfa).run(keys, index.len(), &mut |_, key| {
        key::to_term(key, &mut term);
        if let Some(id) = dict.id(&term) {
            // The next match may have any ID, so the walk goes on whatever the answer.
            let _ = report(id..id + 1);
        }
        ControlFlow::Continue(())
    })
}
