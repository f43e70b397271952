//! How the letters of a term or a query are taken: as they stand, or folded.

use super::letter::Letter;
#[cfg(feature = "fold")]
use crate::search::fold::{Folding, UNCHANGED};

/// Turns stored letters into those that are compared. It may hold some back for a while.
pub(super) trait Reading: Clone + Default {
    /// Whether each letter is read as itself.
    const IS_LITERAL: bool;

    fn read(&mut self, letter: Letter, emit: impl FnMut(Letter));

    /// Gives up what is held back, at the end of the text.
    fn finish(&mut self, emit: impl FnMut(Letter));

    /// A bound on the first stored letter, from `least` on, that can lead to one of `wanted`.
    fn next_source(&self, wanted: impl Iterator<Item = Letter>, least: Letter) -> Letter;

    fn read_all(text: &[u8]) -> Vec<Letter> {
        let (mut reading, mut letters) = (Self::default(), Vec::with_capacity(text.len()));
        Letter::all(text).for_each(|stored| reading.read(stored, |letter| letters.push(letter)));
        reading.finish(|letter| letters.push(letter));
        letters
    }
}

#[derive(Clone, Default)]
pub(super) struct Literal;

impl Reading for Literal {
    const IS_LITERAL: bool = true;

    #[inline(always)]
    fn read(&mut self, letter: Letter, mut emit: impl FnMut(Letter)) {
        emit(letter);
    }

    #[inline]
    fn finish(&mut self, _: impl FnMut(Letter)) {}

    #[inline]
    fn next_source(&self, wanted: impl Iterator<Item = Letter>, least: Letter) -> Letter {
        let ahead = wanted.map(|letter| unless_below(letter, least));
        ahead.fold(Letter::NONE, Letter::min)
    }
}

#[cfg(feature = "fold")]
impl Reading for Folding {
    const IS_LITERAL: bool = false;

    #[inline]
    fn read(&mut self, letter: Letter, mut emit: impl FnMut(Letter)) {
        if let Some(c) = letter.to_char() {
            self.push(c, |folded| emit(folded.into()));
        } else {
            self.finish(&mut emit);
            emit(letter);
        }
    }

    #[inline]
    fn finish(&mut self, mut emit: impl FnMut(Letter)) {
        self.flush(|folded| emit(folded.into()));
    }

    /// Past ASCII, almost any character might fold to a wanted one, or to nothing.
    #[inline]
    fn next_source(&self, wanted: impl Iterator<Item = Letter>, least: Letter) -> Letter {
        if self.holds_marks() {
            return least;
        }
        let unchanged = Letter::from(UNCHANGED.start)..Letter::from(UNCHANGED.end);
        let changing = if unchanged.contains(&least) {
            unchanged.end
        } else {
            least.max('\u{80}'.into())
        };
        wanted.fold(changing, |next, letter| {
            next.min(unless_below(letter, least))
                .min(unless_below(letter.to_ascii_uppercase(), least))
        })
    }
}

#[inline]
fn unless_below(letter: Letter, least: Letter) -> Letter {
    if letter < least { Letter::NONE } else { letter }
}
