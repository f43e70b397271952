//! Searching, against a scan of each line.

use dictc::Coding;
use dictc::archive::{Archive, Pattern};

use crate::support::*;

type Found = (u64, u64, String);

fn grep(contents: &[u8], pattern: &Pattern) -> Vec<Found> {
    let (packed, mut all) = (pack(Coding::Plain, contents), Vec::new());
    let searched = Archive::new(&packed[..]).unwrap().grep(pattern, |found| {
        assert_eq!(found.path().to_str(), Some("file"));
        all.push((found.line(), found.column(), found.text().to_owned()));
        Ok(())
    });
    searched.map(|()| all).unwrap()
}

/// The length of the shortest match at the start of `text`.
fn match_len(pattern: &[char], text: &[char]) -> Option<usize> {
    match (pattern, text) {
        ([], _) => Some(0),
        (['*', rest @ ..], _) => {
            (0..=text.len()).find_map(|n| Some(n + match_len(rest, &text[n..])?))
        }
        ([wanted, rest @ ..], [first, text @ ..]) if wanted == first || *wanted == '?' => {
            Some(1 + match_len(rest, text)?)
        }
        _ => None,
    }
}

fn scan(text: &str, pattern: &str) -> Vec<Found> {
    let (pattern, mut all) = (Vec::from_iter(pattern.chars()), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let (characters, mut at) = (Vec::from_iter(line.chars()), 0);
        while at < characters.len() {
            let len = match_len(&pattern, &characters[at..]);
            all.extend(len.map(|_| (number, at as u64 + 1, line.to_owned())));
            at += len.unwrap_or(1);
        }
    }
    all
}

#[test]
fn finds_what_a_scan_finds_in_every_encoding() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut draw = |parts: &[&str], lens: std::ops::Range<usize>| -> String {
        (0..rng.usize(lens))
            .map(|_| parts[rng.usize(..parts.len())])
            .collect()
    };
    let parts = ["a", "a", "b", ".", "明", "月", "😀", "\n", "\r\n"];
    for round in 0..100 {
        // A few texts are long enough to be decoded in several steps.
        let text = draw(&parts, if round < 3 { 90_000..99_000 } else { 0..60 });
        let source = [
            draw(&["*", "?"], 0..2),
            draw(&parts[..7], 1..3),
            draw(&["*", "?", "a", "月"], 0..4),
        ];
        let source = source.concat();
        let compile = if source.contains(['*', '?']) {
            Pattern::wildcard
        } else {
            Pattern::literal
        };
        let (pattern, expected) = (compile(&source).unwrap(), scan(&text, &source));
        let marked = format!("\u{feff}{text}");
        let (little, big) = (
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
        );
        for contents in [text.as_bytes(), marked.as_bytes(), &little, &big] {
            assert!(
                grep(contents, &pattern) == expected,
                "{source:?} in round {round}"
            );
        }
    }
}

#[test]
fn stars_are_literal_unless_asked_for() {
    let places = |pattern: dictc::Result<Pattern>| -> Vec<_> {
        let found = grep(b"ab a*\n\nc", &pattern.unwrap());
        found
            .into_iter()
            .map(|(line, column, _)| (line, column))
            .collect()
    };
    assert_eq!(places(Pattern::literal("a*")), [(1, 4)]);
    assert_eq!(places(Pattern::wildcard("a*")), [(1, 1), (1, 4)]);
    assert_eq!(places(Pattern::wildcard("**")), [(1, 1), (3, 1)]);
    assert!(Pattern::wildcard("").is_err());
}

#[test]
fn a_stray_byte_is_one_character() {
    let found = grep(
        b"\xff\0 key \xe6\x98\nk\xffy",
        &Pattern::wildcard("k?y").unwrap(),
    );
    assert_eq!(found, [(1, 4, "�\0 key �".into()), (2, 1, "k�y".into())]);
    let unmarked = utf16("one\n举头望明月 two\n", u16::to_be_bytes);
    let found = grep(&unmarked, &Pattern::literal("明月").unwrap());
    assert_eq!(found, [(2, 4, "举头望明月 two".into())]);
}

#[test]
fn finds_matches_across_every_edge_of_an_endless_line() {
    // Matches lie end to end, so one crosses the edge of each block, piece and window.
    let unit = format!("<{}>", "月".repeat(333));
    let count = (17 << 20) / unit.len();
    let text = format!("first\n{}\nlast <>", unit.repeat(count));
    let mut found = grep(text.as_bytes(), &Pattern::wildcard("<*>").unwrap());
    assert_eq!(found.pop(), Some((3, 6, "last <>".into())));
    assert_eq!(found.len(), count);
    for (index, (line, column, shown)) in (0..).zip(found) {
        assert_eq!((line, column), (2, 1 + 335 * index));
        assert!(shown.contains(&unit) && shown.len() < unit.len() + 210);
    }
}
