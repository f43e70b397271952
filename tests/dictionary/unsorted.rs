//! Dictionaries from unsorted terms in one call, against a sorted `Vec`.

use dictc::{Dictionary, Error, MAX_TERM_LEN, Options};
use fastrand::Rng;

use crate::common::*;

#[test]
fn codes_are_ranks_among_the_distinct_terms() {
    let mut rng = Rng::with_seed(1);
    for (options, count) in variants().into_iter().zip([0, 1, 3000].repeat(9)) {
        // Past what a sort key holds, for half of the terms.
        let mut term = || {
            [
                vec![0; 14 * rng.usize(..2)],
                random_term(&mut rng, BYTES, 4),
            ]
            .concat()
        };
        let rows = collect((0..count).map(|row| (row % 7 > 0).then(&mut term)));
        let mut terms = collect(rows.iter().flatten());
        let unsorted = Dictionary::from_terms(&terms).unwrap();
        terms.sort();
        terms.dedup();
        assert_eq!(collect(&unsorted), scan(&terms, |_| true));

        let (dict, codes) =
            dictc::encode(rows.iter().map(Option::as_ref), options.clone()).unwrap();
        assert_eq!(dict.as_bytes(), build(options, &terms).as_bytes());
        let rank = |term| terms.binary_search(&term).unwrap() as i64;
        assert_eq!(
            codes,
            collect(rows.iter().map(|row| row.as_ref().map_or(-1, rank)))
        );
    }
}

#[test]
fn a_term_past_the_limit_is_refused() {
    let long = "a".repeat(MAX_TERM_LEN + 1);
    let encoded = dictc::encode([Some(&long)], Options::default()).map(|(dict, _)| dict);
    for refused in [encoded, Dictionary::from_terms([&long])] {
        assert!(matches!(refused, Err(Error::TermTooLong { .. })));
    }
}

#[test]
fn a_dictionary_can_be_saved_over_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.dictc");
    let dict = Dictionary::from_terms(["b", "a"]).unwrap();
    assert_eq!(dict.save(&path).unwrap(), dict.as_bytes().len() as u64);
    Dictionary::open(&path).unwrap().save(&path).unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), dict.as_bytes());

    let astray = folder.path().join("missing/a.dictc");
    assert!(matches!(dict.save(&astray), Err(Error::File { path, .. }) if path == astray));
}
