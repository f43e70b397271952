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
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::SegmentStream;
use super::candidates::Candidates;
use super::sum::Sum;
use crate::search::Source;
use crate::values::ValueType;

/// A lookup, with its share of the descent, takes about as long as a scan of this many matches.
const SCANNED_PER_LOOKUP: u64 = 2;
/// Numbers are flat unless an input's best is twice the one this many places on.
const STEEP_WITHIN: usize = 16;
/// Flat numbers get one part in so many of a scan's time, in case ties end the descent soon.
const FLAT_SHARE: u64 = 64;

/// The best `n` terms that are not `excluded`, with their sums and sources: best first, and ties
/// in byte order. With no `value_type` the inputs have no numbers, and the first terms are the best.
pub(crate) fn greatest_sums(
    inputs: &[Candidates],
    value_type: Option<ValueType>,
    n: usize,
    excluded: &FxHashSet<Vec<u8>>,
) -> Vec<(Vec<u8>, Sum, Vec<Source>)> {
    let mut list = Leaders {
        inputs,
        value_type: value_type.unwrap_or_default(),
        best: BTreeMap::new(),
        n,
        excluded,
    };
    if n > 0 && !(value_type.is_some() && list.descend()) {
        let mut terms = SegmentStream::new(inputs.iter().map(Candidates::in_order));
        while (value_type.is_some() || list.worst().is_none())
            && let Some((term, sources)) = terms.next()
        {
            list.offer(term, sources);
        }
    }
    let best = list.best.into_iter();
    best.map(|((Reverse(sum), term), sources)| (term, sum, sources))
        .collect()
}

/// The best terms so far.
struct Leaders<'a> {
    inputs: &'a [Candidates<'a>],
    value_type: ValueType,
    best: BTreeMap<(Reverse<Sum>, Vec<u8>), Vec<Source>>,
    n: usize,
    excluded: &'a FxHashSet<Vec<u8>>,
}

/// An input that is being read from its highest number down.
struct Descent<'a> {
    input: usize,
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
        let ((Reverse(sum), term), _) = self.best.last_key_value()?;
        (self.best.len() == self.n).then_some((*sum, term))
    }

    #[inline]
    fn offer(&mut self, term: &[u8], sources: &[Source]) {
        let keys = sources
            .iter()
            .filter_map(|it| self.inputs[it.input()].key(it.id()));
        let sum = keys.fold(Sum::zero(self.value_type), |sum, key| {
            sum + Sum::of(self.value_type, key)
        });
        let is_better = |(worst, other)| sum > worst || sum == worst && term < other;
        if self.worst().is_none_or(is_better) && !self.excluded.contains(term) {
            self.best
                .insert((Reverse(sum), term.to_vec()), sources.to_vec());
            if self.best.len() > self.n {
                self.best.pop_last();
            }
        }
    }

    /// How many lookups are worth making in place of a scan. `None` if too few to fill the list.
    fn budget(&self) -> Option<u64> {
        let lens = self.inputs.iter().map(Candidates::len);
        let least =
            (self.n as u64).saturating_mul(lens.clone().filter(|&len| len > 0).count() as u64);
        let budget = Some(lens.sum::<u64>() / SCANNED_PER_LOOKUP).filter(|&it| it >= least)?;

        let largest = self.inputs.iter().max_by_key(|input| input.len())?;
        let mut numbers = largest
            .by_value()
            .map(|(_, key)| Sum::of(self.value_type, key));
        let first = numbers.next()?;
        let is_steep = numbers
            .take(STEEP_WITHIN)
            .any(|it| it < first && it + it <= first);
        Some(if is_steep {
            budget
        } else {
            budget / FLAT_SHARE
        })
        .filter(|&it| it >= least)
    }

    /// Runs the threshold algorithm. Returns false if it gave up, since a scan would be quicker.
    fn descend(&mut self) -> bool {
        let Some(budget) = self.budget() else {
            return false;
        };
        let (inputs, value_type, zero) = (self.inputs, self.value_type, Sum::zero(self.value_type));
        let with_matches = (0..inputs.len()).filter(|&input| inputs[input].len() > 0);
        let mut descents = Vec::from_iter(with_matches.map(|input| Descent {
            input,
            rest: inputs[input].by_value(),
            head: None,
            bound: zero,
            met: FxHashSet::default(),
            steps: 0,
        }));
        descents.iter_mut().for_each(|it| it.step(value_type));
        let (mut term, mut sources, mut lookups) = (Vec::new(), Vec::new(), 0);
        loop {
            let threshold = descents.iter().fold(zero, |sum, it| sum + it.bound);
            let unfinished = descents.iter_mut().filter_map(|it| Some((it.head?, it)));
            let Some((id, highest)) =
                unfinished.max_by_key(|(_, it)| (it.bound, Reverse(it.steps)))
            else {
                return true;
            };
            if self.worst().is_some_and(|(worst, _)| worst > threshold) {
                return true;
            }
            let bound = highest.bound;
            highest.step(value_type);
            if highest.met.contains(&id) {
                continue;
            }
            inputs[highest.input].term_into(id, &mut term);
            // To tie, a term needs every head's number, and so is this one or after it in byte
            // order. Floats can also tie by rounding.
            let is_past = |(worst, other)| worst == threshold && term.as_slice() > other;
            if matches!(bound, Sum::Whole(1..)) && self.worst().is_some_and(is_past) {
                return true;
            }
            if lookups >= budget {
                return false;
            }
            let first = Source::new(highest.input, id);
            let found = self.look_up(&term, first, threshold, &mut descents, &mut sources);
            lookups += found.err().unwrap_or(descents.len()) as u64;
            if found.is_ok() {
                self.offer(&term, &sources);
            }
        }
    }

    /// Finds the `sources` of the term that was read at `first`. Once it has fallen so far short of
    /// the heads that it cannot make the list, it fails with the number of inputs asked.
    fn look_up(
        &self,
        term: &[u8],
        first: Source,
        threshold: Sum,
        descents: &mut [Descent],
        sources: &mut Vec<Source>,
    ) -> Result<(), usize> {
        // Floats round, so that their shortfalls prove nothing.
        let mut slack = match (threshold, self.worst()) {
            (Sum::Whole(threshold), Some((Sum::Whole(worst), _))) => threshold - worst,
            _ => i128::MAX,
        };
        sources.clear();
        for (asked, descent) in (1..).zip(descents) {
            if descent.input == first.input() {
                sources.push(first);
                continue;
            }
            let (input, mut number) = (&self.inputs[descent.input], Sum::Whole(0));
            if let Some(id) = input.id(term) {
                descent.met.insert(id);
                sources.push(Source::new(descent.input, id));
                number = input
                    .key(id)
                    .map_or(number, |key| Sum::of(self.value_type, key));
            }
            if let (Sum::Whole(bound), Sum::Whole(number)) = (descent.bound, number) {
                slack -= (bound - number).max(0);
            }
            if slack < 0 {
                return Err(asked);
            }
        }
        Ok(())
    }
}
