//! Storing, reading and ranking each type.

use super::*;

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
