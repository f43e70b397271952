//! The terms that occur in a text, against a test of every start and end.

use dictc::{Dictionary, MAX_TERM_LEN, Occurrence, Scanner};
use fastrand::Rng;

use crate::common::*;

/// Start, end, ID and term.
pub type Found = (u64, u64, u64, Vec<u8>);

pub const PIECES: &[&str] = &[
    "a", "b", "ab", "A", " ", " ", "-", "\n", "é", "e", "\u{301}", "中", "。",
];
const ODD: &[&str] = &[
    "ß", "s", "ﬁ", "f", "i", "\u{5B4}", "\u{5B0}", "한", "ᄒ", "™", "😀",
];
const STRAYS: &[&[u8]] = &[b"\xC3", b"\xA9", b"\xE4\xB8", b"\xFF", b"\0"];

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    overlapping: bool,
    anywhere: bool,
    fold: bool,
}

impl Rules {
    pub fn all() -> impl Iterator<Item = Rules> {
        (0..if cfg!(feature = "fold") { 8 } else { 4 }).map(|bits| Rules {
            overlapping: bits & 1 != 0,
            anywhere: bits & 2 != 0,
            fold: bits & 4 != 0,
        })
    }

    pub fn apply(self, scanner: Scanner) -> Scanner {
        #[cfg(feature = "fold")]
        let scanner = scanner.fold(self.fold);
        scanner
            .overlapping(self.overlapping)
            .anywhere(self.anywhere)
    }

    fn key(self, text: &[u8]) -> Vec<u8> {
        #[cfg(feature = "fold")]
        if self.fold {
            return crate::patterns::folded(text);
        }
        text.to_vec()
    }

    /// The matches of `entries`, which are in the order of their IDs.
    pub fn naive(self, entries: &[Entry], text: &[u8]) -> Vec<Found> {
        let keys = collect(entries.iter().map(|(_, term)| self.key(term)));
        let is_word = |unit: &[u8]| {
            str::from_utf8(unit).is_ok_and(|it| it.chars().all(regex_syntax::is_word_character))
        };
        let (mut edges, mut at, mut is_after_word) = (Vec::new(), 0, false);
        for unit in units(text) {
            if (self.anywhere || !(is_after_word && is_word(unit))) && !self.key(unit).is_empty() {
                edges.push(at);
            }
            (at, is_after_word) = (at + unit.len(), is_word(unit));
        }
        edges.push(at);

        let mut all: Vec<Found> = Vec::new();
        for (number, &start) in edges.iter().enumerate() {
            let mut here = collect(edges[number + 1..].iter().filter_map(|&end| {
                let (bytes, key) = (&text[start..end], self.key(&text[start..end]));
                let fitting = entries.iter().zip(&keys).filter(|(_, it)| **it == key);
                let ((id, term), _) = fitting.min_by_key(|((_, term), _)| term != bytes)?;
                Some((start as u64, end as u64, *id, term.clone()))
            }));
            if self.overlapping {
                all.append(&mut here);
            } else if all.last().is_none_or(|last| last.1 <= start as u64) {
                all.extend(here.pop());
            }
        }
        all
    }
}

/// Each character and each stray byte.
pub fn units(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.utf8_chunks().flat_map(|chunk| {
        let chars = chunk.valid().split_inclusive(|_| true).map(str::as_bytes);
        chars.chain(chunk.invalid().chunks(1))
    })
}

pub fn scan_in_pieces(scanner: &mut Scanner, text: &[u8], piece_len: usize) -> Vec<Found> {
    let mut all = Vec::new();
    let mut keep = |it: Occurrence| all.push((it.start, it.end, it.id, it.term.to_vec()));
    let mut pieces = text.chunks_exact(piece_len);
    pieces.by_ref().for_each(|it| scanner.feed(it, &mut keep));
    scanner.scan(pieces.remainder(), keep);
    all
}

#[test]
fn every_rule_gives_the_naive_matches_however_the_text_is_cut() {
    let mut rng = Rng::with_seed(1);
    let plain = collect(PIECES.iter().map(|it| it.as_bytes()));
    let odd = collect(ODD.iter().map(|it| it.as_bytes()));
    let mut matches = 0;
    for alphabet in [
        &plain[..5],
        &plain,
        &[&plain[4..], &odd].concat(),
        &[&plain, STRAYS].concat(),
    ] {
        let mut terms = random_terms(&mut rng, alphabet, 3, 250);
        terms.extend(random_terms(&mut rng, alphabet, 20, 30));
        terms.sort();
        terms.dedup();
        let (dicts, entries) = (in_every_variant(&terms), scan(&terms, |_| true));
        for rules in Rules::all() {
            let mut scanners = collect(dicts.iter().map(|dict| rules.apply(dict.scanner())));
            for _ in 0..12 {
                let text = random_term(&mut rng, &terms, 10);
                let expected = rules.naive(&entries, &text);
                for (scanner, len) in scanners.iter_mut().zip([1, 2, 7, 1000].iter().cycle()) {
                    let found = scan_in_pieces(scanner, &text, *len);
                    assert_eq!(found, expected, "{rules:?} in {}", text.escape_ascii());
                }
                matches += expected.len();
            }
        }
    }
    assert!(matches > 500, "only {matches} matches");
}

#[test]
fn a_match_is_given_as_soon_as_it_is_certain() {
    let dict = Dictionary::from_terms(["New", "New York", "New York City"]).unwrap();
    for rules in Rules::all().filter(|rules| !rules.overlapping) {
        let (mut scanner, mut ids) = (rules.apply(dict.scanner()), Vec::new());
        scanner.feed("in New York", |it| ids.push(it.id));
        assert!(ids.is_empty());
        scanner.feed("\n", |it| ids.push(it.id));
        assert_eq!(ids, [1]);
    }
}

#[test]
fn the_longest_terms_match_and_longer_words_do_not() {
    let long = "x".repeat(MAX_TERM_LEN);
    let dict = Dictionary::from_terms(["a", &long]).unwrap();
    let text = format!("{long} {long}x {long}{long}a a");
    for rules in Rules::all().filter(|rules| !rules.anywhere) {
        for piece_len in [5000, usize::MAX] {
            let found =
                scan_in_pieces(&mut rules.apply(dict.scanner()), text.as_bytes(), piece_len);
            let starts = collect(found.iter().map(|it| it.0));
            assert_eq!(starts, [0, text.len() as u64 - 1], "{rules:?}");
        }
    }
}

#[cfg(feature = "fold")]
#[test]
fn a_match_takes_in_any_number_of_accents() {
    let dict = Dictionary::from_terms(["Cafe", "café"]).unwrap();
    let text = format!("CAFE{} café", "\u{301}".repeat(300_000));
    let found = scan_in_pieces(&mut dict.scanner().fold(true), text.as_bytes(), 30_001);
    let places = collect(found.iter().map(|it| (it.0, it.1, it.2)));
    assert_eq!(places, [(0, 600_004, 0), (600_005, 600_010, 1)]);
}
