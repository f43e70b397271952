//! Suggestions against full edit distances, folding of whole strings, and a sort.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use dictc::{Automaton, Builder, Dictionary, Error, Layout, MAX_QUERY_CHARS, Options, Regex};
use dictc::{Ranking, Suggestion, Value, ValueType};
use fastrand::Rng;

use crate::common::*;
use crate::edits::distances;

/// Characters, and each stray byte as a number of its own.
fn letters(text: &[u8], spell: fn(&str) -> String) -> Vec<u32> {
    let mut letters = Vec::new();
    for chunk in text.utf8_chunks() {
        letters.extend(spell(chunk.valid()).chars().map(u32::from));
        letters.extend(chunk.invalid().iter().map(|&byte| !u32::from(byte)));
    }
    letters
}

fn summary(best: &[Suggestion]) -> Vec<(u32, u64)> {
    best.iter().map(|it| (it.distance, it.id)).collect()
}

/// `text` with up to three characters or stray bytes swapped, dropped or repeated.
fn mistype(rng: &mut Rng, text: &[u8]) -> Vec<u8> {
    let mut parts: Vec<&[u8]> = Vec::new();
    for chunk in text.utf8_chunks() {
        parts.extend(chunk.valid().split_inclusive(|_| true).map(str::as_bytes));
        parts.extend(chunk.invalid().chunks(1));
    }
    for _ in 0..rng.usize(1..=3) {
        let at = rng.usize(..parts.len().max(1));
        match rng.u8(..4) {
            _ if parts.is_empty() => {}
            0 => _ = parts.remove(at),
            1 => parts.insert(rng.usize(..=parts.len()), parts[at]),
            _ => parts.swap(at.saturating_sub(1), at),
        }
    }
    parts.concat()
}

fn check_against_a_sort(alphabet: &[impl AsRef<[u8]>], fold: bool, spell: fn(&str) -> String) {
    let mut rng = Rng::with_seed(1);
    for (count, max_len) in [(0, 3), (30, 9), (900, 5)] {
        let terms = random_terms(&mut rng, alphabet, max_len, count);
        let spelled: Vec<_> = terms.iter().map(|term| letters(term, spell)).collect();
        let weights: Vec<u64> = terms.iter().map(|_| 200 / rng.u64(1..200)).collect();
        let build = |options| build_with_columns(options, &terms, &[("weight", &weights)]);
        let indexed = Layout::ALL
            .iter()
            .map(|&it| Options::new(it).typo_index(true));
        let dicts: Vec<_> = variants().into_iter().chain(indexed).map(build).collect();

        for round in 0..200 {
            let mut query = random_term(&mut rng, alphabet, 3);
            if let Some(term) = rng.choice(&terms).filter(|_| round % 2 == 0) {
                query.truncate(rng.usize(..3));
                query.extend(term);
            }
            if round % 4 == 0 {
                query = mistype(&mut rng, &query);
            }
            let lowest_first = round % 5 == 0;
            let (is_prefix, most) = (rng.bool(), rng.u32(..=3));
            let (n, step) = ([0, 1, 5, usize::MAX][rng.usize(..4)], rng.u64(1..9).pow(2));
            let typed = letters(&query, spell);
            let distance = |id: usize| match (is_prefix, most, fold) {
                (true, 0, false) => u32::from(!terms[id].starts_with(&query)),
                (true, ..) => *distances(&typed, &spelled[id], true).iter().min().unwrap(),
                (false, ..) => distances(&typed, &spelled[id], true)[spelled[id].len()],
            };
            let is_wanted = |id: u64| round % 3 != 0 || id.is_multiple_of(step);
            let mut expected: Vec<_> = (0..terms.len())
                .map(|id| (distance(id), id as u64))
                .filter(|&(distance, id)| distance <= most && is_wanted(id))
                .collect();
            expected.sort_by_key(|&(distance, id)| {
                let (term, weight) = (&terms[id as usize], weights[id as usize]);
                let weight = if lowest_first { weight } else { !weight };
                (is_prefix || *term != query, distance, weight)
            });
            let within = BTreeSet::from_iter(expected.clone());
            expected.truncate(n);

            let ask = |dict: &Dictionary, ranking, lowest_first| {
                let suggester = dict.suggester().distance(most).filter(is_wanted);
                #[cfg(feature = "fold")]
                let suggester = suggester.fold(fold);
                let suggester = suggester.rank(ranking).lowest_first(lowest_first);
                match is_prefix {
                    true => suggester.complete(&query, n).unwrap(),
                    false => suggester.suggest(&query, n).unwrap(),
                }
            };

            // Another order of the same terms, with the same distances.
            let likely = summary(&ask(&dicts[0], Ranking::Likely, false));
            let distinct = BTreeSet::from_iter(likely.clone());
            assert!(distinct.is_subset(&within) && distinct.len() == expected.len());
            let with_index = ask(dicts.last().unwrap(), Ranking::Likely, false);
            assert_eq!(summary(&with_index), likely);

            for dict in &dicts {
                let best = ask(dict, Ranking::Edits, lowest_first);
                let shown = query.escape_ascii();
                assert_eq!(
                    summary(&best),
                    expected,
                    "{shown} {most} {is_prefix} {dict:?}"
                );
                for it in best {
                    assert_eq!(it.term, terms[it.id as usize]);
                    assert_eq!(it.value, Some(Value::Uint(weights[it.id as usize])));
                }
            }
        }
    }
}

#[test]
fn suggestions_match_a_sort() {
    check_against_a_sort(&["a", "b", "c", "e"], false, str::to_owned);
    check_against_a_sort(TEXT, false, str::to_owned);
}

#[test]
fn the_last_characters_of_each_length_and_stray_bytes_match_a_sort() {
    let ends = [
        "\0",
        "\x7F",
        "\u{80}",
        "¿",
        "\u{7FF}",
        "\u{D7FF}",
        "\u{10FFFF}",
    ];
    check_against_a_sort(&ends, false, str::to_owned);
    let pieces: [&[u8]; 7] = [
        b"a",
        b"\xE4",
        b"\xB8",
        b"\xAD",
        b"\xC3",
        b"\xFF",
        b"\xE4\xB8\xAD",
    ];
    check_against_a_sort(&pieces, false, str::to_owned);
}

#[cfg(feature = "fold")]
#[test]
fn folded_suggestions_match_a_sort() {
    for alphabet in crate::fold::ALPHABETS {
        check_against_a_sort(alphabet, true, crate::fold::naive_fold);
    }
    let cyrillic = ["а", "А", "е", "Ё", "й", "и", "я", "ѐ", "\u{306}", "\u{483}"];
    check_against_a_sort(&cyrillic, true, crate::fold::naive_fold);
    let pieces: [&[u8]; 6] = [b"e", b"E", b"\xC3", b"\xA9", b"\xCC\x81", b"\xD6\xB4"];
    check_against_a_sort(&pieces, true, crate::fold::naive_fold);
}

/// Matches are common here, so the search tries terms by value before it walks.
#[test]
fn short_words_in_a_large_alphabet_match_a_sort() {
    let alphabet = collect(('一'..).take(40).map(String::from));
    check_against_a_sort(&alphabet, false, str::to_owned);
}

#[test]
fn any_automaton_completes() {
    let mut rng = Rng::with_seed(2);
    let terms = random_terms(&mut rng, BYTES, 6, 2000);
    let weights: Vec<u64> = terms.iter().map(|_| rng.u64(..50)).collect();
    let sorted = |keep: fn(&[u8]) -> bool, n| {
        let mut ids: Vec<_> = scan(&terms, keep).iter().map(|it| (0, it.0)).collect();
        ids.sort_by_key(|&(_, id)| Reverse(weights[id as usize]));
        ids.truncate(n);
        ids
    };
    let regex = |pattern| Regex::new(pattern).unwrap();
    for options in variants() {
        let dict = build_with_columns(options, &terms, &[("weight", &weights)]);
        for n in [3, usize::MAX] {
            let suggester = dict.suggester();
            let best = suggester.best_matches(regex(r"(?-u:.[a\xFF])").starts_with(), n);
            let expected = sorted(|term| matches!(term, [_, b'a' | 0xFF, ..]), n);
            assert_eq!(summary(&best), expected);
            let best = suggester.best_matches(regex("(?-u:.*)ab"), n);
            assert_eq!(summary(&best), sorted(|term| term.ends_with(b"ab"), n));
            let best = suggester.best_matches(regex("").starts_with(), n);
            assert_eq!(summary(&best), sorted(|_| true, n));
        }
    }
}

#[test]
fn numbers_of_each_type_rank() {
    let options = Options::default()
        .typed_column("url", ValueType::Text)
        .typed_column("score", ValueType::Float)
        .typed_column("cost", ValueType::Int);
    let mut builder = Builder::with_options(options).unwrap();
    for (term, score, cost) in [("bat", -0.5, -1_i64), ("cat", 2.5, -9), ("hat", -7.0, 4)] {
        let row = ["/".into(), score.into(), cost.into()];
        builder.insert_row(term, &row).unwrap();
    }
    let dict = Dictionary::from_bytes(builder.finish().unwrap()).unwrap();
    let values = |best: Vec<Suggestion>| collect(best.into_iter().filter_map(|it| it.value));

    let best = dict.suggester().suggest("at", 5).unwrap();
    assert_eq!(values(best), [2.5, -0.5, -7.0].map(Value::Float));
    let best = dict.suggester().by("cost").unwrap().complete("", 5);
    assert_eq!(values(best.unwrap()), [4, -1, -9].map(Value::Int));
    let by = |name| dict.suggester().by(name);
    let Err(Error::WrongType { stored, wanted, .. }) = by("url") else {
        panic!("text cannot rank");
    };
    assert_eq!((stored, wanted), (ValueType::Text, None));
    assert!(matches!(by("size"), Err(Error::NoSuchColumn { .. })));
}

#[test]
fn without_numbers_ties_go_to_the_lowest_id() {
    for dict in in_every_variant(&["ax", "bat", "cart", "cat", "hat"]) {
        let best = dict.suggester().suggest("cat", 4).unwrap();
        assert_eq!(summary(&best), [(0, 3), (1, 1), (1, 2), (1, 4)]);
        assert!(best.iter().all(|it| it.value.is_none()));
    }
}

#[test]
fn queries_past_the_limits_are_refused() {
    let (longest, too_long) = (
        "中".repeat(MAX_QUERY_CHARS),
        "中".repeat(MAX_QUERY_CHARS + 1),
    );
    let dict = build(Options::default(), &[&too_long]);
    let suggester = dict.suggester().distance(3);
    assert_eq!(summary(&suggester.suggest(&longest, 5).unwrap()), [(1, 0)]);
    for refused in [
        suggester.suggest(&too_long, 5),
        suggester.complete(&too_long, 5),
    ] {
        assert!(matches!(refused, Err(Error::QueryTooLong { .. })));
    }
    assert_eq!(dict.suggester().complete(&too_long, 5).unwrap().len(), 1);
    let refused = suggester.distance(4).suggest("a", 0);
    assert!(matches!(refused, Err(Error::DistanceTooLarge { .. })));
}

#[test]
fn files_of_format_1_give_suggestions() {
    for name in ["v1-front-multi", "v1-louds-multi"] {
        let dict = Dictionary::open(format!("tests/golden/{name}.dictc")).unwrap();
        let (id, term) = dict.iter().nth(dict.len() as usize / 2).unwrap();
        let typo = [b"\x01", &term[..]].concat();
        let best = dict.suggester().distance(1).suggest(typo, usize::MAX);
        assert!(summary(&best.unwrap()).contains(&(1, id)));
    }
}
