use std::io::{self, Read};

use serde_json::json;

use super::harness::{Trickle, read};
use super::{accept, refuse};

const BY_NAME: &str = "--column word --value n=count";

#[test]
fn whatever_serde_json_writes_is_read_back() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..40 {
        let letters = ['a', ' ', '"', '\\', '\n', '\0', ']', '}', ',', ':', '😀'];
        let mut word = || {
            (0..rng.usize(..6))
                .filter_map(|_| rng.choice(letters))
                .collect::<String>()
        };
        let words = Vec::from_iter(std::collections::BTreeSet::from_iter(
            (0..9).map(|_| word()),
        ));
        let pairs = || words.iter().zip(u64::MAX - 99..);
        let objects = pairs()
            .map(|(word, count)| json!({"count": count, "x": [{"word": word}], "word": word}));
        let lines: String = objects
            .clone()
            .map(|object| format!("{object}\n"))
            .collect();
        let write = [serde_json::to_string, serde_json::to_string_pretty][round % 2];
        let counted: Vec<_> = pairs()
            .map(|(word, count)| format!("{word}={count}"))
            .collect();
        for (file, flags, expected) in [
            (write(&json!(words)).unwrap(), "", &words),
            (write(&pairs().collect()).unwrap(), "--value n=2", &counted),
            (write(&objects.collect()).unwrap(), BY_NAME, &counted),
            (lines, BY_NAME, &counted),
        ] {
            let read = read(Trickle(file.as_bytes(), 3), "-", flags).unwrap();
            assert_eq!(read.text(), expected.join("|"), "{file}");
        }
    }
}

#[test]
fn fields_are_found_as_in_a_table() {
    let file = r#"{"Word": "a", "count": "1,200", "w": 1.250, "x:int": 3}
                  {"Word": null}
                  {"Word": 7, "count": "1,234,567", "w": null, "x:int": 4}"#;
    let flags = "--column word --value n=count --value w=w:float --value x=x:int --missing 0";
    assert_eq!(
        accept(file, "a", flags).noting("line 2").text(),
        "a=1200=1.25=3|7=1234567=0=4"
    );
    assert_eq!(
        accept(r#"{"word": "a", "count": 1}"#, "a", BY_NAME).text(),
        "a=1"
    );
    assert_eq!(
        accept(r#"{"0": "a", "1": "b"}"#, "a", "--column 2").text(),
        "a|b"
    );
    assert_eq!(
        accept(r#"["b", "a"]"#, "a", "--line-numbers n").text(),
        "b=0|a=1"
    );
    assert_eq!(
        accept("[\n// first\n\"a\"]", "a", "--comment //").text(),
        "a"
    );
    let commented = accept("// words\n[\n  # first\n  \"a\"\n]", "a", "");
    assert_eq!(commented.noting("2 comments").text(), "a");
    assert_eq!(
        accept(r#"[{"word": "a"}]"#, "a.jsonl", "--column word").text(),
        "a"
    );
    refuse(file, "a", "--column term", &["\"term\"", "\"Word\""]);
    refuse(file, "a", "--column 2", &["by name"]);
    refuse(
        file,
        "a",
        "--column word --value w=w:float",
        &["line 3", "--missing"],
    );
}

#[test]
fn lines_and_lists_are_not_taken_for_a_document() {
    let lines = "{\"a\": 1}\n{\"a\": 2}\n";
    assert_eq!(
        accept(lines, "a", "").noting("--column NAME").terms.len(),
        2
    );
    assert_eq!(accept("{\"a\": 1}", "a.jsonl", "").text(), "{\"a\": 1}");
    for list in [
        "[PAD]\n[UNK]\n",
        "[\n]\n{\n}\n",
        "[\n\"\na\n",
        "{}\na\n",
        "[1]\n[2]\n",
        "{a}\nb\n",
    ] {
        assert_eq!(
            accept(list, "a.txt", "").text(),
            list.trim_end().replace('\n', "|")
        );
    }
    accept("words = [\n\"a\"]", "a.json", "").noting("not read as JSON");
    for flags in [
        "--format list",
        "--verbatim",
        "-0",
        "--split lines",
        "--delimiter ;",
    ] {
        assert_eq!(
            accept(r#"["a","b"]"#, "a.json", flags).text(),
            r#"["a","b"]"#
        );
    }
}

#[test]
fn other_shapes_and_faults_say_what_was_found() {
    for (file, parts) in [
        (
            r#"{"model": {"a": 1}}"#,
            &["an object inside", "\"model\""][..],
        ),
        (r#"{"words": ["a"]}"#, &["an array inside", "\"words\""]),
        (r#"[["a", 1]]"#, &["found an array"]),
        ("[\"a\",\n2]", &["line 2", "found a number"]),
        (r#"[{"word": "a"}]"#, &["--column NAME", "\"word\""]),
        ("[\"a\",\n\"b\"", &["line 2", "the end of the file"]),
        (r#"["a" "b"]"#, &["not valid JSON"]),
        (r#"["a", "b",]"#, &["found"]),
        (r#"["a", "\ud800"]"#, &["not valid JSON"]),
        (r#"{"a": 01}"#, &["not valid JSON"]),
    ] {
        refuse(file, "a.txt", "", parts);
    }
    refuse("[\"a\"] x", "a.json", "", &["after the end"]);
    refuse("a\nb\n", "a", "--format json", &["line 1", "found text"]);
    refuse(
        r#"{"word": ["a"]}"#,
        "a",
        "--column word",
        &["\"word\"", "an array"],
    );
}

#[test]
fn endless_json_meets_a_limit() {
    for (start, byte, limit) in [
        (r#"[{"x": "#, b'[', "128 levels"),
        (r#"["a", ""#, b'x', "4194304 bytes"),
    ] {
        let error = read(
            start.as_bytes().chain(io::repeat(byte)),
            "a.json",
            "--column w",
        );
        assert!(format!("{:#}", error.unwrap_err()).contains(limit));
    }
}

#[test]
fn a_trailing_comma_is_named() {
    refuse("[\"a\",\n]", "a.json", "", &["line 2", "comma before ']'"]);
    refuse(r#"{"a": 1,}"#, "a.json", "", &["comma before '}'"]);
}

#[test]
fn half_a_surrogate_pair_is_replaced_in_a_value_but_refused_in_a_term() {
    let flags = "--column w --value t=t:text";
    let file = r#"{"w": "a", "t": "cut \ud83d", "\ud83d": "\ude00"}
                  {"w": "b", "t": "\ude00\ud83d\n\ud83d\ud83d\ude00"}"#;
    let read = accept(file, "a.jsonl", flags).noting("line 1 has half");
    assert_eq!(read.text(), "a=cut \u{fffd}|b=\u{fffd}\u{fffd}\n\u{fffd}😀");
    accept(file, "a.jsonl", "--column w").not_noting("half");
    refuse(file, "a.jsonl", "--column t", &["line 1", "surrogate"]);
    refuse(r#"{"\ud83d": 1}"#, "a.json", "", &["surrogate"]);
    refuse(
        "{\"w\": \"a\", \"t\": \"\\ud83d\t\"}",
        "a",
        flags,
        &["not valid JSON"],
    );
}
