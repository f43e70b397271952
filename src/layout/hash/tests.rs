//! The hash index against a sorted list.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use super::{BUCKETS, DIRECTORY, Geometry, HashIndex, SIZES_BITS, home};
use crate::builder::{Builder, Options};
use crate::dictionary::{Dictionary, OpenOptions};
use crate::format::{Coding, Contents, Layout};
use crate::layout::reader::with_reader;

const SECTIONS: [&str; 2] = [DIRECTORY, BUCKETS];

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

fn sorted(terms: impl IntoIterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    Vec::from_iter(BTreeSet::from_iter(terms))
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
    // Around the sizes at which an ID takes another byte.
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

/// Fingerprints seldom let a wrong ID through, so the readers are asked directly.
#[test]
fn readers_confirm_only_the_term_of_the_id() {
    let mut random = Rng::with_seed(2);
    let trunk = |len: usize| b"share/doc/html/"[..len].to_vec();
    let deep = random_terms(&mut random, 900)
        .into_iter()
        .map(|term| [trunk(15), term].concat());
    let deep = sorted(deep.chain((1..15).map(trunk)));
    let digests = sorted((0..900).map(|_| format!("{:024x}", random.u128(..1 << 96)).into_bytes()));
    let mut name = |number: u32| {
        format!(
            "/home/user{}/{:016x}/{}.log",
            number / 7,
            random.u64(..),
            number % 3
        )
        .into_bytes()
    };
    let mixed = sorted((0..900).map(&mut name));
    for terms in [random_terms(&mut random, 900), deep, digests, mixed] {
        for options in variants() {
            let dict = Dictionary::from_bytes(build(options, &terms)).unwrap();
            for (id, term) in terms.iter().enumerate() {
                let mut keys = keys_around(
                    &mut random,
                    &terms[id.saturating_sub(1)..terms.len().min(id + 2)],
                );
                keys.pop();
                keys.push(random.choice(&terms).unwrap().clone());
                for key in keys {
                    let is_term = with_reader!(dict.reader(), |reader| reader.is_term(
                        dict.as_bytes(),
                        id as u64,
                        &key
                    ));
                    assert_eq!(is_term, key == *term, "{dict:?}, ID {id}, {key:?}");
                }
            }
        }
    }
}

#[test]
fn keys_chosen_to_collide_are_all_found() {
    let geometry = Geometry::of(120);
    let collides = |key: &Vec<u8>| {
        let address = geometry.address(key);
        (address.word, address.bucket, address.fingerprint) == (0, 0, 0)
    };
    let keys = (0u32..).map(|number| number.to_be_bytes().to_vec());
    let keys: Vec<_> = keys.filter(collides).take(240).collect();
    let terms: Vec<_> = keys.iter().step_by(2).cloned().collect();
    for options in variants() {
        let file = build(options.memory(0), &terms);
        let entries = &file[section(&file, BUCKETS)];
        let last_id = entries.iter().rposition(|&byte| byte != 0);
        assert_eq!(last_id, Some(2 * 15 - 1), "one full bucket");
        let dict = Dictionary::from_bytes(file).unwrap();
        dict.verify().unwrap();
        assert_answers(&dict, &terms, &keys);
    }
}

#[test]
fn memory_changes_no_byte_and_few_absent_terms_get_through() {
    let number = |number: u32| format!("{number:07}").into_bytes();
    let terms = Vec::from_iter((0..70_000).map(number));
    let options = Options::default().coding(Coding::Plain).hash_index(true);
    let file = build(options.clone(), &terms);
    for memory in [0, 1 << 20] {
        assert!(build(options.clone().memory(memory), &terms) == file);
    }
    let size: usize = SECTIONS.iter().map(|name| section(&file, name).len()).sum();
    assert!(size as f64 <= 4.5 * terms.len() as f64);
    let words = file[section(&file, DIRECTORY)].as_chunks().0;
    let slots = words
        .iter()
        .map(|&word| u64::from_le_bytes(word) >> SIZES_BITS);
    let far = (0..)
        .zip(slots)
        .filter(|&(word, slot)| slot > home(word) + 32);
    assert!(far.count() < words.len() / 5, "most buckets are near home");

    let index = HashIndex::open(&Contents::read(&file, true).unwrap())
        .unwrap()
        .unwrap();
    let absent = Vec::from_iter((70_000..140_000).map(number));
    let through = index.guesses(&file, &absent).iter().flatten().count();
    assert!(through < absent.len() / 50, "{through}");
    let guesses = (0..).zip(index.guesses(&file, &terms));
    let wrong = guesses.filter(|&(id, guess)| guess != Some(id)).count();
    assert!(wrong < terms.len() / 100, "{wrong}");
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

/// With the checksum made to fit, damage can hide a term, but never gives one another's ID.
#[test]
fn damage_gives_no_false_hit_and_verify_finds_it() {
    let mut random = Rng::with_seed(3);
    let terms = random_terms(&mut random, 100);
    let keys = keys_around(&mut random, &terms);
    let expected = ranks(&terms, &keys);
    for layout in [Layout::Front, Layout::Louds] {
        let whole = build(Options::new(layout).hash_index(true), &terms);
        for at in SECTIONS.iter().flat_map(|name| section(&whole, name)) {
            let mut file = whole.clone();
            file[at] ^= random.u8(1..);
            let (body, checksum) = file.split_last_chunk_mut().unwrap();
            *checksum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
            let dict = OpenOptions::new().from_bytes(file).unwrap();
            let error = dict.verify().unwrap_err().to_string();
            assert!(error.contains("\"hash."), "byte {at}: {error}");
            for ((key, batched), &right) in keys.iter().zip(dict.ids(&keys)).zip(&expected) {
                for answer in [dict.id(key), batched] {
                    assert!(answer.is_none() || answer == right, "byte {at}");
                }
            }
        }
    }
}
