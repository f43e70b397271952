//! Comparing letters as [`fold`](crate::fold) gives them, forwards and backwards.
//!
//! Most letters are *simple*: they fold to one letter, whatever stands around them. Tables of
//! those spare a walk the work of folding, and tell it which stored letters it can leap over.

use once_cell::race::OnceBox;

use super::letter::{Letter, Tail};
use super::nfa::{Nfa, State};
use super::normalizer::Normalizer;
use crate::search::fold::{Folding, UNCHANGED};

impl Normalizer for Folding {
    type Backward = BackwardFolding;

    #[inline(always)]
    fn push(&mut self, _: &[u8], letter: Letter, mut emit: impl FnMut(Letter)) {
        match fold_simple(letter).filter(|_| !self.holds_marks()) {
            Some(folded) => emit(folded),
            None => push_any(self, letter, &mut emit),
        }
    }

    #[inline]
    fn finish(&mut self, _: &[u8], mut emit: impl FnMut(Letter)) {
        self.flush(|folded| emit(folded.into()));
    }

    #[inline(always)]
    fn least_tail(&self, nfa: &Nfa, state: State, least: Letter) -> Tail {
        match self.holds_marks() {
            true => least.into(),
            false => next_folding_to(nfa.wanted(state), least).into(),
        }
    }
}

#[inline(never)]
fn push_any(folding: &mut Folding, letter: Letter, emit: &mut dyn FnMut(Letter)) {
    if let Some(c) = letter.to_char() {
        folding.push(c, |folded| emit(folded.into()));
    } else {
        folding.flush(|folded| emit(folded.into()));
        emit(letter);
    }
}

/// Folds a reversed term. Marks come before their base there, and wait for it.
#[derive(Clone, Default)]
pub(super) struct BackwardFolding {
    /// The bytes of the marks that wait.
    held: usize,
}

impl BackwardFolding {
    /// Folds `base` and the marks at the end of `before` in the term's own order.
    #[inline(never)]
    fn flush(&mut self, before: &[u8], base: Option<Letter>, emit: &mut dyn FnMut(Letter)) {
        let marks = Vec::from_iter(Letter::all(&before[before.len() - self.held..]));
        let (mut folding, mut folded) = (Folding::default(), Vec::new());
        for letter in base.into_iter().chain(marks.into_iter().rev()) {
            push_any(&mut folding, letter, &mut |letter| folded.push(letter));
        }
        folding.flush(|c| folded.push(c.into()));
        folded.into_iter().rev().for_each(emit);
        self.held = 0;
    }
}

impl Normalizer for BackwardFolding {
    type Backward = Folding;

    #[inline(always)]
    fn push(&mut self, before: &[u8], letter: Letter, mut emit: impl FnMut(Letter)) {
        match fold_simple(letter).filter(|_| self.held == 0) {
            Some(folded) => emit(folded),
            None if is_base(letter) => self.flush(before, Some(letter), &mut emit),
            None => self.held += letter.len(),
        }
    }

    #[inline]
    fn finish(&mut self, text: &[u8], mut emit: impl FnMut(Letter)) {
        if self.held > 0 {
            self.flush(text, None, &mut emit);
        }
    }

    #[inline(always)]
    fn least_tail(&self, nfa: &Nfa, state: State, least: Letter) -> Tail {
        match self.held {
            0 => next_folding_to(nfa.wanted(state), least).into(),
            _ => least.into(),
        }
    }
}

/// Whether folding gives a letter for it at once, as it does for no mark.
fn is_base(letter: Letter) -> bool {
    let mut has_emitted = false;
    push_any(&mut Folding::default(), letter, &mut |_| has_emitted = true);
    has_emitted
}

/// What `letter` folds to, if it is simple.
#[inline(always)]
pub(super) fn fold_simple(letter: Letter) -> Option<Letter> {
    if letter.is_ascii() {
        return Some(letter.to_ascii_lowercase());
    }
    let (table, index) = table_of(letter)?;
    Some(table[index]).filter(|&folded| folded != Letter::NONE)
}

/// A lower bound on the letters from `least` on that fold to one of `wanted`, or are not simple.
#[inline(always)]
fn next_folding_to(wanted: impl Iterator<Item = Letter> + Clone, least: Letter) -> Letter {
    let unchanged = Letter::from(UNCHANGED.start)..Letter::from(UNCHANGED.end);
    if least.is_ascii() {
        let capitals = least.first_of(wanted.clone().map(Letter::to_ascii_uppercase));
        capitals.min(least.first_of(wanted)).min('\u{80}'.into())
    } else if unchanged.contains(&least) {
        least.first_of(wanted).min(unchanged.end)
    } else if let Some((table, index)) = table_of(least) {
        let rest = &table[index..];
        let steps_to = |steps: usize, letter| {
            (rest[..steps].iter().position(|&folded| folded == letter)).unwrap_or(steps)
        };
        least.plus(wanted.chain([Letter::NONE]).fold(rest.len(), steps_to) as u32)
    } else {
        least
    }
}

/// What the letters that differ only in their last byte fold to; `NONE` for those not simple.
type Table = [Letter; 64];

/// The table for a character of two or three bytes, and its index there.
#[inline]
fn table_of(letter: Letter) -> Option<(&'static Table, usize)> {
    static TABLES: [OnceBox<Table>; 1024] = [const { OnceBox::new() }; 1024];

    let code = u32::from(letter.to_char()?);
    let table = TABLES.get(code as usize / 64)?.get_or_init(|| {
        Box::new(std::array::from_fn(|index| {
            let (mut folding, mut folded) = (Folding::default(), Vec::new());
            if let Some(c) = char::from_u32(code / 64 * 64 + index as u32) {
                folding.push(c, |c| folded.push(c));
            }
            match folded[..] {
                [c] if !folding.holds_marks() => c.into(),
                _ => Letter::NONE,
            }
        }))
    });
    Some((table, code as usize % 64))
}
