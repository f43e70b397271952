//! The orders of suggestions: the likeliest first, the lowest value first, and the word itself.

use dictc::{Builder, Dictionary, Error, Options, Ranking, Suggestion, Value, ValueType};
use fastrand::Rng;

use crate::common::*;

fn with_counts(rows: &[(&str, u64)]) -> Dictionary {
    let mut rows = rows.to_vec();
    rows.sort();
    let (terms, counts): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    build_with_columns(Options::default(), &terms, &[("count", &counts)])
}

fn terms(best: dictc::Result<Vec<Suggestion>>) -> Vec<String> {
    collect((best.unwrap().into_iter()).map(|it| String::from_utf8(it.term).unwrap()))
}

#[test]
fn a_likely_slip_beats_a_slightly_commoner_term() {
    for (typed, meant, commoner) in [
        ("acess", "access", "aces"),
        ("droped", "dropped", "droned"),
        ("untill", "until", "untile"),
        ("wierd", "weird", "wield"),
        ("bage", "badge", "page"),
        ("definate", "definite", "defilate"),
        ("сабака", "сабакам", "табака"),
        ("paris", "Paris", "parts"),
        #[cfg(feature = "fold")]
        ("zolw", "żółw", "zole"),
    ] {
        let dict = with_counts(&[(meant, 100), (commoner, 110)]);
        let first = |ranking| terms(dict.suggester().distance(3).rank(ranking).suggest(typed, 1));
        assert_eq!(first(Ranking::Edits), [commoner]);
        assert_eq!(first(Ranking::Likely), [meant]);
    }
}

#[test]
fn a_far_commoner_term_beats_a_nearer_one_but_not_the_word_itself() {
    let dict = with_counts(&[("teh", 1), ("tehuantepec", 40), ("the", 9_000_000)]);
    let likely = dict.suggester().rank(Ranking::Likely);
    assert_eq!(
        terms(likely.distance(1).complete("teh", 2)),
        ["the", "tehuantepec"]
    );
    assert_eq!(terms(likely.complete("teh", 5)), ["tehuantepec", "teh"]);
    assert_eq!(terms(likely.suggest("teh", 5)), ["teh", "the"]);
    assert_eq!(terms(likely.suggest("tehh", 5)), ["the", "teh"]);
    assert_eq!(terms(likely.distance(1).suggest("tehh", 5)), ["teh"]);
}

#[test]
fn values_below_one_count_as_the_rarest() {
    let options = Options::default().typed_column("score", ValueType::Float);
    let mut builder = Builder::with_options(options).unwrap();
    for (term, score) in [("abbc", f64::NEG_INFINITY), ("abd", 2.0), ("abxc", 0.001)] {
        builder.insert_row(term, &[Value::Float(score)]).unwrap();
    }
    let dict = Dictionary::from_bytes(builder.finish().unwrap()).unwrap();
    let best = dict.suggester().rank(Ranking::Likely).suggest("abc", 5);
    assert_eq!(terms(best), ["abbc", "abxc", "abd"]);
}

#[test]
fn likely_does_not_go_with_lowest_first() {
    let dict = with_counts(&[("a", 1)]);
    let both = dict.suggester().rank(Ranking::Likely).lowest_first(true);
    for refused in [both.suggest("a", 1), both.complete("a", 1)] {
        assert!(matches!(refused, Err(Error::InvalidOptions { .. })));
    }
}

/// Enough terms for three levels in the tree of minima.
#[test]
fn the_lowest_values_match_a_sort() {
    let mut rng = Rng::with_seed(3);
    let terms = random_terms(&mut rng, &["a", "b", "c", "d"], 12, 9000);
    let ids = || 0..terms.len() as u64;
    let columns = [
        collect(ids().map(|_| rng.u64(..))),
        collect(ids().map(|_| rng.u64(5..9))),
        collect(ids()),
        collect(ids().rev()),
    ];
    for values in columns {
        let dict = build_with_columns(Options::default(), &terms, &[("rank", &values)]);
        for prefix in ["", "b", "ca", "dddd"] {
            let mut expected = collect(dict.prefix(prefix).ids());
            expected.sort_by_key(|&id| values[id as usize]);
            let best = dict.suggester().lowest_first(true).complete(prefix, 7);
            assert_eq!(collect(best.unwrap().iter().map(|it| it.id)), expected[..7]);
        }
    }
}

#[cfg(feature = "fold")]
#[test]
fn a_word_comes_before_its_folded_twins() {
    let dict = with_counts(&[("Polish", 9), ("polish", 1), ("resume", 9), ("résumé", 1)]);
    for &ranking in Ranking::ALL {
        let folded = dict.suggester().fold(true).rank(ranking);
        assert_eq!(terms(folded.suggest("résumé", 5)), ["résumé", "resume"]);
        assert_eq!(terms(folded.suggest("polish", 1)), ["polish"]);
        assert_eq!(terms(folded.suggest("POLISH", 5)), ["Polish", "polish"]);
    }
}
