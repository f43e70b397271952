use std::io::{self, Read};

use dictc::MAX_TERM_LEN;

use super::harness::{Trickle, read, read_queries};
use super::{accept, gzip, refuse, utf16};

const CLEAN: &str = "New York\nżółw\n\u{3000}中文\n😀\n";

#[test]
fn saved_forms_read_like_the_clean_file() {
    let marked = format!("\u{feff}{CLEAN}");
    let (start, end) = CLEAN.as_bytes().split_at(10);
    let zstd = |bytes| zstd::encode_all(bytes, 1).unwrap();
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(&CLEAN.replace('\n', "\r\n"), u16::to_be_bytes),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        CLEAN.replace('\n', " \t\n\n \n\t ").into(),
        CLEAN.replace('\n', "\n\u{feff}").into(),
        gzip(&utf16(&marked, u16::to_le_bytes)),
        [gzip(start), gzip(end)].concat(),
        [gzip(start), gzip(end), vec![0; 999]].concat(),
        [zstd(start), zstd(end)].concat(),
    ];
    for (index, form) in forms.iter().enumerate() {
        let terms = read(Trickle(form, 1), "a.txt", "").unwrap();
        assert_eq!(
            terms.text(),
            "New York|żółw|\u{3000}中文|😀",
            "form {index}"
        );
    }
    assert!(accept(CLEAN, "a.txt", "").notes.is_empty());
}

#[test]
fn a_single_line_is_split_unless_told_otherwise() {
    assert_eq!(
        accept("\nb  a\tc\r\n\n", "a", "")
            .noting("--split lines")
            .text(),
        "b|a|c"
    );
    assert_eq!(accept("b a\n", "a", "--split lines").text(), "b a");
    assert_eq!(accept("b a\n", "a", "--verbatim").text(), "b a");
    assert_eq!(accept("b a\nc d", "a", "").text(), "b a|c d");
    assert_eq!(
        accept("b a\nc d", "a", "--split whitespace").text(),
        "b|a|c|d"
    );
}

#[test]
fn a_single_line_may_be_any_length_but_must_be_single() {
    let line = "abcdef ".repeat(100_000);
    let words = accept(&line, "a", "").terms;
    assert!(words.len() == 100_000 && words.iter().all(|word| word == b"abcdef"));
    refuse(
        line + "\nmore",
        "a",
        "",
        &["line 2", "65535", "--split whitespace"],
    );
}

#[test]
fn the_limit_is_on_the_term_and_not_its_padding() {
    let (longest, padding) = ("x".repeat(MAX_TERM_LEN), " ".repeat(600_000));
    let padded = format!("a\nb\n{padding}{longest}{padding}\nc{padding}\n");
    assert_eq!(accept(padded, "a", "").text(), format!("a|b|{longest}|c"));
    refuse(format!("a\n{longest}x\n"), "a", "", &["line 2", "65535"]);
    refuse(
        format!("a\nb\nc{padding}d\n"),
        "a",
        "",
        &["line 3", "65535"],
    );
}

#[test]
fn an_endless_term_is_refused() {
    for (name, flags) in [
        ("a", ""),
        ("a", "--verbatim"),
        ("a", "--split whitespace"),
        ("a.csv", ""),
    ] {
        let error = read(b"a\nb\n".chain(io::repeat(b'x')), name, flags).unwrap_err();
        let message = format!("{error:#}");
        assert!(
            message.contains("line 3") && message.contains("65535"),
            "{message}"
        );
    }
}

#[test]
fn other_encodings_are_named_and_never_guessed() {
    let latin = b"tea\r\ncaf\xe9\r\nna\xefve\r\n";
    refuse(
        latin,
        "a",
        "",
        &["line 2", "--encoding windows-1252", "--verbatim"],
    );
    assert_eq!(
        accept(latin, "a", "--encoding latin-1").text(),
        "tea|café|naïve"
    );

    let russian = encoding_rs::WINDOWS_1251
        .encode("привет\nсловарь\nпоиск\n")
        .0;
    refuse(russian, "a", "", &["line 1", "--encoding windows-1251"]);
    refuse(
        [&b"word\n".repeat(100_000)[..], b"\xe4\xb8"].concat(),
        "a",
        "",
        &["line 100001"],
    );
    refuse(b"\xff\xfea\0\n\0\0\xd8", "a", "", &["line 2", "UTF-16LE"]);
    refuse(b"\xff\xfe\0\0a\0\0\0", "a", "", &["UTF-32"]);
    accept("café\ntea", "a", "--encoding windows-1252").noting("looks like UTF-8");
}

#[test]
fn nul_needs_a_flag() {
    accept("a\nb\n", "a", "-0").noting("single term");
    refuse("a\0b\0", "a", "", &["line 1", "-0", "--verbatim"]);
    refuse("ab\nc\0\nde\n", "a", "", &["line 2", "NUL"]);
    assert_eq!(accept("a b\0 c\r\n\0", "a", "-0").text(), "a b| c\r\n");
}

#[test]
fn verbatim_keeps_every_byte() {
    let read = accept(b"\xff\xfe \r\n\n\0\n", "a.csv", "--verbatim");
    let read = read
        .noting("byte-order mark")
        .noting("carriage returns")
        .noting("empty term");
    assert_eq!(read.terms, [&b"\xff\xfe \r"[..], b"", b"\0"]);
}

#[test]
fn every_truncation_of_a_compressed_file_is_an_error() {
    let zstd = zstd::encode_all(CLEAN.as_bytes(), 1).unwrap();
    for (format, file) in [("gzip", gzip(CLEAN.as_bytes())), ("zstd", zstd)] {
        for len in 4..file.len() {
            refuse(&file[..len], "a", "", &["line ", format, "cut short"]);
        }
    }
}

#[test]
fn other_kinds_of_file_are_recognised() {
    let dictionary = dictc::Builder::new(dictc::Layout::Front).finish().unwrap();
    refuse(dictionary, "a", "--verbatim", &["dictc merge"]);
    refuse(b"PK\x03\x04rest", "a.xlsx", "", &["CSV"]);
    refuse(b"\xfd7zXZ\0rest", "a.xz", "--verbatim", &["xz -dc"]);
    for (start, name) in [
        (&b"PAR1\x15\x04"[..], "Parquet"),
        (b"ARROW1\0\0", "Arrow"),
        (b"\xff\xff\xff\xff\x78\0\0\0\x10\0\0\0", "Arrow"),
        (b"SQLite format 3\0", "SQLite"),
        (b"We love Marisa.\0", "marisa-trie"),
    ] {
        refuse(start, "a", "", &[name]);
        refuse(start, "a", "--verbatim", &[name]);
    }
    assert_eq!(accept("PAR1\nPAR2\n", "a", "").text(), "PAR1|PAR2");
    refuse(
        [gzip(b"a\n"), b"\0\0and other bytes".to_vec()].concat(),
        "a",
        "",
        &["damaged"],
    );
}

#[test]
fn a_long_zstd_window_is_not_damage() {
    // An empty frame that asks for a window of 2 GiB.
    let frame = b"\x28\xb5\x2f\xfd\0\xa8\x01\0\0";
    refuse(
        frame,
        "a.zst",
        "",
        &["window of 2048 MiB", "128 MiB", "zstd -dc --long=31"],
    );
    // After a sound frame: one with a window of 320 MiB, and one of 200 MiB in a single segment.
    let sound = zstd::encode_all(&b"a\n"[..], 1).unwrap();
    for (header, parts) in [
        (&b"\0\x92"[..], ["window of 320 MiB", "--long=29"]),
        (b"\xa0\0\0\x80\x0c", ["window of 200 MiB", "--long=28"]),
    ] {
        let file = [&sound, &frame[..4], header, &frame[6..]].concat();
        refuse(file, "a.zst", "", &parts);
    }
}

#[test]
fn a_named_byte_order_beats_the_guess() {
    // In the other order, these are a line end and two other characters.
    let file = utf16("中\u{a00}文", u16::to_le_bytes);
    assert_eq!(
        accept(&file, "a", "--encoding UTF-16LE").text(),
        "中\u{a00}文"
    );
    let file = utf16("a\nb\n", u16::to_be_bytes);
    assert_eq!(accept(file, "a", "--encoding utf-16").text(), "a|b");
}

#[test]
fn fst_files_give_their_keys_and_values() {
    let set = fst::Set::from_iter(["", " a", "b\n"])
        .unwrap()
        .into_fst()
        .into_inner();
    assert_eq!(accept(&set, "a.fst", "").text(), "| a|b\n");
    assert_eq!(accept(&set, "a.fst", "--value n=2").text(), "=0| a=0|b\n=0");

    let map = fst::Map::from_iter([("a", 0), ("b", u64::MAX)])
        .unwrap()
        .into_fst()
        .into_inner();
    assert_eq!(
        accept(gzip(&map), "a.fst.gz", "").text(),
        format!("a=0|b={}", u64::MAX)
    );
    for position in 16..map.len() {
        let mut damaged = map.clone();
        damaged[position] ^= 4;
        refuse(damaged, "a.fst", "", &["damaged"]);
        refuse(&map[..position], "a.fst", "", &["cut short"]);
    }
}

/// An fst file with a true checksum, in which `levels` forks in a row lead to the node `last`.
fn forking_fst(last: &[u8], levels: usize) -> Vec<u8> {
    let fork = [1, 1, b'b', b'a', 0x10, 2];
    let mut file = [&3u128.to_le_bytes(), last, &fork.repeat(levels)].concat();
    let (keys, root) = (1u64 << levels, file.len() as u64 - 1);
    file.extend([keys, root].map(u64::to_le_bytes).concat());
    let shift = |sum: u32, _| (sum >> 1) ^ ((sum & 1) * 0x82f6_3b78);
    let add = |sum: u32, &byte: &u8| (0..8).fold(sum ^ u32::from(byte), shift);
    let crc32c = !file.iter().fold(!0, add);
    let masked = crc32c.rotate_right(15).wrapping_add(0xa282_ead8);
    file.extend(masked.to_le_bytes());
    file
}

#[test]
fn an_fst_file_full_of_dead_ends_is_refused() {
    let (end_of_key, dead_end) = ([0, 0, 0x40], [0, 0, 0]);
    let sound = forking_fst(&end_of_key, 2);
    assert_eq!(accept(sound, "a.fst", "").text(), "aa|ab|ba|bb");
    refuse(forking_fst(&dead_end, 60), "a.fst", "", &["damaged"]);
}

#[test]
fn queries_lose_only_their_mark_and_line_end() {
    let queries = |bytes: &[u8], line_end| read_queries(Trickle(bytes, 1), line_end).unwrap();
    assert_eq!(
        queries(b"\xef\xbb\xbf a \r\n\n\xff\rb", b'\n'),
        [&b" a "[..], b"", b"\xff\rb"]
    );
    assert_eq!(queries(b"a\r\0\n\0", 0), [&b"a\r"[..], b"\n"]);
    assert_eq!(
        queries(&utf16("\u{feff}ż\r\n", u16::to_be_bytes), b'\n'),
        ["ż".as_bytes()]
    );
    assert_eq!(queries(b"\xef\xbb", b'\n'), [b"\xef\xbb"]);

    let long = read_queries(io::repeat(b'\r').take(3 << 20).chain(&b"\na"[..]), b'\n').unwrap();
    assert!((MAX_TERM_LEN + 1..1 << 20).contains(&long[0].len()));
    assert_eq!(long[1..], [b"a"]);
}
