use super::accept;
use super::harness::Collected;

fn with_affixes(affixes: impl AsRef<[u8]>, stems: impl AsRef<[u8]>) -> Collected {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.aff"), affixes).unwrap();
    accept(stems, folder.path().join("a.dic").to_str().unwrap(), "")
}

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

#[test]
fn stems_that_are_no_words_are_left_out() {
    for (start, [forbidden, affixed, compound], [bad, bio, part, good]) in [
        ("", ["X", "N", "c"], ["SX", "N", "Sc", "SxnC"]),
        (
            "FLAG long",
            ["Fw", "Na", "Oc"],
            ["AaFw", "Na", "OcAa", "AFwNaO"],
        ),
        (
            "FLAG num",
            ["1", "20", "300"],
            ["7,1", "20", "300,7", "11,2,30"],
        ),
        (
            "\u{feff}FLAG UTF-8",
            ["é", "ж", "中"],
            ["Sé", "ж", "中S", "èз"],
        ),
        (
            "AF 4\nAF SX # 1\nAF N\nAF c\nAF S",
            ["X", "N", "c"],
            ["1", "2", "3", "4"],
        ),
        (
            "AF 4\nAF 7,4\nAF 5\nAF 6\nAF 1\nFLAG num",
            ["4", "5", "6"],
            ["1", "2", "3", "4"],
        ),
    ] {
        // The marks may lie far down in a long file.
        let rules = "SFX S 0 s .\n".repeat(30_000);
        let affixes = format!(
            "{start}\r\n{rules}FORBIDDENWORD {forbidden}\nNEEDAFFIX\t{affixed}\nONLYINCOMPOUND {compound}"
        );
        let stems =
            format!("7\nneed\nnead/{bad}\nnead\nbio/{bio}\tpo:x\nen/{part}\nen\nrun/{good}\n");
        let read = with_affixes(affixes, stems).noting("left out 4");
        assert_eq!(read.text(), "need|en|run", "{start}");
    }
    let latin = with_affixes(b"SET ISO8859-2\nNEEDAFFIX \xb3\n", b"2\na/\xb3\nb/\xb1\n");
    assert_eq!(latin.text(), "b");
    accept("1\na/X\n", "a.dic", "").noting("none could be left out");
}

#[test]
fn words_may_follow_the_count() {
    for count in ["2 words", "2\tstems, by hand", "2# x"] {
        assert_eq!(
            accept(format!("{count}\na/SM\nb\n"), "a.dic", "").text(),
            "a|b"
        );
    }
    assert_eq!(
        accept("2 the\n1 of\n1 a\n", "a.dic", "").text(),
        "2 the|1 of|1 a"
    );
    assert_eq!(with_affixes("", "900 words\na\nb\n").text(), "a|b");
}

#[test]
fn every_encoding_in_hunspells_manual_is_known() {
    let iso = [
        "Ð", "Đ", "", "Đ", "а", "ذ", "Π", "", "Ğ", "Ð", "ะ", "", "Š", "Ŵ", "Ð",
    ];
    let iso = (1..).zip(iso).filter(|(_, letter)| !letter.is_empty());
    let iso = iso.map(|(part, letter)| (format!("ISO8859-{part}"), &b"\xd0"[..], letter));
    let others = [
        ("ISO8859-3", &b"\xc6"[..], "Ĉ"),
        ("ISO8859-8", b"\xe0", "א"),
        ("KOI8-R", b"\xd0", "п"),
        ("KOI8-U", b"\xa7", "ї"),
        ("cp1251", b"\xd0", "Р"),
        ("microsoft-cp1251", b"\xd0", "Р"),
        ("TIS620-2533", b"\xa1\xd2", "กา"),
        (
            "ISCII-DEVANAGARI",
            b"\xd8\xdb\xc6\xe8\xc4\xdc\xf2\xa1\xe9",
            "हिन्दी१ॐ",
        ),
    ];
    for (name, bytes, stem) in
        iso.chain(others.map(|(name, bytes, stem)| (name.into(), bytes, stem)))
    {
        let read = with_affixes(format!("SET {name}\n"), [b"1\n", bytes, b"/A\n"].concat());
        assert_eq!(read.text(), stem, "{name}");
    }
}
