use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Folder, Run};

#[test]
fn each_query_gets_one_line() {
    for flags in ["", "--layout louds"] {
        let folder = Folder::with_words(flags);
        folder.run("lookup 7 0").succeeds().prints("кот\nauto\n");
        folder.run("id кот auto").succeeds().prints("7\n0\n");
        folder
            .run("lookup 8 4")
            .misses()
            .prints("\ncat\n")
            .says("the last ID is 7");
        folder
            .run("id Cat cat")
            .misses()
            .prints("\n4\n")
            .says("\"Cat\"");
        folder
            .feed("lookup", "4\r\n\nx\n99999999999999999999\n 5")
            .misses()
            .prints("cat\n\n\n\ncoat\n");
        folder
            .feed("id", b"\xef\xbb\xbfcat\r\n\xff\ncat \ncoat")
            .misses()
            .prints("4\n\n\n5\n");
        folder
            .feed("id", "x".repeat(1 << 20) + "\ncat\n")
            .misses()
            .prints("\n4\n")
            .says("65535");
        folder.feed("id", "").succeeds().prints("");
        folder.run("lookup cat").fails().prints("").says("dictc id");
    }
}

#[test]
fn a_piped_query_is_answered_before_the_next() {
    let folder = Folder::with_words("");
    for (command, exchanges) in [
        ("id", [("\n", "\n"), ("cat\nco", "4\n"), ("at\n", "5\n")]),
        (
            "lookup",
            [("4\n", "cat\n"), ("9\n", "\n"), ("0\r\n", "auto\n")],
        ),
    ] {
        let mut command = folder.command(command);
        let piped = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut child = piped.spawn().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap());
        for (query, expected) in exchanges {
            child
                .stdin
                .as_ref()
                .unwrap()
                .write_all(query.as_bytes())
                .unwrap();
            let mut answer = String::new();
            answers.read_line(&mut answer).unwrap();
            assert_eq!(answer, expected);
        }
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn pointers_number_the_nodes_breadth_first() {
    let folder = Folder::new();
    folder
        .feed(
            "build -o a.dictc --layout louds --coding plain",
            "ab\nac\nb\n",
        )
        .succeeds();
    folder
        .run("id --pointer ab ac b")
        .succeeds()
        .prints("3\n4\n2\n");
    let answers = folder
        .run("lookup --pointer 2 1 5 4")
        .misses()
        .prints("b\n\n\nac\n");
    answers.says("node 1 ends no term").says("no node 5");
    folder
        .run("id --pointer --json b")
        .prints("{\"id\":2,\"pointer\":2,\"term\":\"b\"}\n");

    Folder::with_words("")
        .run("id --pointer cat")
        .fails()
        .says("--layout louds");
}

#[test]
fn awkward_terms_survive_or_are_refused() {
    let folder = Folder::new();
    folder
        .feed("build -0 --verbatim -o a.dictc", b"\x1b\"\0a\nb\0\xff\0")
        .succeeds();
    folder
        .run("lookup 0 2")
        .succeeds()
        .prints(b"\x1b\"\n\xff\n");
    folder
        .run("lookup 0 1")
        .fails()
        .prints("\x1b\"\n")
        .says("-0")
        .says("--json");
    folder.run("list").fails().says("-0");
    folder
        .feed("lookup -0", "1\09\0")
        .misses()
        .prints("a\nb\0\0");
    folder
        .feed("id -0", b"a\nb\0\xff")
        .succeeds()
        .prints(b"1\x002\0");
    folder.run("lookup --json 0 1 2 3").misses().prints(
        r#"{"id":0,"term":"\u001b\""}
{"id":1,"term":"a\nb"}
{"id":2,"hex":"ff"}
{"id":3,"term":null}
"#,
    );
    folder
        .run("id --json x")
        .misses()
        .prints("{\"id\":null,\"term\":\"x\"}\n");

    folder
        .feed("build --verbatim -o a.dictc", "a\0b\n")
        .succeeds();
    folder.run("list -0").fails().says("--json");
}

#[test]
fn the_dictionary_is_the_flag_then_the_variable_then_the_only_one() {
    let folder = Folder::new();
    folder.run("lookup 0").fails().says("no dictionary");
    folder.feed("build -o a.dictc", "a").succeeds();
    folder.run("lookup 0").prints("a\n");
    folder.feed("build -o b.dictc", "b").succeeds();
    folder.run("lookup 0").fails().says("a.dictc, b.dictc");

    let with_variable = |arguments| Run::of(folder.command(arguments).env("DICTC_FILE", "b.dictc"));
    with_variable("lookup 0").prints("b\n");
    with_variable("lookup 0 -d a.dictc").prints("a\n");
    with_variable("info a.dictc").succeeds();
    folder.run("lookup 0 -d c.dictc").fails().says("c.dictc");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with_words("");
    for arguments in [
        "list",
        "list --json",
        "lookup 0",
        "info",
        "generate man",
        "build words.txt -o -",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(folder.command(arguments).stdout(writer)).succeeds();
        assert!(!run.stderr.contains("dictc:"), "{}", run.stderr);
    }
}
