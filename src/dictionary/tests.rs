//! Whole lookups down the portable path, which no other test takes on a CPU that has a better one.

use std::collections::BTreeSet;

use super::Dictionary;
use crate::bits::{IS_PORTABLE, tuned_cpu};
use crate::builder::{Builder, Options};
use crate::format::{Coding, Layout};

fn assert_finds(dict: &Dictionary, terms: &[Vec<u8>]) {
    let mut cursor = dict.cursor();
    for (id, term) in (0..).zip(terms) {
        assert_eq!(
            (dict.id(term), dict.term(id).as_ref()),
            (Some(id), Some(term)),
            "{dict:?}"
        );
        let other = [term, &b"0"[..]].concat();
        let found = terms.binary_search(&other);
        assert_eq!(dict.id(&other), found.ok().map(|id| id as u64), "{dict:?}");
        let after = terms.get(found.unwrap_or_else(|id| id));
        assert_eq!(
            cursor.seek(&other).map(|(_, term)| term),
            after.map(Vec::as_slice),
            "{dict:?}"
        );
    }
}

#[test]
fn the_portable_path_answers_in_every_layout_coding_and_version() {
    IS_PORTABLE.set(true);
    assert!(tuned_cpu().is_none());

    let mut rng = fastrand::Rng::with_seed(1);
    let words = include_str!("../../data/words.txt")
        .lines()
        .step_by(90)
        .map(String::from);
    let mut terms =
        BTreeSet::from_iter(words.flat_map(|word| [format!("a/long/way/down/{word}"), word]));
    terms.extend((0..600).map(|_| format!("id-{:032x}", rng.u128(..))));
    terms.extend(
        (0..600).map(|number| format!("{number}/{}/{:032x}", "x".repeat(number % 7), rng.u128(..))),
    );
    let terms = Vec::from_iter(terms.into_iter().map(String::into_bytes));
    for layout in [Layout::Front, Layout::Louds] {
        for coding in [Coding::Plain, Coding::Huffman, Coding::Multi] {
            let mut builder = Builder::with_options(Options::new(layout).coding(coding)).unwrap();
            terms.iter().for_each(|term| builder.insert(term).unwrap());
            assert_finds(
                &Dictionary::from_bytes(builder.finish().unwrap()).unwrap(),
                &terms,
            );

            let golden = format!(
                "{}/tests/golden/v1-{layout}-{coding}.dictc",
                env!("CARGO_MANIFEST_DIR")
            );
            let golden = Dictionary::open(golden).unwrap();
            assert_finds(
                &golden,
                &Vec::from_iter(golden.iter().map(|(_, term)| term)),
            );
        }
    }
}
