//! What must hold for any bytes that pass for a dictionary. The fuzz targets and the seeded test
//! all run this.

use std::hint::black_box;
use std::sync::LazyLock;

use dictc::{
    Coding, Combine, Dictionary, Fuzzy, Merge, OpenOptions, Options, Pattern, Regex, Value,
};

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

pub type Check = fn(&Dictionary);
/// No operation may panic or hang, and a file that `verify` accepts must agree with itself.
pub const CHECKS: [Check; 7] = [look_up, walk, merge, search, suggest, read_columns, inspect];

pub fn check(bytes: &[u8], checks: &[Check]) {
    let unchecked = OpenOptions::new().checksum(false);
    if let Ok(dict) = unchecked.from_bytes(resealed(bytes)) {
        checks.iter().for_each(|check| check(&dict));
    }
}

fn inspect(dict: &Dictionary) {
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
        assert_consistent(dict);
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
}

fn merge(dict: &Dictionary) {
    for mut set in [
        dictc::union([dict, dict]),
        dictc::intersection([dict, dict]),
        dictc::difference(dict, [dict]),
    ] {
        black_box((0..STEPS).take_while(|_| set.next().is_some()).count());
    }
    if dict.len() <= STEPS as u64 {
        let merge = Merge::new([dict, dict]).combine(Combine::Sum);
        if let Ok((_, maps)) = merge.run(Options::default().coding(Coding::Plain)) {
            black_box(maps[0].iter().count());
        }
    }
}

fn search(dict: &Dictionary) {
    static FUZZY: LazyLock<Fuzzy> = LazyLock::new(|| Fuzzy::new("acarred", 2).unwrap());
    static REGEX: LazyLock<Regex> = LazyLock::new(|| Regex::new("[a-u].*(ing|l)").unwrap());
    black_box(dict.search(&*FUZZY).into_iter().take(STEPS).count());
    black_box(dict.search(&*REGEX).into_iter().take(STEPS).count());
    static PATTERN: LazyLock<Pattern> = LazyLock::new(|| Pattern::regex(".*(ing|ber/).?").unwrap());
    for pattern in [&*PATTERN, &Pattern::containing("car")] {
        black_box(dict.stream(..10 * STEPS as u64).matching(pattern).count());
    }
    const TEXT: &str = "auto über/a, żółt b1001 abc abd abe abf";
    let mut scanner = dict.scanner().anywhere(true).overlapping(true);
    scanner.scan(TEXT, |it| assert!(it.end <= TEXT.len() as u64));
    #[cfg(feature = "fold")]
    (scanner.fold(true)).scan(TEXT, |it| assert!(it.end <= TEXT.len() as u64));
}

fn suggest(dict: &Dictionary) {
    let suggester = dict.suggester();
    #[cfg(feature = "fold")]
    black_box(suggester.fold(true).distance(1).suggest("AŻÓŁT", 3).is_ok());
    black_box(suggester.suggest("acarred", 3).is_ok());
    black_box(suggester.any_word(true).complete("üb", 3).is_ok());
    black_box(suggester.distance(1).complete("usr", 3).is_ok());
    black_box(suggester.lowest_first(true).complete("b", 3).is_ok());
    let likely = suggester.distance(1).rank(dictc::Ranking::Likely);
    black_box((
        likely.suggest("xbeing", 3).is_ok(),
        likely.complete("bb", 3).is_ok(),
    ));
}

fn read_columns(dict: &Dictionary) {
    let ids = probes(dict.len());
    for column in dict.columns() {
        ids.iter().for_each(|&id| _ = black_box(column.range(id)));
        black_box((
            column.values(..).take(STEPS).count(),
            column.best(..).take(STEPS).count(),
        ));
    }
    for column in dict.all_columns() {
        ids.iter().for_each(|&id| _ = black_box(column.get(id)));
        if let Ok(texts) = column.typed::<[u8]>() {
            black_box(texts.values(..).take(STEPS).count());
        }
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
        if dict.has_infix_index() && rank.is_multiple_of(16) {
            let ending = Pattern::containing(&term[term.len().saturating_sub(4)..]);
            assert_eq!(dict.stream(rank..=rank).matching(&ending).count(), 1);
        }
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
