use super::{accept, refuse, utf16};

const BY_NAME: &str = "--column word --value n=count";

#[test]
fn spreadsheets_read_alike() {
    let forms = [
        "word,count\n\"café, noir\",3\ntea,4\n",
        "Word;COUNT\r\ncafé, noir;3\r\ntea;4",
        "Word list, 2024\n\nword;count\ncafé, noir;3\n;\ntea;4\n;\n",
        "Word;;\n;;\nid;count;word\n1,5;3;café, noir\n2,5;4;tea\n",
        "# Exported: today\n\"word\" , \"count\"\n\" café, noir\", 3 ,\ntea , \"4\",\n",
        "sep=:\nword:count\ncafé, noir:3\ntea:4\n",
        "\tword\tcount\n\t\"café, noir\"\t3\nx\ttea\t4\n",
        "word|count\ncafé, noir|3\ntea|4\n",
    ];
    for form in forms {
        for name in ["a.CSV", "a.txt"] {
            assert_eq!(
                accept(form, name, BY_NAME).text(),
                "café, noir=3|tea=4",
                "{form}"
            );
        }
        let wide = utf16(&format!("\u{feff}{form}"), u16::to_le_bytes);
        assert_eq!(accept(wide, "a.csv", BY_NAME).text(), "café, noir=3|tea=4");
        let latin = encoding_rs::WINDOWS_1252.encode(form).0;
        refuse(&latin, "a.csv", BY_NAME, &["--encoding"]);
        let flags = format!("{BY_NAME} --encoding windows-1252");
        assert_eq!(accept(latin, "a.csv", &flags).text(), "café, noir=3|tea=4");
    }
}

#[test]
fn header_skips_the_title_too() {
    for title in ["", "Report\n\n", "Report;\n;\n"] {
        let file = format!("{title}word;count\na;1\nb;2\n");
        assert_eq!(
            accept(file, "a.csv", "--header --value n=2").text(),
            "a=1|b=2"
        );
    }
    assert_eq!(accept("\nword\na\n", "a.txt", "--header").text(), "a");
    assert_eq!(accept("word,count\n", "a.csv", "--header").text(), "");
    assert_eq!(
        accept("word,count\na,1\n", "a.csv", "--column 1")
            .noting("--header")
            .text(),
        "word|a"
    );
}

#[test]
fn a_title_that_holds_the_name_is_not_the_header() {
    for file in [
        "Word list\nword\na\nb\n",
        "Word frequency list\nn word\n1 a\n2 b\n",
        "Word\nn,word\n1,a\n2,b\n",
    ] {
        assert_eq!(
            accept(file, "a.txt", "--column word").text(),
            "a|b",
            "{file}"
        );
    }
}

#[test]
fn the_delimiter_is_the_most_telling_that_fits() {
    let first = |file, name| accept(file, name, "--column 1").text();
    assert_eq!(first("a;1,5\nb;2,5\n", "a.csv"), "a|b");
    assert_eq!(first("a;x,1\nb,2\nc,3\n", "a.csv"), "a;x|b|c");
    assert_eq!(first("New York\nSan José\n", "a.csv"), "New York|San José");
    assert_eq!(
        first("New York\t1\nSan José\t2\n", "a.txt"),
        "New York|San José"
    );
    assert_eq!(first("AT&T 3 nz\n\" 4 x\n", "a.txt"), "AT&T|\"");
    assert_eq!(
        accept("Doe, J\nRoe, R\n", "a.tsv", "")
            .noting("--delimiter")
            .text(),
        "Doe, J|Roe, R"
    );
    assert_eq!(
        accept("word\nNew York\nSan José\n", "a", "--column word").text(),
        "New York|San José"
    );
    assert_eq!(
        accept("     12 the\n      3 a\n", "a", "--column 2 --value n=1").text(),
        "the=12|a=3"
    );
    assert_eq!(
        accept("a；b,c\n", "a.csv", "--delimiter ； --column 2").text(),
        "b,c"
    );
}

#[test]
fn a_table_read_as_lines_gets_a_note() {
    for file in [
        "a\t1\nb\t2\n",
        "a,x\nb,y\n",
        "中 3 n\n文 4 v\n",
        "Title\na;b\nc;d\n",
    ] {
        let lines: Vec<_> = file.lines().collect();
        assert_eq!(
            accept(file, "a.txt", "").noting("--column").text(),
            lines.join("|")
        );
    }
    assert_eq!(
        accept("a,1\nb,2\n", "a.csv", "").noting("--column").text(),
        "a|b"
    );
    assert!(accept("New York\nSan José\n", "a.txt", "").notes.is_empty());
}

#[test]
fn stray_quotes_never_swallow_rows_in_silence() {
    refuse(
        "a,1\n\"b,2\nc,3\n",
        "a.csv",
        "",
        &["line 2", "never closed"],
    );
    let uneven = accept("a\t1\n\"b\t2\n\"c\t3\tx\n", "a.tsv", "");
    assert_eq!(
        uneven.noting("line 2 has quotes, which were kept").text(),
        "a|\"b|\"c"
    );
    accept("\",1\nb,2\n\",3\nc,4\n", "a.csv", "").noting("runs to line 3");
    assert_eq!(
        accept("\"\t1\nb\t2\n", "a.txt", "--value n=2")
            .noting("kept")
            .text(),
        "\"=1|b=2"
    );
    assert_eq!(
        accept("\"a\"\t1\n", "a.txt", "--column 1")
            .noting("removed")
            .text(),
        "a"
    );
    assert_eq!(
        accept("\"a\"\t1\n", "a.tsv", "--verbatim --column 1").text(),
        "\"a\""
    );
    assert_eq!(accept("5\" nail,1\n", "a.csv", "").text(), "5\" nail");
}

#[test]
fn phrases_run_up_to_a_value() {
    let counted = "      1 \n      1 black tea\n     12 green  tea \n      3 jam\n";
    let read = accept(counted, "a", "--column 2- --value n=1").noting("line 1 has nothing");
    assert_eq!(read.text(), "black tea=1|green  tea=12|jam=3");
    let last = "--column 1- --value n=-1";
    assert_eq!(
        accept("apollo 11 900\nrome 20\n", "a", last).text(),
        "apollo 11=900|rome=20"
    );
    assert_eq!(
        accept("Doe, J,5\nRoe,6\n", "a.csv", last).text(),
        "Doe, J=5|Roe=6"
    );
    assert_eq!(
        accept("a b 1\nc\n", "a", &format!("{last} --missing 7")).text(),
        "a b=1|c=7"
    );
    assert_eq!(accept("1 a\n2 b c\n", "a", "--column -1").text(), "a|c");
    assert_eq!(
        accept("a b c\nd e\n", "a", "--value t=2-:text").text(),
        "a=b c|d=e"
    );
}

#[test]
fn a_header_wins_over_syntax() {
    let file = "w,2-,x:int,x,-1,z\na,b,3,-4,5,6\n";
    let read = |flags| accept(file, "a.csv", flags).text();
    assert_eq!(read("--column 2- --value n=x:int --value m=-1"), "b=3=5");
    assert_eq!(read("--column w --value n=x:float --value m=-2"), "a=-4=5");
    assert_eq!(
        accept("a,1\nb,-1\n", "a.csv", "--value n=-1:int").text(),
        "a=1|b=-1"
    );
}

#[test]
fn spaces_can_matter() {
    let padded = "\"tea\",1\n\"tea \",2\n\" tea\",4\n";
    assert_eq!(
        accept(padded, "a.csv", "").noting("--no-trim").text(),
        "tea|tea|tea"
    );
    assert_eq!(accept(padded, "a.csv", "--no-trim").text(), "tea|tea | tea");
    accept("\"tea \",1\n\"jam\",2\njam ,3\n", "a.csv", "").not_noting("--no-trim");
    let many: String = (0..60_000).map(|n| format!("w{n},1\n")).collect();
    accept(many + padded, "a.csv", "").noting("--no-trim");
    assert_eq!(accept(" a b\r\n\n \n", "a", "--no-trim").text(), " a b| ");
}

#[test]
fn odd_rows_get_a_note() {
    accept("word,count\na,1\nb,5\nc,2\nTotal,8\n", "a.csv", BY_NAME)
        .noting("line 5 looks like a row of totals");
    accept("Title\nword,tag\na,x\n", "a.csv", "--column 1").noting("line 2 looks like a header");
    accept("word,count\na,1\nb,1,234\n", "a.csv", BY_NAME).noting("line 3 has 3 fields");
    assert_eq!(
        accept("word,count\n,1\nb,2\n", "a.csv", BY_NAME)
            .noting("line 2")
            .text(),
        "b=2"
    );
}

#[test]
fn bad_cells_and_columns_are_errors_with_their_line() {
    for value in [
        "1.5",
        "-1",
        "",
        "1.000",
        "1 23",
        "n/a",
        "18446744073709551616",
    ] {
        let file = format!("word;count\n\"a\nb\";1\n\nc;{value}\n");
        refuse(file, "a.csv", BY_NAME, &["line 5", "whole number", value]);
    }
    refuse(
        "word,count\na,1\n",
        "a.csv",
        "--value n=2",
        &["line 1", "--header"],
    );
    refuse(
        "a,1\nb,2\nc\n",
        "a.csv",
        "--column 2",
        &["line 3", "column 2"],
    );
    refuse(
        "word;freq\na;1\n",
        "a.csv",
        BY_NAME,
        &["\"count\"", "line 1", "\"word\", \"freq\""],
    );
    refuse("word,word\na,b\n", "a.csv", "--column word", &["1 and 2"]);
    refuse(
        format!("a,1\n{},2\n", "x".repeat(65_536)),
        "a.csv",
        "",
        &["line 2", "65535"],
    );
}

#[test]
fn whatever_the_csv_crate_writes_is_read_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (delimiter, flag) in [(b',', ","), (b';', ";"), (b'\t', "tab")].repeat(30) {
        let mut cell = || {
            let middle: String = (0..rng.usize(..5))
                .filter_map(|_| rng.choice(['a', '"', '"', ',', ';', '\t', '\n', ' ', 'ż']))
                .collect();
            format!(
                "{}{middle}{}",
                rng.choice(["x", "\""]).unwrap(),
                rng.choice(["y", "\""]).unwrap()
            )
        };
        let rows: Vec<[String; 3]> = (0..20).map(|_| [cell(), cell(), cell()]).collect();
        let mut writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .from_writer(Vec::new());
        rows.iter()
            .for_each(|row| writer.write_record(row).unwrap());

        let flags = format!("--column 2 --delimiter {flag}");
        let terms = accept(writer.into_inner().unwrap(), "a.csv", &flags).terms;
        assert_eq!(
            terms,
            rows.iter().map(|row| row[1].as_bytes()).collect::<Vec<_>>()
        );
    }
}
