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
