//! Files of every released format, which must open whole in every later release.
//!
//! Neither the files nor the contents that this test expects of them may change.
//! `cargo test --test golden -- --ignored` writes the files that are missing, and replaces none.

mod common;
mod golden_v2;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use dictc::{Coding, Dictionary, Layout, Options};

const CODINGS: [Coding; 3] = [Coding::Plain, Coding::Huffman, Coding::Multi];

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "golden", name]
        .iter()
        .collect()
}

fn write_if_missing(name: &str, bytes: impl FnOnce() -> Vec<u8>) {
    if !path(name).exists() {
        File::create_new(path(name))
            .unwrap()
            .write_all(&bytes())
            .unwrap();
    }
}

/// Numbers that look random, and that no update of a dependency can change.
fn mixed(seed: u64) -> u64 {
    let product = (seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (product ^ product >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 8
}

fn word(seed: u64) -> String {
    (0..3 + mixed(seed) % 4)
        .map(|at| char::from(b'a' + (mixed(seed * 8 + at) % 20) as u8))
        .collect()
}

/// Inflected words for contexts, deep paths for ties and shortcuts, and every awkward length and byte.
fn terms() -> Vec<Vec<u8>> {
    let paradigms = [
        &["", "ed", "ing", "ings", "s"][..],
        &["a", "ach", "ami", "om", "ą", "ę"],
    ];
    let mut terms = BTreeSet::new();
    for seed in 0..200 {
        let endings = paradigms[seed as usize % 2].iter();
        terms.extend(endings.map(|ending| (word(seed) + ending).into_bytes()));
    }
    for seed in 0..1500 {
        let folders: String = (0..14)
            .map(|depth| ["/lib", "/doc"][usize::from(seed >> depth & 1 == 1 || depth < 3)])
            .collect();
        let nested = "/usr".repeat(20 - seed as usize % 20 / 19 * (seed as usize / 20 % 20));
        terms.insert(format!("{nested}{folders}/{}.html", word(seed)).into_bytes());
    }
    terms.extend((0..=255).map(|byte| vec![byte]));
    terms.extend((0..70).map(|number| format!("{}{number}", "long".repeat(75)).into_bytes()));
    terms.extend(
        ["x", "y", "z"].map(|letter| ("long".repeat(75) + &letter.repeat(600)).into_bytes()),
    );
    terms.extend([vec![], vec![0; 9], vec![b'z'; 700]]);
    terms
        .into_iter()
        .map(|term| [b"id:", &term[..]].concat())
        .collect()
}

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

#[cfg(feature = "archive")]
mod archives {
    use std::io::Read;

    use dictc::archive::{Archive, EntryKind, PackOptions};

    use super::*;

    const PASSWORD: &str = "golden";

    fn archives() -> impl Iterator<Item = (String, PackOptions)> {
        let open = CODINGS.map(|coding| {
            (
                format!("v1-{coding}.dpack"),
                PackOptions::new().coding(coding),
            )
        });
        open.into_iter().chain([(
            "v1-password.dpack".into(),
            PackOptions::new().password(PASSWORD),
        )])
    }

    /// A file, an empty folder, a link and a long name from a tree, and then a stream.
    fn entries() -> Vec<(PathBuf, EntryKind, Vec<u8>)> {
        let text = (0..2500)
            .map(|seed| word(mixed(seed) % 40) + [" ", " 中文\n"][usize::from(seed % 9 == 0)]);
        let entries = [
            ("tree".to_owned(), EntryKind::Folder, String::new()),
            ("tree/empty".to_owned(), EntryKind::Folder, String::new()),
            (
                "tree/link".to_owned(),
                EntryKind::Link("far/".repeat(30).into()),
                String::new(),
            ),
            ("tree/text".to_owned(), EntryKind::File, text.collect()),
            (
                format!("tree/{}", "名".repeat(40)),
                EntryKind::File,
                String::new(),
            ),
            (
                "stream".to_owned(),
                EntryKind::File,
                "from a pipe".to_owned(),
            ),
        ];
        entries
            .map(|(name, kind, text)| (name.into(), kind, text.into_bytes()))
            .into()
    }

    #[cfg(unix)]
    #[test]
    #[ignore = "writes files"]
    fn write_missing_archives() {
        let (folder, mut tree) = (tempfile::tempdir().unwrap(), entries());
        let (stream_name, _, stream) = tree.pop().unwrap();
        for (name, kind, contents) in tree {
            let path = folder.path().join(name);
            match kind {
                EntryKind::Folder => fs::create_dir(path),
                EntryKind::Link(target) => std::os::unix::fs::symlink(target, path),
                _ => fs::write(path, contents),
            }
            .unwrap();
        }
        for (name, options) in archives() {
            write_if_missing(&name, || {
                let mut bytes = Vec::new();
                let packer = options
                    .start(&mut bytes)
                    .unwrap()
                    .add_path(folder.path().join("tree"));
                packer
                    .unwrap()
                    .add_stream(&stream_name, &stream[..])
                    .unwrap()
                    .finish()
                    .unwrap();
                bytes
            });
            assert!(path(&name).exists());
        }
    }

    /// Long enough for several blocks, and for a stream to be cut into pieces.
    fn long_stream() -> Vec<u8> {
        "again and ".repeat(900_000).into_bytes()
    }

    #[test]
    #[ignore = "writes files"]
    fn write_missing_long_archive() {
        write_if_missing("v1-long.dpack", || {
            let mut bytes = Vec::new();
            let packer = PackOptions::new().start(&mut bytes).unwrap();
            packer
                .add_stream("long", &long_stream()[..])
                .unwrap()
                .finish()
                .unwrap();
            bytes
        });
        assert!(path("v1-long.dpack").exists());
    }

    #[test]
    fn a_long_archive_opens_whole() {
        let mut files = Vec::new();
        let collected = Archive::open(path("v1-long.dpack"))
            .unwrap()
            .for_each(|entry| {
                let mut contents = Vec::new();
                entry.read_to_end(&mut contents)?;
                files.push(contents);
                Ok(())
            });
        collected.unwrap();
        assert!(files == [long_stream()]);
    }

    #[test]
    fn archives_open_whole() {
        for (name, _) in archives() {
            let mut archive = Archive::open(path(&name)).unwrap();
            assert_eq!(archive.needs_password(), name.contains("password"));
            if archive.needs_password() {
                archive = archive.unlock(PASSWORD).unwrap();
            }
            let mut found = Vec::new();
            let collected = archive.for_each(|entry| {
                let mut contents = Vec::new();
                entry.read_to_end(&mut contents)?;
                found.push((entry.path().to_owned(), entry.kind().clone(), contents));
                Ok(())
            });
            collected.unwrap();
            assert!(found == entries(), "{name}");
        }
        for coding in CODINGS {
            let archive = Archive::open(path(&format!("v1-{coding}.dpack"))).unwrap();
            assert_eq!(
                archive.blocks().unwrap().next().unwrap().unwrap().coding(),
                coding
            );
        }
    }
}
