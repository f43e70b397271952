use crate::support::Folder;

#[test]
fn id_maps_give_each_inputs_new_ids() {
    let folder = Folder::new();
    folder.feed("build -o a.dictc", "b\nd\n").succeeds();
    folder
        .feed("build -o b.dictc --layout louds", "a\nb\nc\n")
        .succeeds();
    folder.feed("build -o c.dictc", "").succeeds();
    let merge = "merge a.dictc b.dictc c.dictc -o a.dictc --id-maps new/maps";
    folder.run(merge).succeeds().prints("").says("4 terms");
    folder
        .run("list -d a.dictc")
        .prints("0\ta\n1\tb\n2\tc\n3\td\n");
    let maps = [0, 1, 2].map(|input| folder.read(&format!("new/maps/{input}.txt")));
    assert_eq!(maps, [&b"1\n3\n"[..], b"0\n1\n2\n", b""]);

    // Earlier maps are replaced, but a stranger's file is not, and then nothing is.
    folder.write("new/maps/1.txt", "my notes");
    folder.run(merge).fails().says("1.txt").says("-y");
    assert_eq!(folder.read("new/maps/0.txt"), b"1\n3\n");
    folder.run(&format!("{merge} -y")).succeeds();
    folder.run(merge).succeeds();
    assert_eq!(folder.read("new/maps/0.txt"), b"0\n1\n2\n3\n");
}

#[test]
fn values_need_a_rule() {
    let folder = Folder::new();
    folder
        .feed("build -o a.dictc --value n=2", "x,2\ny,1\n")
        .succeeds();
    folder
        .feed("build -o b.dictc --value n=2", "x,5\n")
        .succeeds();
    folder
        .run("merge a.dictc b.dictc -o out")
        .fails()
        .says("--combine");
    for (rule, value) in [("sum", 7), ("max", 5), ("first", 2)] {
        folder
            .run(&format!("merge a.dictc b.dictc -o out --combine {rule}"))
            .succeeds();
        folder
            .run("list -d out --values")
            .prints(format!("0\tx\t{value}\n1\ty\t1\n"));
    }

    folder.feed("build -o plain.dictc", "x\n").succeeds();
    folder
        .run("merge a.dictc plain.dictc -o out --combine sum")
        .fails()
        .says("plain.dictc");
}

#[test]
fn merging_one_dictionary_changes_its_layout() {
    let folder = Folder::with_words("");
    folder
        .run("merge words.dictc -o trie --layout louds --coding huffman")
        .succeeds();
    let direct = Folder::with_words("--layout louds --coding huffman");
    assert_eq!(folder.read("trie"), direct.read("words.dictc"));
}

#[test]
fn a_dropped_term_has_an_empty_line_in_its_id_map() {
    let folder = Folder::new();
    folder.feed("build -o a", "a\nb\nc\nd\n").succeeds();
    folder.feed("build -o b", "b\nc\nd\ne\n").succeeds();
    folder.feed("build -o c --value n=2", "c,1\n").succeeds();
    for (flags, terms, map) in [
        ("--intersect", "0\tb\n1\tc\n2\td\n", "\n0\n1\n2\n"),
        ("--intersect --minus c", "0\tb\n1\td\n", "\n0\n\n1\n"),
        ("--minus c --minus a", "0\te\n", "\n\n\n\n"),
    ] {
        for maps in ["", " --id-maps maps"] {
            (folder.run(&format!("merge a b -o out {flags}{maps}"))).succeeds();
            folder.run("list -d out").prints(terms);
        }
        assert_eq!(folder.read("maps/0.txt"), map.as_bytes());
    }
    (folder.run("merge a -o out --minus absent").fails()).says("absent");
}

#[test]
fn a_change_of_layout_gets_a_note() {
    let folder = Folder::new();
    folder
        .feed("build -o trie --layout louds", "a\n")
        .succeeds();
    (folder.run("merge trie -o out").succeeds()).says("--layout louds");
    let kept = folder.command("merge trie -o out --layout louds").output();
    assert!(kept.unwrap().stderr.starts_with(b"out: 1 term"));
}

#[test]
fn an_id_map_replaces_no_other_file_of_the_merge() {
    let folder = Folder::new();
    folder.feed("build -o a.dictc", "a\n").succeeds();
    folder.feed("build -o in/0.txt", "b\n").succeeds();
    let input = folder.read("in/0.txt");
    for (arguments, role) in [
        ("a.dictc --id-maps m -o m/0.txt", "the output"),
        (
            "a.dictc a.dictc --id-maps ./m -o x/../m/1.txt",
            "the output",
        ),
        ("a.dictc --id-maps m -o m", "the output"),
        ("in/0.txt --id-maps in -o b.dictc", "an input"),
        (
            "a.dictc --minus in/0.txt --id-maps in -o b.dictc",
            "an input",
        ),
    ] {
        folder
            .run(&format!("merge -y {arguments}"))
            .fails()
            .says(role);
    }
    assert_eq!(folder.names(), ["a.dictc", "in"]);
    assert_eq!(folder.read("in/0.txt"), input);
    folder
        .run("merge a.dictc --id-maps m -o m/1.txt")
        .succeeds();

    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("m/0.txt", folder.path("link")).unwrap();
        let run = folder.run("merge -y a.dictc --id-maps m -o link");
        run.fails().says("the output");
    }
}

#[test]
fn best_keeps_a_row_that_existed() {
    let folder = Folder::new();
    let rows = "Newton\t300\tCA\t43.5\nNewton\t9000\tAU\t-33.5\nNewton\t9000\tNZ\t1\n";
    folder.write("a.tsv", rows);
    let build = "build a.tsv --value pop=2 --value cc=3:text --value lat=4:float --line-numbers n";
    for (rule, row) in [("max", "9000\tCA\t43.5\t0"), ("best", "9000\tAU\t-33.5\t1")] {
        let built = folder.run(&format!("{build} --combine {rule} -o {rule}"));
        assert_eq!(
            built.succeeds().stderr.contains("--combine best"),
            rule == "max"
        );
        folder
            .run(&format!("id Newton --values -d {rule}"))
            .prints(format!("0\t{row}\n"));
    }
    folder
        .run(&format!("{build} --combine first -o first"))
        .succeeds();
    folder
        .run("merge first best -o all --combine max")
        .succeeds()
        .says("--combine best");
    folder
        .run("merge first best max -o all --combine best")
        .succeeds();
    assert_eq!(folder.read("all"), folder.read("best"));
}
