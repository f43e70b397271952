use super::{accept, refuse};

#[test]
fn quotes_between_even_tabs_join_nothing() {
    let tokens = "the\t900\n\"\t500\n\"of\"\t400\n\"\t20\n";
    let far_down = format!("{}{tokens}", "a\t1\n".repeat(80_000));
    for name in ["a.tsv", "a.txt"] {
        let read = |file: &str| accept(file, name, "--value n=2").text();
        assert_eq!(read(tokens), "the=900|\"=500|\"of\"=400|\"=20");
        assert!(read(&far_down).ends_with("a=1|the=900|\"=500|of=400|\"=20"));
        assert_eq!(read("\"a\tb\"\t1\n\"c\td\"\t2\n"), "a\tb=1|c\td=2");
        assert_eq!(
            accept("1\t\"\t30\n2\tof\t9\n3\t.\"\t6\n", name, "--column 2").text(),
            "\"|of|.\""
        );
        assert_eq!(
            accept("\"\t\"\t3\na\tb\t4\n", name, "--column 2").text(),
            "\"|b"
        );
    }
    assert_eq!(accept("!\n\"\na\n\"\n", "a.tsv", "").text(), "!|\"|a|\"");
    let spreadsheet = format!("{}b\t\"two\nlines\"\n", "a\tx\n".repeat(80_000));
    assert!(
        accept(spreadsheet, "a.tsv", "--column 2")
            .text()
            .ends_with("x|two\nlines")
    );
}

#[test]
fn a_stray_quote_far_down_is_named() {
    let rows = |count| "some word,1\n".repeat(count);
    for rest in [rows(400_000), format!("{}x\",1\n", rows(9000))] {
        let file = format!("{}\"b,2\n{rest}", rows(30_000));
        refuse(file, "a.csv", "", &["line 30001: a quote", "--verbatim"]);
    }
}

#[test]
fn sound_quotes_still_hold_tabs_and_line_ends() {
    assert_eq!(
        accept("\"a\tb\",4\n\"c\td\",5\n", "a.csv", "").text(),
        "a\tb|c\td"
    );
    assert_eq!(
        accept("a\n\"two\nlines\"\n", "a.tsv", "").text(),
        "a|two\nlines"
    );
}

#[test]
fn stray_quotes_between_uneven_tabs_are_ordinary() {
    for last in ["\"x", "\""] {
        let file = format!(
            "kind\tchar\tname\nm\t,\tcomma\nm\t\"\tquote\textra\nm\t!\tbang\nm\t{last}\topen\n"
        );
        let read = accept(file, "a.tsv", "--column char").noting("kept");
        assert_eq!(read.text(), format!(",|\"|!|{last}"));
    }
}
