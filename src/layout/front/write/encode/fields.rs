//! Finding stretches of digits within text, which are smaller packed than as symbols.

use std::ops::Range;

use super::text_cost::{Estimator, TextCost};
use crate::layout::front::codec::alphabet::Alphabet;
use crate::layout::front::codec::piece::{Edit, PIECE_LEN};
use crate::layout::front::write::terms::{Text, bytes_in};

/// Shorter stretches turn up in any text. Those from the longest on count as one length.
const LENGTHS: Range<usize> = 4..64;
/// Fewer stretches of one length say nothing of the others, and this many say enough.
const EVIDENCE: Range<u32> = 12..64;
/// About what the code of a field takes.
const CODE_BITS: f64 = 1.0;
/// About what a stretch costs besides: a rare code, and what the symbols around it no longer predict.
const BREAK_BITS: f64 = 5.0;
/// What it is worth that a field is one step, where text would take several.
const SPEED_FACTOR: f64 = 1.06;
const LONG: usize = 12;
/// Any fields make every lookup about a tenth slower, so they must save a bit in this many new
/// bytes, about 0.4% of the file. The letters of some languages pass for digits, and save less.
const BYTES_PER_BIT_SAVED: f64 = 100.0;

/// An alphabet, by its number, and a bit for each length at which its stretches are packed.
struct Rule {
    number: usize,
    alphabet: Alphabet,
    lengths: u64,
}

#[derive(Default)]
pub(crate) struct Fields {
    rules: Vec<Rule>,
}

impl Fields {
    /// Finds the stretches that take more bits as text, by `text_cost`, in these terms.
    pub(crate) fn learn(alphabets: &[Alphabet], texts: &[Text], text_cost: &TextCost) -> Self {
        let mut all_saved = 0.0;
        let rule = |(number, alphabet): (usize, &Alphabet)| {
            let (mut tallies, mut estimator) = ([(0, 0.0); LENGTHS.end], text_cost.start());
            let edits = texts
                .iter()
                .flat_map(|(terms, range)| range.clone().skip(1).map(|index| terms.edit(index)));
            for edit in edits {
                let mut at = edit.keep;
                while at < edit.term.len() {
                    let stretch = stretch_at(alphabet, edit.term, at);
                    let (count, saved) = &mut tallies[stretch.len().min(LENGTHS.end - 1)];
                    // A stretch that is mostly shared with the term before leaves little to pack.
                    if stretch.end - at >= LENGTHS.start {
                        if *count < EVIDENCE.end {
                            *saved += bits_saved(&edit, at..stretch.end, alphabet, &mut estimator);
                        }
                        *count += 1;
                    }
                    at = stretch.end + 1;
                }
            }
            let pays = |len: &usize| tallies[*len].0 >= EVIDENCE.start && tallies[*len].1 > 0.0;
            let lengths = LENGTHS.filter(pays).map(|len| 1 << len).sum();
            for (count, saved) in LENGTHS.filter(pays).map(|len| tallies[len]) {
                all_saved += saved * f64::from(count) / f64::from(count.min(EVIDENCE.end));
            }
            (lengths != 0).then(|| Rule {
                number,
                alphabet: alphabet.clone(),
                lengths,
            })
        };
        // One that differs from another by its zero alone is for numbers.
        let is_padded = |alphabet: &Alphabet| {
            alphabets
                .iter()
                .any(|other| alphabet.bytes().strip_prefix(&[0]) == Some(other.bytes()))
        };
        let rules = alphabets
            .iter()
            .enumerate()
            .filter(|(_, alphabet)| !is_padded(alphabet))
            .filter_map(rule)
            .collect();
        match all_saved * BYTES_PER_BIT_SAVED >= bytes_in(texts) as f64 {
            true => Self { rules },
            false => Self::default(),
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// The alphabets that fields may have, with their numbers.
    pub(crate) fn alphabets(&self) -> impl Iterator<Item = (usize, &Alphabet)> {
        self.rules.iter().map(|rule| (rule.number, &rule.alphabet))
    }

    /// The one at `index` among [`alphabets`](Self::alphabets).
    pub(crate) fn alphabet(&self, index: usize) -> &Alphabet {
        &self.rules[index].alphabet
    }

    /// The first stretch to pack from byte `start` of a term, and its index among [`alphabets`](Self::alphabets).
    pub(crate) fn find(&self, term: &[u8], start: usize) -> Option<(Range<usize>, usize)> {
        let first_of = |(index, rule): (usize, &Rule)| {
            let mut at = start;
            while at + LENGTHS.start <= term.len() {
                let stretch = stretch_at(&rule.alphabet, term, at);
                if stretch.end >= at + LENGTHS.start
                    && rule.lengths >> stretch.len().min(LENGTHS.end - 1) & 1 == 1
                {
                    return Some((at..stretch.end, index));
                }
                at = stretch.end + 1;
            }
            None
        };
        let found = self.rules.iter().enumerate().filter_map(first_of);
        found.min_by_key(|(stretch, _)| (stretch.start, std::cmp::Reverse(stretch.end)))
    }
}

/// What it saves to pack these `digits` of an edit, given that no symbol then reaches into them.
fn bits_saved(
    edit: &Edit,
    digits: Range<usize>,
    alphabet: &Alphabet,
    estimator: &mut Estimator,
) -> f64 {
    let digits = digits.start..digits.end.min(digits.start + 4 * LENGTHS.end);
    let start = digits.start.saturating_sub(PIECE_LEN).max(edit.keep);
    let end = edit.term.len().min(digits.end + PIECE_LEN);
    let (cut, ends) = (
        (start == edit.keep).then(|| estimator.cut(edit)),
        end == edit.term.len(),
    );
    let mut bits = |cut, part: Range<usize>, ends| estimator.bits(cut, &edit.term[part], ends);
    let around = bits(cut, start..digits.start, false)
        + bits(None, digits.end..end, ends && digits.end < end);
    let as_text = bits(cut, start..end, ends) - around;
    let codes = digits.len().div_ceil(alphabet.field_len()) as f64;
    let factor = if digits.len() >= LONG {
        SPEED_FACTOR
    } else {
        1.0
    };
    as_text * factor - alphabet.bits_for(digits.len()) as f64 - codes * CODE_BITS - BREAK_BITS
}

/// The digits on both sides of the place before byte `at`.
#[inline]
fn stretch_at(alphabet: &Alphabet, term: &[u8], at: usize) -> Range<usize> {
    let is_digit = |&&byte: &&u8| alphabet.digit(byte).1;
    let before = term[..at]
        .iter()
        .rev()
        .take(LENGTHS.end)
        .take_while(is_digit)
        .count();
    at - before..at + term[at..].iter().take_while(is_digit).count()
}
