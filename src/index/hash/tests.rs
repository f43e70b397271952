//! The hash index against a sorted list.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use super::HashIndex;
use super::buckets::{BUCKETS, DIRECTORY};
use super::filter::SECTION;
use crate::builder::{Builder, Options};
use crate::dictionary::Dictionary;
use crate::format::{Coding, Contents, Layout};

/// Release 0.1.1 wrote this. Its first bucket is full.
const WITH_BUCKETS: &[u8] = include_bytes!("../../../tests/golden/v2-front-hash.dictc");

fn variants() -> impl Iterator<Item = Options> {
    let in_each_layout =
        |coding| [Layout::Front, Layout::Louds].map(|layout| Options::new(layout).coding(coding));
    let all = [Coding::Plain, Coding::Huffman, Coding::Multi].map(in_each_layout);
    all.into_iter()
        .flatten()
        .map(|options| options.hash_index(true))
}

fn build(options: Options, terms: &[Vec<u8>]) -> Vec<u8> {
    let mut builder = Builder::with_options(options).unwrap();
    terms.iter().for_each(|term| builder.insert(term).unwrap());
    builder.finish().unwrap()
}

/// Distinct terms, of which many start with others, and some are long.
fn random_terms(random: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let pieces: [&[u8]; 6] = [
        b"a",
        b"b",
        b"\0",
        b"\xFF",
        b"ing",
        b"/a/long/folder/of/files/",
    ];
    let mut terms = BTreeSet::new();
    while terms.len() < count {
        let picks = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]);
        terms.insert(picks.flatten().copied().collect());
    }
    Vec::from_iter(terms)
}

/// Each term, and keys that differ from it a little.
fn keys_around(random: &mut Rng, terms: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let around = |term: &Vec<u8>| {
        let mut changed = term.clone();
        if let Some(byte) = random.choice(&mut changed) {
            *byte ^= 1;
        }
        let shorter = term[..term.len().saturating_sub(1)].to_vec();
        [
            term.clone(),
            changed,
            shorter,
            [term, &b"\0"[..]].concat(),
            term[term.len().min(1)..].to_vec(),
        ]
    };
    terms
        .iter()
        .flat_map(around)
        .chain([vec![], vec![b'a'; 70_000]])
        .collect()
}

fn ranks(terms: &[Vec<u8>], keys: &[Vec<u8>]) -> Vec<Option<u64>> {
    let rank = |key| terms.binary_search(key).ok().map(|rank| rank as u64);
    keys.iter().map(rank).collect()
}

fn assert_answers(dict: &Dictionary, terms: &[Vec<u8>], keys: &[Vec<u8>]) {
    let expected = ranks(terms, keys);
    assert!(
        keys.iter()
            .map(|key| dict.id(key))
            .eq(expected.iter().copied()),
        "{dict:?}"
    );
    assert!(dict.ids(keys) == expected, "{dict:?}");
    assert_eq!(dict.ids(&keys[..2]), expected[..2]);
}

fn section(file: &[u8], name: &str) -> Range<usize> {
    Contents::read(file, true)
        .unwrap()
        .section(name)
        .unwrap()
        .range()
}

#[test]
fn answers_are_those_of_a_sorted_list() {
    let mut random = Rng::with_seed(1);
    for count in [0, 1, 2, 25, 256, 257, 2000] {
        let terms = random_terms(&mut random, count);
        let keys = keys_around(&mut random, &terms);
        for options in variants() {
            let dict = Dictionary::from_bytes(build(options, &terms)).unwrap();
            assert!(dict.has_hash_index());
            dict.verify().unwrap();
            assert_answers(&dict, &terms, &keys);
        }
    }
}

/// How many of 50,000 absent terms the index of `file` lets through.
fn false_positives(file: &[u8]) -> usize {
    let contents = Contents::read(file, true).unwrap();
    let index = HashIndex::open(&contents).unwrap().unwrap();
    (0..50_000)
        .filter(|number| index.may_contain(file, format!("absent {number}").as_bytes()))
        .count()
}

#[test]
fn memory_changes_no_byte_and_few_absent_terms_get_through() {
    let terms = Vec::from_iter((0..70_000).map(|number| format!("{number:07}").into_bytes()));
    let options = Options::default().coding(Coding::Plain).hash_index(true);
    let file = build(options.clone(), &terms);
    for memory in [0, 1 << 20] {
        assert!(build(options.clone().memory(memory), &terms) == file);
    }
    assert_eq!(section(&file, SECTION).len(), terms.len() * 3 / 2);
    assert!(false_positives(&file) < 750);
}

#[test]
fn old_buckets_still_turn_absent_terms_away() {
    // One in 65 meets its fingerprint, and one in 156 the full bucket.
    assert!(false_positives(WITH_BUCKETS) < 1500);
}

#[test]
fn a_missing_temporary_folder_is_named() {
    let terms = Vec::from_iter((0..200u8).map(|byte| vec![byte]));
    let options = Options::default()
        .hash_index(true)
        .memory(2000)
        .temp_dir("no-such-folder");
    let mut builder = Builder::with_options(options).unwrap();
    terms.iter().for_each(|term| builder.insert(term).unwrap());
    let error = builder.finish().unwrap_err().to_string();
    assert!(error.contains("no-such-folder"), "{error}");
}

/// `file` with the `flipped` bits of one byte changed, and its checksum made to fit.
fn damaged(file: &[u8], at: usize, flipped: u8) -> Dictionary {
    let mut file = file.to_vec();
    file[at] ^= flipped;
    let (body, checksum) = file.split_last_chunk_mut().unwrap();
    *checksum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
    Dictionary::from_bytes(file).unwrap()
}

/// Damage can hide a term, but never gives one another's ID.
fn assert_no_false_hit(dict: &Dictionary, terms: &[Vec<u8>], keys: &[Vec<u8>]) {
    for ((key, batched), right) in keys.iter().zip(dict.ids(keys)).zip(ranks(terms, keys)) {
        for answer in [dict.id(key), batched] {
            assert!(answer.is_none() || answer == right, "{key:?}");
        }
    }
}

#[test]
fn verify_finds_every_bit_that_the_filter_has_lost() {
    let mut random = Rng::with_seed(3);
    let terms = random_terms(&mut random, 100);
    let keys = keys_around(&mut random, &terms);
    for layout in [Layout::Front, Layout::Louds] {
        let file = build(Options::new(layout).hash_index(true), &terms);
        for at in section(&file, SECTION).filter(|&at| file[at] != 0) {
            let dict = damaged(&file, at, 1 << file[at].trailing_zeros());
            let error = dict.verify().unwrap_err().to_string();
            assert!(error.contains(SECTION), "byte {at}: {error}");
            assert_no_false_hit(&dict, &terms, &keys);
        }
    }
}

#[test]
fn verify_finds_damage_to_old_buckets() {
    let mut random = Rng::with_seed(4);
    let sound = Dictionary::from_bytes(WITH_BUCKETS).unwrap();
    let terms = Vec::from_iter(sound.iter().map(|(_, term)| term));
    let keys = keys_around(&mut random, &terms[..50]);
    // The full bucket's 15 slots of 3 bytes may hold anything.
    let buckets = section(WITH_BUCKETS, BUCKETS).skip(45).step_by(7);
    for at in section(WITH_BUCKETS, DIRECTORY).chain(buckets) {
        let dict = damaged(WITH_BUCKETS, at, random.u8(1..));
        let error = dict.verify().unwrap_err().to_string();
        assert!(error.contains("\"hash."), "byte {at}: {error}");
        assert_no_false_hit(&dict, &terms, &keys);
    }
}
