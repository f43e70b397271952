//! The files in `tests/golden/`, of every released format, which must open whole in every later
//! release.
//!
//! Neither the files nor the contents that this test expects of them may change.
//! `cargo test --test compatibility -- --ignored` writes the files that are missing, and replaces none.

#[cfg(feature = "archive")]
mod archives;
#[path = "../common/mod.rs"]
mod common;
mod format_1;
mod format_2;
mod lexicon;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use dictc::Coding;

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
