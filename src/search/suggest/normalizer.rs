//! What becomes of a term's letters before they are compared with the query's.

use super::letter::{Letter, Tail};
use super::nfa::{Nfa, State};

/// Turns stored letters into those that are compared. It may hold some back for a while.
pub(super) trait Normalizer: Clone + Default {
    /// Whether each letter is compared as it is stored.
    const IS_IDENTITY: bool = false;

    /// The same for the keys of the typo index: it gives the same letters, last first.
    type Backward: Normalizer;

    /// Takes the `letter` that follows the bytes `before`.
    fn push(&mut self, before: &[u8], letter: Letter, emit: impl FnMut(Letter));

    /// Gives up what is held back, at the end of `text`.
    fn finish(&mut self, text: &[u8], emit: impl FnMut(Letter));

    /// A lower bound on the stored text, with a first letter of `least` or more, that a
    /// [picky](Nfa::is_picky) state can take. [`Tail::NONE`] if there is none.
    fn least_tail(&self, nfa: &Nfa, state: State, least: Letter) -> Tail;

    /// The letters of a whole text, as they are compared.
    fn normalize(text: &[u8]) -> Vec<Letter> {
        let (mut normalizer, mut letters) = (Self::default(), Vec::with_capacity(text.len()));
        let mut at = 0;
        for stored in Letter::all(text) {
            normalizer.push(&text[..at], stored, |letter| letters.push(letter));
            at += stored.len();
        }
        normalizer.finish(text, |letter| letters.push(letter));
        letters
    }
}

/// Leaves letters as they are.
#[derive(Clone, Default)]
pub(super) struct Identity;

impl Normalizer for Identity {
    const IS_IDENTITY: bool = true;

    type Backward = Self;

    #[inline(always)]
    fn push(&mut self, _: &[u8], letter: Letter, mut emit: impl FnMut(Letter)) {
        emit(letter);
    }

    #[inline]
    fn finish(&mut self, _: &[u8], _: impl FnMut(Letter)) {}

    #[inline(always)]
    fn least_tail(&self, nfa: &Nfa, state: State, least: Letter) -> Tail {
        nfa.least_tail(state, least)
    }
}
