//! The size and speed of value columns, and completion.

use std::cmp::Reverse;
use std::hint::black_box;

use anyhow::{Result, ensure};
use dictc::{Builder, Dictionary, Options};
use fastrand::Rng;

use crate::harness::{Figures, Race, Terms};

const SIZE: &str = "size";
const TOP_TEN: &str = "top 10";
const PREFIX_SCAN: &str = "scan of that prefix";

const WEIGHTS: &str = "weights";
const OFFSETS: &str = "offsets";
const FREQUENCIES: &str = "frequencies";

/// Records a row for each of three made-up columns: uniform 32-bit weights, frequencies that
/// follow Zipf's law, and offsets that rise by up to 2,000.
pub fn measure(terms: &Terms, rounds: u32, table: &str, figures: &mut Figures) -> Result<()> {
    let names = [WEIGHTS, FREQUENCIES, OFFSETS];
    let (mut rng, mut offset) = (Rng::with_seed(1), 0);
    let mut builder =
        Builder::with_options(names.into_iter().fold(Options::default(), Options::column))?;
    let mut rows = Vec::new();
    for term in &terms.bytes {
        offset += rng.u64(..=2000);
        let row = [rng.u32(..).into(), (1 << 24) / rng.u64(1..=1 << 24), offset];
        builder.insert_with_values(term, &row)?;
        rows.push(row);
    }
    let dict = &Dictionary::from_bytes(builder.finish()?)?;
    let ids: &Vec<u64> = &(0..200_000).map(|_| rng.u64(..dict.len())).collect();
    let prefix = &[commonest_first_byte(dict)];

    let mut race = Race::new();
    for (place, column) in dict.columns().enumerate() {
        let name = column.name();
        let value = |id: u64| rows[id as usize][place];
        ensure!(
            (0..dict.len()).all(|id| column.get(id) == Some(value(id))),
            "wrong {name}"
        );
        let mut best: Vec<u64> = dict.prefix(prefix).ids().collect();
        best.sort_by_key(|&id| Reverse(value(id)));
        let expected = best
            .iter()
            .take(10)
            .map(|&id| (id, terms.bytes[id as usize].to_vec()));
        ensure!(
            expected.eq(dict.complete(prefix, name, 10)?),
            "wrong completion by {name}"
        );

        let own = format!("values.{name}.");
        let bytes: u64 = dict
            .sections()
            .filter(|it| it.name().starts_with(&own))
            .map(|it| it.size())
            .sum();
        figures.record(
            table,
            name,
            SIZE,
            8.0 * bytes as f64 / dict.len() as f64,
            "bits/term",
        );
        race.enter((name, "get", "ns"), ids.len(), move || {
            ids.iter().for_each(|&id| _ = black_box(column.get(id)));
        });
        race.enter((name, TOP_TEN, "ns"), 1, move || {
            drop(black_box(dict.complete(prefix, name, 10)))
        });
    }
    // The scan reads no weights, so a real search by scanning would be slower still.
    race.enter((WEIGHTS, PREFIX_SCAN, "ns"), 1, || {
        let mut stream = dict.prefix(prefix);
        while black_box(stream.next()).is_some() {}
    });
    for ((name, measure, unit), time) in race.run(rounds) {
        figures.record(table, name, measure, time, unit);
    }
    let gap_bits = (offset as f64 / dict.len() as f64).log2();
    figures.record(table, OFFSETS, "log2 of the mean gap", gap_bits, "bits");
    Ok(())
}

fn commonest_first_byte(dict: &Dictionary) -> u8 {
    (0..=u8::MAX)
        .max_by_key(|&byte| dict.prefix([byte]).len())
        .unwrap_or(0)
}
