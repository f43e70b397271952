use super::accept;

#[test]
fn stems_lose_their_flags_and_fields() {
    let file = "7 # made by hand\n\ta remark\n    another\n/ a third\nanchor/SM\n24\\/7/X\nNew York\n\
                ice cream/3\t12\nParis po:npr is:inv\nrun/DG al:ran/x\n\n#/425\n";
    for name in ["en.dic", "-"] {
        let read = accept(file, name, "").noting("affixes are not expanded");
        assert_eq!(read.text(), "anchor|24/7|New York|ice cream|Paris|run|#");
    }
    assert_eq!(accept("a/X\nb\n", "a", "--format hunspell").text(), "a|b");
}

#[test]
fn a_list_that_starts_with_a_number_stays_a_list() {
    for flags in [
        "--format list",
        "--verbatim",
        "--split lines",
        "--delimiter ,",
    ] {
        assert_eq!(accept("2\na/X\nb\n", "a.dic", flags).text(), "2|a/X|b");
    }
    assert_eq!(accept("0\n1\na\nb\nc\n", "a.dic", "").text(), "0|1|a|b|c");
    assert_eq!(accept("2\na\nb\n", "a.txt", "").text(), "2|a|b");
    assert_eq!(
        accept("404\nand/or\nb\n", "a.txt", "").text(),
        "404|and/or|b"
    );
}

#[test]
fn the_affix_file_names_the_encoding() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pl.aff"), "# Polish\nSET ISO8859-2\n").unwrap();
    let name = folder.path().join("pl.dic");
    for file in [
        &encoding_rs::ISO_8859_2.encode("1\nżółw/A\n").0[..],
        "1\nżółw/A\n".as_bytes(),
    ] {
        assert_eq!(accept(file, name.to_str().unwrap(), "").text(), "żółw");
    }
}
