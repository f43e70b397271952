//! Finding the ranges of terms that are smaller as numbers than as text.

mod group;

use std::ops::Range;

use super::page::PAGE_BYTES;
use super::text_cost::TextCost;
use crate::huffman::log2;
use crate::layout::front::codec::alphabet::Alphabet;
use crate::layout::front::write::terms::Terms;
pub(crate) use group::NumberGroup;
use group::padded;

/// This many terms settle a group's shape, and fewer do not repay its header.
const LEAST_TERMS: usize = 20;
/// A lookup scans a group's unary bits, two or three for each term.
const MOST_TERMS: usize = 512;
/// The search skips a term for so many failures, whose count grows by half with each in a row.
const PATIENCE: usize = 4;
/// Longer terms leave a page too few.
const MAX_LEN: usize = 1024;
/// About what another group costs. A term that would cost those before it more starts one.
const GROUP_BITS: f64 = 200.0;
/// What the groups of a page may take, and what is set aside for the header and separator of each.
const PAGE_BITS: f64 = 8.0 * (PAGE_BYTES - 48) as f64;
const HEADER_BITS: f64 = 8.0 * 64.0;
/// Terms are priced as text until the mean saving is so many standard errors from zero.
const LEAST_PRICED: u32 = 12;
const SURE: f64 = 4.0;
/// About what blocks add to each term, and what it is worth that numbers are far quicker.
const TEXT_OVERHEAD_BITS: f64 = 3.0;
const TEXT_FACTOR: f64 = 1.02;

/// Consecutive terms that are stored in one way.
pub(crate) enum Portion<'a> {
    Text(Range<usize>),
    Numbers(NumberGroup<'a>),
}

/// What could stand in one position of a shape: the first term's byte, which is bit 0, and each
/// alphabet. The lowest bit is the cheapest.
type Choices = u32;

pub(crate) struct NumberFinder {
    alphabets: Vec<Alphabet>,
    /// The alphabets that have each byte.
    having: [Choices; 256],
    /// The bits of a digit, by the lowest of its choices.
    bits: [f64; Choices::BITS as usize + 1],
    pub(crate) text_cost: TextCost,
}

impl NumberFinder {
    /// `alphabets` are fewer than 32, the smallest first.
    pub(crate) fn new(alphabets: &[Alphabet], text_cost: TextCost) -> Self {
        let (mut having, mut bits) = ([0; 256], [f64::INFINITY; Choices::BITS as usize + 1]);
        bits[0] = 0.0;
        for (choice, alphabet) in (1..).zip(alphabets) {
            alphabet
                .bytes()
                .iter()
                .for_each(|&byte| having[usize::from(byte)] |= 1 << choice);
            bits[choice] = log2(alphabet.radix() as f64);
        }
        Self {
            alphabets: alphabets.to_vec(),
            having,
            bits,
            text_cost,
        }
    }

    /// Splits `terms` into groups of numbers and the text between them.
    ///
    /// The search is greedy: take as many terms as share a shape, keep them as a group if that is
    /// smaller than text, and go on after them. Each failure in a row skips further ahead, so that
    /// a list without numbers costs little time.
    pub(crate) fn split<'a>(finder: Option<&'a Self>, terms: &'a Terms) -> Vec<Portion<'a>> {
        let (mut portions, mut text_start, mut at, mut choices) = (Vec::new(), 0, 0, Vec::new());
        let mut failures = 0;
        while let Some(finder) = finder.filter(|_| at + LEAST_TERMS <= terms.len()) {
            let end = finder.alike(terms, at, &mut choices);
            match finder.group(terms, at..end, &choices) {
                Some(group) => {
                    portions.extend((text_start < at).then_some(Portion::Text(text_start..at)));
                    portions.push(Portion::Numbers(group));
                    (text_start, at, failures) = (end, end, 0);
                }
                // One of the first terms may have spoiled the shape. If not, tries grow rarer.
                None => {
                    at = end.min(at + LEAST_TERMS).max(at + failures / PATIENCE);
                    failures = (failures + (failures / 2).max(1)).min(PATIENCE * MOST_TERMS);
                }
            }
        }
        portions
            .extend((text_start < terms.len()).then_some(Portion::Text(text_start..terms.len())));
        portions
    }

    /// The end of the terms from `start` on that suit one shape, whose `choices` it leaves.
    fn alike(&self, terms: &Terms, start: usize, choices: &mut Vec<Choices>) -> usize {
        let first = terms.get(start);
        let choices_for = |at: usize, byte_there: u8| {
            self.having[usize::from(byte_there)] | Choices::from(byte_there == padded(first, at))
        };
        choices.clear();
        choices.extend(
            first
                .iter()
                .take(MAX_LEN)
                .map(|&byte| self.having[usize::from(byte)] | 1),
        );
        let (mut is_ragged, mut ends_in_zero, mut term_bits) =
            (false, first.last() == Some(&0), 0.0);
        for end in start + 1..terms.len() {
            let (term, shared, count) = (terms.get(end), terms.shared(end), end - start);
            (is_ragged, ends_in_zero) = (
                is_ragged | (term.len() != first.len()),
                ends_in_zero | (term.last() == Some(&0)),
            );
            // The order of the terms tells that many of each one's bits, less those in unary.
            let record_bits = term_bits - f64::from(count.ilog2()) + 2.0;
            if is_ragged && ends_in_zero
                || first.len().max(term.len()) > MAX_LEN
                || is_full(count, record_bits)
            {
                return end;
            }
            let len = choices.len();
            choices.resize(len.max(term.len()), self.having[0] | 1);
            let lost = (shared..choices.len()).fold(0, |lost, at| {
                lost | choices[at] & !choices_for(at, padded(term, at))
            });
            if lost == 0 {
                continue;
            }
            let bits = |choices: Choices| self.bits[choices.trailing_zeros() as usize];
            let growth = |at: usize| {
                bits(choices[at] & choices_for(at, padded(term, at))) - bits(choices[at])
            };
            let (leading, later) = (
                growth(shared),
                (shared + 1..choices.len()).map(growth).sum::<f64>(),
            );
            if (leading + later).is_infinite()
                || count >= LEAST_TERMS && count as f64 * later > GROUP_BITS
            {
                choices.truncate(len);
                return end;
            }
            // Only a part of the first digit that varies is in use.
            term_bits += later + leading / 2.0;
            (shared..choices.len()).for_each(|at| choices[at] &= choices_for(at, padded(term, at)));
        }
        terms.len()
    }

    /// The terms in `range` as a group, if that is smaller than as text.
    fn group<'a>(
        &'a self,
        terms: &'a Terms,
        range: Range<usize>,
        choices: &[Choices],
    ) -> Option<NumberGroup<'a>> {
        if range.len() < LEAST_TERMS {
            return None;
        }
        let shape = choices.iter().map(|choices| {
            choices
                .trailing_zeros()
                .checked_sub(1)
                .map(|number| number as u8)
        });
        let group = NumberGroup::new(terms, range.clone(), &self.alphabets, shape.collect())?;

        let (mut estimator, mut sum, mut squares) = (self.text_cost.start(), 0.0, 0.0);
        let each = (group.bits() as f64 + GROUP_BITS) / range.len() as f64;
        for (priced, index) in (1..).zip(range.start + 1..range.end) {
            let edit = terms.edit(index);
            let as_text = estimator.edit_bits(&edit);
            let saved = as_text * TEXT_FACTOR + TEXT_OVERHEAD_BITS - each;
            (sum, squares) = (sum + saved, squares + saved * saved);
            // A refused range is tried again further on, so luck must not be able to get one through.
            let spread = squares - sum * sum / f64::from(priced);
            if priced >= LEAST_PRICED && sum * sum > SURE * SURE * spread {
                break;
            }
        }
        (sum >= 0.0).then_some(group)
    }
}

/// Whether a group has terms enough: so many that a whole number of such groups fills a page.
fn is_full(terms: usize, record_bits: f64) -> bool {
    let groups = (PAGE_BITS / (MOST_TERMS as f64 * record_bits.max(1.0) + HEADER_BITS)) as u32 + 1;
    terms >= MOST_TERMS
        || ((terms + 1) as f64 * record_bits + HEADER_BITS) * f64::from(groups) > PAGE_BITS
}
