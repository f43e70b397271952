//! The typo index changes no answer. `suggest.rs` compares its suggestions with a sort.

use dictc::{Dictionary, Error, FuzzyOptions, MAX_TERM_LEN, OpenOptions, Options, Pattern};
use fastrand::Rng;

use crate::common::*;
use crate::edits::distances;

fn indexed(terms: &[impl AsRef<[u8]>]) -> Dictionary {
    let dict = build(Options::default().typo_index(true), terms);
    assert!(dict.has_typo_index());
    dict.verify().unwrap();
    dict
}

fn near(dict: &Dictionary, word: &[u8], distance: u32) -> Vec<u64> {
    let best = dict
        .suggester()
        .distance(distance)
        .suggest(word, usize::MAX);
    let mut ids = collect(best.unwrap().iter().map(|it| it.id));
    ids.sort();
    ids
}

/// All the words of up to six letters put every pair of edits on every side of the split.
#[test]
fn every_short_word_finds_all_its_neighbours() {
    let mut rng = Rng::with_seed(1);
    let terms = random_terms(&mut rng, &["a", "b", "c"], 6, 20_000);
    let dict = indexed(&terms);
    for word in terms.iter().step_by(3) {
        let edits = collect(
            terms
                .iter()
                .map(|term| distances(word, term, true)[term.len()]),
        );
        for distance in 0..=3 {
            let expected = (0..dict.len()).filter(|&id| edits[id as usize] <= distance);
            assert_eq!(near(&dict, word, distance), collect(expected));
        }
    }
}

#[test]
fn terms_that_have_no_key_are_still_found() {
    let too_long = vec![0xFF; MAX_TERM_LEN];
    let stand_in = "\u{10FEE9}bcd".as_bytes();
    for (terms, expected) in [
        ([&b"abcd"[..], &too_long], &[0][..]),
        ([b"abcd", stand_in], &[0, 1]),
        ([b"abcd", b"\xE9bcd"], &[0, 1]),
    ] {
        assert_eq!(near(&indexed(&terms), b"xbcd", 1), expected);
    }
    assert_eq!(
        near(
            &indexed(&[b"x\xE9\xE9d"]),
            "a\u{10FEE9}\u{10FEE9}d".as_bytes(),
            1
        ),
        [0; 0]
    );
}

#[test]
fn fuzzy_patterns_match_what_their_automata_do() {
    let mut rng = Rng::with_seed(2);
    let text = ["a", "b", "A", "é", "ß", "中", "\u{301}"].map(str::as_bytes);
    let bytes: [&[u8]; 4] = [b"a", b"b", b"\xC3", b"\xA9"];
    for alphabet in [&text[..], &bytes] {
        let terms = random_terms(&mut rng, alphabet, 6, 1500);
        let dict = indexed(&terms);
        for _ in 0..100 {
            let query = String::from_utf8(random_term(&mut rng, &text[..5], 6)).unwrap();
            let options = FuzzyOptions::new(rng.u32(..=2)).transpositions(rng.bool());
            let options = options.prefix(rng.u8(..5) == 0);
            let fuzzy = options.build(&query).unwrap();
            let mut expected = scan(&terms, |term| fuzzy.distance(term).is_some());
            let pattern = Pattern::fuzzy(&query, options).unwrap();
            assert_eq!(collect(dict.matching(&pattern)), expected);
            expected.retain(|(_, term)| term.starts_with(b"a"));
            assert_eq!(collect(dict.prefix("a").matching(&pattern)), expected);

            #[cfg(feature = "fold")]
            {
                let folded = dictc::Folded::new(options.build(&dictc::fold(&query)).unwrap());
                let pattern = Pattern::fuzzy_folded(&query, options).unwrap();
                assert_eq!(
                    collect(dict.matching(&pattern)),
                    collect(dict.search(folded))
                );
            }
        }
    }
}

#[test]
fn the_memory_bound_changes_no_byte() {
    let terms = random_terms(&mut Rng::with_seed(3), TEXT, 8, 5000);
    let spilled = build(Options::default().typo_index(true).memory(1), &terms);
    assert!(spilled.as_bytes() == indexed(&terms).as_bytes());
}

#[test]
fn verify_refuses_the_index_of_other_terms() {
    let options = || Options::default().coding(dictc::Coding::Plain);
    let keys = |terms| build(options(), terms).as_bytes().to_vec();
    let (right, wrong) = (keys(&["ba", "dc"]), keys(&["ba", "dx"]));
    let dict = build(options().typo_index(true), &["ab", "cd"]);
    let mut bytes = dict.as_bytes().to_vec();
    let at = bytes
        .windows(right.len())
        .position(|it| it == right)
        .unwrap();
    bytes[at..at + right.len()].copy_from_slice(&wrong);
    let end = bytes.len() - 8;
    let checksum = xxhash_rust::xxh3::xxh3_64(&bytes[..end]);
    bytes[end..].copy_from_slice(&checksum.to_le_bytes());

    let error = Dictionary::from_bytes(bytes).unwrap().verify().unwrap_err();
    assert!(matches!(error, Error::Damaged { .. }));
    assert!(error.to_string().contains("key 1 of the typo index"));
}

#[test]
fn searches_survive_a_damaged_index() {
    let mut rng = Rng::with_seed(4);
    let terms = random_terms(&mut rng, &["a", "B", "é", "\u{5B4}", "ing"], 6, 500);
    let whole = indexed(&terms);
    let mut opened = 0;
    for _ in 0..400 {
        let mut bytes = whole.as_bytes().to_vec();
        let at = rng.usize(..bytes.len());
        bytes[at] ^= rng.u8(1..);
        let Ok(dict) = OpenOptions::new().checksum(false).from_bytes(bytes) else {
            continue;
        };
        opened += 1;
        assert!(near(&dict, b"aBing", 2).len() as u64 <= dict.len());
        #[cfg(feature = "fold")]
        assert!(
            dict.suggester()
                .fold(true)
                .suggest("abea", 5)
                .unwrap()
                .len()
                <= 5
        );
        assert!(dict.verify().is_err());
    }
    assert!(opened > 100, "only {opened} damaged files could be opened");
}
