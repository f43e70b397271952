//! Dictionaries in every layout and coding, and the terms to fill them with.

#![allow(dead_code, reason = "each test file uses a part")]

use dictc::{Builder, Coding, Dictionary, Layout, Options};
use fastrand::Rng;

/// A term with its ID.
pub type Entry = (u64, Vec<u8>);

/// Every layout and coding, and blocks small enough that a short list has many.
pub fn variants() -> Vec<Options> {
    let mut variants = Vec::new();
    for coding in [Coding::Plain, Coding::Huffman, Coding::Multi] {
        let front = Options::new(Layout::Front).coding(coding);
        variants.extend([
            front.clone(),
            front.block_size(3),
            Options::new(Layout::Louds).coding(coding),
        ]);
    }
    variants
}

/// The [`variants`], and each layout with a hash index.
pub fn variants_with_hash() -> Vec<Options> {
    let hashed = [Layout::Front, Layout::Louds].map(|it| Options::new(it).hash_index(true));
    variants().into_iter().chain(hashed).collect()
}

pub fn build(options: Options, terms: &[impl AsRef<[u8]>]) -> Dictionary {
    let mut builder = Builder::with_options(options).unwrap();
    terms.iter().for_each(|term| builder.insert(term).unwrap());
    Dictionary::from_bytes(builder.finish().unwrap()).unwrap()
}

/// The bytes of a dictionary with named columns.
pub fn bytes_with_columns(
    options: Options,
    terms: &[impl AsRef<[u8]>],
    columns: &[(&str, &[u64])],
) -> Vec<u8> {
    let options = columns
        .iter()
        .fold(options, |options, (name, _)| options.column(*name));
    let mut builder = Builder::with_options(options).unwrap();
    for (id, term) in terms.iter().enumerate() {
        let row: Vec<u64> = columns.iter().map(|(_, values)| values[id]).collect();
        builder.insert_with_values(term, &row).unwrap();
    }
    builder.finish().unwrap()
}

pub fn build_with_columns(
    options: Options,
    terms: &[impl AsRef<[u8]>],
    columns: &[(&str, &[u64])],
) -> Dictionary {
    Dictionary::from_bytes(bytes_with_columns(options, terms, columns)).unwrap()
}

pub fn in_every_variant(terms: &[impl AsRef<[u8]>]) -> Vec<Dictionary> {
    variants()
        .into_iter()
        .map(|options| build(options, terms))
        .collect()
}

/// Shared prefixes are the rule over these, and both ends of the byte range are among them.
pub const BYTES: &[&[u8]] = &[b"\0", b"a", b"b", b"\xFE", b"\xFF"];
/// Characters of every length in UTF-8, in pairs that differ in the last byte only.
pub const TEXT: &[&str] = &["a", "b", "и", "о", "中", "丮", "\u{FF5E}", "😀", "😁"];

pub fn random_term(rng: &mut Rng, alphabet: &[impl AsRef<[u8]>], max_len: usize) -> Vec<u8> {
    let len = rng.usize(..=max_len);
    (0..len)
        .flat_map(|_| alphabet[rng.usize(..alphabet.len())].as_ref())
        .copied()
        .collect()
}

/// Up to `count` terms, sorted and distinct.
pub fn random_terms(
    rng: &mut Rng,
    alphabet: &[impl AsRef<[u8]>],
    max_len: usize,
    count: usize,
) -> Vec<Vec<u8>> {
    let mut terms: Vec<_> = (0..count)
        .map(|_| random_term(rng, alphabet, max_len))
        .collect();
    terms.sort();
    terms.dedup();
    terms
}

/// The naive search: every term that passes `keep`.
pub fn scan(terms: &[impl AsRef<[u8]>], keep: impl Fn(&[u8]) -> bool) -> Vec<Entry> {
    let entries = (0..).zip(terms.iter().map(|term| term.as_ref().to_vec()));
    entries.filter(|(_, term)| keep(term)).collect()
}

pub fn collect<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().collect()
}
