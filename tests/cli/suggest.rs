use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::Folder;

/// The IDs are Café 0, Straße 1, cafes 2, cage 3, cake 4 and safe 5.
fn menu(flags: &str) -> Folder {
    let folder = Folder::new();
    let table = "Café,7,1\nStraße,1,2\ncafes,2,3\ncage,5,4\ncake,9,0\nsafe,5,9\n";
    let build = format!("build -o a.dictc --value n=2 --value m=3 {flags}");
    folder.feed(&build, table).succeeds();
    folder
}

#[test]
fn suggest_ranks_by_edits_then_value_then_id() {
    for flags in ["", "--layout louds"] {
        let folder = menu(flags);
        let suggest = |arguments: &str| folder.run(&format!("suggest {arguments}"));
        suggest("cafe").succeeds().prints(
            "cafe\t1\t4\tcake\ncafe\t1\t3\tcage\ncafe\t1\t5\tsafe\n\
             cafe\t1\t2\tcafes\ncafe\t2\t0\tCafé\n",
        );
        suggest("cafe -n 1 --by m --values").prints("cafe\t1\t5\tsafe\t5\t9\n");
        suggest("cafe STRASSE --fold --distance 0 -0")
            .prints("cafe\t0\t0\tCafé\0STRASSE\t0\t1\tStraße\0");
        suggest("zzzzzz caek --distance 1")
            .misses()
            .prints("caek\t1\t4\tcake\n")
            .says("\"zzzzzz\": no term is within 1 edit");
    }
}

#[test]
fn each_piped_word_gets_one_line_of_json_at_once() {
    let folder = menu("");
    let mut command = folder.command("suggest --json -n 2");
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = piped.stderr(Stdio::null()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let both = r#"{"id":4,"term":"cake","distance":0},{"id":3,"term":"cage","distance":1}"#;
    for (word, suggestions) in [("zzzzzz", ""), (&"a".repeat(300), ""), ("cake", both)] {
        writeln!(child.stdin.as_ref().unwrap(), "{word}").unwrap();
        let expected = format!(r#"{{"query":"{word}","suggestions":[{suggestions}]}}"#);
        assert_eq!(answers.next().unwrap().unwrap(), expected);
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn complete_forgives_typos_case_and_accents() {
    for flags in ["", "--layout louds"] {
        let folder = menu(flags);
        let complete = |arguments: &str| folder.run(&format!("complete {arguments}"));
        complete("CAF --fold").prints("0\tCafé\n2\tcafes\n");
        complete("caf --distance 1 -n 3").prints("2\tcafes\n4\tcake\n0\tCafé\n");
        complete("tsrass --distance 1 --fold --json")
            .succeeds()
            .prints("{\"id\":1,\"term\":\"Straße\",\"distance\":1}\n");
        complete("saf --distance 0 --json").prints("{\"id\":5,\"term\":\"safe\",\"distance\":0}\n");
        complete("SAF --fold --json").prints("{\"id\":5,\"term\":\"safe\"}\n");
    }
}

#[test]
fn search_folds_fuzzy_queries_and_wildcards() {
    let folder = menu("");
    let search = |arguments: &str| folder.run(&format!("search --fold {arguments}"));
    search("--fuzzy CAFE --distance 0").prints("0\tCafé\n");
    search("--fuzzy cafè --count").prints("5\n");
    search("--fuzzy tsrass --transpose --as-prefix").prints("1\tStraße\n");
    search("--wildcard c?fÉ*").prints("0\tCafé\n2\tcafes\n");
    search("--regex a").fails().says("--fold");
    search("--prefixes-of a").fails().says("--fold");
}

#[test]
fn bad_queries_are_refused_with_the_reason() {
    let (folder, long) = (menu(""), "a".repeat(256));
    folder.run("suggest --distance 4").fails().says("3");
    folder.run("complete a --distance 4").fails().says("3");
    folder.run("suggest a --by size").fails().says("size");
    folder.run(&format!("suggest {long}")).misses().says("255");
    let complete = format!("complete {long} --fold");
    folder.run(&complete).fails().says("255");
    folder.feed("suggest", "ca\tke\n").fails().says("--json");
    folder.feed("suggest --json -n 1", b"cak\xFF\n").prints(
        "{\"hex\":\"63616bff\",\"suggestions\":[{\"id\":4,\"term\":\"cake\",\"distance\":1}]}\n",
    );
}

#[test]
fn a_typo_index_is_added_on_request_and_changes_no_answer() {
    let (bare, indexed) = (menu(""), menu("--typo-index"));
    assert!(indexed.run("info").text().contains("typo index  yes"));
    assert!(!bare.run("info").text().contains("typo"));
    indexed.run("verify").succeeds();
    for query in [
        "suggest xafe",
        "suggest TSRASSE --fold",
        "search --fuzzy xage",
        "search --fuzzy XAFE --fold",
    ] {
        indexed.run(query).succeeds().prints(bare.run(query).text());
    }
    let merge = indexed.run("merge a.dictc -o b.dictc");
    merge.succeeds().says("--typo-index");
}

#[test]
fn other_rankings_are_chosen_by_flags() {
    let folder = menu("");
    let best = |arguments: &str| folder.run(&format!("{arguments} -n 1"));
    best("suggest cafe --rank likely").prints("cafe\t1\t2\tcafes\n");
    best("suggest caxe --lowest-first").prints("caxe\t1\t3\tcage\n");
    best("complete ca --lowest-first").prints("2\tcafes\n");
    best("complete ca --lowest-first --by m").prints("4\tcake\n");
    best("complete ca --rank likely --lowest-first")
        .fails()
        .says("--lowest-first");
    best("suggest ca --rank best").fails().says("likely");
}
