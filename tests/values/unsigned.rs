//! Columns of unsigned integers, their packing and completion, against plain vectors.

use std::cmp::Reverse;

use dictc::{Builder, Coding, Dictionary, Error, Options};
use fastrand::Rng;

use crate::common::*;

fn numbered_terms(count: usize) -> Vec<[u8; 4]> {
    (0..count as u32).map(u32::to_be_bytes).collect()
}

fn bytes_of(values: &[u64]) -> Vec<u8> {
    let options = Options::default().coding(Coding::Plain);
    bytes_with_columns(options, &numbered_terms(values.len()), &[("v", values)])
}

fn bits_per_value(values: &[u64]) -> f64 {
    let without = build(
        Options::default().coding(Coding::Plain),
        &numbered_terms(values.len()),
    );
    8.0 * (bytes_of(values).len() - without.as_bytes().len()) as f64 / values.len() as f64
}

fn running_total(gaps: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut total = 0u64;
    collect(gaps.map(|gap| {
        total = total.saturating_add(gap);
        total
    }))
}

/// Half are 1, a sixth are 2, and so on, as with the frequencies of words.
fn zipf(rng: &mut Rng) -> u64 {
    (1 << 40) / rng.u64(1..=1 << 40)
}

/// Columns of every kind that is coded in its own way, with values of about `bits` bits.
fn columns(rng: &mut Rng, len: usize, bits: u32) -> Vec<Vec<u64>> {
    let largest = u64::MAX.checked_shr(64 - bits).unwrap_or(0);
    let mut column = |value: &dyn Fn(&mut Rng) -> u64| collect((0..len).map(|_| value(rng)));
    let uniform = column(&|rng| rng.u64(..=largest));
    let mut sorted = uniform.clone();
    sorted.sort();
    vec![
        column(&|_| largest),
        column(&|rng| u64::MAX - rng.u64(..=largest)),
        column(&|rng| {
            if rng.u8(..100) == 0 {
                largest
            } else {
                rng.u64(..2)
            }
        }),
        column(&|rng| zipf(rng).saturating_mul(largest >> 8 | 1)),
        running_total(column(&|rng| if rng.u8(..100) == 0 { largest >> 3 } else { 0 }).into_iter()),
        collect(sorted.iter().copied().rev()),
        collect(sorted.iter().copied().cycle().skip(len / 2).take(len)),
        sorted,
        uniform,
    ]
}

#[track_caller]
fn assert_holds(rng: &mut Rng, values: &[u64]) {
    let dict = Dictionary::from_bytes(bytes_of(values)).unwrap();
    dict.verify().unwrap();
    let column = dict.column("v").unwrap();
    for id in (0..values.len() + 2).chain([usize::MAX]) {
        assert_eq!(column.get(id as u64), values.get(id).copied(), "ID {id}");
        let range = |&end| id.checked_sub(1).map_or(0, |before| values[before])..end;
        assert_eq!(column.range(id as u64), values.get(id).map(range));
    }
    assert_eq!(collect(column.values(..)), values);
    for _ in 0..3 {
        let ids = rng.u64(..=dict.len())..rng.u64(..dict.len() + 200);
        let mut expected = collect(
            (0..)
                .zip(values.iter().copied())
                .filter(|(id, _)| ids.contains(id)),
        );
        assert!(
            column
                .values(ids.clone())
                .eq(expected.iter().map(|(_, value)| *value))
        );
        expected.sort_by_key(|&(id, value)| (Reverse(value), id));
        expected.truncate(150);
        assert_eq!(collect(column.best(ids).take(150)), expected);
    }
}

#[test]
fn every_width_round_trips() {
    let mut rng = Rng::with_seed(1);
    for bits in 0..=64 {
        let len = rng.usize(129..400);
        for values in columns(&mut rng, len, bits) {
            assert_holds(&mut rng, &values);
        }
    }
}

#[test]
fn every_length_around_a_block_or_a_level_round_trips() {
    let mut rng = Rng::with_seed(2);
    for len in [0, 1, 2, 127, 128, 129, 2048, 2049, 33_000] {
        for bits in [3, 64] {
            for values in columns(&mut rng, len, bits) {
                assert_holds(&mut rng, &values);
            }
        }
    }
}

#[test]
fn a_rising_column_takes_three_bits_more_than_its_mean_gap() {
    const LEN: u64 = 20_000;
    let mut rng = Rng::with_seed(3);
    for gap in [1, 2, 3, 7, 100, 1 << 20, 1 << 48] {
        let even = running_total((0..LEN).map(|_| gap));
        let random = running_total((0..LEN).map(|_| rng.u64(..=2 * gap)));
        let bursts = running_total((0..LEN).map(|id| if id % 100 == 50 { 100 * gap } else { 0 }));
        for values in [even, random, bursts] {
            let bits = bits_per_value(&values);
            assert!(
                bits <= (gap as f64).log2() + 3.0,
                "{bits} bits for gaps of {gap}"
            );
        }
    }
}

#[test]
fn a_few_large_values_do_not_widen_the_rest() {
    let mut rng = Rng::with_seed(4);
    let bits = bits_per_value(&collect((0..20_000).map(|_| zipf(&mut rng))));
    assert!(bits < 3.5, "{bits} bits");
}

#[test]
fn completion_matches_a_scan_in_every_variant() {
    let mut rng = Rng::with_seed(5);
    let terms = random_terms(&mut rng, BYTES, 6, 3000);
    let ties = collect(terms.iter().map(|_| rng.u64(..4)));
    let rising = running_total(terms.iter().map(|_| rng.u64(..8) / 7));
    let columns = [("ties", &ties[..]), ("rising", &rising[..])];
    for options in variants() {
        let dict = build_with_columns(options, &terms, &columns);
        assert_eq!(
            collect(dict.columns().map(|column| column.name())),
            ["ties", "rising"]
        );
        for (name, values) in columns.repeat(20) {
            let (prefix, n) = (
                random_term(&mut rng, BYTES, 3),
                rng.choice([0, 1, 10, usize::MAX]).unwrap(),
            );
            let mut expected = scan(&terms, |term| term.starts_with(&prefix));
            expected.sort_by_key(|&(id, _)| (Reverse(values[id as usize]), id));
            expected.truncate(n);
            assert_eq!(dict.complete(&prefix, name, n).unwrap(), expected);
        }
    }
}

#[test]
fn a_refused_row_leaves_the_builder_usable() {
    let mut builder = Builder::with_options(Options::default().column("a").column("b")).unwrap();
    builder.insert_with_values("m", &[1, 2]).unwrap();
    assert!(matches!(
        builder.insert("n"),
        Err(Error::ValueCount {
            expected: 2,
            found: 0,
            ..
        })
    ));
    assert!(matches!(
        builder.insert_with_values("n", &[7; 3]),
        Err(Error::ValueCount { found: 3, .. })
    ));
    assert!(matches!(
        builder.insert_with_values("a", &[8, 9]),
        Err(Error::OutOfOrder { .. })
    ));
    builder.insert_with_values("n", &[3, 4]).unwrap();
    let dict = Dictionary::from_bytes(builder.finish().unwrap()).unwrap();
    assert_eq!(
        collect(dict.columns().map(|column| collect(column.values(..)))),
        [[1, 3], [2, 4]]
    );
}

#[test]
fn names_are_checked() {
    let too_many = collect((0..256).map(|n| n.to_string()));
    for names in [
        vec![String::new()],
        vec!["a".into(); 2],
        vec!["a".repeat(256)],
        too_many,
    ] {
        let options = names.into_iter().fold(Options::default(), Options::column);
        assert!(matches!(
            Builder::with_options(options),
            Err(Error::InvalidOptions { .. })
        ));
    }
    let dict = build_with_columns(Options::default(), &["a"], &[("weight", &[1])]);
    let message = dict.complete("", "wieght", 1).unwrap_err().to_string();
    assert!(
        message.contains("\"wieght\"") && message.contains("\"weight\""),
        "{message}"
    );
}

/// A column that passes `verify` after damage is just another column, and must behave as one.
#[test]
fn damage_is_found_or_harmless() {
    let mut rng = Rng::with_seed(6);
    let (mut found, mut harmless) = (0, 0);
    for values in [columns(&mut rng, 300, 9), columns(&mut rng, 300, 64)].concat() {
        let whole = bytes_of(&values);
        let dict = Dictionary::from_bytes(whole.clone()).unwrap();
        let sections = dict.sections().filter(|section| {
            section.name().starts_with("values.") && !section.name().ends_with(".index")
        });
        let size: u64 = sections.map(|section| section.size()).sum();
        // The column starts where the file parts from one that has none.
        let without = build(
            Options::default().coding(Coding::Plain),
            &numbered_terms(300),
        );
        let start = whole
            .iter()
            .zip(without.as_bytes())
            .take_while(|(a, b)| a == b)
            .count();
        for _ in 0..150 {
            let mut bytes = whole.clone();
            let (body, checksum) = bytes.split_last_chunk_mut::<8>().unwrap();
            body[start + rng.usize(..size as usize)] ^= rng.u8(1..);
            *checksum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
            let Ok(dict) = Dictionary::from_bytes(bytes) else {
                continue;
            };
            let column = dict.column("v").unwrap();
            let by_id = collect((0..dict.len()).flat_map(|id| column.get(id)));
            assert!((0..dict.len()).all(|id| column.range(id).is_some()));
            let (in_order, best) = (
                collect(column.values(..)),
                collect(column.best(..).take(20)),
            );
            // The pages' own checksums are checked last.
            if dict
                .verify()
                .is_err_and(|error| !error.to_string().contains("checksum"))
            {
                found += 1;
                continue;
            }
            harmless += 1;
            assert_eq!(by_id, in_order);
            let mut expected = collect((0..).zip(in_order));
            expected.sort_by_key(|&(id, value)| (Reverse(value), id));
            assert_eq!(best, expected[..20]);
        }
    }
    assert!(
        found > 500 && harmless > 100,
        "{found} found, {harmless} harmless"
    );
}

#[test]
fn blocks_are_as_the_format_documents_them() {
    let examples: [([u64; 8], &[u8]); 2] = [
        (
            [100, 103, 103, 110, 125, 126, 140, 163],
            b"\x82\xBC\xC9\x27\x0C\x41",
        ),
        ([1, 1, 2, 1, 40, 1, 3, 1], b"\xC0\x1B\x6C\x22"),
    ];
    for (values, block) in examples {
        assert!(
            bytes_of(&values)
                .windows(block.len())
                .any(|bytes| bytes == block),
            "{values:?}"
        );
    }
}
