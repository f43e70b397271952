//! The dictionaries of format 1.

use std::fs;

use dictc::{Dictionary, Layout, Options};

use crate::{CODINGS, common, mixed, path, terms, write_if_missing};

/// A column for each scheme of block.
fn columns(len: usize) -> [(&'static str, Vec<u64>); 4] {
    let column = |value: fn(u64) -> u64| (0..len as u64).map(value).collect();
    [
        ("even", column(|id| mixed(id) % 16)),
        ("rising", column(|id| id * 9 + mixed(id) % 9)),
        ("skewed", column(|id| 1000 / (1 + mixed(id) % 1000))),
        ("wide", column(|id| if id == 5 { u64::MAX } else { 7 })),
    ]
}

fn dictionaries() -> impl Iterator<Item = (String, Options)> {
    [Layout::Front, Layout::Louds]
        .into_iter()
        .flat_map(|layout| {
            CODINGS.map(|coding| {
                (
                    format!("v1-{layout}-{coding}.dictc"),
                    Options::new(layout).coding(coding),
                )
            })
        })
}

#[test]
#[ignore = "writes files"]
fn write_missing_dictionaries() {
    let terms = terms();
    let columns = columns(terms.len());
    let columns = columns
        .each_ref()
        .map(|(name, values)| (*name, &values[..]));
    for (name, options) in dictionaries() {
        write_if_missing(&name, || {
            common::bytes_with_columns(options, &terms, &columns)
        });
        assert!(path(&name).exists());
    }
}

#[test]
fn dictionaries_open_whole() {
    let terms = terms();
    for (name, _) in dictionaries() {
        let dict = Dictionary::open(path(&name)).unwrap();
        assert_eq!(
            name,
            format!("v1-{}-{}.dictc", dict.layout(), dict.coding())
        );
        dict.verify().unwrap();
        assert!(dict.iter().eq((0..).zip(terms.iter().cloned())), "{name}");
        for (id, term) in (0..).zip(&terms) {
            assert_eq!(
                (dict.id(term), dict.term(id).as_ref()),
                (Some(id), Some(term)),
                "{name}"
            );
        }
        for (column, values) in columns(terms.len()) {
            let column = dict.column(column).unwrap();
            assert!(
                (0..)
                    .map_while(|id| column.get(id))
                    .eq(values.iter().copied()),
                "{name}"
            );
            assert_eq!(
                column.best(..).next().map(|(_, value)| value),
                values.into_iter().max()
            );
        }
    }
}

#[test]
fn dictionaries_use_the_optional_parts_of_the_format() {
    let open = |name| Dictionary::from_bytes(fs::read(path(name)).unwrap()).unwrap();
    let louds = open("v1-louds-multi.dictc");
    for name in [
        "louds.shortcuts",
        "louds.long_labels",
        "louds.coded_labels",
        "values.even.maxima",
    ] {
        assert!(
            louds
                .sections()
                .any(|section| section.name() == name && section.size() > 0),
            "{name}"
        );
    }
    let tables = open("v1-front-multi.dictc").codes();
    let codes = || tables.iter().flat_map(|table| table.codes());
    for part in ["escape", "keep", "drop 255", "\" end"] {
        assert!(codes().any(|code| code.symbol().contains(part)), "{part}");
    }
}

#[test]
fn seeks_batches_and_searches_answer_as_a_sorted_list() {
    let (terms, mut random) = (terms(), fastrand::Rng::with_seed(1));
    let mut keys = Vec::new();
    for term in &terms {
        let shorter = term[..random.usize(..=term.len())].to_vec();
        keys.extend([term.clone(), shorter, [term, &[random.u8(..)][..]].concat()]);
    }
    let ceiling = |key: &Vec<u8>| {
        let id = terms.partition_point(|term| term < key);
        terms.get(id).map(|term| (id as u64, &term[..]))
    };
    let id = |key| terms.binary_search(key).ok().map(|id| id as u64);
    let queries = (terms.iter().step_by(61)).filter_map(|term| str::from_utf8(term).ok());
    let automata = queries
        .filter(|query| query.len() < 40)
        .map(|query| dictc::Fuzzy::new(query, 1).unwrap());
    let automata = Vec::from_iter(automata);
    assert!(automata.len() > 10);

    for (name, _) in dictionaries() {
        let dict = Dictionary::open(path(&name)).unwrap();
        // Neighbouring keys make short moves both ways, and the others long ones.
        let mut cursor = dict.cursor();
        for key in keys
            .iter()
            .chain(keys.iter().step_by(97))
            .chain(keys.iter().rev().step_by(89))
        {
            assert_eq!(cursor.seek(key), ceiling(key), "{name}");
        }
        assert!(
            dict.ids(&keys).into_iter().eq(keys.iter().map(id)),
            "{name}"
        );
        assert!(keys.iter().all(|key| dict.id(key) == id(key)), "{name}");
        for fuzzy in &automata {
            let near = (0..)
                .zip(terms.iter().cloned())
                .filter(|(_, term)| fuzzy.distance(term).is_some());
            assert!(dict.search(fuzzy).into_iter().eq(near), "{name}");
        }
    }
}
