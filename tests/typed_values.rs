//! Signed, float and text columns, through each way of building, against a `BTreeMap`.

mod common;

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
            _ => return,
        };
    }
}

const RULES: [Combine; 3] = [Combine::Sum, Combine::Max, Combine::First];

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

#[test]
fn every_type_reads_back_and_numbers_rank() {
    let mut rng = Rng::with_seed(1);
    for (options, count) in variants().into_iter().zip([3000, 0, 1, 700].repeat(9)) {
        let table = random_table(&mut rng, count);
        let (dict, rows) = (dictionary_of(&table, options), collect(table.values()));
        assert_holds(&dict, &table);
        assert_eq!(collect(dict.columns().map(|c| c.name())), ["uint"]);

        let texts = dict.typed_column::<[u8]>("text").unwrap();
        assert!(texts.values(..).eq(rows.iter().map(|row| &row.text[..])));
        let ints = dict.typed_column::<i64>("int").unwrap();
        assert!(ints.values(1..).eq(rows.iter().skip(1).map(|row| row.int)));

        let mut by_int = collect((0..).zip(rows.iter().map(|row| row.int)));
        by_int.sort_by_key(|&(_, value)| -value);
        assert_eq!(collect(ints.best(..)), by_int);
        let mut by_float = scan(&collect(table.keys()), |_| true);
        by_float.sort_by(|a, b| table[&b.1].float.total_cmp(&table[&a.1].float));
        assert_eq!(dict.complete("", "float", usize::MAX).unwrap(), by_float);
    }
}

#[test]
fn extremes_keep_their_bits_and_their_order() {
    let ints = [i64::MAX, 1, 0, -1, i64::MIN];
    let dict = one_column(&ints.map(Value::Int));
    assert!(
        dict.typed_column::<i64>("v")
            .unwrap()
            .best(..)
            .eq((0..).zip(ints))
    );

    let positive = [f64::INFINITY, f64::MAX, 0.1, 5e-324, 0.0];
    let floats = collect(
        positive
            .into_iter()
            .chain(positive.map(|x| -x).into_iter().rev()),
    );
    let dict = one_column(&collect(floats.iter().map(|&x| x.into())));
    let best = dict.typed_column::<f64>("v").unwrap().best(..);
    assert!(
        best.map(|(_, x)| x.to_bits())
            .eq(floats.iter().map(|x| x.to_bits()))
    );

    let longest = vec![7; MAX_TEXT_LEN];
    let texts = [&b""[..], &longest, b"a", &longest, b""];
    let dict = one_column(&texts.map(Value::Text));
    dict.verify().unwrap();
    assert!(dict.typed_column::<[u8]>("v").unwrap().values(..).eq(texts));
}

#[test]
fn floats_display_in_their_shortest_exact_form() {
    for text in [
        "0", "-0", "2", "0.1", "-1234.5", "0.0001", "1e-7", "1e300", "5e-324", "-inf",
    ] {
        assert_eq!(Value::Float(text.parse().unwrap()).to_string(), text);
    }
}

#[test]
fn the_wrong_type_is_an_error_that_names_both() {
    let dict = dictionary_of(&Table::new(), plain());
    let mut builder = Builder::with_options(plain().typed_column("v", ValueType::Int)).unwrap();
    let errors = [
        dict.column("float").unwrap_err(),
        dict.typed_column::<[u8]>("uint").unwrap_err(),
        dict.owned_column::<f64>("int").unwrap_err(),
        dict.complete("", "text", 1).unwrap_err(),
        builder.insert_with_values("a", &[1]).unwrap_err(),
    ];
    let expected = [
        "column \"float\" holds float, not uint",
        "column \"uint\" holds uint, not text",
        "column \"int\" holds int, not float",
        "column \"text\" holds text, not numbers",
        "column \"v\" holds int, not uint",
    ];
    assert_eq!(errors.map(|error| error.to_string()), expected);
}

#[test]
fn nan_and_overlong_text_are_refused_and_lose_nothing() {
    let table = random_table(&mut Rng::with_seed(2), 3);
    let mut builder = Builder::with_options(typed(plain())).unwrap();
    let mut sorter = Sorter::new(typed(plain())).unwrap();
    for (term, row) in &table {
        let (mut nan, mut long) = (row.clone(), row.clone());
        (nan.float, long.text) = (f64::NAN, vec![0; MAX_TEXT_LEN + 1]);
        for (bad, name) in [(nan.values(), "float"), (long.values(), "text")] {
            for refused in [
                builder.insert_row(term, &bad),
                sorter.insert_row(term, &bad),
            ] {
                assert!(
                    matches!(refused, Err(Error::InvalidValue { column, .. }) if column == name)
                );
            }
        }
        builder.insert_row(term, &row.values()).unwrap();
        sorter.insert_row(term, &row.values()).unwrap();
    }
    assert_holds(&open(builder), &table);
    assert_holds(&open(sorter.into_builder().unwrap()), &table);
}

#[test]
fn a_column_outlives_the_dictionary_that_it_came_from() {
    let links: OwnedColumn<[u8]> = one_column(&["/a".into()]).owned_column("v").unwrap();
    let read = move || (links.dictionary().len(), links.get(0).map(Vec::from));
    assert_eq!(
        std::thread::spawn(read).join().unwrap(),
        (1, Some(b"/a".to_vec()))
    );
}

/// With no memory, a term's repeats lie in files of several generations.
#[test]
fn a_sorter_combines_repeats_in_the_order_of_their_arrival() {
    let mut rng = Rng::with_seed(3);
    let rows =
        collect((0..12_000).map(|_| (random_term(&mut rng, BYTES, 5), Row::random(&mut rng))));
    for rule in RULES {
        let expected = combined(rows.iter().map(|(term, row)| (term, row)), rule);
        for memory in [0, 1 << 18, 1 << 30] {
            let mut sorter = Sorter::new(typed(plain().memory(memory)))
                .unwrap()
                .combine(rule);
            for (term, row) in &rows {
                sorter.insert_row(term, &row.values()).unwrap();
            }
            assert_holds(
                &Dictionary::from_bytes(sorter.finish().unwrap()).unwrap(),
                &expected,
            );
        }
    }
}

#[test]
fn a_sorters_columns_have_rules_of_their_own() {
    let sorter = || Sorter::new(plain().column("count").column("line")).unwrap();
    assert!(sorter().combine_column("lime", Combine::First).is_err());
    let mut sorter = sorter().combine_column("line", Combine::First).unwrap();
    for line in 5..8 {
        sorter.insert_with_values("a", &[1, line]).unwrap();
    }
    let dict = open(sorter.into_builder().unwrap());
    assert_eq!(collect(dict.columns().flat_map(|c| c.get(0))), [3, 5]);
}

#[test]
fn only_a_sum_that_does_not_fit_is_an_error() {
    let sum = |values: &[Value]| {
        let mut sorter = Sorter::new(plain().typed_column("v", values[0].value_type()))?;
        values
            .iter()
            .try_for_each(|&value| sorter.insert_row("t", &[value]))?;
        let dict = Dictionary::from_bytes(sorter.finish()?)?;
        dictc::Result::Ok(dict.any_column("v")?.get(0).unwrap().to_string())
    };
    assert_eq!(sum(&[i64::MAX, 5, -i64::MAX].map(Value::Int)).unwrap(), "5");
    assert_eq!(sum(&[f64::INFINITY, 1.0].map(Value::Float)).unwrap(), "inf");
    for values in [
        [i64::MAX, 1].map(Value::Int),
        [i64::MIN, -1].map(Value::Int),
        [f64::MAX, f64::MAX].map(Value::Float),
        [f64::INFINITY, f64::NEG_INFINITY].map(Value::Float),
    ] {
        assert!(matches!(sum(&values), Err(Error::InvalidValue { term, .. }) if term == b"t"));
    }
}

#[test]
fn a_merge_unites_intersects_and_subtracts_every_type() {
    let mut rng = Rng::with_seed(4);
    for round in 0..24 {
        let (rule, intersects, subtracts) = (RULES[round % 3], round & 1 > 0, round & 2 > 0);
        let tables = collect((0..rng.usize(1..4)).map(|_| random_table(&mut rng, 500)));
        let dicts = collect(tables.iter().map(|table| dictionary_of(table, plain())));
        let unwanted = random_terms(&mut rng, BYTES, 6, if subtracts { 300 } else { 0 });
        let minus = build(plain(), &unwanted);
        let merge = || {
            let merge = Merge::new(&dicts).combine(rule).minus(&minus);
            let merge = merge.retain(|_, _, uints| {
                assert_eq!(uints.len(), 1);
                uints[0] += 1;
                uints[0] % 8 > 0
            });
            if intersects { merge.intersect() } else { merge }
        };

        let mut expected = combined(tables.iter().flatten(), rule);
        expected.retain(|term, row| {
            row.uint += 1;
            let is_wanted = !intersects || tables.iter().all(|table| table.contains_key(term));
            is_wanted && !unwanted.contains(term) && row.uint % 8 > 0
        });
        assert_holds(&open(merge().into_builder(plain()).unwrap()), &expected);
        let (builder, id_maps) = merge().run(plain()).unwrap();
        let merged = open(builder);
        assert_holds(&merged, &expected);
        for (table, map) in tables.iter().zip(id_maps) {
            assert!(map.iter().eq(table.keys().map(|term| merged.id(term))));
        }
    }
}

#[test]
fn a_merge_needs_equal_types_and_rules_only_where_numbers_meet() {
    let merge = |inputs: &[&Dictionary]| Merge::new(inputs.to_vec()).into_builder(plain());
    let (int, text) = (one_column(&[Value::Int(-1)]), one_column(&["x".into()]));
    assert_eq!(open(merge(&[&int]).unwrap()).as_bytes(), int.as_bytes());
    assert_eq!(
        open(merge(&[&text, &text]).unwrap()).as_bytes(),
        text.as_bytes()
    );
    assert!(matches!(
        merge(&[&int, &int]),
        Err(Error::CombineNeeded { .. })
    ));
    let message = merge(&[&int, &text]).unwrap_err().to_string();
    assert!(
        message.contains("v:int") && message.contains("v:text"),
        "{message}"
    );
}

#[test]
fn columns_that_spill_give_the_same_bytes_even_after_a_failure() {
    let mut rng = Rng::with_seed(5);
    let table: Table = (0..20_000u32)
        .map(|id| (id.to_be_bytes().into(), Row::random(&mut rng)))
        .collect();
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing");
    // The terms fit in this much, so it is the columns that spill.
    let options = plain().memory(1 << 19).temp_dir(&missing);
    let (mut builder, mut failures) = (Builder::with_options(typed(options)).unwrap(), 0);
    for (term, row) in &table {
        if let Err(error) = builder.insert_row(term, &row.values()) {
            assert!(matches!(error, Error::File { path, .. } if path == missing));
            failures += 1;
            std::fs::create_dir(&missing).unwrap();
            builder.insert_row(term, &row.values()).unwrap();
        }
    }
    let dict = open(builder);
    assert_eq!(failures, 1);
    assert_holds(&dict, &table);
    assert!(dict.as_bytes() == dictionary_of(&table, plain()).as_bytes());
}

#[test]
fn damage_to_text_is_found_and_names_its_place() {
    let texts = collect((0..300).map(|id| format!("<text {id}>")));
    let whole = one_column(&collect(texts.iter().map(Value::from)))
        .as_bytes()
        .to_vec();
    let place = |text: &[u8]| whole.windows(text.len()).position(|at| at == text).unwrap();
    // From the second page's block of ends to its first text.
    let ends = place(b"<text 127>") + 10..place(b"<text 128>");
    for at in ends.start..=ends.end {
        let mut bytes = whole.clone();
        bytes[at] ^= 0x41;
        let dict = OpenOptions::new()
            .checksum(false)
            .from_bytes(bytes)
            .unwrap();
        let found = collect(dict.typed_column::<[u8]>("v").unwrap().values(..));
        assert!(
            (0..128)
                .chain(256..300)
                .all(|id| found[id] == texts[id].as_bytes())
        );
        let message = dict.verify().unwrap_err().to_string();
        assert!(
            message.contains("values.v.text") && message.contains("IDs 128 to 255"),
            "{message}"
        );
    }
}

/// Their roots alone would be more than that, so some indexes get another level.
#[test]
fn many_columns_leave_the_tail_within_256_kib() {
    let terms = collect((0..12_000u16).map(u16::to_be_bytes));
    let add = |options: Options, n| options.typed_column(format!("column {n:20}"), ValueType::Text);
    let mut builder = Builder::with_options((0..255).fold(plain(), add)).unwrap();
    let text = |id: usize| Value::Text(&terms[id][..id % 2]);
    for (id, term) in terms.iter().enumerate() {
        builder.insert_row(term, &[text(id); 255]).unwrap();
    }
    let dict = open(builder);
    let pages = dict.sections().filter(|it| it.name().ends_with(".text"));
    let body =
        pages.map(|it| it.size() as usize).sum::<usize>() + build(plain(), &terms).as_bytes().len();
    assert!(dict.as_bytes().len() - body <= 256 << 10);
    let last = dict.all_columns().last().unwrap();
    assert!((0..terms.len()).all(|id| last.get(id as u64) == Some(text(id))));
}
