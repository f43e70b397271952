//! Fuzzy, regex and wildcard searches.

use dictc::{Automaton, Error, Fuzzy, FuzzyOptions, Regex};
use fastrand::Rng;

use crate::common::*;
use crate::edits::distances;

fn chars(text: &[u8]) -> Vec<char> {
    str::from_utf8(text).unwrap().chars().collect()
}

fn wildcard_matches(pattern: &[char], term: &[char]) -> bool {
    match (pattern, term) {
        ([], _) => term.is_empty(),
        (['*', rest @ ..], _) => {
            (0..=term.len()).any(|skipped| wildcard_matches(rest, &term[skipped..]))
        }
        ([wanted, rest @ ..], [c, tail @ ..]) => {
            (*wanted == '?' || wanted == c) && wildcard_matches(rest, tail)
        }
        _ => false,
    }
}

#[track_caller]
pub fn assert_finds(terms: &[&str], automaton: impl Automaton, expected: &[&str]) {
    let expected = scan(terms, |term| {
        expected.iter().any(|wanted| wanted.as_bytes() == term)
    });
    for dict in in_every_variant(terms) {
        assert_eq!(collect(dict.search(&automaton)), expected);
    }
}

#[test]
fn fuzzy_matches_a_scan() {
    let mut rng = Rng::with_seed(1);
    for alphabet in [&TEXT[..3], TEXT] {
        let terms = random_terms(&mut rng, alphabet, 7, 1000);
        let dicts = in_every_variant(&terms);
        for round in 0..64 {
            let (limit, transpositions, prefix) = (round % 4, round & 4 > 0, round & 8 > 0);
            let query = random_term(&mut rng, alphabet, 7);
            let options = FuzzyOptions::new(limit)
                .transpositions(transpositions)
                .prefix(prefix);
            let fuzzy = options.build(str::from_utf8(&query).unwrap()).unwrap();
            let expected = scan(&terms, |term| {
                let mut all = distances(&chars(&query), &chars(term), transpositions).into_iter();
                let distance =
                    if prefix { all.min() } else { all.next_back() }.filter(|&d| d <= limit);
                assert_eq!(fuzzy.distance(term), distance);
                distance.is_some()
            });
            for dict in &dicts {
                assert_eq!(
                    collect(dict.search(&fuzzy)),
                    expected,
                    "{options:?} {:?}",
                    chars(&query)
                );
            }
        }
    }
}

#[test]
fn one_edit_between_characters_that_start_alike() {
    let terms = ["кит", "кот", "кто", "中华", "中国", "中国人", "华中"];
    assert_finds(&terms, Fuzzy::new("кот", 1).unwrap(), &["кит", "кот"]);
    assert_finds(
        &terms,
        Fuzzy::new("中国", 1).unwrap(),
        &["中华", "中国", "中国人"],
    );
    let swaps = FuzzyOptions::new(1).transpositions(true);
    assert_finds(&terms, swaps.build("кот").unwrap(), &["кит", "кот", "кто"]);
}

#[test]
fn fuzzy_gives_up_on_a_character_at_its_first_byte() {
    let fuzzy = Fuzzy::new("aя", 0).unwrap();
    let after = |bytes: &[u8]| {
        let step = |state, &byte| fuzzy.accept(&state, byte);
        fuzzy.can_match(&bytes.iter().fold(fuzzy.start(), step))
    };
    assert!(after(b"a") && after(&"aя".as_bytes()[..2]));
    for hopeless in ["aé", "a中", "a🦀"] {
        assert!(!after(&hopeless.as_bytes()[..2]), "{hopeless}");
    }
}

#[test]
fn distance_three_on_sixteen_letters() {
    let terms = [
        "international",
        "internationalism",
        "internationalize",
        "internationals",
        "interpretational",
    ];
    assert_finds(
        &terms,
        Fuzzy::new("internationalize", 3).unwrap(),
        &terms[..4],
    );
    let terms = ["中华人民共和国全国人民代", "中华人民共和国全国人民代表"];
    assert_finds(
        &terms,
        Fuzzy::new("中华人民共和国全国人民代表大会常", 3).unwrap(),
        &terms[1..],
    );
}

#[test]
fn wildcards_match_a_scan() {
    let mut rng = Rng::with_seed(2);
    for alphabet in [&["a", "b"], &["\n", "."], TEXT] {
        let terms = random_terms(&mut rng, alphabet, 7, 800);
        let dicts = in_every_variant(&terms);
        for _ in 0..40 {
            let pattern = random_term(&mut rng, &[alphabet, &["*", "*", "?"]].concat(), 6);
            let wildcard = Regex::wildcard(str::from_utf8(&pattern).unwrap()).unwrap();
            let expected = scan(&terms, |term| {
                wildcard_matches(&chars(&pattern), &chars(term))
            });
            for dict in &dicts {
                assert_eq!(
                    collect(dict.search(&wildcard)),
                    expected,
                    "{:?}",
                    chars(&pattern)
                );
            }
        }
    }
}

fn random_regex(rng: &mut Rng, depth: u32) -> String {
    let atoms = [
        "a", "b", "и", "中", "😀", ".", "[^a]", "[и-中]", "", "^", "$",
    ];
    if depth == 0 {
        return rng.choice(atoms).unwrap().to_owned();
    }
    let (left, right) = (random_regex(rng, depth - 1), random_regex(rng, depth - 1));
    match rng.u8(..4) {
        0 => format!("{left}|{right}"),
        1 => format!(
            "({left}){}{right}",
            rng.choice(["*", "+", "?", "*?", "{1,2}"]).unwrap()
        ),
        _ => format!("({left})({right})"),
    }
}

#[test]
fn regexes_match_a_scan_by_another_engine() {
    let mut rng = Rng::with_seed(3);
    let terms = random_terms(&mut rng, TEXT, 4, 800);
    let dicts = in_every_variant(&terms);
    for round in 0..80 {
        let pattern = random_regex(&mut rng, 1 + round % 3);
        let oracle = regex_lite::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let expected = scan(&terms, |term| {
            oracle.is_match(str::from_utf8(term).unwrap())
        });
        let regex = Regex::new(&pattern).unwrap();
        for dict in &dicts {
            assert_eq!(collect(dict.search(&regex)), expected, "{pattern}");
        }
    }
}

#[test]
fn regexes_know_case_newlines_and_raw_bytes() {
    let terms = ["a\nb", "a b", "ab", "КОТ", "кот"];
    assert_finds(&terms, Regex::new("a.b").unwrap(), &["a\nb", "a b"]);
    assert_finds(&terms, Regex::new("(?i)кот").unwrap(), &["КОТ", "кот"]);
    assert_finds(
        &terms,
        Regex::new(r"a(?-u:\b).*").unwrap(),
        &["a\nb", "a b"],
    );
    assert_finds(&terms, Regex::new("[a&&b]").unwrap(), &[]);
    for dict in in_every_variant(&[b"a\xFE", b"a\xFF"]) {
        assert_eq!(
            collect(dict.search(Regex::new(r"a(?-u:\xFF)").unwrap())),
            [(1, b"a\xFF".to_vec())]
        );
        assert_eq!(dict.search(Regex::wildcard("a*").unwrap()).count(), 2);
    }
}

#[test]
fn a_malformed_pattern_gets_the_place_of_the_mistake() {
    for (pattern, place) in [
        ("ab(c", 2),
        ("кот[z-a]", 7),
        (r"a\p{Nope}", 1),
        (r"ab\b", 2),
        ("*", 0),
    ] {
        match Regex::new(pattern) {
            Err(Error::InvalidPattern { offset, .. }) => assert_eq!(offset, place, "{pattern}"),
            other => panic!("{pattern} gave {other:?}"),
        }
    }
    let message = Regex::new("кот(").unwrap_err().to_string();
    assert!(
        message.contains("character 4") && message.contains("unclosed group"),
        "{message}"
    );
}

#[test]
fn automata_past_the_limits_are_refused() {
    assert!(matches!(
        Fuzzy::new("word", 4),
        Err(Error::DistanceTooLarge { distance: 4, .. })
    ));
    assert!(matches!(
        Fuzzy::new(&"a".repeat(5000), 3),
        Err(Error::PatternTooLarge { .. })
    ));
    for pattern in ["[ab]*a[ab]{40}", "((a{1000}){1000}){1000}"] {
        assert!(
            matches!(Regex::new(pattern), Err(Error::PatternTooLarge { .. })),
            "{pattern}"
        );
    }
    let (folded, long) = (format!("(?i){}", "[a-z]".repeat(65)), "é".repeat(40_000));
    assert!(Regex::new(&folded[4..]).is_ok());
    assert!(matches!(
        Regex::new(&folded),
        Err(Error::InvalidPattern { offset: 324, .. })
    ));
    assert!(matches!(
        Regex::wildcard(&long),
        Err(Error::InvalidPattern { offset: 65_534, .. })
    ));
    let wildcard = format!("*a{}", "?".repeat(40));
    assert!(matches!(
        Regex::wildcard(&wildcard),
        Err(Error::PatternTooLarge { .. })
    ));
}
