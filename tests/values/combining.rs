//! Repeated terms, in a sorter and in a merge.

use super::*;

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
    let sorter = sorter().combine_column("line", Combine::First).unwrap();
    let mut sorter = sorter.combine(Combine::Sum);
    for line in 5..8 {
        sorter.insert_with_values("a", &[1, line]).unwrap();
    }
    let dict = open(sorter.into_builder().unwrap());
    assert_eq!(collect(dict.columns().flat_map(|c| c.get(0))), [3, 5]);
}

#[test]
fn the_best_row_leaves_out_the_columns_that_have_their_own_rules() {
    let text = |options: Options, name| options.typed_column(name, ValueType::Text);
    let options = ["a", "b", "c"].into_iter().fold(plain().column("n"), text);
    let sorter = || Sorter::new(options.clone().column("size")).unwrap();
    let is_invalid = |error| matches!(error, Error::InvalidOptions { .. });
    assert!(is_invalid(
        sorter().combine_column("n", Combine::Best).unwrap_err()
    ));

    let sorter = sorter().combine_column("n", Combine::Sum).unwrap();
    let sorter = sorter.combine_column("b", Combine::First).unwrap();
    let mut sorter = sorter.combine(Combine::Best);
    let row = |n: u64, [a, b, c]: [&'static str; 3], size: u64| -> [Value; 5] {
        [n.into(), a.into(), b.into(), c.into(), size.into()]
    };
    for (n, texts, size) in [
        (9, ["a", "bb", "ccc"], 1),
        (1, ["dddd", "", "e"], 5),
        (2, ["f"; 3], 5),
    ] {
        sorter.insert_row("t", &row(n, texts, size)).unwrap();
    }
    let dict = open(sorter.into_builder().unwrap());
    let found = collect(dict.all_columns().flat_map(|column| column.get(0)));
    assert_eq!(found, row(12, ["dddd", "bb", "e"], 5));

    let merge = Merge::new([&dict]).combine_column("n", Combine::Best);
    assert!(is_invalid(merge.into_builder(plain()).unwrap_err()));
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
    for round in 0..32 {
        let (rule, intersects, subtracts) = (RULES[round / 4 % 4], round & 1 > 0, round & 2 > 0);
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
