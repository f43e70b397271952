//! Set operations and merging, against a `BTreeMap`.

use std::collections::BTreeMap;

use dictc::{Combine, Dictionary, Error, Merge, Options, SetStream};
use fastrand::Rng;

use crate::common::*;

/// Terms, each with the inputs that have it and its ID there.
type Sources = BTreeMap<Vec<u8>, Vec<(usize, u64)>>;

fn random_lists(rng: &mut Rng) -> (Vec<Vec<Vec<u8>>>, Sources) {
    let is_text = rng.bool();
    let lists = collect((0..rng.usize(..6)).map(|_| {
        let count = rng.choice([0, 1, 20, 300, 300, 1500]).unwrap();
        if is_text {
            random_terms(rng, TEXT, 3, count)
        } else {
            random_terms(rng, BYTES, 5, count)
        }
    }));
    let mut all = Sources::new();
    for (input, list) in lists.iter().enumerate() {
        for (id, term) in (0..).zip(list) {
            all.entry(term.clone()).or_default().push((input, id));
        }
    }
    (lists, all)
}

fn any_variant(rng: &mut Rng) -> Options {
    rng.choice(variants()).unwrap()
}

fn finish(merge: Merge) -> dictc::Result<Dictionary> {
    Dictionary::from_bytes(merge.run(Options::default())?.0.finish()?)
}

fn one_term(term: &str, columns: &[(&str, &[u64])]) -> Dictionary {
    build_with_columns(Options::default(), &[term], columns)
}

#[track_caller]
fn assert_yields(mut stream: SetStream, all: &Sources, keep: impl Fn(&[(usize, u64)]) -> bool) {
    for (term, sources) in all.iter().filter(|(_, sources)| keep(sources)) {
        let (found, from) = stream.next().unwrap();
        assert_eq!(
            (found, &collect(from.iter().map(|s| (s.input(), s.id())))),
            (&term[..], sources)
        );
    }
    assert_eq!(stream.next(), None);
    assert_eq!(stream.into_iter().next(), None);
}

#[test]
fn set_operations_match_a_map() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let (lists, all) = random_lists(&mut rng);
        let dicts = collect(lists.iter().map(|list| build(any_variant(&mut rng), list)));
        assert_yields(dictc::union(&dicts), &all, |_| true);
        assert_yields(dictc::intersection(&dicts), &all, |sources| {
            sources.len() == dicts.len()
        });
        if let [first, others @ ..] = &dicts[..] {
            assert_yields(dictc::difference(first, others), &all, |sources| {
                matches!(sources, [(0, _)])
            });
        }
    }
}

#[test]
fn a_merge_combines_drops_and_maps_ids() {
    let mut rng = Rng::with_seed(2);
    for round in 0..60 {
        let (lists, all) = random_lists(&mut rng);
        let values = collect(
            lists
                .iter()
                .map(|list| collect(list.iter().map(|_| rng.u64(..1000)))),
        );
        let dicts = collect(lists.iter().zip(&values).map(|(list, values)| {
            let columns = ["sum", "max", "first"].map(|name| (name, &values[..]));
            build_with_columns(any_variant(&mut rng), list, &columns)
        }));
        if dicts.is_empty() {
            continue;
        }
        let least_sum = if round % 2 == 0 { 0 } else { 600 };
        let options = any_variant(&mut rng);
        let (builder, id_maps) = Merge::new(&dicts)
            .combine_column("max", Combine::Max)
            .combine(Combine::Sum)
            .combine_column("first", Combine::First)
            .retain(|_, _, values| values[0] >= least_sum)
            .run(options.clone())
            .unwrap();

        let (mut terms, mut sums, mut maxima, mut firsts) = (vec![], vec![], vec![], vec![]);
        for (term, sources) in &all {
            let found = collect(
                sources
                    .iter()
                    .map(|&(input, id)| values[input][id as usize]),
            );
            if found.iter().sum::<u64>() >= least_sum {
                terms.push(term);
                sums.push(found.iter().sum());
                maxima.push(*found.iter().max().unwrap());
                firsts.push(found[0]);
            }
        }
        let columns = [
            ("sum", &sums[..]),
            ("max", &maxima[..]),
            ("first", &firsts[..]),
        ];
        assert!(builder.finish().unwrap() == bytes_with_columns(options, &terms, &columns));

        assert_eq!(id_maps.len(), lists.len());
        for (list, map) in lists.iter().zip(id_maps) {
            let expected = collect(
                list.iter()
                    .map(|term| terms.binary_search(&term).ok().map(|id| id as u64)),
            );
            assert_eq!(collect(map.iter()), expected);
            assert_eq!(collect((0..map.len()).map(|id| map.get(id))), expected);
            assert_eq!(map.get(map.len()), None);
        }
    }
}

#[test]
fn empty_dictionaries_add_nothing() {
    let full = one_term("a", &[("n", &[7])]);
    for empty in in_every_variant(&[""; 0]) {
        for inputs in [[&empty, &full], [&full, &empty]] {
            assert_eq!(
                finish(Merge::new(inputs).combine(Combine::Sum))
                    .unwrap()
                    .as_bytes(),
                full.as_bytes()
            );
        }
        assert!(finish(Merge::new([&empty, &empty])).unwrap().is_empty());
    }
    assert!(finish(Merge::new([])).unwrap().is_empty());
}

#[test]
fn the_output_may_replace_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.dictc");
    for options in variants() {
        std::fs::write(&path, build(options.clone(), &["ant", "cat"]).as_bytes()).unwrap();
        let (old, other) = (
            Dictionary::open(&path).unwrap(),
            build(options.clone(), &["bee"]),
        );
        Merge::new([&old, &other])
            .run(options)
            .unwrap()
            .0
            .save(&path)
            .unwrap();
        assert_eq!(
            collect(&Dictionary::open(&path).unwrap()),
            scan(&["ant", "bee", "cat"], |_| true)
        );
        assert_eq!(collect(&old), scan(&["ant", "cat"], |_| true));
    }
}

#[test]
fn columns_are_matched_by_name_and_can_be_rewritten() {
    let a = one_term("t", &[("x", &[1]), ("y", &[20])]);
    let b = one_term("t", &[("y", &[300]), ("x", &[4000])]);
    let merge = Merge::new([&a, &b])
        .combine(Combine::Sum)
        .retain(|_, sources, values| {
            values[1] += sources.len() as u64;
            true
        });
    let merged = finish(merge).unwrap();
    assert_eq!(
        collect(merged.columns().map(|c| (c.name(), c.get(0)))),
        [("x", Some(4001)), ("y", Some(322))]
    );
}

#[test]
fn a_sum_that_overflows_names_its_term_and_column() {
    let (a, b) = (
        one_term("big", &[("n", &[u64::MAX])]),
        one_term("big", &[("n", &[1])]),
    );
    match finish(Merge::new([&a, &b]).combine(Combine::Sum)) {
        Err(Error::SumOverflow { term, column, .. }) => {
            assert_eq!((&term[..], &column[..]), (&b"big"[..], "n"))
        }
        other => panic!("{other:?}"),
    }
    let greatest = finish(Merge::new([&a, &b]).combine(Combine::Max)).unwrap();
    assert_eq!(greatest.column("n").unwrap().get(0), Some(u64::MAX));
}

#[test]
fn columns_must_agree_and_have_a_rule() {
    let a = one_term("a", &[("x", &[1])]);
    for other in [
        one_term("b", &[]),
        one_term("b", &[("y", &[1])]),
        one_term("b", &[("x", &[1]), ("y", &[1])]),
    ] {
        let result = finish(Merge::new([&a, &a, &other]).combine(Combine::Sum));
        assert!(
            matches!(result, Err(Error::ColumnsDiffer { input: 2, .. })),
            "{result:?}"
        );
    }
    assert!(
        matches!(finish(Merge::new([&a, &a])), Err(Error::CombineNeeded { column, .. }) if column == "x")
    );
    let misspelt = Merge::new([&a])
        .combine(Combine::Sum)
        .combine_column("z", Combine::Max);
    assert!(matches!(finish(misspelt), Err(Error::NoSuchColumn { name, .. }) if name == "z"));
}

#[test]
fn any_number_of_dictionaries_can_be_subtracted() {
    let mut rng = Rng::with_seed(9);
    let mut terms = |count| random_terms(&mut rng, crate::common::TEXT, 4, count);
    let all = terms(3000);
    let unwanted = Vec::from_iter((0..200).map(|nth| terms(nth % 20)));
    let plain = || Options::default().coding(dictc::Coding::Plain);
    let whole = build(plain(), &all);
    let others = Vec::from_iter(unwanted.iter().map(|terms| build(plain(), terms)));

    let mut expected = all.clone();
    expected.retain(|term| !unwanted.iter().any(|terms| terms.contains(term)));
    assert!((100..all.len() - 100).contains(&expected.len()));
    let merge = others.iter().fold(Merge::new([&whole]), Merge::minus);
    let merged = merge.into_builder(plain()).unwrap().finish().unwrap();
    assert!(merged == build(plain(), &expected).as_bytes());
    let difference = dictc::difference(&whole, &others).into_iter();
    assert!(difference.map(|(term, _)| term).eq(expected));
}
