//! Sound dictionaries to damage.

use std::collections::BTreeSet;

use dictc::{Builder, Coding, Layout, Options, ValueType};
use fastrand::Rng;

/// What is no longer written: format 1, and the hash index of release 0.1.1.
const OLDER: [&[u8]; 5] = [
    include_bytes!("../golden/v2-front-hash.dictc"),
    include_bytes!("../golden/v1-front-plain.dictc"),
    include_bytes!("../golden/v1-front-huffman.dictc"),
    include_bytes!("../golden/v1-front-multi.dictc"),
    include_bytes!("../golden/v1-louds-multi.dictc"),
];

/// Small dictionaries of every layout and coding, with terms that bring out each one's modes.
pub fn all() -> Vec<Vec<u8>> {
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
    samples.extend(OLDER.map(Vec::from));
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
    for layout in [Layout::Front, Layout::Louds] {
        let mut builder = Builder::with_options(Options::new(layout).typo_index(true)).unwrap();
        let terms = lists[2].iter().step_by(4).chain(lists[1].last());
        terms.for_each(|term| builder.insert(term).unwrap());
        samples.push(builder.finish().unwrap());
    }
    samples.push(typed_columns(&lists[2], &mut rng));
    for (index, terms) in short_lists(&mut rng).iter().enumerate() {
        // Only the default coding has numbers and fields.
        samples.push(with_extras(Options::default(), terms, &mut rng));
        let coding = [Coding::Multi, Coding::Plain, Coding::Huffman][index % 3];
        let louds = Options::new(Layout::Louds).coding(coding);
        samples.push(with_extras(louds, terms, &mut rng));
    }
    samples
}

/// Each makes one kind of group, in a file so small that most damage lands in its structure.
fn short_lists(rng: &mut Rng) -> [BTreeSet<String>; 6] {
    let shapes: [fn(usize, &mut Rng) -> String; 6] = [
        |number, rng| format!("{:032x}{}", rng.u128(..), ["", ".gz", "/a"][number % 3]),
        |_, rng| format!("{:08x}-{:04x}", rng.u32(..), rng.u16(..)),
        |number, _| format!("b{}", 1000 + number),
        |_, rng| rng.u64(..).to_string(),
        |number, _| format!("{}{}", "über/".repeat(number % 30), number / 30),
        |_, rng| (0..rng.usize(..5)).map(|_| rng.char('a'..'f')).collect(),
    ];
    shapes.map(|shape| (0..140).map(|number| shape(number, rng)).collect())
}

/// With a hash and an infix index, and columns of every type and scheme.
fn with_extras(options: Options, terms: &BTreeSet<String>, rng: &mut Rng) -> Vec<u8> {
    let options = (options.hash_index(true).infix_index(true).column("r"))
        .typed_column("i", ValueType::Int)
        .typed_column("f", ValueType::Float)
        .typed_column("t", ValueType::Text);
    let mut builder = Builder::with_options(options).unwrap();
    for (id, term) in (0_u64..).zip(terms) {
        let values = [
            (3 * id + rng.u64(..3)).into(),
            ((rng.i64(0..1000) >> rng.u32(..30)) - 1).into(),
            // Its key is a few steps from that of NaN.
            f64::from_bits(f64::MAX.to_bits() - rng.u64(..2)).into(),
            (&"ab"[rng.usize(..9).min(2)..]).into(),
        ];
        builder.insert_row(term, &values).unwrap();
    }
    builder.finish().unwrap()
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
