//! What must hold for any bytes that pass for a dictionary. The fuzz target and the seeded test
//! both run this.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::sync::LazyLock;

use dictc::{
    Builder, Coding, Combine, Dictionary, Fuzzy, Layout, Merge, OpenOptions, Options, Regex, Value,
    ValueType,
};
use fastrand::Rng;

/// A small file may honestly hold very many terms, so each walk stops after this many.
const STEPS: usize = 300;
const KEYS: [&[u8]; 6] = [
    b"",
    b"a",
    b"auto",
    b"automating",
    "żó".as_bytes(),
    b"\xff\xff",
];

const FORMAT_1: [&[u8]; 4] = [
    include_bytes!("../golden/v1-front-plain.dictc"),
    include_bytes!("../golden/v1-front-huffman.dictc"),
    include_bytes!("../golden/v1-front-multi.dictc"),
    include_bytes!("../golden/v1-louds-multi.dictc"),
];

/// Small dictionaries of every layout and coding, with terms that bring out each one's modes.
pub fn samples() -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(1);
    let stems = ["automat", "b", "be", "carr", "do", "overload", "żółt", "中"];
    let endings = ["", "a", "ami", "e", "ed", "ing", "ings", "ion", "owie", "s"];
    let inflected =
        (b'a'..b'g').flat_map(|first| stems.map(|stem| format!("{}{stem}", first as char)));
    let inflected =
        inflected.flat_map(|stem| endings.map(|ending| format!("{stem}{ending}").into_bytes()));
    let paths = (0..60)
        .map(|_| format!("usr/share/{}/index-{}.html", rng.u16(..), rng.u8(..)).into_bytes());
    let mut lists: Vec<Vec<Vec<u8>>> = vec![
        vec![],
        vec![vec![], vec![0], vec![b'a'; 300], vec![0xff]],
        inflected.collect(),
        paths.collect(),
        (0..=255).map(|byte| vec![byte]).collect(),
    ];
    for terms in &mut lists {
        terms.sort();
        terms.dedup();
    }

    let mut samples = Vec::new();
    for coding in [Coding::Plain, Coding::Huffman, Coding::Multi] {
        let front = Options::new(Layout::Front).coding(coding);
        for options in [
            front.clone().block_size(2),
            front,
            Options::new(Layout::Louds).coding(coding),
        ] {
            for terms in &lists {
                let mut builder = Builder::with_options(options.clone()).unwrap();
                terms.iter().for_each(|term| builder.insert(term).unwrap());
                samples.push(builder.finish().unwrap());
            }
        }
    }
    samples.push(numbers_and_fields(&mut rng));
    samples.extend(FORMAT_1.map(Vec::from));
    let mut builder =
        Builder::with_options(Options::default().column("rising").column("skewed")).unwrap();
    for (offset, term) in (0..).step_by(37).zip(&lists[2]) {
        let values = [
            offset + rng.u64(..37),
            rng.u64(..) >> rng.u32(..64).max(rng.u32(..64)),
        ];
        builder.insert_with_values(term, &values).unwrap();
    }
    samples.push(builder.finish().unwrap());
    for layout in [Layout::Front, Layout::Louds] {
        let mut builder = Builder::with_options(Options::new(layout).hash_index(true)).unwrap();
        lists[3]
            .iter()
            .for_each(|term| builder.insert(term).unwrap());
        samples.push(builder.finish().unwrap());
    }
    samples.push(typed_columns(&lists[2], &mut rng));
    samples
}

/// Each of the columns takes more than one page.
fn typed_columns(terms: &[Vec<u8>], rng: &mut Rng) -> Vec<u8> {
    let options = Options::default()
        .typed_column("int", ValueType::Int)
        .typed_column("float", ValueType::Float)
        .typed_column("text", ValueType::Text);
    let mut builder = Builder::with_options(options).unwrap();
    for term in terms
        .iter()
        .flat_map(|term| [term.clone(), [term, &b"\0"[..]].concat()])
    {
        let values = [
            rng.i64(..).into(),
            (rng.f64() - 0.5).into(),
            (&term[rng.usize(..=2)..]).into(),
        ];
        builder.insert_row(&term, &values).unwrap();
    }
    builder.finish().unwrap()
}

/// A dictionary with every kind of group of numbers, and with digits packed among its text.
fn numbers_and_fields(rng: &mut Rng) -> Vec<u8> {
    let mut terms = BTreeSet::new();
    for number in 0..300 {
        terms.insert(format!("a{:08x}-{:04x}", rng.u32(..), rng.u16(..)));
        terms.insert(format!("b{}", 900 + number));
        terms.insert(format!("c{}", rng.u64(..)));
        terms.insert(format!(
            "d{:032x}{}",
            rng.u128(..),
            ["", ".tar.gz", "/index"][number % 3]
        ));
    }
    let mut builder = Builder::new(Layout::Front);
    terms.iter().for_each(|term| builder.insert(term).unwrap());
    builder.finish().unwrap()
}

/// No operation may panic or hang, and a file that `verify` accepts must agree with itself.
pub fn check(bytes: &[u8]) {
    let Ok(dict) = OpenOptions::new()
        .checksum(false)
        .from_bytes(resealed(bytes))
    else {
        return;
    };
    look_up(&dict);
    walk(&dict);
    search(&dict);
    read_columns(&dict);
    black_box((
        dict.codes(),
        dict.sections().count(),
        dict.block_size(),
        format!("{dict:?}"),
    ));
    // The checksums of the parts, which `resealed` leaves wrong, are checked after the structure.
    if dict
        .verify()
        .err()
        .is_none_or(|error| error.to_string().contains("checksum"))
    {
        assert_consistent(&dict);
    }
}

/// Recomputes the checksum over the damage, so that `verify` has to look at the structure.
fn resealed(bytes: &[u8]) -> Vec<u8> {
    let body = &bytes[..bytes.len().saturating_sub(8)];
    [body, &xxhash_rust::xxh3::xxh3_64(body).to_le_bytes()].concat()
}

fn probes(len: u64) -> Vec<u64> {
    let spread = (0..24).map(|step| len / 24 * step + step);
    spread.chain([len.wrapping_sub(1), len, u64::MAX]).collect()
}

fn look_up(dict: &Dictionary) {
    let ids = probes(dict.len());
    let mut keys: Vec<_> = ids.iter().filter_map(|&id| dict.term(id)).collect();
    keys.extend(KEYS.map(Vec::from));
    black_box((dict.ids(&keys), dict.terms(&ids).iter().count()));
    for key in &keys {
        black_box((
            dict.id(key),
            dict.pointer(key),
            dict.floor(key),
            dict.ceiling(key),
        ));
        black_box((dict.prefix(key).len(), dict.range(&key[..]..).ids()));
    }
    for key in keys.iter().step_by(6) {
        black_box(dict.prefixes_of(key).take(STEPS).count());
    }
    for &id in &ids {
        black_box((dict.term_into(id, &mut Vec::new()), dict.id_to_pointer(id)));
    }
    for pointer in probes(dict.node_count().unwrap_or(0)) {
        black_box((dict.pointer_to_id(pointer), dict.pointer_to_term(pointer)));
    }
}

fn walk(dict: &Dictionary) {
    black_box(dict.iter().take(STEPS).count());
    black_box(dict.stream(..).rev().into_iter().take(STEPS).count());

    let mut cursor = dict.cursor();
    for (key, id) in KEYS.iter().zip(probes(dict.len()).into_iter().rev()) {
        black_box(cursor.seek(key));
        black_box(cursor.prev());
        black_box(cursor.seek_floor(key));
        black_box(cursor.next());
        black_box(cursor.seek_id(id));
        black_box(cursor.current());
    }

    for mut set in [
        dictc::union([dict, dict]),
        dictc::intersection([dict, dict]),
        dictc::difference(dict, [dict]),
    ] {
        black_box((0..STEPS).take_while(|_| set.next().is_some()).count());
    }
    if dict.len() <= STEPS as u64 {
        let merge = Merge::new([dict, dict]).combine(Combine::Sum);
        if let Ok((_, maps)) = merge.run(Options::default()) {
            black_box(maps[0].iter().count());
        }
    }
}

fn search(dict: &Dictionary) {
    static FUZZY: LazyLock<Fuzzy> = LazyLock::new(|| Fuzzy::new("acarred", 2).unwrap());
    static REGEX: LazyLock<Regex> = LazyLock::new(|| Regex::new("[a-u].*(ing|l)").unwrap());
    black_box(dict.search(&*FUZZY).into_iter().take(STEPS).count());
    black_box(dict.search(&*REGEX).into_iter().take(STEPS).count());
}

fn read_columns(dict: &Dictionary) {
    for column in dict.columns() {
        black_box(
            probes(dict.len())
                .into_iter()
                .filter_map(|id| black_box(column.get(id).zip(column.range(id))))
                .count(),
        );
        black_box((
            column.values(..).take(STEPS).count(),
            column.best(..).take(STEPS).count(),
        ));
    }
    for column in dict.all_columns() {
        probes(dict.len())
            .into_iter()
            .for_each(|id| _ = black_box(column.get(id)));
        black_box(dict.complete("b", column.name(), 5).is_ok());
    }
}

fn assert_consistent(dict: &Dictionary) {
    let entries: Vec<_> = dict.iter().take(2 * STEPS).collect();
    assert_eq!(entries.len() as u64, dict.len().min(2 * STEPS as u64));
    assert!(entries.is_sorted_by(|(_, a), (_, b)| a < b));
    for (rank, (id, term)) in (0..).zip(&entries) {
        assert_eq!(
            (*id, dict.id(term), dict.term(rank).as_ref()),
            (rank, Some(rank), Some(term))
        );
        assert_eq!(dict.id_to_pointer(rank), dict.pointer(term));
        if let Some(pointer) = dict.pointer(term) {
            assert_eq!(dict.pointer_to_id(pointer), Some(rank));
            assert_eq!(dict.pointer_to_term(pointer).as_ref(), Some(term));
        }
        for column in dict.all_columns() {
            assert!(!matches!(column.get(rank).unwrap(), Value::Float(x) if x.is_nan()));
        }
    }
}
