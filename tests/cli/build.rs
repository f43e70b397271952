use std::collections::BTreeSet;

use dictc::{Coding, Dictionary, Layout};

use crate::support::{Folder, WORDS};

#[test]
fn the_sample_list_gives_every_word_its_rank() {
    let words = include_str!("../../data/words.txt");
    let folder = Folder::new();
    folder.write("data/words.txt", words);
    let built = folder.run("build data/words.txt").succeeds().prints("");
    built
        .says("sorted")
        .says("words.dictc: 104,334 terms")
        .says("% of the input");

    let sorted: BTreeSet<_> = words.lines().collect();
    let terms: String = sorted.iter().map(|term| format!("{term}\n")).collect();
    let ids: String = (0..sorted.len()).map(|id| format!("{id}\n")).collect();
    assert!(folder.feed("lookup", &ids).succeeds().text() == terms);
    assert!(folder.feed("id", &terms).succeeds().text() == ids);

    folder
        .run("build data/words.txt --memory 200K -o spilled.dictc")
        .succeeds();
    assert!(folder.read("spilled.dictc") == folder.read("words.dictc"));
}

#[test]
fn flags_choose_the_layout_and_coding() {
    let built =
        |flags| Dictionary::from_bytes(Folder::with_words(flags).read("words.dictc")).unwrap();
    let dict = built("");
    assert_eq!(
        (dict.layout(), dict.coding()),
        (Layout::Front, Coding::Multi)
    );
    let dict = built("-k 4 --coding plain");
    assert_eq!((dict.block_size(), dict.coding()), (Some(4), Coding::Plain));
    let dict = built("--layout louds --coding huffman");
    assert_eq!(
        (dict.layout(), dict.coding()),
        (Layout::Louds, Coding::Huffman)
    );

    let folder = Folder::new();
    folder
        .run("build -o a --layout louds -k 4")
        .fails()
        .says("-k");
    folder.run("build -o a -k 0").fails().says("-k");
    folder.run("build -o a --memory lots").fails().says("256M");
    assert!(folder.names().is_empty());
}

#[test]
fn the_output_is_named_after_the_input() {
    let folder = Folder::new();
    folder.write(
        "in/en.v2.txt.zst",
        zstd::encode_all(WORDS.as_bytes(), 1).unwrap(),
    );
    folder.run("build in/en.v2.txt.zst").succeeds();
    assert_eq!(folder.names(), ["en.v2.dictc", "in"]);

    folder.feed("build", WORDS).fails().says("-o");
    folder.feed("build -o new/folder/a.dictc", WORDS).succeeds();
    assert_eq!(
        folder.read("new/folder/a.dictc"),
        folder.read("en.v2.dictc")
    );
    folder
        .feed("build -o -", WORDS)
        .succeeds()
        .prints(folder.read("en.v2.dictc"));
}

#[test]
fn several_files_make_one_dictionary() {
    let folder = Folder::new();
    folder.write("a.txt", "b\nc");
    folder.write("b.csv", "a,1\nb,2\n");
    folder
        .feed("build a.txt b.csv - -o all.dictc", "d\n")
        .succeeds()
        .says("1 repeat");
    folder.run("list").prints("0\ta\n1\tb\n2\tc\n3\td\n");
}

#[test]
fn sorted_turns_disorder_into_an_error() {
    let folder = Folder::new();
    folder.write("a.txt", "apple\n\nbanana\nCherry\n");
    let refused = folder.run("build a.txt --sorted").fails();
    refused.says("a.txt: line 4").says("banana").says("Cherry");
    folder
        .feed("build --sorted -o a.dictc", "a\na\n")
        .fails()
        .says("line 2");
    assert_eq!(folder.names(), ["a.txt"]);

    let built = folder.feed("build -o a.dictc", WORDS).succeeds();
    assert_eq!(built.stderr.lines().count(), 1, "{}", built.stderr);
}

#[test]
fn values_add_up_over_repeats() {
    let folder = Folder::new();
    folder.write("a.csv", "Counts\nWord;N;M\nb;1;7\na;2;8\nb;3;9\n");
    folder
        .run("build a.csv --column word --value n=n --value m=3")
        .succeeds()
        .says("adding up");
    folder
        .run("list --values")
        .prints("0\ta\t2\t8\n1\tb\t4\t16\n");

    let overflow = format!("big,{}\nbig,1\n", u64::MAX);
    folder
        .feed("build -o b.dictc --value n=2", overflow)
        .fails()
        .says("big");
    folder
        .run("build a.csv --value n=2 --value n=3")
        .fails()
        .says("\"n\"");
}

#[test]
fn an_fst_map_brings_its_values() {
    let folder = Folder::new();
    folder.write(
        "a.fst",
        fst::Map::from_iter([("a", 0), ("b", 9)])
            .unwrap()
            .as_fst()
            .as_bytes(),
    );
    folder.run("build a.fst").succeeds();
    folder.run("list --values").prints("0\ta\t0\n1\tb\t9\n");
    folder.feed("build a.fst -", "c\n").fails().says("--value");
}

#[test]
fn an_empty_list_gives_an_empty_dictionary() {
    let folder = Folder::new();
    folder
        .feed("build -o a.dictc", "\n")
        .succeeds()
        .says("0 terms");
    folder.run("lookup 0").misses().prints("\n").says("empty");
    folder.run("list --count").misses().prints("0\n");
    folder.run("info").succeeds();
    folder.run("verify").succeeds();
}

#[test]
fn unreadable_input_is_named() {
    let folder = Folder::new();
    folder.write("lists/a.txt", b"tea\ncaf\xe9\n");
    folder.run("build lists").fails().says("lists is a folder");
    folder.run("build missing.txt").fails().says("missing.txt");
    folder
        .run("build lists/a.txt")
        .fails()
        .says("a.txt: line 2")
        .says("--encoding");
    assert_eq!(folder.names(), ["lists"]);
}

#[test]
fn a_hash_index_is_added_on_request_and_changes_no_answer() {
    let folder = Folder::new();
    folder.write("fruit.txt", "pear\napple\nfig\n");
    folder.run("build fruit.txt -o bare.dictc").succeeds();
    folder
        .run("build fruit.txt --hash-index -o built.dictc")
        .succeeds();
    folder
        .run("merge bare.dictc --hash-index -o merged.dictc")
        .succeeds();
    assert!(folder.read("built.dictc") == folder.read("merged.dictc"));

    for (name, has_index) in [("bare.dictc", false), ("built.dictc", true)] {
        let info = folder.run(&format!("info -d {name}")).succeeds().text();
        assert_eq!(info.contains("hash index  yes"), has_index);
        folder
            .run(&format!("id -d {name} pear apple"))
            .succeeds()
            .prints("2\n0\n");
        folder.run(&format!("id -d {name} plum")).misses();
        folder.run(&format!("verify -d {name}")).succeeds();
    }
}

#[test]
fn values_of_each_type_combine_by_the_rule() {
    let folder = Folder::new();
    folder.write(
        "a.csv",
        "word,id,cost,w,url\nparis,7,-2,0.5,p\nrome,6,1,1e-9,\nparis,9,-3,0.25,q\n",
    );
    let values = "--value id=id --value c=cost:int --value w=w:float --value u=url:text";
    for (rule, paris) in [
        ("", "16\t-5\t0.75"),
        ("--combine max", "9\t-2\t0.5"),
        ("--combine first", "7\t-2\t0.5"),
    ] {
        let built = folder.run(&format!(
            "build a.csv --column word {values} --line-numbers line {rule}"
        ));
        // A note on the table, one on the order, and the summary.
        assert_eq!(built.succeeds().stderr.lines().count(), 3);
        folder.run("list --values").prints(format!(
            "0\tparis\t{paris}\tp\t1\n1\trome\t6\t1\t1e-9\t\t2\n"
        ));
    }
}

#[test]
fn line_numbers_are_a_tokenizers_ids() {
    let folder = Folder::new();
    folder.write("vocab.txt", "[PAD]\nthe\n\n\"\n##ing\nthe\n");
    folder
        .feed("build vocab.txt - --line-numbers token", "added")
        .succeeds();
    folder
        .run("list --values")
        .prints("0\t\"\t3\n1\t##ing\t4\n2\t[PAD]\t0\n3\tadded\t6\n4\tthe\t1\n");
}
