//! From text to the buckets of its grams, alike for terms and for queries.

use super::letters::{Spelling, is_wide, may_fold_to_ascii};
use crate::text::{Unit, is_continuation, settled_len};

/// The bucket of the irregular characters that [`may_fold_to_ascii`].
pub(super) const FOLDS_TO_ASCII: u32 = 0;
/// The bucket of the other irregular characters, and of stray bytes.
pub(super) const FOLDS_TO_OTHERS: u32 = 1;
/// The buckets from here on are chosen by a hash.
const FIRST_HASHED: u32 = 2;

pub(super) const MAX_GRAM_LEN: u32 = 6;
/// A letter's code is its number modulo a prime, plus one. That keeps a script's letters apart.
const CODE_BITS: u32 = 10;
const CODES: u32 = 1021;
const END_OF_TERM: u32 = 1023;
/// The kinds of gram besides the usual.
const WIDE: u64 = 1 << 62;
const WORD_START: u64 = 1 << 63;

/// What the grams of an index are, and how many buckets they fall into.
#[derive(Clone, Copy)]
pub(super) struct Grams {
    /// In letters.
    pub(super) len: u32,
    pub(super) buckets: u32,
}

/// The end of the text read so far.
#[derive(Clone, Copy, Default)]
struct Window {
    /// The codes of the last letters, the latest lowest.
    codes: u64,
    /// Bit 0 tells that the next letter follows a non-word character, and bit 1 that the last did.
    word_starts: u8,
}

impl Grams {
    /// Passes `emit` buckets that every term with `text` in it has.
    pub(super) fn of_query(
        self,
        text: &[u8],
        starts_word: bool,
        ends_term: bool,
        mut emit: impl FnMut(u32),
    ) {
        // In a term, the bytes at either end may be parts of characters.
        let start = text.iter().take_while(|&&b| is_continuation(b)).count();
        let end = if ends_term {
            text.len()
        } else {
            settled_len(text)
        };
        let mut window = Window {
            codes: 0,
            word_starts: u8::from(starts_word && start == 0),
        };
        for (_, unit) in Unit::all(text.get(start..end).unwrap_or_default()) {
            self.read(&mut window, unit, &mut emit);
        }
        if ends_term {
            self.push(&mut window, END_OF_TERM, false, &mut emit);
        }
    }

    #[inline(always)]
    fn read(self, window: &mut Window, unit: Unit, emit: &mut impl FnMut(u32)) {
        match unit {
            Unit::Char(c) => match Spelling::of(c) {
                Spelling::Letter(letter) => self.push_letter(window, letter, emit),
                Spelling::Letters(letters) => {
                    for letter in letters.chars() {
                        self.push_letter(window, letter, emit);
                    }
                }
                Spelling::Irregular(letter) => {
                    emit(match may_fold_to_ascii(letter) {
                        true => FOLDS_TO_ASCII,
                        false => FOLDS_TO_OTHERS,
                    });
                    self.push_letter(window, letter, emit);
                }
            },
            Unit::Stray(byte) => {
                emit(FOLDS_TO_OTHERS);
                self.push(window, u32::from(byte) + 1, false, emit);
            }
        }
        window.word_starts |= u8::from(!unit.is_word());
    }

    #[inline(always)]
    fn push_letter(self, window: &mut Window, letter: char, emit: &mut impl FnMut(u32)) {
        if is_wide(letter) {
            emit(self.bucket(WIDE | u64::from(letter)));
        }
        self.push(window, u32::from(letter) % CODES + 1, is_wide(letter), emit);
    }

    /// Emits the grams that end with a new letter.
    #[inline(always)]
    fn push(self, window: &mut Window, code: u32, is_wide: bool, emit: &mut impl FnMut(u32)) {
        let codes = window.codes << CODE_BITS | u64::from(code);
        let last = |letters: u32| codes & !(u64::MAX << (letters * CODE_BITS));
        if !is_wide && last(self.len) != last(self.len - 1) {
            emit(self.bucket(last(self.len)));
        }
        for letters in 1..=2 {
            if window.word_starts >> (letters - 1) & 1 == 1 {
                emit(self.bucket(WORD_START | last(letters)));
            }
        }
        // No gram reaches back to a wide letter, since those after it would add little.
        window.codes = if is_wide { 0 } else { codes };
        window.word_starts = if is_wide { 0 } else { window.word_starts << 1 };
    }

    #[inline(always)]
    fn bucket(self, gram: u64) -> u32 {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let hash = gram.wrapping_mul(GOLDEN_RATIO) >> 32;
        // A prefix of one letter has only one gram, which should not share its list with a common one.
        let (all, for_starts) = (self.buckets - FIRST_HASHED, self.buckets / 8);
        let (first, count) = match gram & WORD_START {
            0 => (FIRST_HASHED, all - for_starts),
            _ => (self.buckets - for_starts, for_starts),
        };
        first + ((hash * u64::from(count)) >> 32) as u32
    }
}

/// Reads sorted terms, each from where it parts from the one before.
pub(super) struct TermReader {
    grams: Grams,
    /// At the offset of each unit of the last term, the window before that unit.
    windows: Vec<Window>,
}

impl TermReader {
    pub(super) fn new(grams: Grams) -> Self {
        let windows = vec![Window::default()];
        Self { grams, windows }
    }

    /// Passes `emit` the buckets of `term`. It may leave out those of its first `shared` bytes,
    /// which must be as in the last term.
    #[inline]
    pub(super) fn read(&mut self, term: &[u8], shared: usize, mut emit: impl FnMut(u32)) {
        if self.windows.len() <= term.len() {
            self.windows.resize(term.len() + 1, Window::default());
        }
        let mut at = settled_len(&term[..shared.min(term.len())]);
        let mut window = self.windows[at];
        while let Some(unit) = Unit::first(&term[at..]) {
            self.grams.read(&mut window, unit, &mut emit);
            at += unit.len();
            self.windows[at] = window;
        }
        self.grams.push(&mut window, END_OF_TERM, false, &mut emit);
    }
}
