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
