//! Feeds arbitrary files to the parser behind `dictc build`, and to the reader of queries.
#![no_main]
#![allow(
    dead_code,
    unused_imports,
    reason = "the command uses more of its modules than this does"
)]

#[path = "../../src/bin/dictc/escape.rs"]
mod escape;
#[path = "../../src/bin/dictc/input/tests/harness.rs"]
mod harness;
#[path = "../../src/bin/dictc/input/mod.rs"]
mod input;
mod seeds;

libfuzzer_sys::fuzz_target!(init: seeds::write("input", samples()), |data: &[u8]| {
    // A stretched file takes as long as a thousand others, so most are passed over.
    if data.get(1) != Some(&harness::STRETCHED) || xxhash_rust::xxh3::xxh3_64(data) % 64 == 0 {
        harness::check(data);
    }
});

/// A file of each kind, under each of the harness's modes.
fn samples() -> Vec<Vec<u8>> {
    let table = "Title\r\nword;count\r\n\"a;\"\"b\";12\r\nżółw;3\r\n";
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    std::io::Write::write_all(&mut gzip, table.as_bytes()).unwrap();
    let files = [
        b"one line of words".to_vec(),
        b"sep=,\nword,count\na,1\n".to_vec(),
        b"word\tcount\0a\t1\0".to_vec(),
        br#"[{"word": "a\u00e9", "count": 1.5e3, "more": [{}]}, {"word": null}]"#.to_vec(),
        b"{\"a\": 1, \"b\": \"1,200\"}\n{\"word\": \"c\"}".to_vec(),
        b"2\n\tremark\na\\/b/XY po:noun\n# more\n".to_vec(),
        br#"["a", "b\n\ud83d\ude00", ""]"#.to_vec(),
        b"// remark\n{\"a\": -1,\n \"b\": NaN, \"c\": true}".to_vec(),
        b"# word count\n#rust 3\nnew york 12\n-- remark\n; more\nc NA\nd 1e+05\n".to_vec(),
        "a\t1,234,567\nb\t1\u{202f}200\nc\t12,00\nd\t−1.234,5\ne\tinf\n".into(),
        b"a\t\"b\nc\t\" d\"\n\"e\"\t\"\n".to_vec(),
        b"a,1\nb,2\nc,3\ntotal,6\n".to_vec(),
        table.into(),
        format!("\u{feff}{table}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        gzip.finish().unwrap(),
        zstd::encode_all(table.as_bytes(), 1).unwrap(),
        fst::Map::from_iter([("a", 1), ("ab", 2)])
            .unwrap()
            .into_fst()
            .into_inner(),
    ];
    let modes = 0..harness::MODES.len() as u8;
    modes
        .flat_map(|mode| {
            files
                .iter()
                .map(move |file| [&[mode, 0], &file[..]].concat())
        })
        .collect()
}
