use dictc::{Builder, Options, ValueType};

use crate::support::Folder;

/// A folder whose one dictionary has a column of each type.
fn with_rows(rows: &[(&str, i64, f64, &[u8])]) -> Folder {
    let options = Options::default()
        .typed_column("cost", ValueType::Int)
        .typed_column("weight", ValueType::Float)
        .typed_column("note", ValueType::Text)
        .column("n");
    let mut builder = Builder::with_options(options).unwrap();
    for &(term, cost, weight, note) in rows {
        let values = [cost.into(), weight.into(), note.into(), 7u64.into()];
        builder.insert_row(term, &values).unwrap();
    }
    let folder = Folder::new();
    folder.write("a.dictc", builder.finish().unwrap());
    folder
}

#[test]
fn every_type_prints_in_every_format() {
    let folder = with_rows(&[
        ("a", -3, 0.1, b"/x \"y\""),
        ("b", 4, f64::INFINITY, b"\xE9"),
    ]);
    (folder.run("list -d a.dictc --values"))
        .prints(b"0\ta\t-3\t0.1\t/x \"y\"\t7\n1\tb\t4\tinf\t\xE9\t7\n");
    (folder.run("id b -d a.dictc --values -0")).prints(b"1\t4\tinf\t\xE9\t7\0");
    folder.run("list -d a.dictc --values --json").prints(
        r#"{"id":0,"term":"a","values":{"cost":-3,"weight":0.1,"note":"/x \"y\"","n":7}}
{"id":1,"term":"b","values":{"cost":4,"weight":"inf","note":{"hex":"e9"},"n":7}}
"#,
    );
    let info = folder.run("info a.dictc").text();
    assert!(info.contains("weight (float)\ncolumn      note (text)\ncolumn      n\n"));
    let info = folder.run("info a.dictc --json").text();
    assert!(info.contains(r#""columns":["cost","weight","note","n"]"#));
    assert!(info.contains(r#""column_types":["int","float","text","uint"]"#));
}

#[test]
fn text_that_would_add_a_field_or_a_record_points_to_json() {
    let folder = with_rows(&[
        ("a", 0, 0.0, b"\t"),
        ("b", 0, 0.0, b"\n"),
        ("c", 0, 0.0, b"\0"),
    ]);
    for query in ["a", "a -0", "b", "c -0"] {
        let run = folder.run(&format!("id -d a.dictc --values {query}"));
        run.fails().prints("").says("\"note\"").says("--json");
    }
    (folder.run("id -d a.dictc --values b -0")).prints("1\t0\t0\t\n\t7\0");
    folder.run("id -d a.dictc a b c").prints("0\n1\n2\n");
}

#[test]
fn a_merge_combines_numbers_and_keeps_the_first_text() {
    let folder = with_rows(&[("a", -3, 0.5, b"old")]);
    folder.write(
        "b.dictc",
        with_rows(&[("a", 1, 0.25, b"new")]).read("a.dictc"),
    );
    for (rule, values) in [("sum", "-2\t0.75\told\t14"), ("max", "1\t0.5\told\t7")] {
        (folder.run(&format!("merge a.dictc b.dictc -o out --combine {rule}"))).succeeds();
        (folder.run("id a -d out --values")).prints(format!("0\t{values}\n"));
    }
    folder.run("merge a.dictc -o out").succeeds();
    assert_eq!(folder.read("out"), folder.read("a.dictc"));
}
