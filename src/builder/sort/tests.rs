use std::collections::BTreeMap;

use super::*;
use crate::format::{Coding, Layout};

fn options(memory: usize) -> Options {
    let plain = Options::new(Layout::Front).coding(Coding::Plain);
    plain.memory(memory)
}

fn terms_of(builder: &Builder) -> Vec<Vec<u8>> {
    let mut reader = builder.terms.read(0..builder.len());
    std::iter::from_fn(|| reader.next().unwrap().map(|(term, _)| term.to_vec())).collect()
}

/// Mostly NULs, so that keys tie at every depth and padding could pass for content.
fn random_terms(seed: u64, count: usize) -> Vec<Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut term = || {
        let len = rng.usize(..40);
        let byte = |_| *[0xFF, 1].get(rng.usize(..24)).unwrap_or(&0);
        (0..len).map(byte).collect()
    };
    (0..count).map(|_| term()).collect()
}

fn distinct(mut terms: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    terms.sort();
    terms.dedup();
    terms
}

fn sorter_of(terms: &[Vec<u8>], options: Options) -> Sorter {
    let mut sorter = Sorter::new(options).unwrap();
    terms.iter().for_each(|term| sorter.insert(term).unwrap());
    sorter
}

#[test]
fn sorts_alike_in_any_memory() {
    for (count, memory) in [(0, 0), (1, 0), (9000, 0), (9000, 1 << 18), (9000, 1 << 30)] {
        let terms = random_terms(memory as u64, count);
        let builder = sorter_of(&terms, options(memory)).into_builder().unwrap();
        assert_eq!(terms_of(&builder), distinct(terms));
    }
}

#[test]
fn merges_files_into_longer_ones() {
    let terms = random_terms(1, 150 * FAN_IN * threads::count());
    let sorter = sorter_of(&terms, options(0));
    assert!(sorter.generations.len() > 2);
    assert!(sorter.generations[1].len() <= FAN_IN);
    assert_eq!(terms_of(&sorter.into_builder().unwrap()), distinct(terms));
}

#[test]
fn ascending_terms_skip_the_sort_until_one_is_out_of_order() {
    let mut terms = random_terms(2, 3000);
    terms.sort();
    let mut sorter = sorter_of(&terms, options(0));
    assert!(sorter.batches.is_empty());
    terms.push(vec![2]);
    sorter.insert([2]).unwrap();
    assert_eq!(terms_of(&sorter.into_builder().unwrap()), distinct(terms));
}

#[test]
fn takes_terms_up_to_the_limit() {
    let longest = |last| [vec![7; MAX_TERM_LEN - 1], vec![last]].concat();
    let terms = [3, 1, 2, 1].map(longest);
    for memory in [0, 1 << 30] {
        let mut sorter = sorter_of(&terms, options(memory));
        let refused = sorter.insert(vec![0; MAX_TERM_LEN + 1]);
        assert!(matches!(refused, Err(Error::TermTooLong { .. })));
        let builder = sorter.into_builder().unwrap();
        assert_eq!(terms_of(&builder), [1, 2, 3].map(longest));
    }
}

#[test]
fn a_failed_spill_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing");
    let mut sorter = Sorter::new(options(0).temp_dir(&missing)).unwrap();
    let terms = random_terms(3, 1000 * threads::count());
    let mut failures = 0;
    for term in &terms {
        if let Err(error) = sorter.insert(term) {
            assert!(matches!(error, Error::File { path, .. } if path == missing));
            failures += 1;
            std::fs::create_dir(&missing).unwrap();
            sorter.insert(term).unwrap();
        }
    }
    assert_eq!(failures, 1);
    assert_eq!(terms_of(&sorter.into_builder().unwrap()), distinct(terms));
}

#[test]
fn adds_up_the_values_of_repeats() {
    let options = |memory| options(memory).column("count").column("places");
    let terms = random_terms(4, 5000);
    let mut sums = BTreeMap::new();
    for (place, term) in (0..).zip(&terms) {
        let sum = sums.entry(term).or_insert([0, 0]);
        *sum = [sum[0] + 1, sum[1] + (place << 32)];
    }
    let mut expected = Builder::with_options(options(1 << 30)).unwrap();
    for (term, values) in sums {
        expected.insert_with_values(term, &values).unwrap();
    }
    let expected = expected.finish().unwrap();

    for memory in [0, 1 << 30] {
        let mut sorter = Sorter::new(options(memory)).unwrap();
        for (place, term) in (0..).zip(&terms) {
            sorter.insert_with_values(term, &[1, place << 32]).unwrap();
        }
        assert!(matches!(sorter.insert("a"), Err(Error::ValueCount { .. })));
        assert_eq!(sorter.into_builder().unwrap().finish().unwrap(), expected);
    }
}

#[test]
fn an_overflowing_sum_names_its_term_and_column() {
    let mut sorter = Sorter::new(options(0).column("small").column("large")).unwrap();
    for term in ["b", "a", "b"] {
        sorter.insert_with_values(term, &[1, 1 << 63]).unwrap();
    }
    let error = sorter.into_builder().unwrap_err();
    assert!(
        matches!(error, Error::SumOverflow { term, column } if term == b"b" && column == "large")
    );
}
