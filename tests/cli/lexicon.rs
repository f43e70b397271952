//! Growing a lexicon, reading it as a file is read, and killing its writer.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use dictc::Lexicon;

use crate::support::{Folder, WORDS};

/// `ant` is 0, `pear` 1, `bee` 2 and `peat` 4. `cow` was 3.
fn grown() -> Folder {
    let folder = Folder::new();
    folder
        .feed("add -d v", "pear\nant\npear\n")
        .succeeds()
        .says("2 new terms");
    folder
        .feed("add -d v --infix-index", "peat\nant\ncow\nbee\n")
        .succeeds()
        .says("3 new terms, 5 in all");
    folder.run("remove -d v cow").succeeds().prints("3\n");
    folder
}

#[test]
fn every_reading_command_takes_a_folder_before_and_after_compact() {
    let folder = grown();
    for _ in 0..2 {
        let run = |arguments: &str| folder.run(&format!("{arguments} -d v"));
        run("id bee cow").misses().prints("2\n\n");
        run("lookup 4 3 5")
            .misses()
            .prints("peat\n\n\n")
            .says("it was removed")
            .says("the last ID is 4");
        run("list")
            .succeeds()
            .prints("0\tant\n2\tbee\n1\tpear\n4\tpeat\n");
        run("list --prefix p --reverse --limit 1").prints("4\tpeat\n");
        run("list --from b --to peat --count").prints("2\n");
        run("list --prefix c").misses();
        run("search --fuzzy pea").prints("1\tpear\n4\tpeat\n");
        run("search --contains e --count").prints("3\n");
        run("search --prefixes-of beetle").prints("2\tbee\n");
        run("suggest pean -n 1").prints("pean\t1\t1\tpear\n");
        run("complete p --values").prints("1\tpear\n4\tpeat\n");
        run("complete p --by n").fails().says("no column");
        run("verify").succeeds().says("4 terms");
        assert!(
            run("info")
                .text()
                .contains("infix index yes\nterms       4\nnext ID     5\n")
        );
        run("compact").succeeds();
    }
    folder
        .run("compact -d v --infix-index=false --layout louds")
        .succeeds();
    let info: serde_json::Value =
        serde_json::from_str(&folder.run("info v --json").text()).unwrap();
    assert_eq!(
        (&info["infix_index"], &info["layout"]),
        (&false.into(), &"louds".into())
    );
    folder
        .run("compact -d v -k 4")
        .fails()
        .says("-k applies only");
}

#[test]
fn id_adds_what_is_absent_and_a_removed_id_is_not_given_again() {
    let folder = grown();
    folder
        .run("id --add -d v zebra cow ant zebra")
        .succeeds()
        .prints("6\n5\n0\n6\n");
    let too_long = "x".repeat(70_000);
    folder
        .feed("id --add -d new", format!("b\n{too_long}\n"))
        .misses()
        .prints("0\n\n");
    folder
        .feed("remove -d v -0", "ant\0emu\0")
        .misses()
        .prints("0\0\0");
    folder.run("id -d v ant").misses();
}

#[test]
fn a_dictionary_becomes_a_lexicon_and_back() {
    let folder = Folder::with_words("");
    folder.run("add words.dictc -d v").succeeds();
    folder.run("list -d v").prints(folder.run("list").stdout);
    folder
        .feed("add -d v", folder.read("words.dictc"))
        .succeeds()
        .says("0 new terms");
    folder.write("counts.csv", "word,n\nbat,3\n");
    folder.run("add counts.csv -d v --column word").succeeds();
    folder.run("merge v -o all.dictc").succeeds();
    let next = WORDS.lines().count();
    folder
        .run("id -d all.dictc bat --values")
        .prints(format!("4\t{next}\n"));
}

#[test]
fn mistakes_are_named_and_change_nothing() {
    let folder = Folder::with_words("");
    folder.run("add words.txt").fails().says("-d FOLDER");
    folder
        .run("add words.txt -d words.dictc")
        .fails()
        .says("dictc add words.dictc -d FOLDER");
    folder
        .run("add missing.txt -d v")
        .fails()
        .says("missing.txt");
    folder
        .run("add words.txt -d v --line-numbers n")
        .fails()
        .says("holds no values");
    folder.run("remove cat -d v").fails();
    folder.run("compact -d .").fails().says("holds no lexicon");
    assert_eq!(folder.names(), ["words.dictc", "words.txt"]);

    let _writer = Lexicon::open_writer(folder.path("v")).unwrap();
    folder
        .run("add words.txt -d v")
        .fails()
        .says("another writer");
    folder.run("list -d v --count").prints("0\n");
}

#[test]
fn every_printed_id_outlives_a_killed_writer() {
    let seed = std::env::var("DICTC_SEED").map_or(0, |seed| seed.parse().unwrap());
    let (folder, mut rng, mut printed) = (
        Folder::new(),
        fastrand::Rng::with_seed(seed),
        BTreeMap::new(),
    );
    for round in 0..25 {
        let mut command = folder.command("id --add -d v");
        let mut writer = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdin, mut stdout) = (
            writer.stdin.take().unwrap(),
            BufReader::new(writer.stdout.take().unwrap()),
        );
        let terms = Vec::from_iter((0..20_000).map(|_| format!("{}\n", rng.u32(..400_000))));
        let (arrival, delay) = (
            [1, 50, 5000][round % 3],
            Duration::from_micros(rng.u64(..40_000)),
        );
        let mut answers = String::new();
        thread::scope(|scope| {
            scope.spawn(|| {
                terms
                    .chunks(arrival)
                    .try_for_each(|it| stdin.write_all(it.concat().as_bytes()))
            });
            stdout.read_line(&mut answers).unwrap();
            thread::sleep(delay);
            writer.kill().and_then(|()| writer.wait()).unwrap();
            stdout.read_to_string(&mut answers).unwrap();
        });
        let whole_lines = answers
            .split_inclusive('\n')
            .filter_map(|line| line.strip_suffix('\n'));
        for (id, term) in whole_lines.zip(&terms) {
            let earlier = printed.insert(id.parse::<u64>().unwrap(), term.trim_end().to_owned());
            assert!(
                earlier.is_none_or(|it| it == term.trim_end()),
                "ID {id} was given again"
            );
        }
        if round % 4 == 3 {
            let mut compaction = folder
                .command("compact -d v")
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            thread::sleep(delay * 3);
            compaction.kill().and_then(|()| compaction.wait()).unwrap();
        }
        let lexicon = Lexicon::open(folder.path("v")).unwrap();
        assert!(
            printed
                .iter()
                .all(|(&id, term)| lexicon.id(term) == Some(id))
        );
    }
    assert!(printed.len() >= 25);
    folder.run("verify v").succeeds();
}

#[cfg(unix)]
#[test]
fn a_forked_child_neither_writes_nor_frees_the_lock() {
    let folder = Folder::new();
    let mut lexicon = Lexicon::open_writer(folder.path("v")).unwrap();
    // So many make a file, which the child must leave for its parent to commit.
    lexicon
        .add(&Vec::from_iter(
            (0..5000).map(|number: u32| number.to_string()),
        ))
        .unwrap();
    let mut status = -1;
    // SAFETY: the child takes no lock but the allocator's, and leaves by `_exit`.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            let is_refused = lexicon.add(&["ant"]).is_err() && lexicon.commit().is_err();
            drop(lexicon);
            libc::_exit(i32::from(!is_refused));
        }
        libc::waitpid(child, &mut status, 0);
    }
    assert_eq!(status, 0);
    folder
        .run("id --add ant -d v")
        .fails()
        .says("another writer");
    lexicon.commit().unwrap();
    folder.run("list -d v --count").prints("5000\n");
}
