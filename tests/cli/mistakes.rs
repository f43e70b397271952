use crate::support::Folder;

#[test]
fn a_dictionary_in_the_wrong_place_gets_a_tip() {
    let folder = Folder::with_words("");
    for line in [
        "list words.dictc",
        "search --fuzzy cat words.dictc",
        "complete words.dictc ca",
        "lookup words.dictc 1",
    ] {
        folder.run(line).fails().says("-d words.dictc`");
    }
    let missed = folder.run("id words.dictc cat").misses().prints("\n4\n");
    missed.says("`dictc id -d words.dictc`");
    for line in [
        "id -d words.dictc words.dictc",
        "id words.txt",
        "list --prefix words.dictc",
    ] {
        assert!(!folder.run(line).misses().stderr.contains("-d "), "{line}");
    }
    folder.write("other.dictc", folder.read("words.dictc"));
    folder
        .run("id words.dictc cat")
        .fails()
        .says("`dictc id -d words.dictc`");

    #[cfg(feature = "archive")]
    {
        folder
            .run("grep tion words.dictc")
            .fails()
            .says("`dictc search --contains");
        folder
            .run("unpack words.dictc")
            .fails()
            .says("`dictc list -d words.dictc`");
    }
}

#[test]
fn a_flag_of_another_command_names_that_command() {
    let folder = Folder::with_words("");
    folder
        .run("search --prefix auto")
        .fails()
        .says("`dictc list --prefix`");
    folder
        .run("list --fuzzy cat")
        .fails()
        .says("`dictc search --fuzzy`");
    folder.run("search --fuzy cat").fails().says("'--fuzzy'");
}

#[test]
fn a_wrong_distance_names_the_right_range() {
    let folder = Folder::with_words("");
    for command in ["search --fuzzy", "suggest", "complete"] {
        for distance in ["-1", "4", "9999999999"] {
            folder
                .run(&format!("{command} cat --distance={distance}"))
                .fails()
                .says("0..=3");
        }
    }
}
