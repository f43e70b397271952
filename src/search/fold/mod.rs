//! Folding away case and accents, one character at a time.

mod automaton;
mod joints;

use std::iter;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use automaton::Folded;
use caseless::Caseless;
use unicode_normalization::char::{canonical_combining_class, decompose_compatible};

/// Most of Han, with Yi and Vai: a long stretch in which each character folds to itself.
pub(super) const UNCHANGED: Range<char> = '\u{3400}'..'\u{A640}';

const ACCENTS: Range<char> = '\u{300}'..'\u{370}';
/// The one accent that case folding turns into a letter, before accents are dropped.
const IOTA_SUBSCRIPT: char = '\u{345}';

/// A longer run of marks is put in order in parts, since a search cannot rule a term out while its
/// marks are held back. Unicode's stream-safe text has at most 30.
const MAX_MARKS: usize = 256;

/// `text` without case and accents.
///
/// With Unicode 18, the steps are NFKD, full case folding and NFKD again. Then U+0300 to U+036F are dropped, and
/// ł ø đ ı æ œ become l o d i ae oe. Other marks stay, since they are letters in Hindi, Thai and
/// Japanese.
///
/// ```
/// assert_eq!(dictc::fold("Große Œuvre à Łódź"), "grosse oeuvre a lodz");
/// ```
pub fn fold(text: &str) -> String {
    let (mut folding, mut folded) = (Folding::default(), String::with_capacity(text.len()));
    for c in text.chars() {
        folding.push(c, |c| folded.push(c));
    }
    folding.flush(|c| folded.push(c));
    folded
}

/// Folds a text as it comes.
#[derive(Clone, Debug, Default)]
pub(super) struct Folding {
    /// The marks since the last base character. NFKD may put a later one before them.
    marks: Option<Arc<Marks>>,
}

/// A list of marks, the latest first. A search copies its state at every byte, and the copies
/// share the list, so that a long run takes linear time.
#[derive(Debug)]
struct Marks {
    latest: char,
    class: u8,
    len: usize,
    earlier: Option<Arc<Marks>>,
    /// The whole list, folded. At a dead end a search tries every other byte, and each needs this.
    folded: OnceLock<String>,
}

impl Folding {
    #[inline]
    pub(super) fn push(&mut self, c: char, mut emit: impl FnMut(char)) {
        self.push_while(c, |c| {
            emit(c);
            true
        });
    }

    /// Like [`push`](Self::push), but may leave out what comes after `emit` has returned false.
    #[inline]
    fn push_while(&mut self, c: char, mut emit: impl FnMut(char) -> bool) {
        if (c.is_ascii() || UNCHANGED.contains(&c)) && !self.holds_marks() {
            emit(c.to_ascii_lowercase());
        } else {
            self.push_decomposed(c, &mut emit);
        }
    }

    fn push_decomposed(&mut self, c: char, emit: &mut dyn FnMut(char) -> bool) {
        decompose_compatible(c, |part| {
            let class = canonical_combining_class(part);
            if class == 0 || self.held() == MAX_MARKS {
                self.flush_while(&mut *emit);
            }
            if class == 0 {
                fold_decomposed(part, &mut |c| _ = emit(c));
            } else if !ACCENTS.contains(&part) || part == IOTA_SUBSCRIPT {
                self.marks = Some(Arc::new(Marks {
                    latest: part,
                    class,
                    len: self.held() + 1,
                    earlier: self.marks.take(),
                    folded: OnceLock::new(),
                }));
            }
        });
    }

    /// Gives up the marks that are held back.
    #[inline]
    pub(super) fn flush(&mut self, mut emit: impl FnMut(char)) {
        self.flush_while(|c| {
            emit(c);
            true
        });
    }

    #[inline]
    fn flush_while(&mut self, mut emit: impl FnMut(char) -> bool) {
        match self.marks.take() {
            Some(marks) if marks.len == 1 => fold_decomposed(marks.latest, &mut |c| _ = emit(c)),
            Some(marks) => _ = marks.folded.get_or_init(|| marks.fold()).chars().all(emit),
            None => {}
        }
    }

    #[inline]
    pub(super) fn holds_marks(&self) -> bool {
        self.marks.is_some()
    }

    fn held(&self) -> usize {
        self.marks.as_ref().map_or(0, |marks| marks.len)
    }
}

impl Marks {
    /// Folds them in NFKD's order: by class, and within a class as they came.
    fn fold(&self) -> String {
        let mut all = Vec::from_iter(iter::successors(Some(self), |marks| {
            marks.earlier.as_deref()
        }));
        all.reverse();
        all.sort_by_key(|marks| marks.class);
        let mut folded = String::new();
        for marks in all {
            fold_decomposed(marks.latest, &mut |c| folded.push(c));
        }
        folded
    }
}

/// The steps after the first NFKD. They make no mark that stays, so the order is settled.
fn fold_decomposed(c: char, emit: &mut dyn FnMut(char)) {
    for caseless in iter::once(c).default_case_fold().flat_map(fold_new_capital) {
        decompose_compatible(caseless, |part| match part {
            'ł' => emit('l'),
            'ø' => emit('o'),
            'đ' => emit('d'),
            'ı' => emit('i'),
            'æ' => "ae".chars().for_each(&mut *emit),
            'œ' => "oe".chars().for_each(&mut *emit),
            _ if ACCENTS.contains(&part) => {}
            _ => emit(part),
        });
    }
}

/// The case folding that Unicode 17 and 18 added. The caseless crate stops at 16, while the
/// normalisation is that of 18.
#[inline]
fn fold_new_capital(c: char) -> impl Iterator<Item = char> {
    let code = u32::from(c);
    let (small, times) = match code {
        0xA7CE | 0xA7D2 | 0xA7D4 | 0x1DF40 | 0x1DF48 | 0x1DF4A | 0x1DF4D | 0x1DF51 => (code + 1, 1),
        0x1DF68..=0x1DF6F | 0x1DF72..=0x1DF7F => (code | 1, 1),
        0x16EA0..=0x16EB8 => (code + 0x1B, 1),
        0xA7DD => (0x277, 1),
        0xA7E2 => (0x27C, 1),
        0xAB6C | 0xAB6D => (code - 0x21, 1),
        0x1DF95 => (u32::from('s'), 2),
        _ => (code, 1),
    };
    iter::repeat_n(char::from_u32(small).unwrap_or(c), times)
}
