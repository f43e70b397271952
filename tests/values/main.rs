//! Columns of every type, through each way of building, against a `BTreeMap`.

mod combining;
#[path = "../common/mod.rs"]
mod common;
mod types;
mod unsigned;

use std::collections::BTreeMap;

use common::*;
use dictc::{
    Builder, Coding, Combine, Dictionary, Error, MAX_TEXT_LEN, Merge, OpenOptions, Options,
    OwnedColumn, Sorter, Value, ValueType,
};
use fastrand::Rng;

#[derive(Clone)]
struct Row {
    text: Vec<u8>,
    int: i64,
    uint: u64,
    float: f64,
}

type Table = BTreeMap<Vec<u8>, Row>;

impl Row {
    fn random(rng: &mut Rng) -> Self {
        let len = rng.choice([0, 0, 3, 3, 3, 40, 40, 300]).unwrap();
        Self {
            text: collect((0..len).map(|_| rng.u8(..))),
            int: rng.i64(-1000..1000),
            uint: rng.u64(..1000),
            float: (rng.f64() - 0.5) * 10f64.powi(rng.i32(-8..8)),
        }
    }

    fn values(&self) -> [Value<'_>; 4] {
        [
            (&self.text).into(),
            self.int.into(),
            self.uint.into(),
            self.float.into(),
        ]
    }

    fn add(&mut self, next: &Row, rule: Combine) {
        (self.int, self.uint, self.float) = match rule {
            Combine::Sum => (
                self.int + next.int,
                self.uint + next.uint,
                self.float + next.float,
            ),
            Combine::Max => (
                self.int.max(next.int),
                self.uint.max(next.uint),
                self.float.max(next.float),
            ),
            Combine::Best if next.int > self.int => return self.clone_from(next),
            _ => return,
        };
    }
}

const RULES: [Combine; 4] = [Combine::Sum, Combine::Max, Combine::First, Combine::Best];

fn typed(options: Options) -> Options {
    options
        .typed_column("text", ValueType::Text)
        .typed_column("int", ValueType::Int)
        .column("uint")
        .typed_column("float", ValueType::Float)
}

fn plain() -> Options {
    Options::default().coding(Coding::Plain)
}

fn random_table(rng: &mut Rng, count: usize) -> Table {
    let terms = random_terms(rng, BYTES, 6, count).into_iter();
    terms.map(|term| (term, Row::random(rng))).collect()
}

fn combined<'a>(rows: impl IntoIterator<Item = (&'a Vec<u8>, &'a Row)>, rule: Combine) -> Table {
    let mut table = Table::new();
    for (term, row) in rows {
        let entry = table.entry(term.clone());
        entry
            .and_modify(|total| total.add(row, rule))
            .or_insert(row.clone());
    }
    table
}

fn open(builder: Builder) -> Dictionary {
    Dictionary::from_bytes(builder.finish().unwrap()).unwrap()
}

fn dictionary_of(table: &Table, options: Options) -> Dictionary {
    let mut builder = Builder::with_options(typed(options)).unwrap();
    for (term, row) in table {
        builder.insert_row(term, &row.values()).unwrap();
    }
    open(builder)
}

/// A dictionary whose column "v" holds `values`.
fn one_column(values: &[Value]) -> Dictionary {
    let options = plain().typed_column("v", values[0].value_type());
    let mut builder = Builder::with_options(options).unwrap();
    for (id, &value) in (0u32..).zip(values) {
        builder.insert_row(id.to_be_bytes(), &[value]).unwrap();
    }
    open(builder)
}

#[track_caller]
fn assert_holds(dict: &Dictionary, table: &Table) {
    dict.verify().unwrap();
    assert!(dict.iter().map(|(_, term)| term).eq(table.keys().cloned()));
    for (id, row) in (0..).zip(table.values()) {
        let found = collect(dict.all_columns().flat_map(|column| column.get(id)));
        assert_eq!(found, row.values(), "ID {id}");
    }
    assert!(dict.all_columns().all(|c| c.get(dict.len()).is_none()));
}
