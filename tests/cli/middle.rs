//! `--infix-index`, `search --contains`, `complete --any-word` and `scan`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::Folder;

const PLACES: &str = "New York\nNew York City\nYork\nZürich\n中国\n";

/// A folder whose dictionary `d` is made by `command`.
fn places(command: &str) -> Folder {
    let folder = Folder::new();
    folder.write("places.txt", PLACES);
    folder.run(command).succeeds();
    folder
}

#[test]
fn files_and_lexicons_answer_alike_with_and_without_the_index() {
    for command in [
        "build places.txt -o d",
        "build places.txt -o d --infix-index",
        "build places.txt -o d --infix-index --layout louds",
        "add places.txt -d d --infix-index",
    ] {
        let folder = places(command);
        let run = |arguments: &str| folder.run(&format!("{arguments} -d d"));
        run("search --contains Cit").prints("1\tNew York City\n");
        run("search --contains ork --count").prints("3\n");
        run("search --contains URI").misses().prints("");
        run("search --contains URI --fold").prints("3\tZürich\n");
        run("search --wildcard *w?York").prints("0\tNew York\n");
        run("complete Yo --any-word -n 2").prints("0\tNew York\n1\tNew York City\n");
        run("complete ork --any-word").misses();
        run("complete ctiy --any-word --fold --distance 1").prints("1\tNew York City\n");
        (folder.feed("scan -d d", b"\xFF New York City, Yorkshire"))
            .prints("2\t15\t1\tNew York City\n");
        run("verify").succeeds();
    }
}

#[test]
fn scan_takes_its_rules_and_several_files() {
    let folder = places("build places.txt -o d");
    let scan = |flags: &str, text: &str| folder.feed(&format!("scan -d d {flags}"), text);
    scan("--overlapping", "New York").prints("0\t8\t0\tNew York\n4\t8\t2\tYork\n");
    scan("", "在中国").misses().prints("");
    scan("--anywhere -0", "在中国")
        .succeeds()
        .prints("3\t9\t4\t中国\0");
    scan("--fold --json", "ZURICH")
        .prints("{\"start\":0,\"end\":6,\"id\":3,\"term\":\"Zürich\"}\n");

    folder.write("a.txt", "in New");
    folder.write("b.txt", " York");
    scan("a.txt b.txt -", "York").prints("b.txt\t1\t5\t2\tYork\n-\t0\t4\t2\tYork\n");
    scan("a.txt b.txt --json", "")
        .prints("{\"file\":\"b.txt\",\"start\":1,\"end\":5,\"id\":2,\"term\":\"York\"}\n");
    scan("none.txt", "").fails().says("cannot read none.txt");
}

#[test]
fn scan_answers_a_line_before_it_awaits_the_next() {
    let folder = places("build places.txt -o d");
    let mut command = folder.command("scan -d d");
    let mut child = (command.stdin(Stdio::piped()).stdout(Stdio::piped()))
        .spawn()
        .unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for expected in ["0\t8\t0\tNew York", "9\t17\t0\tNew York"] {
        writeln!(child.stdin.as_mut().unwrap(), "New York").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), expected);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn scan_of_a_lexicon_gives_its_ids_and_no_removed_term() {
    let folder = places("add places.txt -d d");
    folder.feed("add -d d", "New\nnew york\n").succeeds();
    folder.feed("remove -d d", "New York\nYork\n").succeeds();
    folder.feed("add -d d", "York\n").succeeds();
    folder
        .feed("scan -d d", "New York")
        .prints("0\t3\t5\tNew\n4\t8\t7\tYork\n");
    folder
        .feed("scan -d d --fold", "New York")
        .prints("0\t8\t6\tnew york\n");
    folder
        .run("complete -d d Yo --any-word")
        .prints("1\tNew York City\n7\tYork\n");
}

#[test]
fn a_merge_notes_an_index_that_it_drops() {
    let folder = places("build places.txt -o d --infix-index");
    let has_index = |name: &str| {
        folder
            .run(&format!("info -d {name}"))
            .text()
            .contains("infix index yes")
    };
    folder
        .run("merge d -o bare")
        .succeeds()
        .says("--infix-index keeps it");
    let kept = folder.run("merge d -o kept --infix-index").succeeds();
    assert!(!kept.stderr.contains("keeps it"));
    assert_eq!(["d", "bare", "kept"].map(has_index), [true, false, true]);
}
