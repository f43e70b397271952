//! A lexicon's folder, with a log, removed terms, and merged segments of every kind of numbering.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use dictc::{Lexicon, Options};

use crate::{path, word};

const FOLDER: &str = "lexicon-1";

/// The seeds of some terms, how many terms a call has, and the memory that decides when the log is full.
const CALLS: [(std::ops::Range<u64>, usize, usize); 4] = [
    (0..3000, 700, 1 << 20),
    (3000..3400, 1, 1 << 17),
    (3400..3500, 100, 1 << 14),
    (3500..3520, 5, 1 << 20),
];

/// Calls `change` with the terms of each call, and those to remove after it.
fn history(mut change: impl FnMut(&[String], &[String], usize)) {
    for (seeds, len, memory) in CALLS {
        for seeds in Vec::from_iter(seeds).chunks(len) {
            let removed = seeds
                .iter()
                .filter(|&seed| seed % 37 == 0)
                .map(|seed| word(seed * 9 / 10));
            let added = Vec::from_iter(seeds.iter().copied().map(word));
            change(&added, &Vec::from_iter(removed), memory);
        }
    }
}

fn check(folder: &Path) {
    let (mut expected, mut next_id) = (BTreeMap::new(), 0);
    history(|added, removed, _| {
        for term in std::collections::BTreeSet::from_iter(added) {
            expected.entry(term.clone()).or_insert_with(|| {
                next_id += 1;
                next_id - 1
            });
        }
        removed.iter().for_each(|term| _ = expected.remove(term));
    });
    let lexicon = Lexicon::open(folder).unwrap();
    lexicon.verify().unwrap();
    assert_eq!(
        (lexicon.len(), lexicon.next_id()),
        (expected.len() as u64, next_id)
    );
    assert!(lexicon.has_infix_index() && lexicon.has_typo_index());
    for (term, id) in expected {
        assert_eq!(
            (lexicon.id(&term), lexicon.term(id)),
            (Some(id), Some(term.into_bytes()))
        );
    }
}

#[test]
fn the_lexicon_opens_whole_and_can_be_compacted() {
    check(&path(FOLDER));
    let (copy, mut orders) = (tempfile::tempdir().unwrap(), Vec::new());
    for file in path(FOLDER).read_dir().unwrap().map(Result::unwrap) {
        let bytes = fs::read(file.path()).unwrap();
        if file.path().extension().unwrap() == "ids" {
            orders.push(bytes[bytes.len() - 1 - usize::from(bytes[bytes.len() - 1])]);
        }
        fs::write(copy.path().join(file.file_name()), bytes).unwrap();
    }
    assert!(
        orders.contains(&1) && orders.contains(&2),
        "it has both runs and tables"
    );
    Lexicon::open_writer(&copy).unwrap().compact().unwrap();
    check(copy.path());
}

#[test]
#[ignore = "writes the folder if it is missing"]
fn write_missing_lexicon() {
    if path(FOLDER).exists() {
        return;
    }
    let mut lexicon = Lexicon::open_writer(path(FOLDER)).unwrap();
    history(|added, removed, memory| {
        let options = Options::default().infix_index(true).typo_index(true);
        lexicon.set_options(options.memory(memory)).unwrap();
        lexicon.add(added).unwrap();
        removed
            .iter()
            .for_each(|term| _ = lexicon.remove(term).unwrap());
        lexicon.commit().unwrap();
    });
}
