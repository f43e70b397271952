//! Ranges, prefixes and cursors.

use std::ops::{Bound, RangeBounds};

use dictc::{Dictionary, Stream};
use fastrand::Rng;

use crate::common::*;

/// Calls `check` with a maker of keys, some terms, and those terms in each variant.
fn for_random_dictionaries(
    check: impl Fn(&mut Rng, &dyn Fn(&mut Rng) -> Vec<u8>, &[Vec<u8>], &Dictionary),
) {
    let text: Vec<&[u8]> = TEXT.iter().map(|c| c.as_bytes()).collect();
    let mut rng = Rng::with_seed(1);
    for alphabet in [BYTES, &text] {
        for count in [0, 1, 2, 20, 1500] {
            let terms = random_terms(&mut rng, alphabet, 6, count);
            // Cut anywhere, also within a character.
            let key = |rng: &mut Rng| {
                let mut key = random_term(rng, alphabet, 5);
                key.truncate(rng.usize(..12));
                key
            };
            for dict in in_every_variant(&terms) {
                check(&mut rng, &key, &terms, &dict);
            }
        }
    }
}

#[track_caller]
fn assert_streams<'a>(stream: impl Fn() -> Stream<'a>, mut expected: Vec<Entry>) {
    assert_eq!(stream().len(), expected.len() as u64);
    assert_eq!(stream().is_empty(), expected.is_empty());
    assert!(stream().ids().eq(expected.iter().map(|(id, _)| *id)));
    assert_eq!(collect(stream()), expected);
    assert_both_ends(stream(), &expected);
    expected.reverse();
    assert_eq!(collect(stream().rev()), expected);
    assert_both_ends(stream().rev(), &expected);
}

#[track_caller]
fn assert_both_ends(stream: Stream, expected: &[Entry]) {
    let mut rng = Rng::with_seed(expected.len() as u64);
    let (mut ours, mut theirs) = (stream.into_iter(), expected.iter().cloned());
    for _ in 0..expected.len().min(40) + 2 {
        assert_eq!(ours.len(), theirs.len());
        if rng.bool() {
            assert_eq!(ours.next(), theirs.next());
        } else {
            assert_eq!(ours.next_back(), theirs.next_back());
        }
    }
}

fn bound<T>(rng: &mut Rng, value: T) -> Bound<T> {
    match rng.u8(..5) {
        0 => Bound::Unbounded,
        1 | 2 => Bound::Included(value),
        _ => Bound::Excluded(value),
    }
}

#[test]
fn iteration_gives_every_term_in_order() {
    for_random_dictionaries(|rng, _, terms, dict| {
        let all = scan(terms, |_| true);
        assert_eq!(collect(dict), all);
        assert_streams(|| dict.stream(..), all.clone());
        assert_streams(|| dict.stream(..=u64::MAX), all.clone());
        for _ in 0..10 {
            let [start, end] = [(); 2].map(|()| rng.u64(..dict.len() + 3));
            let ids = (bound(rng, start), bound(rng, end));
            let expected = all.iter().filter(|(id, _)| ids.contains(id));
            assert_streams(|| dict.stream(ids), expected.cloned().collect());
        }
    });
}

#[test]
fn prefixes_and_ranges_match_a_scan() {
    for_random_dictionaries(|rng, key, terms, dict| {
        for _ in 0..20 {
            let (a, b) = (key(rng), key(rng));
            assert_streams(|| dict.prefix(&a), scan(terms, |term| term.starts_with(&a)));
            let keys = (bound(rng, a), bound(rng, b));
            let expected = scan(terms, |term| keys.contains(&term.to_vec()));
            assert_streams(|| dict.range(keys.clone()), expected);
        }
    });
}

#[test]
fn a_stream_turns_round_at_any_point() {
    for_random_dictionaries(|rng, _, terms, dict| {
        let mut left = std::collections::VecDeque::from(scan(terms, |_| true));
        let (mut stream, mut backwards) = (dict.prefix(""), false);
        for _ in 0..terms.len() + 2 {
            if rng.u8(..10) == 0 {
                (stream, backwards) = (stream.rev(), !backwards);
            }
            let expected = if backwards {
                left.pop_back()
            } else {
                left.pop_front()
            };
            assert_eq!(
                stream.next().map(|(id, term)| (id, term.to_vec())),
                expected
            );
            assert_eq!(stream.len(), left.len() as u64);
        }
    });
}

#[test]
fn a_cursor_moves_like_an_index() {
    for_random_dictionaries(|rng, key, terms, dict| {
        let len = terms.len() as i64;
        let entry = |at: i64| {
            usize::try_from(at)
                .ok()
                .and_then(|at| Some((at as u64, terms.get(at)?.clone())))
        };
        let (mut cursor, mut at) = (dict.cursor(), -1);
        for _ in 0..300 {
            let (key, id) = (key(rng), rng.u64(..dict.len() + 2));
            let ceiling = terms.partition_point(|term| *term < key) as i64;
            let floor = terms.partition_point(|term| *term <= key) as i64 - 1;
            assert_eq!(dict.ceiling(&key), entry(ceiling));
            assert_eq!(dict.floor(&key), entry(floor));
            let (found, target) = match rng.u8(..5) {
                0 => (cursor.seek(&key), ceiling),
                1 => (cursor.seek_floor(&key), floor),
                2 => (cursor.seek_id(id), id as i64),
                3 => (cursor.next(), at + 1),
                _ => (cursor.prev(), at - 1),
            };
            at = target.clamp(-1, len);
            assert_eq!(found.map(|(id, term)| (id, term.to_vec())), entry(at));
            assert_eq!(
                cursor.current().map(|(id, term)| (id, term.to_vec())),
                entry(at)
            );
        }
    });
}

#[test]
fn prefixes_of_a_text_match_a_scan() {
    for_random_dictionaries(|rng, key, terms, dict| {
        for _ in 0..50 {
            let text = [rng.choice(terms).cloned().unwrap_or_default(), key(rng)].concat();
            let found = dict
                .prefixes_of(&text)
                .map(|(id, term)| (id, term.to_vec()));
            assert_eq!(collect(found), scan(terms, |term| text.starts_with(term)));
        }
    });
}

#[test]
fn prefixes_that_are_empty_or_end_in_0xff() {
    let terms: [&[u8]; 8] = [
        b"",
        b"a\xFE",
        b"a\xFF",
        b"a\xFF\0",
        b"a\xFF\xFF",
        b"b",
        b"\xFF",
        b"\xFF\xFF",
    ];
    for dict in in_every_variant(&terms) {
        assert_eq!(dict.prefix("").ids(), 0..8);
        assert_eq!(dict.prefix(b"a\xFF").ids(), 2..5);
        assert_eq!(dict.prefix(b"\xFF").ids(), 6..8);
        assert!(dict.prefix(b"\xFF\xFF\xFF").is_empty());
    }
}

#[test]
fn a_range_that_ends_before_it_starts_is_empty() {
    for dict in in_every_variant(&["a", "b", "c"]) {
        assert_streams(|| dict.range("c".."a"), Vec::new());
        assert_streams(|| dict.range("b".."b"), Vec::new());
        assert_eq!(dict.range("b"..="b").ids(), 1..2);
    }
}

#[test]
fn order_is_by_code_point_above_u_ffff() {
    // UTF-16 would put the last two, as surrogates, before the second.
    for dict in in_every_variant(&["\u{D7FF}", "\u{FF5E}", "\u{10000}", "😀"]) {
        assert_eq!(dict.range("\u{E000}"..).ids(), 1..4);
        assert_eq!(dict.range(.."\u{FFFF}").ids(), 0..2);
        assert_eq!(dict.ceiling("\u{FFFF}"), Some((2, "\u{10000}".into())));
    }
}

#[test]
fn keys_may_be_longer_than_any_term() {
    let longest = vec![b'a'; dictc::MAX_TERM_LEN];
    let key = vec![b'a'; dictc::MAX_TERM_LEN + 10];
    for dict in in_every_variant(&[b"a", &longest[..], b"b"]) {
        assert!(dict.prefix(&key).is_empty());
        assert_eq!(dict.floor(&key), Some((1, longest.clone())));
        assert_eq!(collect(dict.prefixes_of(&key).map(|(id, _)| id)), [0, 1]);
    }
}

#[test]
fn rank_and_searches_within_a_range_agree_with_a_scan() {
    let mut rng = Rng::with_seed(9);
    let terms = random_terms(&mut rng, BYTES, 5, 700);
    let pattern = dictc::Regex::new("(?s-u).?a.*b").unwrap();
    for dict in in_every_variant(&terms) {
        let all = collect(dict.search(&pattern));
        for _ in 0..60 {
            let [from, to] = [(); 2].map(|()| random_term(&mut rng, BYTES, 4));
            assert_eq!(
                dict.rank(&from),
                terms.partition_point(|term| *term < from) as u64
            );
            let expected = all
                .iter()
                .filter(|(_, term)| from <= *term && *term < to)
                .cloned();
            assert_eq!(
                collect(dict.stream(..).ge(&from).lt(&to).search(&pattern)),
                collect(expected)
            );
        }
    }
}
