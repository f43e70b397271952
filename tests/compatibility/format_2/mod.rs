//! The dictionaries of format 2.

mod anatomy;
mod contents;
mod unknown_sections;

use std::fs;
use std::ops::Range;

use dictc::remote::{ReadRange, RemoteDictionary, RemoteOptions};
use dictc::{Dictionary, Error, Value};
use futures_executor::block_on;

use crate::{path, write_if_missing};
use contents::Golden;

/// Each term, and keys just before and after it, with their IDs.
fn queries(terms: &[Vec<u8>]) -> (Vec<Vec<u8>>, Vec<Option<u64>>) {
    let mut keys = vec![Vec::new()];
    for term in terms {
        let shorter = term[..term.len().saturating_sub(1)].to_vec();
        keys.extend([shorter, term.clone(), [term, &b"0"[..]].concat()]);
    }
    let id = |key| terms.binary_search(key).ok().map(|id| id as u64);
    let ids = keys.iter().map(id).collect();
    (keys, ids)
}

/// Tells −0 from 0, which `==` does not.
fn exactly<'a>(values: impl Iterator<Item = Option<Value<'a>>>) -> Vec<String> {
    values.map(|value| format!("{value:?}")).collect()
}

#[test]
#[ignore = "writes files"]
fn write_missing_dictionaries() {
    for golden in contents::all() {
        write_if_missing(&golden.name, || golden.build());
        assert!(path(&golden.name).exists());
    }
}

#[test]
fn mapped_files_have_their_terms() {
    for Golden { name, terms, .. } in contents::all() {
        let dict = Dictionary::open(path(&name)).unwrap();
        assert!(name.starts_with(&format!("v{}-{}-", dict.format_version(), dict.layout())));
        let named = ["plain", "huffman"]
            .into_iter()
            .find(|it| name.contains(it));
        assert_eq!(dict.coding().to_string(), named.unwrap_or("multi"));
        assert_eq!(dict.has_hash_index(), name.contains("hash"), "{name}");
        assert_eq!(dict.has_typo_index(), name.contains("typo"), "{name}");
        assert_eq!(dict.has_infix_index(), name.contains("infix"), "{name}");
        dict.verify().unwrap();

        assert!(dict.iter().eq((0..).zip(terms.iter().cloned())), "{name}");
        let by_id = (0..).map_while(|id| dict.term(id));
        assert!(by_id.eq(terms.iter().cloned()), "{name}");
        let (keys, ids) = queries(&terms);
        assert!(dict.ids(&keys) == ids, "{name}");
        assert!(keys.iter().map(|key| dict.id(key)).eq(ids), "{name}");
    }
}

#[test]
fn an_infix_index_leads_to_its_terms() {
    let dict = Dictionary::open(path("v2-front-infix.dictc")).unwrap();
    let parts = dict.sections().find(|it| it.name() == "infix.parts");
    assert!(parts.unwrap().size() > 2 * 16);
    for (id, term) in dict.iter().step_by(23) {
        let pattern = dictc::Pattern::containing(&term[..term.len().min(30)]);
        assert!(
            dict.matching(&pattern)
                .into_iter()
                .any(|found| found.0 == id)
        );
    }
}

#[test]
fn mapped_files_have_their_values() {
    for golden in contents::all() {
        let dict = Dictionary::open(path(&golden.name)).unwrap();
        assert_eq!(dict.all_columns().len(), golden.columns.len());
        for (column, (name, value)) in dict.all_columns().zip(&golden.columns) {
            assert_eq!(column.name(), name);
            let ids = 0..golden.terms.len() as u64;
            let found = exactly(ids.clone().map(|id| column.get(id)));
            assert!(found == exactly(ids.clone().map(value).map(Some)), "{name}");

            let rank = |&id: &u64| match value(id) {
                Value::Uint(number) => number as f64,
                Value::Int(number) => number as f64,
                Value::Float(number) => number,
                _ => unreachable!("text does not rank"),
            };
            if column.value_type().is_number() {
                let mut ranked = Vec::from_iter(ids);
                ranked.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
                let best = dict.complete("", name, ranked.len()).unwrap();
                assert!(best.iter().map(|(id, _)| id).eq(&ranked), "{name}");
            }
        }
    }
}

/// Only the walk through the index finds a term whose first letter is wrong.
#[test]
fn typo_indexes_find_every_term() {
    for name in ["v2-front-typo.dictc", "v2-louds-typo.dictc"] {
        let dict = Dictionary::open(path(name)).unwrap();
        for (id, term) in dict.iter() {
            let typo = [b"#", &term[1..]].concat();
            let best = dict.suggester().distance(1).suggest(typo, usize::MAX);
            assert!(best.unwrap().iter().any(|it| it.id == id), "{name}");
        }
    }
}

struct Object(Vec<u8>);

impl ReadRange for Object {
    async fn read(&self, bytes: Range<u64>) -> dictc::Result<Vec<u8>> {
        Ok(self.0[bytes.start as usize..bytes.end as usize].to_vec())
    }
}

async fn assert_holds(dict: RemoteDictionary, golden: &Golden) -> dictc::Result<()> {
    let Golden { name, terms, .. } = golden;
    let (keys, expected) = queries(terms);
    assert!(dict.ids(&keys).await? == expected, "{name}");

    let ids = Vec::from_iter(0..terms.len() as u64);
    let found = dict.terms(&ids).await?;
    assert!(found.iter().eq(terms.iter().map(|it| Some(&it[..]))));
    let mut stream = dict.stream(..);
    for (id, term) in (0..).zip(terms) {
        assert_eq!(stream.next().await?, Some((id, &term[..])), "{name}");
    }
    assert_eq!(stream.next().await?, None);

    for (name, value) in &golden.columns {
        let found = dict.column(name)?.values(&ids).await?;
        let expected = ids.iter().map(|&id| Some(value(id)));
        assert!(exactly(found.iter()) == exactly(expected), "{name}");
    }
    Ok(())
}

#[test]
fn remote_files_have_their_terms_and_values() {
    for golden in contents::all() {
        let file = fs::read(path(&golden.name)).unwrap();
        let options = RemoteOptions::new().range(0..file.len() as u64);
        let opened = block_on(options.open(Object(file)));
        if golden.name.contains("louds") {
            assert!(matches!(opened, Err(Error::NeedsWholeFile { .. })));
        } else {
            block_on(assert_holds(opened.unwrap(), &golden)).unwrap();
        }
    }
}
