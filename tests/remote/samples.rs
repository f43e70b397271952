//! Dictionaries with every kind of group and column.

use std::collections::BTreeSet;

use dictc::{Builder, Options, Value, ValueType};
use fastrand::Rng;

/// Words, digests, counters and digits among text: about four times `count` terms, sorted.
pub fn terms(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let (mut rng, mut terms) = (Rng::with_seed(seed), BTreeSet::new());
    for number in 0..count {
        let parts: [&[u8]; 6] = [b"\0", b"e", b"ing", b"over", b"t", b"\xFF"];
        let word = (0..rng.usize(1..9)).flat_map(|_| rng.choice(parts).unwrap());
        terms.insert(word.copied().collect());
        let ending = ["", ".tar.gz", "/index"][number % 3];
        terms.insert(format!("a{:016x}", rng.u64(..)).into_bytes());
        terms.insert(format!("b{}", 900 + number).into_bytes());
        terms.insert(format!("d{:032x}{ending}", rng.u128(..)).into_bytes());
    }
    terms.into_iter().collect()
}

/// The values of the term with this ID, in the columns `n`, `int`, `float` and `text`.
pub fn row(id: u64, term: &[u8]) -> [Value<'_>; 4] {
    let noise = id.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let (number, int) = (noise >> (id % 64), noise as i64 >> 40);
    let text = &term[term.len().saturating_sub(id as usize)..];
    [
        number.into(),
        int.into(),
        (id as f64 / -3.0).into(),
        text.into(),
    ]
}

/// A file with the columns of [`row`]. In a `deep` one, more columns with long names leave the tail
/// no room for roots, so that every index of more than two pages gets another level.
pub fn file(options: Options, terms: &[Vec<u8>], deep: bool) -> Vec<u8> {
    let fillers = if deep { 165 } else { 0 };
    let options = (options.column("n"))
        .typed_column("int", ValueType::Int)
        .typed_column("float", ValueType::Float)
        .typed_column("text", ValueType::Text);
    let options = (0..fillers).fold(options, |options, it| options.column(format!("{it:255}")));
    let mut builder = Builder::with_options(options).unwrap();
    for (id, term) in (0..).zip(terms) {
        let mut row = row(id, term).to_vec();
        row.resize(4 + fillers, Value::Uint(0));
        builder.insert_row(term, &row).unwrap();
    }
    builder.finish().unwrap()
}
