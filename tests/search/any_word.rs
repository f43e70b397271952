//! Completions from any word of a term, against a naive ranking.

use std::cmp::Reverse;

use dictc::{Dictionary, Options, Ranking};
use fastrand::Rng;

use crate::common::*;
use crate::occurrences::units;
use crate::patterns::{mixed_terms, with_and_without_index};

/// The offsets in `term` from which a completion may match.
fn places(term: &[u8]) -> Vec<usize> {
    let (mut places, mut at, mut is_after_word) = (vec![0], 0, true);
    for unit in units(term) {
        let is_word =
            str::from_utf8(unit).is_ok_and(|it| it.chars().all(regex_syntax::is_word_character));
        places.extend((is_word && !is_after_word).then_some(at));
        (at, is_after_word) = (at + unit.len(), is_word);
    }
    places
}

/// The edits from `query` to the closest start of `term`, if they are at most `most`.
fn distance(query: &[&[u8]], term: &[&[u8]], most: u32) -> Option<u32> {
    match (query, term) {
        ([], _) => return Some(0),
        ([a, query @ ..], [b, term @ ..]) if a == b => return distance(query, term, most),
        _ => {}
    }
    let is_swap = matches!((query, term), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
    let edits = [(1, 0), (0, 1), (1, 1)]
        .into_iter()
        .chain(is_swap.then_some((2, 2)));
    let rest = |(q, t)| distance(query.get(q..)?, term.get(t..)?, most.checked_sub(1)?);
    edits.filter_map(rest).min().map(|edits| edits + 1)
}

fn compared(text: &[u8], fold: bool) -> Vec<u8> {
    match fold {
        #[cfg(feature = "fold")]
        true => crate::patterns::folded(text),
        _ => text.to_vec(),
    }
}

#[test]
fn the_best_completions_are_those_of_a_naive_ranking() {
    let mut rng = Rng::with_seed(1);
    let terms = mixed_terms(&mut rng, 2500);
    let weights = collect(terms.iter().map(|_| 1000 / rng.u64(1..1000)));
    let dicts = with_and_without_index().map(|options| {
        let weighted = build_with_columns(options.clone(), &terms, &[("weight", &weights)]);
        [build(options, &terms), weighted]
    });
    let mut later = 0;
    for fold in [false, cfg!(feature = "fold")] {
        let words = collect(terms.iter().map(|term| {
            collect(
                places(term)
                    .into_iter()
                    .map(|at| compared(&term[at..], fold)),
            )
        }));
        let letters = collect(
            words
                .iter()
                .map(|it| collect(it.iter().map(|it| collect(units(it))))),
        );
        for round in 0..90 {
            let (most, n) = ([0, 1, 0, 2][round % 4], [1, 10, 3000][round % 3]);
            let word = rng.choice(&letters).unwrap().last().unwrap();
            let mut query = word[..word.len().min(rng.usize(..=4 + 4 * most as usize))].to_vec();
            if most > 0 && query.len() > 1 {
                let at = rng.usize(1..query.len());
                query.swap(at - 1, at);
            }
            let typed = query.concat();
            let query = compared(&typed, fold);
            if str::from_utf8(&query).is_err() {
                continue;
            }
            let query = collect(units(&query));
            let near = collect((0..).zip(&letters).filter_map(|(id, words)| {
                let distances = words.iter().filter_map(|it| distance(&query, it, most));
                Some((id, distances.min()?))
            }));
            later += near
                .iter()
                .filter(|it| distance(&query, &letters[it.0 as usize][0], most).is_none())
                .count();

            for (kind, lowest_first) in [(0, false), (1, false), (1, true)] {
                let mut expected = near.clone();
                let weight = |id: u64| weights[id as usize] * kind as u64;
                let score = |id| {
                    if lowest_first {
                        !weight(id)
                    } else {
                        weight(id)
                    }
                };
                expected.sort_by_key(|&(id, distance)| (distance, Reverse(score(id)), id));
                expected.truncate(n);
                for dict in &dicts {
                    let suggester = dict[kind].suggester().any_word(true).distance(most);
                    #[cfg(feature = "fold")]
                    let suggester = suggester.fold(fold);
                    let best = suggester.lowest_first(lowest_first).complete(&typed, n);
                    let found = collect(best.unwrap().iter().map(|it| (it.id, it.distance)));
                    assert_eq!(found, expected, "{} within {most}", typed.escape_ascii());
                }
            }
        }
    }
    assert!(later > 1000, "only {later} matches were of a later word");
}

#[test]
fn a_likely_ranking_weighs_the_slip_in_the_word_that_matched() {
    let terms = ["New Yark", "New York", "Old Yorrk"];
    let dict = build_with_columns(Options::default(), &terms, &[("count", &[5, 1, 4])]);
    let suggester = dict.suggester().any_word(true).distance(1);
    let best = suggester.rank(Ranking::Likely).complete("York", 3).unwrap();
    let found = collect(best.iter().map(|it| (it.id, it.distance)));
    assert_eq!(found, [(1, 0), (2, 1), (0, 1)]);
}

#[test]
fn only_completions_look_at_later_words_and_the_filter_still_applies() {
    let dict = Dictionary::from_terms(["New York", "Old York"]).unwrap();
    let suggester = dict.suggester().any_word(true);
    assert_eq!(suggester.suggest("York", 5).unwrap(), []);
    let best = suggester.filter(|id| id > 0).complete("York", 5).unwrap();
    assert_eq!(collect(best.iter().map(|it| it.id)), [1]);
}
