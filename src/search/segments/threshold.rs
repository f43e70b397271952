//! The terms whose numbers add up to the most, over several inputs.
//!
//! A term can lead overall and in no single input, so merging each input's best few is wrong.
//! This is the threshold algorithm of Fagin, Lotem and Naor ("Optimal aggregation algorithms for
//! middleware", 2001):
//!
//! ```text
//! read each input from its highest number down; the next one unread is its head
//! until the list is full, and its worst sum beats the sum of the heads:
//!     take the term at the highest head
//!     look it up in the other inputs, and offer its sum to the list
//! ```
//!
//! No unread term can have more than the sum of the heads, which is the *threshold*. Where the
//! numbers are flat that falls too slowly, and a scan of all the matches takes over.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Add;

use rustc_hash::FxHashSet;

use super::SegmentStream;
use super::candidates::Candidates;
use super::sum::Sum;
use crate::values::ValueType;

/// A lookup takes about as long as a scan of this many matches.
const SCANNED_PER_LOOKUP: u64 = 4;
/// Until the threshold has fallen by a third, lookups get only one part in so many of a scan's time.
const TRIAL_SHARE: u64 = 8;

/// The best `n` terms that are not `excluded`, with their sums: best first, and ties in byte order.
///
/// With no `value_type` the inputs have no numbers, and the first terms are the best.
pub(crate) fn greatest_sums(
    inputs: &[Candidates],
    value_type: Option<ValueType>,
    n: usize,
    excluded: &FxHashSet<Vec<u8>>,
) -> Vec<(Vec<u8>, Sum)> {
    let best = BTreeSet::new();
    let mut list = Leaders { best, n, excluded };
    if n > 0 && !value_type.is_some_and(|value_type| list.descend(inputs, value_type)) {
        list.scan(inputs, value_type);
    }
    let best = list.best.into_iter();
    best.map(|(Reverse(sum), term)| (term, sum)).collect()
}

/// The best terms so far.
struct Leaders<'a> {
    best: BTreeSet<(Reverse<Sum>, Vec<u8>)>,
    n: usize,
    excluded: &'a FxHashSet<Vec<u8>>,
}

/// An input that is being read from its highest number down.
struct Descent<'a> {
    candidates: &'a Candidates<'a>,
    rest: Box<dyn Iterator<Item = (u64, u64)> + 'a>,
    /// The ID of the best term that is left.
    head: Option<u64>,
    /// The most that a term that is left can add to a sum. It may be absent, so never below zero.
    bound: Sum,
    /// The IDs that lookups have met, whose terms need not be read again.
    met: FxHashSet<u64>,
    steps: u64,
}

impl Descent<'_> {
    fn step(&mut self, value_type: ValueType) {
        let (next, zero) = (self.rest.next(), Sum::zero(value_type));
        self.head = next.map(|(id, _)| id);
        self.bound = next.map_or(zero, |(_, key)| Sum::of(value_type, key).max(zero));
        self.steps += 1;
    }
}

impl Leaders<'_> {
    /// The sum and the term that another must beat, once the list is full.
    fn worst(&self) -> Option<(Sum, &[u8])> {
        let (Reverse(sum), term) = self.best.last().filter(|_| self.best.len() == self.n)?;
        Some((*sum, term))
    }

    fn offer(&mut self, term: &[u8], sum: Sum) {
        let is_better = |(worst, other)| sum > worst || sum == worst && term < other;
        if self.worst().is_none_or(is_better) && !self.excluded.contains(term) {
            self.best.insert((Reverse(sum), term.to_vec()));
            if self.best.len() > self.n {
                self.best.pop_last();
            }
        }
    }

    /// Runs the threshold algorithm. Returns false if it gave up, since a scan would be quicker.
    fn descend(&mut self, inputs: &[Candidates], value_type: ValueType) -> bool {
        let budget = inputs.iter().map(Candidates::len).sum::<u64>() / SCANNED_PER_LOOKUP;
        let inputs = Vec::from_iter(inputs.iter().filter(|input| input.len() > 0));
        if budget < (self.n as u64).saturating_mul(inputs.len() as u64) {
            return false;
        }
        let zero = Sum::zero(value_type);
        let mut inputs = Vec::from_iter(inputs.into_iter().map(|candidates| Descent {
            candidates,
            rest: candidates.by_value(),
            head: None,
            bound: zero,
            met: FxHashSet::default(),
            steps: 0,
        }));
        inputs.iter_mut().for_each(|input| input.step(value_type));
        let threshold_of = |inputs: &[Descent]| inputs.iter().fold(zero, |sum, it| sum + it.bound);
        let (first_threshold, mut lookups, mut term) = (threshold_of(&inputs), 0, Vec::new());
        loop {
            let threshold = threshold_of(&inputs);
            let unfinished = inputs.iter_mut().filter_map(|it| Some((it.head?, it)));
            let Some((id, input)) = unfinished.max_by_key(|(_, it)| (it.bound, Reverse(it.steps)))
            else {
                return true;
            };
            if self.worst().is_some_and(|(worst, _)| worst > threshold) {
                return true;
            }
            if input.met.contains(&id) {
                input.step(value_type);
                continue;
            }
            input.candidates.term_into(id, &mut term);
            // To tie, a term needs every head's number, and so comes after this one in byte order.
            // Floats can also tie by rounding.
            let is_past = |(worst, other)| worst == threshold && term.as_slice() > other;
            if matches!(input.bound, Sum::Whole(1..)) && self.worst().is_some_and(is_past) {
                return true;
            }
            input.step(value_type);
            let is_falling = threshold + threshold + threshold <= first_threshold + first_threshold;
            let share = if is_falling { 1 } else { TRIAL_SHARE };
            lookups += inputs.len() as u64;
            if lookups * share > budget {
                return false;
            }
            let mut sum = zero;
            for input in &mut inputs {
                if let Some((id, key)) = input.candidates.find(&term) {
                    input.met.insert(id);
                    sum = sum + Sum::of(value_type, key);
                }
            }
            self.offer(&term, sum);
        }
    }

    fn scan(&mut self, inputs: &[Candidates], value_type: Option<ValueType>) {
        let mut terms = SegmentStream::new(inputs.iter().map(Candidates::in_order));
        let number_type = value_type.unwrap_or_default();
        while let Some((term, keys)) = terms.next() {
            let numbers = keys.iter().map(|key| Sum::of(number_type, key.id()));
            self.offer(term, numbers.fold(Sum::zero(number_type), Add::add));
            if value_type.is_none() && self.worst().is_some() {
                break;
            }
        }
    }
}
