use super::{accept, refuse};

/// A table with these cells in its second column.
fn table(cells: &[&str]) -> String {
    cells.iter().map(|cell| format!("a\t{cell}\n")).collect()
}

fn values(cells: &[&str], flags: &str) -> String {
    accept(table(cells), "a.tsv", flags)
        .values
        .concat()
        .join(" ")
}

#[test]
fn the_column_settles_what_a_cell_cannot() {
    assert_eq!(
        values(&["1,200", "1,234,567", "35"], "--value n=2"),
        "1200 1234567 35"
    );
    assert_eq!(
        values(&["1.200", "12,00", "1 200"], "--value n=2"),
        "1200 12 1200"
    );
    assert_eq!(
        values(&["1,200", "0,125"], "--value n=2:float"),
        "1.2 0.125"
    );
    assert_eq!(
        values(&["1.250", "-1.5e-7", "inf"], "--value n=2:float"),
        "1.25 -1.5e-7 inf"
    );
    assert_eq!(values(&["1,200"], "--value n=2 --decimal ."), "1200");
    assert_eq!(values(&["1,200"], "--value n=2:float --decimal ,"), "1.2");
    for cells in [&["1,200", "35"][..], &["1,200", "1.5", "1,5"]] {
        refuse(
            table(cells),
            "a.tsv",
            "--value n=2:float",
            &["line 1", "--decimal .", "--decimal ,"],
        );
    }
    refuse(
        table(&["1.5"]),
        "a.tsv",
        "--value n=2:float --decimal ,",
        &["--decimal"],
    );
}

#[test]
fn each_type_has_its_range() {
    let (min, max) = (i64::MIN.to_string(), i64::MAX.to_string());
    assert_eq!(
        values(&[&min, &max, "−1 000"], "--value n=2:int"),
        format!("{min} {max} -1000")
    );
    assert_eq!(
        values(&["NA", "", "x y"], "--value n=2:text --missing 0"),
        "NA  x y"
    );
    for (cell, column) in [
        ("9223372036854775808", "2:int"),
        ("NaN", "2:float"),
        ("1e999", "2:float"),
    ] {
        refuse(
            table(&["1", cell]),
            "a.tsv",
            &format!("--value n={column}"),
            &["line 2", cell],
        );
    }
    refuse(
        table(&["1"]),
        "a.tsv",
        "--value n=2:flaot",
        &["uint, int, float and text"],
    );
    refuse(
        table(&["1"]),
        "a.tsv",
        "--value n=3:text",
        &["no row has column 3"],
    );
}

#[test]
fn missing_cells_take_the_given_number() {
    let cells = ["1", "", "NA", "N/A", "null"];
    assert_eq!(
        values(&cells, "--value n=2:int --missing -1"),
        "1 -1 -1 -1 -1"
    );
    assert_eq!(
        accept("a\t1\nb\n", "a.tsv", "--value n=2 --missing 9").text(),
        "a=1|b=9"
    );
    refuse(
        table(&cells),
        "a.tsv",
        "--value n=2 --missing -1",
        &["line 2", "--missing", "n=2:int"],
    );
    accept(table(&cells), "a.tsv", "--value n=7 --missing 0").noting("no row has column 7");
}

#[test]
fn a_tag_may_follow_its_term_without_a_count() {
    let file = "云计算 5\n李小福 2 nr\n凱特琳 nz\n台中\n八一双鹿 3 nz\n";
    let read = |flags| accept(file, "a.txt", flags).not_noting("phrase").text();
    assert_eq!(
        read("--value n=2 --missing 0"),
        "云计算=5|李小福=2|凱特琳=0|台中=0|八一双鹿=3"
    );
    assert_eq!(
        read("--value n=2 --value tag=3:text --missing 0"),
        "云计算=5=|李小福=2=nr|凱特琳=0=nz|台中=0=|八一双鹿=3=nz"
    );
    refuse(file, "a.txt", "--value n=2", &["line 3", "--missing"]);
    // A word that is nowhere a tag may be the rest of a phrase.
    let file = format!("{file}new york\n");
    refuse(
        file,
        "a.txt",
        "--value n=2 --missing 0",
        &["line 6", "york"],
    );
}

#[test]
fn a_column_of_percentages_loses_its_signs() {
    assert_eq!(values(&["99.5%", "0.5%"], "--value n=2:float"), "99.5 0.5");
    assert_eq!(
        values(
            &["99,5\u{a0}%", "1,250 %", "NA"],
            "--value n=2:float --missing 0"
        ),
        "99.5 1.25 0"
    );
    assert_eq!(values(&["7%", "-3%"], "--value n=2:int"), "7 -3");
    assert_eq!(values(&["7%"], "--value n=2:text"), "7%");
    accept(table(&["7%"]), "a.tsv", "--value n=2").noting("percent signs");
    let far_down = table(&["7%"; 2000]) + "b\t0.5\n";
    refuse(
        far_down,
        "a.tsv",
        "--value n=2:float",
        &["line 2001", "percent sign"],
    );
    refuse(
        table(&["0.5", "7%"]),
        "a.tsv",
        "--value n=2:float",
        &["line 2", "percent sign"],
    );
}
