//! Term to ID and ID to term, against a sorted `Vec`, in every layout and coding.

use dictc::{Builder, Coding, Dictionary, Error, Layout, MAX_TERM_LEN, Options};
use fastrand::Rng;
use proptest::collection::{btree_set, vec};
use proptest::test_runner::{Config, RngSeed};

use crate::common::{BYTES, TEXT, build, random_terms, variants_with_hash};

/// Keys that are one small change away from `term`.
fn near_misses(term: &[u8]) -> Vec<Vec<u8>> {
    let mut keys = vec![[term, b"\0"].concat(), [term, b"\xFF"].concat()];
    for at in [0, term.len() / 2, term.len().saturating_sub(1)] {
        keys.push(term[..at].to_vec());
        for change in [1, u8::MAX].into_iter().filter(|_| !term.is_empty()) {
            let mut key = term.to_vec();
            key[at] = key[at].wrapping_add(change);
            keys.push(key);
        }
    }
    keys
}

/// Checks every `step`th term, and the keys around it.
fn assert_agrees(dict: &Dictionary, terms: &[Vec<u8>], step: usize) {
    dict.verify()
        .unwrap_or_else(|error| panic!("{dict:?}: {error}"));
    assert_eq!(dict.len(), terms.len() as u64);
    assert!(dict.iter().eq((0..).zip(terms.iter().cloned())), "{dict:?}");

    let mut ids: Vec<u64> = (0..dict.len()).step_by(step).collect();
    let mut keys = vec![Vec::new(), vec![0xFF; 3]];
    for term in terms.iter().step_by(step) {
        keys.extend(near_misses(term).into_iter().chain([term.clone()]));
    }
    ids.extend([dict.len(), u64::MAX, 0]);
    Rng::with_seed(1).shuffle(&mut ids);

    let mut buffer = b"left over".to_vec();
    for (&id, in_batch) in ids.iter().zip(dict.terms(&ids).iter()) {
        let expected = terms.get(id as usize).map(Vec::as_slice);
        assert_eq!(dict.term_into(id, &mut buffer), expected.is_some());
        assert!(
            buffer == expected.unwrap_or_default() && in_batch == expected,
            "{dict:?}: ID {id}"
        );
    }
    for (key, in_batch) in keys.iter().zip(dict.ids(&keys)) {
        let expected = terms.binary_search(key).ok().map(|id| id as u64);
        assert_eq!(
            (dict.id(key), in_batch),
            (expected, expected),
            "{dict:?}: {key:?}"
        );
    }
}

fn check(terms: impl IntoIterator<Item = impl Into<Vec<u8>>>) {
    let mut terms: Vec<Vec<u8>> = terms.into_iter().map(Into::into).collect();
    terms.sort();
    terms.dedup();
    let extremes = [Coding::Plain, Coding::Huffman, Coding::Multi]
        .into_iter()
        .flat_map(|coding| {
            [1, u32::MAX].map(|size| Options::default().coding(coding).block_size(size))
        });
    for options in variants_with_hash().into_iter().chain(extremes) {
        assert_agrees(&build(options, &terms), &terms, 1 + terms.len() / 300);
    }
}

#[test]
fn no_terms_one_term_and_the_empty_term() {
    check([""; 0]);
    check([""]);
    check(["only"]);
    check(["", "a"]);
}

#[test]
fn any_bytes() {
    check([
        &b"\0"[..],
        b"\0\0",
        b"a",
        b"a\0",
        b"a\0\0b",
        b"\xC3",
        b"\xC3\x28",
        b"\xFF",
        b"\xFF\xFF",
    ]);
    check((0..80).map(|len| vec![0; len]));
    check((0..80).map(|len| vec![0xFF; len]));
}

#[test]
fn each_term_a_prefix_of_the_next_with_one_label() {
    check((0..300).map(|len| "a".repeat(len)));
}

#[test]
fn lengths_around_255_and_at_the_limit() {
    let lengths = [
        7,
        8,
        254,
        255,
        256,
        261,
        262,
        263,
        510,
        511,
        MAX_TERM_LEN - 1,
    ];
    check(lengths.into_iter().flat_map(|len| {
        let run = "m".repeat(len);
        [
            format!("{run}a"),
            format!("{run}z"),
            format!("{}{}", len % 7, run),
            run,
        ]
    }));
    check(["a", "b"].map(|last| "x".repeat(MAX_TERM_LEN - 1) + last));
}

#[test]
fn a_node_with_256_children() {
    check((0..=255).flat_map(|byte| [vec![byte], vec![b'x', byte]]));
}

#[test]
fn frequencies_that_reach_the_code_length_limit() {
    let (mut count, mut next, mut text) = (1, 1, Vec::new());
    for byte in 0..22 {
        text.extend(std::iter::repeat_n(byte, count));
        (count, next) = (next, count + next);
    }
    Rng::with_seed(2).shuffle(&mut text);
    check(text.chunks(1000));
}

#[test]
fn long_keys_with_long_common_prefixes() {
    let folders = [
        "doc/",
        "html/",
        "core/",
        "a-folder-with-a-name-longer-than-most-others-have/",
    ];
    let terms = random_terms(&mut Rng::with_seed(3), &folders, 7, 1500);
    check(
        terms
            .iter()
            .map(|term| [b"/usr/share/", &term[..]].concat()),
    );
}

#[test]
fn a_list_too_large_to_count_whole_has_codes_for_what_the_sample_missed() {
    let mut rng = Rng::with_seed(4);
    let mut terms: Vec<Vec<u8>> = (0..90_000)
        .map(|number| {
            let rare = (number % 1009 == 0).then(|| vec![rng.u8(..); rng.usize(..600)]);
            let text = (0..25).flat_map(|_| *rng.choice([b"ab c", b"xyzw"]).unwrap());
            format!("{number:05}")
                .bytes()
                .chain(text)
                .chain(rare.into_iter().flatten())
                .collect()
        })
        .collect();
    terms.sort();
    assert_agrees(&build(Options::default(), &terms), &terms, 97);
}

#[test]
fn real_words() {
    let words = include_str!("../../data/words.txt").lines().map(Vec::from);
    let terms = Vec::from_iter(std::collections::BTreeSet::from_iter(words));
    for options in variants_with_hash() {
        assert_agrees(&build(options, &terms), &terms, 101);
    }
}

#[test]
fn random_bytes_and_text() {
    let mut rng = Rng::with_seed(5);
    check(random_terms(&mut rng, BYTES, 12, 1500));
    check(random_terms(&mut rng, TEXT, 6, 1500));
}

proptest::proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_set_over_a_tiny_alphabet(terms in btree_set(vec(0..3u8, 0..20), 0..90)) {
        check(terms);
    }
}

#[test]
fn a_refused_term_leaves_the_builder_usable() {
    for layout in [Layout::Front, Layout::Louds] {
        let mut builder = Builder::new(layout);
        builder.insert("bee").unwrap();
        for refused in ["ant", "bee", "be", ""] {
            let Err(Error::OutOfOrder { previous, term, .. }) = builder.insert(refused) else {
                panic!("{refused:?} was accepted");
            };
            assert_eq!(
                (&previous[..], &term[..]),
                (&b"bee"[..], refused.as_bytes())
            );
        }
        let too_long = builder.insert(vec![b'z'; MAX_TERM_LEN + 1]);
        assert!(matches!(
            too_long,
            Err(Error::TermTooLong { len: 65_536, .. })
        ));
        builder.insert("cow").unwrap();
        let dict = Dictionary::from_bytes(builder.finish().unwrap()).unwrap();
        assert_agrees(&dict, &[b"bee".to_vec(), b"cow".to_vec()], 1);
    }
}

#[test]
fn impossible_block_sizes_are_refused() {
    for options in [
        Options::default().block_size(0),
        Options::new(Layout::Louds).block_size(4),
    ] {
        assert!(matches!(
            Builder::with_options(options),
            Err(Error::InvalidOptions { .. })
        ));
    }
}
