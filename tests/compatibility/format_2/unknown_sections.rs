//! Files as a later release might write them, with sections that this one does not know.

use std::fs;

use dictc::remote::RemoteOptions;
use dictc::{Dictionary, Layout};
use futures_executor::block_on;
use xxhash_rust::xxh3::xxh3_64;

use super::contents::Golden;
use super::{Object, assert_holds, queries};
use crate::{path, word, write_if_missing};

/// The layout, the coding, the number of terms, and each section's name, offset and length.
type Directory<'a> = (u32, u32, u64, Vec<(&'a str, usize, usize)>);

const PRELUDE_LEN: usize = 12;
const TRAILER_LEN: usize = 32;
const FIRST: (&str, &[u8]) = ("later.first", &[0xA5; 77]);
const RESIDENT: (&str, &[u8]) = ("later.resident", b"\x89END is no end here");

fn goldens() -> [Golden; 2] {
    let mut terms = Vec::from_iter((0..300).map(|seed| word(seed).into_bytes()));
    terms.sort();
    terms.dedup();
    [Layout::Front, Layout::Louds].map(|layout| Golden {
        columns: vec![("count".into(), |id| (id * id % 101).into())],
        ..Golden::new(layout, "unknown-sections", terms.clone())
    })
}

/// Adds a section before all others and one to the tail, by docs/format.md alone.
fn with_unknown_sections(file: &[u8]) -> Vec<u8> {
    let (body, trailer) = file.split_at(file.len() - TRAILER_LEN);
    let field = |at: usize| u32::from_le_bytes(*trailer[at..].first_chunk().unwrap()) as usize;
    let (sections, directory) = body.split_at(body.len() - field(0));
    let (prelude, sections) = sections.split_at(PRELUDE_LEN);
    let mut file = [prelude, FIRST.1, sections, RESIDENT.1].concat();

    let mut directory: Directory = postcard::from_bytes(directory).unwrap();
    let places = &mut directory.3;
    places.iter_mut().for_each(|it| it.1 += FIRST.1.len());
    places.insert(0, (FIRST.0, PRELUDE_LEN, FIRST.1.len()));
    places.push((RESIDENT.0, file.len() - RESIDENT.1.len(), RESIDENT.1.len()));
    let directory = postcard::to_allocvec(&directory).unwrap();
    file.extend(&directory);

    let tail = &file[body.len() - field(4) + FIRST.1.len()..];
    let fields = [directory.len() as u64, tail.len() as u64, xxh3_64(tail)];
    let file_len = (file.len() + TRAILER_LEN) as u64;
    file.extend(fields.iter().flat_map(|&it| (it as u32).to_le_bytes()));
    file.extend(b"\x89END");
    file.extend(file_len.to_le_bytes());
    file.extend(xxh3_64(&file).to_le_bytes());
    file
}

#[test]
#[ignore = "writes files"]
fn write_missing_dictionaries() {
    for golden in goldens() {
        write_if_missing(&golden.name, || with_unknown_sections(&golden.build()));
        assert!(path(&golden.name).exists());
    }
}

#[test]
fn a_mapped_reader_ignores_them() {
    for Golden { name, terms, .. } in goldens() {
        let dict = Dictionary::open(path(&name)).unwrap();
        let names = Vec::from_iter(dict.sections().map(|section| section.name()));
        assert_eq!([names[0], names[names.len() - 1]], [FIRST.0, RESIDENT.0]);
        dict.verify().unwrap();

        assert!(dict.iter().eq((0..).zip(terms.iter().cloned())), "{name}");
        let (keys, ids) = queries(&terms);
        assert!(keys.iter().map(|key| dict.id(key)).eq(ids), "{name}");
        let counts = (0..dict.len()).map(|id| id * id % 101);
        assert!(dict.column("count").unwrap().values(..).eq(counts));
    }
}

#[test]
fn a_remote_reader_ignores_them() {
    let [front, _] = goldens();
    let file = fs::read(path(&front.name)).unwrap();
    let options = RemoteOptions::new().range(0..file.len() as u64);
    let dict = block_on(options.open(Object(file))).unwrap();
    block_on(assert_holds(dict, &front)).unwrap();
}
