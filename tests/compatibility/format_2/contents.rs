//! What each file was built from.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use dictc::{Builder, Layout, Options, Value};
use xxhash_rust::xxh3::xxh3_64;

use crate::{CODINGS, mixed, terms, word};

/// A column's value for an ID.
pub type Formula = fn(u64) -> Value<'static>;

pub struct Golden {
    pub name: String,
    pub options: Options,
    pub terms: Vec<Vec<u8>>,
    pub columns: Vec<(String, Formula)>,
}

impl Golden {
    pub fn new(layout: Layout, topic: &str, terms: Vec<Vec<u8>>) -> Self {
        Self {
            name: format!("v2-{layout}-{topic}.dictc"),
            options: Options::new(layout),
            terms,
            columns: Vec::new(),
        }
    }

    pub fn build(&self) -> Vec<u8> {
        let options = (self.columns.iter()).fold(self.options.clone(), |options, (name, value)| {
            options.typed_column(name, value(0).value_type())
        });
        let mut builder = Builder::with_options(options).unwrap();
        for (id, term) in (0..).zip(&self.terms) {
            let row = Vec::from_iter(self.columns.iter().map(|(_, value)| value(id)));
            builder.insert_row(term, &row).unwrap();
        }
        builder.finish().unwrap()
    }
}

pub fn all() -> Vec<Golden> {
    let mut all = vec![
        Golden::new(Layout::Front, "keys", keys()),
        with_values(),
        Golden {
            options: Options::default().infix_index(true),
            ..Golden::new(Layout::Front, "infix", phrases())
        },
        with_deep_indexes(),
        Golden {
            options: Options::default().hash_index(true),
            ..Golden::new(Layout::Front, "hash-filter", words(600))
        },
    ];
    for layout in [Layout::Front, Layout::Louds] {
        all.push(Golden::new(layout, "empty", Vec::new()));
        all.push(Golden {
            options: Options::new(layout).hash_index(true),
            ..Golden::new(layout, "hash", colliding())
        });
        all.push(Golden {
            options: Options::new(layout).typo_index(true),
            ..Golden::new(layout, "typo", in_several_scripts())
        });
        all.extend(CODINGS.map(|coding| Golden {
            options: Options::new(layout).coding(coding),
            ..Golden::new(layout, &coding.to_string(), terms())
        }));
    }
    all
}

fn sorted(terms: impl IntoIterator<Item = String>) -> Vec<Vec<u8>> {
    let terms = BTreeSet::from_iter(terms);
    terms.into_iter().map(String::into_bytes).collect()
}

/// Up to `count` words, and the empty term.
pub fn words(count: u64) -> Vec<Vec<u8>> {
    sorted((0..count).map(word).chain([String::new()]))
}

/// Words, some with a character of each length in UTF-8, and some with stray bytes.
fn in_several_scripts() -> Vec<Vec<u8>> {
    let endings: [&[u8]; 6] = [
        b"",
        b"s",
        "ą".as_bytes(),
        "中".as_bytes(),
        "😀".as_bytes(),
        b"\xA9\xC3",
    ];
    let term = |seed: u64| [word(seed).as_bytes(), endings[seed as usize % 6]].concat();
    BTreeSet::from_iter((0..300).map(term))
        .into_iter()
        .collect()
}

/// Words, and more terms than the first bucket of a hash index holds.
fn colliding() -> Vec<Vec<u8>> {
    let is_in_first_bucket = |term: &Vec<u8>| xxh3_64(term) & 0xFE00_0000_00E0_0000 == 0;
    let numbers = (0u32..).map(|number| number.to_string().into_bytes());
    let mut terms = words(600);
    terms.extend(numbers.filter(is_in_first_bucket).take(20));
    terms.sort();
    terms
}

/// Every kind of letter that an infix index knows, and enough bytes for two of its parts.
fn phrases() -> Vec<Vec<u8>> {
    let others = [
        "Größe",
        "ЁЖИК",
        "中国",
        "한국",
        "e\u{301}te",
        "ﬁn",
        "Երևան",
        "😀",
    ];
    let short = (0..1600).map(|seed| format!("{} {}", word(seed), others[seed as usize % 8]));
    let long = (0..700).map(|seed| format!("{}-{}", word(seed), "la".repeat(400)));
    let mut terms = sorted(short.chain(long));
    terms.push(b"\xFF stray \xC3".to_vec());
    terms
}

/// Counters, UUIDs, numbers of several lengths, and digests within text.
fn keys() -> Vec<Vec<u8>> {
    let hex = |seed: u64| format!("{:014x}", mixed(seed));
    let counters = (0..2000).filter(|&number| !mixed(number).is_multiple_of(5));
    let uuids = (0..500).map(|seed| {
        let mut uuid = [3 * seed, 3 * seed + 1, 3 * seed + 2].map(hex).concat();
        for at in [20, 16, 12, 8] {
            uuid.insert(at, '-');
        }
        format!("{{{}}}", &uuid[..36])
    });
    let links = (0..300).map(|seed| {
        let ending = ["", ".tar.gz", "/index"][seed as usize % 3];
        format!("/{}/{}{}{ending}", word(seed), hex(seed), hex(seed + 300))
    });
    let numbers = (0..1000).map(|seed| format!("user:{}", mixed(seed) % 2_000_000_000));
    let counters = counters.map(|number| format!("order:{number:06}"));
    sorted(counters.chain(uuids).chain(links).chain(numbers))
}

/// Every type, and every scheme of block, for enough terms to give the maxima three levels.
fn with_values() -> Golden {
    static BYTES: LazyLock<Vec<u8>> =
        LazyLock::new(|| (0..3000).map(|seed| mixed(seed) as u8).collect());
    let columns: [(&str, Formula); 8] = [
        ("even", |id| Value::Uint(100 + mixed(id) % 16)),
        ("rising", |id| Value::Uint(id * 9 + mixed(id) % 9)),
        ("skewed", |id| Value::Uint(1000 / (1 + mixed(id) % 1000))),
        ("wide", |id| Value::Uint(if id == 5 { u64::MAX } else { 7 })),
        ("constant", |_| Value::Uint(42)),
        ("int", |id| match id {
            3 => Value::Int(i64::MIN),
            4 => Value::Int(i64::MAX),
            _ => Value::Int((mixed(id) % 200) as i64 - 100),
        }),
        ("float", |id| {
            let odd = [0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, 5e-324];
            let usual = (mixed(id.min(700)) % 2000) as f64 / 7.0 - 100.0;
            Value::Float(odd.get(id as usize).copied().unwrap_or(usual))
        }),
        ("text", |id| match id {
            200 => Value::Text(&BYTES),
            _ => Value::Text(&BYTES[id as usize..][..mixed(id) as usize % 4]),
        }),
    ];
    Golden {
        columns: columns.map(|(name, value)| (name.into(), value)).into(),
        ..Golden::new(Layout::Front, "values", words(2200))
    }
}

/// Columns with long names leave the tail no room for roots. Nothing smaller gets a second level.
fn with_deep_indexes() -> Golden {
    let terms = sorted((0..200).map(|seed| (0..30).map(|at| word(seed * 30 + at)).collect()));
    let text: Formula = |id| Value::Text(&[b'x'; 100][..id as usize % 100]);
    let zero: Formula = |_| Value::Uint(0);
    let fillers = (0..165).map(|number| (format!("{number:255}"), zero));
    Golden {
        columns: [("text".into(), text)].into_iter().chain(fillers).collect(),
        ..Golden::new(Layout::Front, "deep", terms)
    }
}
