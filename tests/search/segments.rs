//! Several dictionaries as one, against their merge.

use std::collections::BTreeMap;

use dictc::{
    Builder, Combine, Dictionary, Error, Merge, Options, Pattern, Regex, Segments, Source, Value,
};
use fastrand::Rng;

use crate::common::*;

fn with_values<'a>(
    options: Options,
    rows: impl IntoIterator<Item = (&'a [u8], Value<'a>)>,
) -> Dictionary {
    let mut rows = rows.into_iter().peekable();
    let Some((_, first)) = rows.peek() else {
        return build(options, &[""; 0]);
    };
    let mut builder = Builder::with_options(options.typed_column("n", first.value_type())).unwrap();
    rows.for_each(|(term, value)| builder.insert_row(term, &[value]).unwrap());
    Dictionary::from_bytes(builder.finish().unwrap()).unwrap()
}

fn pairs(sources: &[Source]) -> Vec<(usize, u64)> {
    sources.iter().map(|it| (it.input(), it.id())).collect()
}

/// The inputs that have `term`, each with its ID there.
fn places_of(segments: &Segments, term: &[u8]) -> Vec<(usize, u64)> {
    let ids = segments.ids_of(term).into_iter().enumerate();
    ids.filter_map(|(input, id)| Some((input, id?))).collect()
}

#[test]
fn searches_give_each_term_once_with_its_sources() {
    let mut rng = Rng::with_seed(1);
    for count in [0, 1, 2, 9] {
        let lists = collect((0..count).map(|input| random_terms(&mut rng, BYTES, 4, input * 60)));
        let segments = Segments::new(
            lists
                .iter()
                .zip(variants())
                .map(|(terms, it)| build(it, terms)),
        );
        let mut all = BTreeMap::<_, Vec<_>>::new();
        for (input, terms) in lists.iter().enumerate() {
            (0..)
                .zip(terms)
                .for_each(|(id, term)| all.entry(term.clone()).or_default().push((input, id)));
        }
        let scan = |keep: &dyn Fn(&[u8]) -> bool| {
            collect(all.clone().into_iter().filter(|it| keep(&it.0)))
        };
        let plain = |(term, sources): (Vec<u8>, Vec<Source>)| (term, pairs(&sources));
        for _ in 0..40 {
            let [a, b] = [2, 3].map(|len| random_term(&mut rng, BYTES, len));
            assert_eq!(
                places_of(&segments, &b),
                all.get(&b).cloned().unwrap_or_default()
            );
            assert_eq!(
                collect(segments.prefix(&a).into_iter().map(plain)),
                scan(&|it| it.starts_with(&a))
            );
            let mut backwards = collect(
                segments
                    .range(a.clone()..=b.clone())
                    .rev()
                    .into_iter()
                    .map(plain),
            );
            backwards.reverse();
            assert_eq!(backwards, scan(&|it| &a[..] <= it && it <= &b[..]));
        }
        let has_text = scan(&|term| term.windows(2).any(|it| it == b"ab"));
        let regex = Regex::new("(?s-u).*ab.*").unwrap();
        assert_eq!(
            collect(segments.search(&regex).into_iter().map(plain)),
            has_text
        );
        assert_eq!(
            collect(
                segments
                    .matching(&Pattern::containing("ab"))
                    .into_iter()
                    .map(plain)
            ),
            has_text
        );
    }
}

#[test]
fn suggestions_are_those_of_the_merge_for_any_spread_of_values() {
    let mut rng = Rng::with_seed(2);
    let terms = random_terms(&mut rng, &["a", "b", "A", "é", "c"], 7, 9000);
    let weights = collect(terms.iter().map(|_| 100_000 / rng.u64(1..10_000)));
    let spreads: [fn(&mut Rng, u64) -> Value<'static>; 6] = [
        |rng, weight| Value::Uint(rng.u64(weight / 2..=weight)),
        |rng, weight| Value::Uint(rng.u64(..=weight) / 2000),
        |_, _| Value::Uint(1),
        |rng, weight| Value::Int(rng.i64(-50..=weight as i64)),
        |rng, _| Value::Int(rng.i64(-9..0)),
        |rng, weight| Value::Float((rng.f64() - 0.1) * weight as f64),
    ];
    for (spread, count) in (0..=spreads.len()).flat_map(|spread| [(spread, 1), (spread, 5)]) {
        let segments = Segments::new((0..=count).zip(variants()).map(|(input, options)| {
            let ids = collect((0..terms.len()).filter(|_| input > 0 && rng.u8(..3) > 0));
            match spreads.get(spread) {
                Some(value) => with_values(
                    options,
                    ids.iter()
                        .map(|&id| (&terms[id][..], value(&mut rng, weights[id]))),
                ),
                None => build(options, &collect(ids.iter().map(|&id| &terms[id]))),
            }
        }));
        let merge = Merge::new(segments.inputs()).combine(Combine::Sum);
        let merged = Dictionary::from_bytes(
            merge
                .into_builder(Options::default())
                .unwrap()
                .finish()
                .unwrap(),
        )
        .unwrap();
        for round in 0..40 {
            let query = random_term(&mut rng, &["a", "b", "A", "é"], round % 5);
            let (distance, n) = (
                rng.u32(..3),
                [0, 1, 3, 10, usize::MAX][rng.usize(..if round < 5 { 5 } else { 4 })],
            );
            let (ours, theirs) = (
                segments.suggester().distance(distance),
                merged.suggester().distance(distance),
            );
            #[cfg(feature = "fold")]
            let (ours, theirs) = (ours.fold(round % 3 == 0), theirs.fold(round % 3 == 0));
            let both = [
                (ours.suggest(&query, n), theirs.suggest(&query, n)),
                (ours.complete(&query, n), theirs.complete(&query, n)),
            ];
            for (found, expected) in both {
                let found = found
                    .unwrap()
                    .into_iter()
                    .map(|it| (it.distance, it.value, pairs(&it.sources), it.term));
                let expected = expected.unwrap().into_iter().map(|it| {
                    (
                        it.distance,
                        it.value,
                        places_of(&segments, &it.term),
                        it.term,
                    )
                });
                assert_eq!(
                    collect(found),
                    collect(expected),
                    "spread {spread}, round {round}"
                );
            }
        }
    }
}

#[test]
fn columns_must_agree_and_sums_must_fit() {
    let one = |value| with_values(Options::default(), [(&b"a"[..], value)]);
    let best = |inputs: &[Dictionary]| {
        let best = Segments::new(inputs.to_vec()).suggester().complete("", 1)?;
        Ok(best[0].value.unwrap())
    };
    let (bare, small) = (Dictionary::from_terms(["b"]).unwrap(), one(Value::Uint(1)));
    assert!(matches!(
        best(&[bare, small.clone()]),
        Err(Error::NoSuchColumn { .. })
    ));
    assert!(matches!(
        best(&[small.clone(), one(Value::Int(1))]),
        Err(Error::WrongType { .. })
    ));
    assert!(matches!(
        best(&[small, one(Value::Uint(u64::MAX))]),
        Err(Error::SumOverflow { .. })
    ));
    let text = Segments::new([one(Value::Text(b"x"))]);
    assert!(matches!(
        text.suggester().by("n"),
        Err(Error::WrongType { .. })
    ));

    assert_eq!(
        best(&[i64::MAX, 1, -2].map(|it| one(it.into()))).unwrap(),
        Value::Int(i64::MAX - 1)
    );
    assert_eq!(
        best(&[f64::INFINITY, 1.0].map(|it| one(it.into()))).unwrap(),
        Value::Float(f64::INFINITY)
    );
    let floats =
        [[f64::MAX, f64::MAX], [f64::INFINITY, f64::NEG_INFINITY]].map(|it| it.map(Value::Float));
    for values in floats.into_iter().chain([[i64::MIN, -1].map(Value::Int)]) {
        assert!(matches!(
            best(&values.map(one)),
            Err(Error::InvalidValue { .. })
        ));
    }
}
