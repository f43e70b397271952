//! Advice is given only if it works, and following it to the letter gives the right entries.

use super::harness::{Collected, read, read_with};
use super::{accept, refuse, utf16};

/// The words of a command line, as a shell takes single quotes.
fn words(line: &str) -> Vec<String> {
    let parts = line.split('\'').enumerate();
    let words = parts.flat_map(|(nth, part)| match nth % 2 {
        0 => part.split_whitespace().collect(),
        _ => vec![part],
    });
    words.map(String::from).collect()
}

/// Checks that `advice` is given, and reads the file with it.
#[track_caller]
fn advised(file: impl AsRef<[u8]>, name: &str, flags: &str, advice: &str) -> Collected {
    let said = match read(file.as_ref(), name, flags) {
        Ok(read) => read.notes.join(" ") + " ",
        Err(error) => format!("{error:#} "),
    };
    assert!(said.contains(&format!(" {advice} ")), "{said}");
    read_with(file.as_ref(), name, words(&format!("{flags} {advice}"))).unwrap()
}

#[track_caller]
fn refuse_without(file: impl AsRef<[u8]>, name: &str, flags: &str, advice: &str) {
    let message = format!("{:#}", read(file.as_ref(), name, flags).unwrap_err());
    assert!(!message.contains(advice), "{message}");
}

#[test]
fn advice_on_comments_skips_them_all_and_no_term() {
    let merges = "t h\n-- --\n# #\n## ##\n#$ #$\n-- a\n";
    let with_version = format!("#version: 0.2\n{merges}");
    for (file, advice, terms) in [
        (
            ";;; by hand\n;;;\n;mark\ncat\n",
            "--comment ';;;'",
            ";mark|cat",
        ),
        (
            "#version: 0.2\nt h\n-- --\n-- >\n",
            "--comment '#'",
            "t h|-- --|-- >",
        ),
        (
            &with_version,
            "--comment '#version:'",
            &merges.trim().replace('\n', "|"),
        ),
        (
            "# A\n#tag\n## B\ncat\n### C\n",
            "--comment '# ' --comment '##'",
            "#tag|cat",
        ),
        (
            "# A\n##ing\n## B\n",
            "--comment '# ' --comment '## '",
            "##ing",
        ),
        (
            "####\n# A\n####\n#tag\n",
            "--comment '####' --comment '# '",
            "#tag",
        ),
        ("// A\ncat\n# B\n#\n", "--comment '//' --comment '#'", "cat"),
        ("cat\n#dog\n", "--comment '#'", "cat"),
    ] {
        assert_eq!(advised(file, "a.txt", "", advice).text(), terms);
    }
    let phones = ";;; by hand\n;;; a b c d e\n;SEMI S EH\nA AH B\nB B IY\n";
    let read = advised(phones, "a", "--value p=2-:text", "--comment ';;;'");
    assert_eq!(read.text(), ";SEMI=S EH|A=AH B|B=B IY");
    let phones = ";;; by hand\n;SEMI S EH N\nA AH B C\nB B IY Z\n";
    let narrow = accept(phones, "a", "--column 1");
    assert_eq!(narrow.noting("--comment ';;;'").text(), ";SEMI|A|B");
    accept("[PAD]\n#\nthe\n##ing\n", "a", "")
        .noting("line 2")
        .not_noting("--comment");
}

#[test]
fn a_line_of_counts_is_no_vector() {
    for (counts, dimensions) in [
        ("3 2", " 0.1 0.2"),
        ("3", " 0.1 0.2 "),
        ("3 1", " 0.5"),
        ("9 2", "\t1 2"),
    ] {
        let file = format!("{counts}\nthe{dimensions}\nof{dimensions}\nand{dimensions}\n");
        assert_eq!(
            advised(&file, "a.vec", "--column 1", "--skip 1").text(),
            "the|of|and"
        );
        assert_eq!(
            accept(&file, "a.vec", "--column 1 --header")
                .not_noting("--")
                .text(),
            "the|of|and"
        );
    }
    accept("Title\nthe\t9\nof\t5\n", "a", "--column 1 --header").noting("--skip 1 in place of");
}

#[test]
fn a_text_value_that_is_cut_gets_a_note() {
    for file in [
        "cat K AE T\nfish F IH SH\n",
        "cat K AE T\nfish F IH SH\na AH\ni AY\no OW\n",
    ] {
        let cut = accept(file, "a", "--value p=2:text").noting("--value p=2-:text");
        assert!(cut.text().starts_with("cat=K|fish=F"));
        let whole = accept(file, "a", "--value p=2-:text").not_noting("--value");
        assert!(whole.text().starts_with("cat=K AE T|fish=F IH SH"));
    }
    accept("cat noun 5\nrun verb 7\n", "a", "--value p=2:text").not_noting("2-");
}

#[test]
fn a_list_loses_its_quotes_only_if_every_line_has_them() {
    let file = "\"apple\"\r\n\"ice, cream\"\r\n\"\"\r\n\"5\"\" nail\"\r\n";
    let read = accept(file, "a.txt", "").noting("removed");
    assert_eq!(read.text(), "apple|ice, cream|5\" nail");
    let kept = advised(file, "a.txt", "", "--format list");
    assert_eq!(kept.text(), file.trim().replace("\r\n", "|"));
    assert_eq!(accept("\"ice cream\"", "a", "").text(), "ice cream");
    assert_eq!(accept("x\n\"a\"\n", "a", "--header").text(), "a");

    for (file, advice, terms) in [
        (
            "apple\n\"a, b\"\npear\n",
            "--format table",
            "apple|a, b|pear",
        ),
        (
            "ice cream\n\"a, b\"\nnew york\n",
            "--delimiter ','",
            "ice cream|a, b|new york",
        ),
        ("a, b\n\"c\"\nd, e\n", "--delimiter tab", "a, b|c|d, e"),
    ] {
        assert_eq!(accept(file, "a", "").text(), file.trim().replace('\n', "|"));
        assert_eq!(advised(file, "a", "", advice).text(), terms);
    }
    accept("\"\n\"a\"\nb\n", "a", "")
        .noting("line 2 is in quotes")
        .not_noting("--");
}

#[test]
fn a_lone_carriage_return_adds_no_line() {
    let (tokens, ids) = ("<pad>\nant\n\rbee\ncat\nd\re\nfox", "--line-numbers id");
    let expected = "<pad>=0|ant=1|bee=2|cat=3|d=4|e=4|fox=5";
    assert_eq!(accept(tokens, "a", ids).noting("line 3").text(), expected);
    assert_eq!(advised(tokens, "a", ids, "--verbatim").terms[2], b"\rbee");
    let wide = utf16(&tokens.replace('\n', "\r\n"), u16::to_le_bytes);
    assert_eq!(
        accept(wide, "a", ids).not_noting("--verbatim").text(),
        expected
    );
    let words = accept(tokens, "a", "--split whitespace --line-numbers id");
    assert_eq!(words.text(), expected);
    assert_eq!(accept("a\rb\rc\n", "a", ids).text(), "a=0|b=1|c=2");
    let far_down = format!("{}\rb\nc\n", "a\n".repeat(150_000));
    assert!(
        accept(far_down, "a", ids)
            .noting("line 150001")
            .text()
            .ends_with("c=150001")
    );

    let pieces = "ant\t-1.5\n}\r\t-2.5\n\rbee\t-3\ncat\t-4\ndog\t-5\n";
    let flags = "--value s=2:float --line-numbers id";
    let read = accept(pieces, "a.vocab", flags);
    assert_eq!(
        read.text(),
        "ant=-1.5=0|}=-2.5=1|bee=-3=2|cat=-4=3|dog=-5=4"
    );
    assert_eq!(
        advised(pieces, "a.vocab", flags, "--verbatim").terms[1],
        b"}\r"
    );
    assert_eq!(
        advised(pieces, "a.tsv", ids, "--verbatim --column 1").terms[1],
        b"}\r"
    );

    // Files with mixed line ends lose no row.
    assert_eq!(
        accept("w,n\ra,1\nb,2\n", "a.csv", "--column w").text(),
        "a|b"
    );
    assert_eq!(accept("w\ra\nb\n", "a", "--header").text(), "a|b");
    assert_eq!(accept("2\ra/X\nb\n", "a.dic", "").text(), "a|b");
}

#[test]
fn raw_bytes_are_offered_only_where_they_give_the_same_terms() {
    let json = b"[\n \"caf\xe9\",\n \"tea\"\n]\n";
    assert_eq!(
        advised(json, "a.json", "", "--encoding windows-1252").text(),
        "café|tea"
    );
    for (file, name) in [
        (&json[..], "a.json"),
        (json, "-"),
        (b"2\ncaf\xe9/S\ntea/S\n", "a.dic"),
        (b"\"caf\xe9\",1\n\"tea\",2\n\"jam\",3\n", "a.csv"),
        (b"caf\xe9\r\ntea\r\njam\r\n", "a.txt"),
        (b"[\n \"a\0\",\n \"b\"\n]\n", "a.json"),
    ] {
        refuse_without(file, name, "", "--verbatim");
    }
    let read = advised(b"caf\xe9,1\ntea,2\n", "a.csv", "", "--verbatim --column 1");
    assert_eq!(read.terms, [&b"caf\xe9"[..], b"tea"]);
    // Another encoding would garble more than it mends, and `-0` would join the lines.
    refuse_without(
        ["żółw\nкот\nx".as_bytes(), b"\xff\n"].concat(),
        "a",
        "",
        "--encoding",
    );
    refuse_without("a\nb\0\nc\nd\n", "a", "", "-0");
    refuse_without("\"a\",1\n\"b,2\n", "a.csv", "", "--verbatim");
}

#[test]
fn no_number_is_offered_for_a_column_that_no_row_has() {
    refuse_without("a;1\nb;2\n", "a.tsv", "--value n=2", "--missing");
    let read = advised("a\nb\t2\n", "a.tsv", "--value n=2", "--missing 0");
    assert_eq!(read.text(), "a=0|b=2");
}

#[test]
fn a_long_file_gets_advice_too() {
    let lines = "слово и ещё одно\n".repeat(20_000);
    let file = encoding_rs::WINDOWS_1251.encode(&lines).0;
    refuse(file, "a", "", &["--encoding windows-1251", "--verbatim"]);
    let table = format!("word\tn\n{}", "上\t1\n".repeat(50_000));
    let file = utf16(&format!("\u{feff}{table}"), u16::to_le_bytes);
    assert_eq!(
        advised(file, "a", "--value n=2", "--header").terms.len(),
        50_000
    );
}

#[test]
fn a_pointer_names_a_part_of_json() {
    let merges = "\"a b\",".repeat(5);
    let padding = "{\"id\": 1},\n".repeat(500_000);
    for added in [String::new(), padding + "{}"] {
        let file = format!(
            r#"{{"version": "1", "added": [{added}], "model": {{"type": "BPE",
                "vocab": {{"a": 0, "b": 1, "ab": 2}}, "merges": [{merges} "c d"]}}, "z": [1]}}"#
        );
        let read = advised(
            file,
            "a.json",
            "--value id=2",
            "--json-pointer /model/vocab",
        );
        assert_eq!(read.text(), "a=0|b=1|ab=2");
    }
    let pairs = r#"{"a/b": [0, {"~ x": [["t", -1.5], ["u", 2]]}]}"#;
    let flags = [
        "--json-pointer",
        "/a~1b/1/~0 x",
        "--value=s=2:float",
        "--line-numbers=n",
    ];
    assert_eq!(
        read_with(pairs.as_bytes(), "a", flags).unwrap().text(),
        "t=-1.5=0|u=2=1"
    );
    assert_eq!(advised(r#"[["t", 1]]"#, "a", "", "--column 1").text(), "t");

    let wrapped = r#"{"tags": ["x", "y", "z"], "the data": [{"W": "a"}, {"W": "b"}]}"#;
    let read = advised(wrapped, "a", "--column w", "--json-pointer '/the data'");
    assert_eq!(read.text(), "a|b");
    refuse_without(wrapped, "a", "--column w", "/tags");
    for (pointer, part) in [
        (
            "/tag",
            r#"no "tag" in an object that has ["tags", "the data"]"#,
        ),
        ("/tags/3", "an array of length 3"),
        ("/tags/0/x", "in a string"),
        ("/tags/0", "found a string"),
        ("tags", "a slash before each key"),
        ("/a~b", "~0"),
    ] {
        refuse(wrapped, "a", &format!("--json-pointer {pointer}"), &[part]);
    }
    refuse(
        r#"{"a": ["x"], "b": "#,
        "a",
        "--json-pointer /a",
        &["the end of the file"],
    );
}
