//! With the checksum skipped, damage may change the answers, but every search still ends.

use dictc::{Automaton, Combine, Dictionary, Fuzzy, Merge, OpenOptions, Options, Regex};
use fastrand::Rng;

use crate::common::*;

#[test]
fn searches_survive_damage() {
    let mut rng = Rng::with_seed(1);
    let terms = random_terms(&mut rng, &["a", "b", "c", "ing"], 6, 500);
    let weights: Vec<u64> = terms.iter().map(|_| rng.u64(..100)).collect();
    let (fuzzy, regex) = (
        Fuzzy::new("abcab", 2).unwrap(),
        Regex::new("[ac]b.*g").unwrap(),
    );
    let mut opened = 0;
    for (options, has_index) in variants()
        .into_iter()
        .zip([true, false].into_iter().cycle())
    {
        let bytes = bytes_with_columns(
            options.infix_index(has_index),
            &terms,
            &[("weight", &weights)],
        );
        let whole = Dictionary::from_bytes(bytes.clone()).unwrap();
        for _ in 0..150 {
            let mut bytes = bytes.clone();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..bytes.len());
                bytes[at] ^= rng.u8(1..);
            }
            let Ok(dict) = OpenOptions::new().checksum(false).from_bytes(bytes) else {
                continue;
            };
            opened += 1;
            let counts = [
                dict.iter().count(),
                dict.range("ab".."cb").rev().into_iter().count(),
                dict.search(&fuzzy).into_iter().count(),
                dict.search(&regex).into_iter().count(),
                dict.complete("a", "weight", 20)
                    .map_or(0, |best| best.len()),
                dict.suggester().suggest("abcab", 20).unwrap().len(),
                dict.suggester()
                    .distance(1)
                    .complete("bca", 20)
                    .unwrap()
                    .len(),
                dict.suggester()
                    .best_matches((&regex).starts_with(), 20)
                    .len(),
                dict.matching(&dictc::Pattern::containing("cing")).count() as usize,
                (dict.suggester().any_word(true).complete("ab", 20))
                    .unwrap()
                    .len(),
                dict.floor("bb").into_iter().count(),
                dictc::intersection([&dict, &whole]).into_iter().count(),
                dictc::intersection([&whole, &dict]).into_iter().count(),
                dictc::difference(&dict, [&whole]).into_iter().count(),
            ];
            assert!(
                counts.iter().all(|&count| count as u64 <= dict.len()),
                "{counts:?}"
            );
            assert!(dict.prefixes_of("abcabc").count() <= 7);
            for rules in crate::occurrences::Rules::all() {
                (rules.apply(dict.scanner()))
                    .scan("abcab ing abac abba", |it| assert!(it.end <= 19));
            }
            if let Ok((merged, _)) = Merge::new([&whole, &dict])
                .combine(Combine::Max)
                .run(Options::default())
            {
                assert!(merged.len() >= whole.len());
            }
        }
    }
    assert!(opened > 300, "only {opened} damaged files could be opened");
}
