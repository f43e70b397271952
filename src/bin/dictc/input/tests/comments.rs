use super::harness::{Trickle, read};
use super::{accept, refuse};

#[test]
fn a_list_keeps_what_looks_like_comments_until_they_are_named() {
    let file = "# stop words\nand\n  // rarer\n#rust\n-- more\nthe";
    assert_eq!(
        accept(file, "a", "").noting("--comment '# '").terms.len(),
        6
    );
    let flags = "--comment # --comment // --comment --";
    assert_eq!(
        read(Trickle(file.as_bytes(), 1), "a", flags)
            .unwrap()
            .text(),
        "and|the"
    );
    assert_eq!(
        accept("a #b\n# c d\ne", "a", "--comment # --split whitespace").text(),
        "a|#b|e"
    );
    assert_eq!(
        accept("#a\n\n #b\n", "a", "--comment # --verbatim").text(),
        "| #b"
    );
    let long = format!("a\n#{}\nb\n", "x".repeat(600_000));
    assert_eq!(accept(long, "a", "--comment #").text(), "a|b");
}

#[test]
fn a_table_skips_the_comments_that_do_not_fit() {
    for comment in [
        "# a remark",
        "#",
        "#word\tcount",
        "// see \"a\", \"b\" or c",
        ";;; x",
        "-- a\t",
    ] {
        let file = format!("{comment}\na\t1\n#rust\t2\n#\t3\n{comment}\nb\t4\nc\t5\nd\t6\n");
        let read = accept(file, "a.txt", "--value n=2").noting("2 comments");
        assert_eq!(read.text(), "a=1|#rust=2|#=3|b=4|c=5|d=6", "{comment}");
    }
    let hosts = "# my list\n0.0.0.0 a\n0.0.0.0 b # why not\n0.0.0.0 c\n";
    assert_eq!(
        accept(hosts, "a", "--column 2").not_noting("phrase").text(),
        "a|b|c"
    );
    assert_eq!(
        accept(
            ";;; the first\n;;; the second\nA AH\nB BI\n",
            "a",
            "--column 1"
        )
        .text(),
        "A|B"
    );
    let export = "# exported 2025, by me\nword,count\napple,12\n# more\nbanana,3\n";
    for flags in ["--column word --value n=count", "--header --value n=2"] {
        assert_eq!(accept(export, "a.csv", flags).text(), "apple=12|banana=3");
    }
    let read = accept(
        "# weights\na\t1\n#rust\nb\t2\n",
        "a",
        "--value n=2 --missing 0",
    );
    assert_eq!(read.text(), "a=1|#rust=0|b=2");
}

#[test]
fn data_that_starts_like_a_comment_stays() {
    assert_eq!(
        accept("tag\n#a\n#b\n", "a.csv", "--header")
            .noting("--comment")
            .text(),
        "#a|#b"
    );
    assert_eq!(
        accept(";a\n1;b\n", "a.csv", "--column 2")
            .not_noting("--comment")
            .text(),
        "a|b"
    );
    assert_eq!(
        accept("the 9\n# 5\n-- 3\n", "a", "--value n=2").text(),
        "the=9|#=5|--=3"
    );
    assert_eq!(
        accept("\"a\n# b\",1\n", "a.csv", "--comment #").text(),
        "a\n# b"
    );
    assert_eq!(
        accept("x\ta\n\t#b\n", "a", "--comment # --column 2").text(),
        "a|#b"
    );
    assert_eq!(accept("# a\t1\n", "a.tsv", "").text(), "# a");
    refuse(
        "a\t1\n#rust\t0.5\n",
        "a",
        "--value n=2",
        &["line 2", ":float"],
    );
}

#[test]
fn a_header_may_be_a_comment_or_lie_below_many() {
    for flags in ["--header --value n=2", "--column word --value n=count"] {
        assert_eq!(
            accept("# word,count\na,1\nb,2\n", "a.csv", flags).text(),
            "a=1|b=2"
        );
        let licensed = format!("{}word,count\na,1\n", "# a licence\n".repeat(50));
        assert_eq!(accept(licensed, "a.csv", flags).text(), "a=1");
    }
}

#[test]
fn skipped_lines_sway_no_guess_and_still_count() {
    let preamble = "a;b;c\n".repeat(60_000);
    let flags = "--skip 60000 --value n=2";
    assert_eq!(
        accept(format!("{preamble}x,1\ny,2\n"), "a", flags).text(),
        "x=1|y=2"
    );
    refuse(format!("{preamble}x,1\ny,z\n"), "a", flags, &["line 60002"]);
    assert_eq!(accept("var words =\n[\"a\"]", "a", "--skip 1").text(), "a");
    assert_eq!(accept("a\n", "a", "--skip 99999999999999").text(), "");
}
