use crate::support::Folder;

#[test]
fn list_takes_prefixes_bounds_and_limits() {
    for flags in ["", "--layout louds"] {
        let folder = Folder::with_words(flags);
        let list = |arguments: &str| folder.run(&format!("list {arguments}"));
        list("--prefix c").succeeds().prints("4\tcat\n5\tcoat\n");
        list("--from b --to coat").prints("4\tcat\n");
        list("--from cat --to d --reverse").prints("5\tcoat\n4\tcat\n");
        list("--prefix autom --from automatb --to z").prints("2\tautomate\n3\tautomation\n");
        list("--reverse --limit 1 -0").prints("7\tкот\0");
        list("--prefix auto --count").succeeds().prints("4\n");
        list("--count --limit 3").prints("3\n");
        list("--from z --to a").misses().prints("");
        list("--prefix -x --count").misses().prints("0\n");
    }
}

#[test]
fn search_takes_each_kind_of_query() {
    for flags in ["", "--layout louds"] {
        let folder = Folder::with_words(flags);
        let search = |arguments: &str| folder.run(&format!("search {arguments}"));
        search("--fuzzy кот").succeeds().prints("6\tкит\n7\tкот\n");
        search("--fuzzy кот --distance 0").prints("7\tкот\n");
        search("--fuzzy cta").misses().prints("");
        search("--fuzzy cta --transpose").prints("4\tcat\n");
        search("--fuzzy outom --as-prefix --count").prints("3\n");
        search("--regex co?at|a").prints("4\tcat\n5\tcoat\n");
        search("--wildcard к?т --limit 1 --json").prints("{\"id\":6,\"term\":\"кит\"}\n");
        search("--wildcard *ion").prints("3\tautomation\n");
        search("--prefixes-of automated").prints("0\tauto\n2\tautomate\n");
    }
}

#[test]
fn bad_searches_are_errors() {
    let folder = Folder::with_words("");
    folder.run("search").fails().says("--fuzzy");
    folder
        .run("search --fuzzy a --regex b")
        .fails()
        .says("--regex");
    folder
        .run("search --regex a --distance 2")
        .fails()
        .says("--distance");
    folder
        .run("search --fuzzy a --distance 4")
        .fails()
        .says("3");
    folder.run("search --regex a(b").fails().says("unclosed");
}

#[test]
fn complete_ranks_by_value_and_then_by_id() {
    let folder = Folder::new();
    let table = "ab,5,1\nac,9,2\nad,5,3\nb,99,4\n";
    folder
        .feed("build -o a.dictc --value n=2 --value m=3", table)
        .succeeds();
    folder
        .run("complete a")
        .succeeds()
        .prints("1\tac\n0\tab\n2\tad\n");
    folder
        .run("complete a -n 1 --by m --values")
        .prints("2\tad\t5\t3\n");
    let json = "{\"id\":3,\"term\":\"b\",\"values\":{\"n\":99,\"m\":4}}\n";
    folder.run("complete b --values --json").prints(json);
    folder.run("id b --values").prints("3\t99\t4\n");
    folder.run("lookup 3 --values").prints("b\t99\t4\n");
    folder.run("complete z").misses().prints("");
    folder.run("complete a --by size").fails().says("size");

    Folder::with_words("")
        .run("complete auto -n 2")
        .prints("0\tauto\n1\tautomata\n");
}
