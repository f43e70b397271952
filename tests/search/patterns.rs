//! Substrings, wildcards and regular expressions, with and without an infix index.

use dictc::{Coding, Dictionary, Layout, OpenOptions, Options, Pattern, Regex};
use fastrand::Rng;

use crate::common::*;

/// Enough letters that most runs lack most grams, and characters of every kind that the index knows.
const LETTERS: &[&str] = &[
    "a", "b", "c", "d", "e", "k", "s", "t", "A", "S", "K", "\u{212A}", "é", "É", "e\u{301}", "ß",
    "ſ", " ", "-", "_", "7", "ж", "Ж", "й", "中", "丮", "한", "ա", "Ա", "ﬁ", "ｅ", "™", "😀", "\n",
];
const STRAYS: &[&[u8]] = &[b"\xC3", b"\xA9", b"\xE4\xB8", b"\xFF", b"\0"];

/// Mostly plain terms, so that one odd character does not make a whole run a candidate.
pub fn mixed_terms(rng: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let all = Vec::from_iter((LETTERS.iter().map(|it| it.as_bytes())).chain(STRAYS.to_vec()));
    let mut terms = random_terms(rng, &LETTERS[..26], 9, count);
    terms.extend(random_terms(rng, &all, 7, count / 40));
    terms.extend(random_terms(rng, &LETTERS[..8], 70, count / 100));
    terms.sort();
    terms.dedup();
    terms
}

pub fn with_and_without_index() -> [Options; 5] {
    let [front, louds] = [Layout::Front, Layout::Louds].map(Options::new);
    [
        front.clone().infix_index(true),
        front.clone().coding(Coding::Plain).infix_index(true),
        louds.clone().infix_index(true),
        front,
        louds,
    ]
}

fn dictionaries(terms: &[Vec<u8>]) -> [Dictionary; 5] {
    with_and_without_index().map(|options| build(options, terms))
}

fn piece<'a>(rng: &mut Rng, terms: &'a [Vec<u8>], max_len: usize) -> &'a [u8] {
    let term = rng.choice(terms).unwrap();
    let start = rng.usize(..=term.len());
    &term[start..term.len().min(start + rng.usize(..=max_len))]
}

fn text(rng: &mut Rng, terms: &[Vec<u8>]) -> String {
    String::from_utf8_lossy(piece(rng, terms, 7)).replace('\u{FFFD}', "")
}

fn has(term: &[u8], text: &[u8]) -> bool {
    (0..=term.len()).any(|start| term[start..].starts_with(text))
}

#[test]
fn substrings_are_any_bytes() {
    let mut rng = Rng::with_seed(1);
    let terms = mixed_terms(&mut rng, 4000);
    let dicts = dictionaries(&terms);
    for _ in 0..300 {
        let text = piece(&mut rng, &terms, 9);
        let expected = scan(&terms, |term| has(term, text));
        for dict in &dicts {
            let found = collect(dict.matching(&Pattern::containing(text)));
            assert_eq!(found, expected, "{} in {dict:?}", text.escape_ascii());
        }
    }
    dicts.iter().for_each(|dict| dict.verify().unwrap());
}

#[test]
fn a_pattern_matches_what_its_automaton_does() {
    let regexes = [
        ".*X.*",
        ".*X",
        "X.*",
        "X.*Y.*",
        ".*X.*Y",
        ".*(X|Y).*",
        ".*X(Y|Z).*",
        "(.*X|Y.*)",
        "..X.*",
        "(?i).*X.*",
        "(?i).*X",
        "(?i)X.*Y",
        ".*X[a-c]Y.*",
        ".*X[eé]Y?.*",
        ".*(X)+",
        ".*(X){2}.*",
        ".*X(Y)*Z.*",
        "[a-t]*X.*",
        ".*(X.|Y)Z.*",
        r".*(?-u:\b)X.*",
        "(?-u:.*X[Aa\\xC3].*)",
        "^.+X$",
        ".*X(Y){0,2}",
        "(?i:.*X)Y.*",
        ".*(|X)Y.*",
        ".*X[^\\x00-\\x{10FFFF}].*",
    ];
    let mut rng = Rng::with_seed(2);
    let terms = mixed_terms(&mut rng, 4000);
    let (dicts, mut hits) = (dictionaries(&terms), 0);
    for shape in regexes.iter().cycle().take(20 * regexes.len()) {
        let regex = (["X", "Y", "Z"].iter()).fold(shape.to_string(), |regex, name| {
            regex.replace(name, &text(&mut rng, &terms))
        });
        let Ok(automaton) = Regex::new(&regex) else {
            assert!(Pattern::regex(&regex).is_err());
            continue;
        };
        let (pattern, expected) = (Pattern::regex(&regex).unwrap(), dicts[3].search(automaton));
        let expected = collect(expected);
        let ids = rng.u64(..3000)..rng.u64(1000..5000);
        let within = collect(expected.iter().filter(|(id, _)| ids.contains(id)).cloned());
        for dict in &dicts {
            assert_eq!(collect(dict.matching(&pattern)), expected, "{regex:?}");
            let found = collect(dict.stream(ids.clone()).matching(&pattern));
            assert_eq!(found, within, "{regex:?} in {ids:?}");
        }
        hits += usize::from(!expected.is_empty());
    }
    assert!(hits > 200, "only {hits} patterns matched anything");
}

#[cfg(feature = "fold")]
#[test]
fn folding_finds_the_same_terms_with_an_index() {
    let mut rng = Rng::with_seed(3);
    let terms = mixed_terms(&mut rng, 4000);
    let (dicts, folded) = (
        dictionaries(&terms),
        collect(terms.iter().map(|it| folded(it))),
    );
    let odd = scan(&terms, |term| {
        has(term, "ｅ".as_bytes()) || has(term, "ﬁ".as_bytes())
    });
    let odd = collect(odd.iter().map(|(_, term)| self::folded(term)));
    for source in [&terms, &folded, &odd].repeat(60) {
        let bytes = piece(&mut rng, source, 8);
        let (pattern, wanted) = (Pattern::containing_folded(bytes), self::folded(bytes));
        let (pattern, mut expected) = (pattern.unwrap(), scan(&terms, |_| true));
        expected.retain(|&(id, _)| has(&folded[id as usize], &wanted));

        let shape = rng.choice(["*X", "?X*", "*X*Y", "X*Y*"]).unwrap();
        let wildcard = shape.replace('X', &text(&mut rng, source));
        let wildcard = wildcard.replace('Y', &text(&mut rng, source));
        let matches = collect(dicts[3].search(dictc::Folded::wildcard(&wildcard).unwrap()));
        for dict in &dicts {
            let found = collect(dict.matching(&pattern));
            assert_eq!(found, expected, "{}", bytes.escape_ascii());
            let found = collect(dict.matching(&Pattern::wildcard_folded(&wildcard).unwrap()));
            assert_eq!(found, matches, "{wildcard:?}");
        }
    }
}

/// Stray bytes stay as they are.
#[cfg(feature = "fold")]
pub fn folded(text: &[u8]) -> Vec<u8> {
    let chunks = text.utf8_chunks();
    collect(chunks.flat_map(|it| [dictc::fold(it.valid()).as_bytes(), it.invalid()].concat()))
}

#[test]
fn an_index_has_many_parts_whatever_the_memory() {
    let mut rng = Rng::with_seed(4);
    let terms = random_terms(&mut rng, &LETTERS[..21], 300, 8000);
    let options = Options::default().coding(Coding::Plain).infix_index(true);
    let dict = build(options.clone(), &terms);
    assert_eq!(dict.as_bytes(), build(options.memory(0), &terms).as_bytes());
    let parts = dict.sections().find(|it| it.name() == "infix.parts");
    assert!(parts.unwrap().size() > 2 * 16);
    dict.verify().unwrap();
    for _ in 0..30 {
        let text = text(&mut rng, &terms);
        for wildcard in [
            format!("*{text}*"),
            format!("??{text}*"),
            format!("*{text}"),
        ] {
            let expected = collect(dict.search(Regex::wildcard(&wildcard).unwrap()));
            let found = collect(dict.matching(&Pattern::wildcard(&wildcard).unwrap()));
            assert_eq!(found, expected, "{wildcard:?}");
        }
    }
}

#[test]
fn few_short_and_long_terms_are_indexed() {
    let long = |end: usize| [vec![b'x'; 65_000], format!("{end:03}").into_bytes()].concat();
    for terms in [
        vec![],
        vec![vec![]],
        vec![b"ab".to_vec()],
        collect((0..150).map(long)),
    ] {
        let dict = build(
            Options::default().coding(Coding::Plain).infix_index(true),
            &terms,
        );
        assert!(dict.has_infix_index());
        dict.verify().unwrap();
        for text in ["", "ab", "x149", "xxxx"] {
            let expected = terms
                .iter()
                .filter(|term| has(term, text.as_bytes()))
                .count();
            assert_eq!(
                dict.matching(&Pattern::containing(text)).count(),
                expected as u64
            );
        }
    }
}

#[test]
fn a_damaged_index_invents_nothing_and_hides_nothing_from_verify() {
    let mut rng = Rng::with_seed(5);
    let terms = random_terms(&mut rng, &LETTERS[..8], 5, 600);
    let whole = build(Options::default().infix_index(true), &terms);
    let bare = build(Options::default(), &terms);
    let grams = collect((0..512).map(|n| [n / 64, n / 8 % 8, n % 8].map(|n| LETTERS[n]).concat()));
    let patterns = collect(grams.iter().map(Pattern::containing));
    let expected = collect(patterns.iter().map(|it| collect(bare.matching(it))));
    // The index lies between the pages of the terms and the tail.
    let pages = whole.sections().next().unwrap().size() as usize;
    let index = pages..pages + 64 + whole.as_bytes().len() - bare.as_bytes().len();
    let mut hidden = 0;
    for _ in 0..150 {
        let mut bytes = whole.as_bytes().to_vec();
        bytes[rng.usize(index.clone())] ^= rng.u8(1..);
        let (body, checksum) = bytes.split_last_chunk_mut().unwrap();
        *checksum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
        let Ok(dict) = OpenOptions::new().from_bytes(bytes) else {
            continue;
        };
        if !dict.iter().eq(bare.iter()) {
            continue;
        }
        let mut is_complete = true;
        for (pattern, expected) in patterns.iter().zip(&expected) {
            let found = collect(dict.matching(pattern));
            assert!(found.iter().all(|entry| expected.contains(entry)));
            is_complete &= found == *expected;
        }
        assert!(is_complete || dict.verify().is_err());
        hidden += usize::from(!is_complete);
    }
    assert!(hidden > 30, "only {hidden} damaged indexes hid a term");
}
