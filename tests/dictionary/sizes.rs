//! That no kind of key makes a file far larger than it need be.

use dictc::{Coding, Options};
use fastrand::Rng;

use crate::common::build;
use crate::kinds::{BASE_64, HEX, digits, of_kind, sentence, sorted};

/// Builds and checks a dictionary, and returns its size.
fn size_of(coding: Coding, terms: &[Vec<u8>]) -> f64 {
    let dict = build(Options::default().coding(coding), terms);
    dict.verify().unwrap();
    assert!(dict.iter().eq((0..).zip(terms.iter().cloned())));
    for (id, term) in (0..).zip(terms).step_by(17) {
        assert_eq!(dict.id(term), Some(id));
    }
    dict.as_bytes().len() as f64
}

fn raw_size(terms: &[Vec<u8>]) -> f64 {
    terms.iter().map(Vec::len).sum::<usize>() as f64
}

fn many(count: usize, rng: &mut Rng, make: impl Fn(&mut Rng) -> Vec<u8>) -> Vec<Vec<u8>> {
    sorted((0..count).map(|_| make(rng)))
}

fn pick(rng: &mut Rng, pool: &[Vec<u8>]) -> Vec<u8> {
    pool[rng.usize(..pool.len())].clone()
}

#[test]
fn multi_is_about_the_smallest_coding_and_none_is_much_larger_than_the_terms() {
    // The later kinds have long terms that extend each other, or short ones that nearly pay as numbers.
    for seed in (0..50).chain([274, 352, 409, 535, 552, 679, 2309, 2469]) {
        let terms = of_kind(seed, 300_000);
        let sizes = [Coding::Multi, Coding::Huffman, Coding::Plain].map(|it| size_of(it, &terms));
        let [multi, huffman, plain] = sizes;
        assert!(
            multi <= 1.02 * huffman.min(plain) + 1024.0,
            "{seed}: {sizes:?}"
        );
        let most = 1.15 * raw_size(&terms) + 2.0 * terms.len() as f64 + 2048.0;
        assert!(
            sizes.iter().all(|&size| size <= most),
            "{seed}: {sizes:?}, {most}"
        );
    }
}

#[test]
fn digits_of_varying_length_take_little_more_than_their_bits() {
    for (alphabet, bits) in [(HEX, 4.0), (BASE_64, 6.0), (&BASE_64[..32], 5.0)] {
        let terms = many(5000, &mut Rng::with_seed(1), |rng| {
            let len = rng.usize(16..=80);
            digits(rng, alphabet, len)
        });
        let least = raw_size(&terms) * bits / 8.0;
        for (coding, allowed) in [(Coding::Multi, 1.05), (Coding::Huffman, 1.12)] {
            let ratio = size_of(coding, &terms) / least;
            assert!(ratio < allowed, "{bits} bits in {coding}: {ratio}");
        }
    }
}

#[test]
fn a_short_list_of_random_words_of_64_bits_is_near_its_entropy() {
    let terms = many(10_000, &mut Rng::with_seed(2), |rng| {
        rng.u64(..).to_be_bytes().into()
    });
    let entropy = 64.0 - 10_000f64.log2() + std::f64::consts::LOG2_E;
    let bits = 8.0 * size_of(Coding::Multi, &terms) / 10_000.0;
    assert!(bits < 1.05 * entropy, "{bits}");
}

#[test]
fn long_terms_and_long_shared_starts_are_not_stored_over_and_over() {
    let rng = &mut Rng::with_seed(3);
    let documents = many(8, rng, |rng| sentence(rng, 5000));
    assert!(size_of(Coding::Multi, &documents) < 0.55 * raw_size(&documents));
    assert!(size_of(Coding::Plain, &documents) < 1.1 * raw_size(&documents));

    let start = sentence(rng, 300);
    let under_one = many(3000, rng, |rng| {
        [start.clone(), digits(rng, BASE_64, 12)].concat()
    });
    assert!(size_of(Coding::Multi, &under_one) < 3000.0 * 16.0);

    let paths = many(100, rng, |rng| digits(rng, HEX, 480));
    let levels = |path: &Vec<u8>| Vec::from_iter((1..=60).map(|level| path[..8 * level].to_vec()));
    let deep = sorted(paths.iter().flat_map(levels));
    assert!(size_of(Coding::Multi, &deep) < 0.8 * raw_size(&paths));
}

#[test]
fn strings_that_recur_all_over_the_list_are_stored_once() {
    let rng = &mut Rng::with_seed(4);
    let ids = many(1500, rng, |rng| digits(rng, HEX, 32));
    let messages = many(200, rng, |rng| sentence(rng, 15));
    let pairs = many(20_000, rng, |rng| {
        [pick(rng, &ids), pick(rng, &ids)].join(&b'|')
    });
    let lines = many(20_000, rng, |rng| {
        [
            digits(rng, HEX, 5),
            pick(rng, &messages),
            digits(rng, HEX, 16),
        ]
        .join(&b' ')
    });
    // Besides the pool, a term takes its random bits, a bit for each 16 bytes and its share of a block.
    for (terms, pool, bytes_each) in [(pairs, ids, 6.0), (lines, messages, 16.0)] {
        let each = (size_of(Coding::Multi, &terms) - 1.5 * raw_size(&pool)) / terms.len() as f64;
        assert!(each < bytes_each, "{each}");
    }
}
