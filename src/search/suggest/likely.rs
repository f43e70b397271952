//! The order of [`Ranking::Likely`](super::Ranking::Likely).
//!
//! It is the noisy channel of Kernighan, Church and Gale (1990): the likeliest term is the one that
//! is common, and that a common slip turns into the query.
//!
//! ```text
//! score = log2(frequency) - the cost of each slip
//! ```
//!
//! So costs are in bits: a slip that costs one more has to lead to a term twice as common. They are
//! the rounded weights of a logistic regression on half of codespell's list of typos.

use std::cmp::Reverse;
use std::iter;

use super::Suggestion;
use super::any_word::later_words;
use super::letter::Letter;
use super::nfa::Extent;
use super::normalizer::Normalizer;
use crate::values::{Value, key_of_float};

/// A letter can be left out or swapped in only one way, so these are the cheap slips.
const OMITTED: u32 = 9;
const SWAPPED: u32 = 8;
/// Unstressed vowels are not heard ("intrest"), nor is the second of a pair ("begining").
const OMITTED_VOWEL: u32 = 7;
const OMITTED_DOUBLE: u32 = 4;
/// An extra or a wrong letter is one among the whole alphabet, so each is far less likely.
const EXTRA: u32 = 15;
const REPLACED: u32 = 17;
/// Except for one that repeats the last ("untill"), or sounds like the right one ("seperate").
const EXTRA_DOUBLE: u32 = 8;
const REPLACED_BY_SOUND: u32 = 12;
/// The right letter in the wrong case, or with the wrong accent. English typos say nothing about
/// that, so it is set to the cheapest slip's cost.
const REPLACED_BY_VARIANT: u32 = OMITTED_DOUBLE;
/// People get the ends of a word right, above all its start. These are added for a slip there.
const AT_START: u32 = 5;
const AT_END: u32 = 3;

const VOWELS: &str = "aeiouy";
/// Groups of letters that may sound alike.
const SOUNDS: [&str; 8] = [VOWELS, "ckq", "csz", "dt", "bp", "fv", "gj", "mn"];

/// Puts the likeliest of `terms` first, and leaves ties as they are.
pub(super) fn sort<N: Normalizer>(
    terms: &mut [Suggestion],
    query: &[Letter],
    extent: Extent,
    any_word: bool,
) {
    terms.sort_by_cached_key(|it| {
        let cost = least_cost::<N>(query, &it.term, extent, any_word, it.distance);
        let score = frequency(it.value).log2() - f64::from(cost.unwrap_or(u32::MAX));
        Reverse(key_of_float(score))
    });
}

/// The fewest edits between `query` and a prefix of `term`, which are known to be at most `most`.
pub(super) fn prefix_distance<N: Normalizer>(
    query: &[Letter],
    term: &[u8],
    most: u32,
    any_word: bool,
) -> u32 {
    (0..most)
        .find(|&edits| least_cost::<N>(query, term, Extent::Start, any_word, edits).is_some())
        .unwrap_or(most)
}

/// The cost of the likeliest way to type `query` for `term` with at most `edits` slips.
fn least_cost<N: Normalizer>(
    query: &[Letter],
    term: &[u8],
    extent: Extent,
    any_word: bool,
    edits: u32,
) -> Option<u32> {
    let later = any_word.then(|| later_words(term)).into_iter().flatten();
    let costs = iter::once(term).chain(later).filter_map(|term| {
        let term = &N::normalize(term);
        let slips = Slips {
            query,
            term,
            extent,
        };
        slips.cost(0, 0, edits)
    });
    costs.min()
}

fn frequency(value: Option<Value>) -> f64 {
    match value {
        Some(Value::Uint(count)) => count as f64,
        Some(Value::Int(count)) => count as f64,
        Some(Value::Float(count)) => count,
        _ => 1.0,
    }
    .max(1.0)
}

/// The ways to type `query` while meaning `term`.
struct Slips<'a> {
    query: &'a [Letter],
    term: &'a [Letter],
    extent: Extent,
}

impl Slips<'_> {
    /// The least cost of the query from letter `q` on, given the term from letter `t` on.
    /// `None` if that takes more than `edits`, which are so few that every way can be tried.
    fn cost(&self, q: usize, t: usize, edits: u32) -> Option<u32> {
        let Slips { query, term, .. } = *self;
        let pairs = query[q..].iter().zip(&term[t..]);
        let same = pairs.take_while(|(typed, meant)| typed == meant).count();
        let (q, t) = (q + same, t + same);
        if q == query.len() && (t == term.len() || self.extent == Extent::Start) {
            return Some(0);
        }
        let edits = edits.checked_sub(1)?;

        // A slip that takes up so many letters of the query and of the term, and all that follows.
        let slip = |typed: usize, meant: usize, cost: &dyn Fn() -> u32| {
            let ends = (q + typed, t + meant);
            if ends.0 > query.len() || ends.1 > term.len() {
                return None;
            }
            let rest = self.cost(ends.0, ends.1, edits)?;
            let is_at_end = self.extent == Extent::Whole && ends == (query.len(), term.len());
            let place = AT_START * u32::from(q + t == 0) + AT_END * u32::from(is_at_end);
            Some(cost() + place + rest)
        };
        let is_swap =
            matches!((&query[q..], &term[t..]), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
        let ways = [
            slip(0, 1, &|| omitted(term, t)),
            slip(1, 0, &|| extra(query, q)),
            slip(1, 1, &|| replaced(query[q], term[t])),
            is_swap.then(|| slip(2, 2, &|| SWAPPED)).flatten(),
        ];
        ways.into_iter().flatten().min()
    }
}

fn omitted(term: &[Letter], at: usize) -> u32 {
    if term[..at].last() == Some(&term[at]) {
        OMITTED_DOUBLE
    } else if is_among(term[at], VOWELS) {
        OMITTED_VOWEL
    } else {
        OMITTED
    }
}

fn extra(query: &[Letter], at: usize) -> u32 {
    match query[..at].last() == Some(&query[at]) {
        true => EXTRA_DOUBLE,
        false => EXTRA,
    }
}

fn replaced(typed: Letter, meant: Letter) -> u32 {
    let has_both = |group: &&str| is_among(typed, group) && is_among(meant, group);
    if base(typed) == base(meant) {
        REPLACED_BY_VARIANT
    } else if SOUNDS.iter().any(has_both) {
        REPLACED_BY_SOUND
    } else {
        REPLACED
    }
}

fn is_among(letter: Letter, ascii: &str) -> bool {
    let letter = letter.to_ascii_lowercase();
    ascii.bytes().any(|byte| letter == char::from(byte).into())
}

/// The letter without its case and, if Unicode's tables are there, without its accents.
fn base(letter: Letter) -> Letter {
    #[cfg(feature = "fold")]
    let letter = super::folded::fold_simple(letter).unwrap_or(letter);
    letter.to_ascii_lowercase()
}
