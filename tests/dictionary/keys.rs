//! Keys that are not words: that they are found, and that they take little more than their entropy.

use std::collections::BTreeSet;

use dictc::{Dictionary, Options};
use fastrand::Rng;

use crate::common::build;

const COUNT: usize = 12_000;
const HEX: &[u8] = b"0123456789abcdef";
const DIGITS: &[u8] = b"0123456789";
const BASE_32: &[u8] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const BASE_62: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/// `pattern` with a random one of `digits` for each `?`.
fn fill(pattern: &str, digits: &[u8], rng: &mut Rng) -> Vec<u8> {
    let byte = |byte| {
        if byte == b'?' {
            digits[rng.usize(..digits.len())]
        } else {
            byte
        }
    };
    pattern.bytes().map(byte).collect()
}

fn sorted(terms: impl IntoIterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    BTreeSet::from_iter(terms).into_iter().collect()
}

fn random(pattern: &str, digits: &[u8], count: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
    sorted((0..count).map(|_| fill(pattern, digits, rng)))
}

/// The fewest bits for each of `count` random keys out of `2^bits`.
fn entropy(bits: f64, count: usize) -> f64 {
    bits - (count as f64).log2() + std::f64::consts::LOG2_E
}

fn words(count: usize) -> impl Iterator<Item = Vec<u8>> {
    let words = include_str!("../../data/words.txt").lines();
    words.step_by(100_000 / count).map(Vec::from)
}

/// Builds and checks a dictionary, and returns its size in bits.
fn bits_of(terms: &[Vec<u8>]) -> f64 {
    let dict = build(Options::default(), terms);
    dict.verify().unwrap();
    assert!(dict.iter().eq((0..).zip(terms.iter().cloned())));
    assert_finds_neighbours(&dict, terms);
    8.0 * dict.as_bytes().len() as f64
}

fn assert_finds_neighbours(dict: &Dictionary, terms: &[Vec<u8>]) {
    let (mut rng, mut cursor) = (Rng::with_seed(1), dict.cursor());
    let mut keys = Vec::new();
    for (id, term) in (0..).zip(terms).step_by(7) {
        assert_eq!(dict.term(id).as_ref(), Some(term));
        let (at, other) = (rng.usize(..term.len()), &terms[rng.usize(..terms.len())]);
        let mut changed = term.clone();
        changed[at] = [
            0,
            rng.u8(..),
            other[at % other.len()],
            other[other.len() - 1],
        ][rng.usize(..4)];
        keys.extend([
            term.clone(),
            changed,
            term[..at].to_vec(),
            [term, &b"\0"[..]].concat(),
            [term, &b"0"[..]].concat(),
        ]);
    }
    for (key, in_batch) in keys.iter().zip(dict.ids(&keys)) {
        let place = terms.binary_search(key);
        let id = place.ok().map(|id| id as u64);
        assert_eq!((dict.id(key), in_batch), (id, id), "{}", key.escape_ascii());
        let ceiling = terms.get(place.unwrap_or_else(|id| id)).map(Vec::as_slice);
        assert_eq!(
            cursor.seek(key).map(|(_, term)| term),
            ceiling,
            "{}",
            key.escape_ascii()
        );
    }
}

#[test]
fn random_keys_of_any_alphabet_and_pattern_come_close_to_their_entropy() {
    let bytes = Vec::from_iter(0..=u8::MAX);
    let kinds: [(&str, &[u8]); 10] = [
        (&"?".repeat(40), HEX),
        (
            "{????????-????-????-????-????????????}",
            b"0123456789ABCDEF",
        ),
        (&"?".repeat(25), b"ACGU"),
        (&"?".repeat(64), b"01"),
        ("cus_??????????????", BASE_62),
        ("https://example.org/item/????????????/view", BASE_32),
        ("????-????-????-????", DIGITS),
        ("??????????????@example.org", b"abcdefghijklmnopqrstuvwxyz"),
        (&"?".repeat(30), b"+-."),
        (&"?".repeat(16), &bytes),
    ];
    for (seed, (pattern, digits)) in (0..).zip(kinds) {
        let terms = random(pattern, digits, COUNT, &mut Rng::with_seed(seed));
        let least = entropy(
            pattern.matches('?').count() as f64 * (digits.len() as f64).log2(),
            COUNT,
        );
        let bits = bits_of(&terms) / terms.len() as f64;
        // Each stretch of digits is rounded up to whole bits.
        assert!(
            bits < 1.04 * least + 2.5,
            "{pattern}: {bits} bits, against {least}"
        );
    }
}

#[test]
fn keys_with_a_clock_in_front_pay_only_for_its_steps() {
    let (mut rng, mut time) = (Rng::with_seed(1), 1_700_000_000_000u64);
    let terms = sorted((0..COUNT).map(|_| {
        time += rng.u64(..1024);
        let clock = (0..10)
            .rev()
            .map(|digit| BASE_32[(time >> (5 * digit)) as usize % 32]);
        clock
            .chain(fill(&"?".repeat(16), BASE_32, &mut rng))
            .collect()
    }));
    let bits = bits_of(&terms) / COUNT as f64;
    assert!(bits < 10.0 + 80.0 + 4.0, "{bits}");
}

#[test]
fn numbers_of_any_length_and_counters_are_small() {
    let mut rng = Rng::with_seed(2);
    let text = |number: u64| number.to_string().into_bytes();
    let wide = sorted((0..COUNT).map(|_| text(rng.u64(..))));
    assert!(bits_of(&wide) / (COUNT as f64) < entropy(64.0, COUNT) + 4.0);
    let counters = sorted((0..100_000).map(|number| [&b"order-"[..], &text(number)].concat()));
    assert!(bits_of(&counters) / 100_000.0 < 3.0);
}

#[test]
fn a_few_keys_that_do_not_fit_cost_only_their_own_share() {
    let mut rng = Rng::with_seed(3);
    let digests = random(&"?".repeat(32), HEX, COUNT, &mut rng);
    let mut strays = Vec::from_iter(words(20));
    for pattern in [
        "??????",
        "????????-old",
        &"?".repeat(33),
        &"?".repeat(90),
        "????????????????????????????????\0",
    ] {
        strays.extend(random(pattern, HEX, 4, &mut rng));
    }
    let all = sorted([digests.clone(), strays.clone()].concat());
    let each = (bits_of(&all) - bits_of(&digests)) / 8.0 / strays.len() as f64;
    assert!(each < 130.0, "{each} bytes for each stray");
}

#[test]
fn several_kinds_in_one_list_cost_little_more_than_apart() {
    let mut rng = Rng::with_seed(4);
    let apart = [
        random("user:????????????????", BASE_62, COUNT / 2, &mut rng),
        random("order:??????????", DIGITS, COUNT / 2, &mut rng),
        sorted(words(COUNT / 2)),
    ];
    let interleaved = [
        random(&"?".repeat(32), HEX, COUNT / 2, &mut rng),
        random(&"?".repeat(64), HEX, COUNT / 2, &mut rng),
        sorted(words(COUNT / 2)),
    ];
    for (kinds, allowed) in [(apart, 1.04), (interleaved, 1.12)] {
        let alone: f64 = kinds.iter().map(|terms| bits_of(terms)).sum();
        let together = bits_of(&sorted(kinds.concat()));
        assert!(together < allowed * alone, "{together} against {alone}");
    }
}

#[test]
fn digits_within_text_are_packed_only_where_that_repays_slower_lookups() {
    let has_fields = |tagged_words| {
        let mut rng = Rng::with_seed(6);
        // These show the alphabet, but their stretches are too short to pack.
        let mut terms = random("???-???-???-???", HEX, 400, &mut rng);
        let tag = |word| [word, fill("/??????????????", HEX, &mut rng)].concat();
        terms.extend(words(tagged_words).map(tag));
        terms.extend(words(20_000));
        let dict = build(Options::default(), &sorted(terms));
        dict.sections().any(|it| it.name() == "front.alphabets")
    };
    assert!(!has_fields(13));
    assert!(has_fields(300));
}

#[test]
fn damage_is_traced_to_its_page() {
    let terms = random(&"?".repeat(32), HEX, 3000, &mut Rng::with_seed(5));
    let mut bytes = build(Options::default(), &terms).as_bytes().to_vec();
    bytes[20_000] ^= 1;
    let refusal = Dictionary::from_bytes(bytes.clone())
        .unwrap_err()
        .to_string();
    let dict = dictc::OpenOptions::new()
        .checksum(false)
        .from_bytes(bytes)
        .unwrap();
    assert_eq!(dict.verify().unwrap_err().to_string(), refusal);

    let numbers: Vec<u64> = refusal
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|word| word.parse().ok())
        .collect();
    let [start, first, last] = numbers[..] else {
        panic!("{refusal}")
    };
    let wrong = (0..)
        .zip(&terms)
        .find(|(id, term)| dict.term(*id).as_ref() != Some(term))
        .unwrap()
        .0;
    assert!(
        (20_000 - 4096..=20_000).contains(&start) && (first..=last).contains(&wrong),
        "{refusal}"
    );
}

#[test]
fn a_group_is_as_the_format_documents_it() {
    let options = Options::default()
        .coding(dictc::Coding::Plain)
        .block_size(2);
    let dict = build(
        options,
        &["automata", "automate", "automatic", "automation"],
    );
    let group = b"\x02\x07\0i\x02\x0a\x01a\x11e\x01c\x12on";
    assert!(
        dict.as_bytes()
            .windows(group.len())
            .any(|bytes| bytes == group)
    );
}
