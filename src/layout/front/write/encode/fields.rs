//! Finding stretches of digits within text, which are smaller packed than as symbols.

use std::ops::Range;

use super::phrases::gaps;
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
    /// For each byte, a bit for each rule whose alphabet has it.
    having: Vec<u32>,
}

impl Fields {
    fn new(rules: Vec<Rule>) -> Self {
        let mut having = vec![0; 256];
        for (index, rule) in rules.iter().enumerate() {
            for &byte in rule.alphabet.bytes() {
                having[usize::from(byte)] |= 1 << index;
            }
        }
        Self { rules, having }
    }

    /// Finds the stretches that take more bits as text, by `text_cost`, in these terms.
    pub(crate) fn learn(alphabets: &[Alphabet], texts: &[Text], text_cost: &TextCost) -> Self {
        let mut all_saved = 0.0;
        let rule = |(number, alphabet): (usize, &Alphabet)| {
            let (mut tallies, mut estimator) = ([(0, 0.0); LENGTHS.end], text_cost.start());
            let edits = texts
                .iter()
                .flat_map(|(terms, range)| range.clone().skip(1).map(|index| terms.edit(index)));
            for edit in edits {
                let links = text_cost.phrases.find(edit.term, edit.keep);
                for gap in gaps(&links, edit.keep..edit.term.len()) {
                    let mut at = gap.start;
                    while at < gap.end {
                        let stretch = stretch_at(alphabet, &edit.term[..gap.end], at, usize::MAX);
                        let (count, saved) = &mut tallies[stretch.len().min(LENGTHS.end - 1)];
                        // A stretch that is mostly shared with the term before leaves little to pack.
                        if stretch.end - at >= LENGTHS.start {
                            if *count < EVIDENCE.end {
                                *saved +=
                                    bits_saved(&edit, at..stretch.end, alphabet, &mut estimator);
                            }
                            *count += 1;
                        }
                        at = stretch.end + 1;
                    }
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
            true => Self::new(rules),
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
    ///
    /// All alphabets move through the term together, and each looks ahead only as far as it takes to
    /// decide. So the time is that of reading up to the end of the stretch, whatever comes after.
    pub(crate) fn find(&self, term: &[u8], start: usize) -> Option<(Range<usize>, usize)> {
        let mut before = 0;
        for at in start..term.len().saturating_sub(LENGTHS.start - 1) {
            let here = self.having[usize::from(term[at])];
            let mut starting = here & !std::mem::replace(&mut before, here);
            let mut longest: Option<(Range<usize>, usize)> = None;
            while starting != 0 {
                let index = starting.trailing_zeros() as usize;
                starting &= starting - 1;
                let Rule {
                    alphabet, lengths, ..
                } = &self.rules[index];
                let mut stretch = stretch_at(alphabet, term, at, LENGTHS.end);
                if stretch.end >= at + LENGTHS.start
                    && lengths >> stretch.len().min(LENGTHS.end - 1) & 1 == 1
                {
                    if stretch.end == at + LENGTHS.end {
                        stretch = stretch_at(alphabet, term, at, usize::MAX);
                    }
                    if longest
                        .as_ref()
                        .is_none_or(|(other, _)| other.end < stretch.end)
                    {
                        longest = Some((at..stretch.end, index));
                    }
                }
            }
            if longest.is_some() {
                return longest;
            }
        }
        None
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

/// The digits that end before byte `at`, and up to `most` that start with it.
#[inline]
fn stretch_at(alphabet: &Alphabet, term: &[u8], at: usize, most: usize) -> Range<usize> {
    let is_digit = |&&byte: &&u8| alphabet.digit(byte).1;
    let before = term[..at]
        .iter()
        .rev()
        .take(LENGTHS.end)
        .take_while(is_digit)
        .count();
    at - before..at + term[at..].iter().take(most).take_while(is_digit).count()
}
