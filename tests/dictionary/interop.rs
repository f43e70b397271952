//! Conversions to and from fst, and serde.

use std::collections::BTreeMap;

use dictc::{Builder, Dictionary, Error, Layout, MAX_TERM_LEN, Options};
use serde::{Deserialize, Serialize};

fn entries(count: usize) -> BTreeMap<Vec<u8>, u64> {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    let mut entry = || {
        let key = (0..rng.usize(..7)).map(|_| [0, b'a', b'b', 0xFF][rng.usize(..4)]);
        (key.collect(), rng.u64(..) >> rng.u32(..64))
    };
    (0..count).map(|_| entry()).collect()
}

fn open(builder: dictc::Result<Builder>) -> Dictionary {
    Dictionary::from_bytes(builder.unwrap().finish().unwrap()).unwrap()
}

#[test]
fn fst_sets_and_maps_convert_both_ways() {
    for layout in [Layout::Front, Layout::Louds] {
        for entries in [0, 1, 2000].map(entries) {
            let set = fst::Set::from_iter(entries.keys()).unwrap();
            let dict = open(Builder::from_fst_set(&set, Options::new(layout)));
            assert!(
                dict.iter()
                    .map(|(_, term)| term)
                    .eq(entries.keys().cloned())
            );
            let back = dict.to_fst_set().unwrap();
            assert_eq!(back.as_fst().as_bytes(), set.as_fst().as_bytes());

            let map = fst::Map::from_iter(entries.clone()).unwrap();
            let dict = open(Builder::from_fst_map(&map, "value", Options::new(layout)));
            assert!(
                dict.column("value")
                    .unwrap()
                    .values(..)
                    .eq(entries.values().copied())
            );
            let back = dict.to_fst_map("value").unwrap();
            assert_eq!(back.as_fst().as_bytes(), map.as_fst().as_bytes());
            assert!(dict.to_fst_map("other").is_err());
        }
    }
}

#[test]
fn a_damaged_fst_or_an_overlong_key_is_an_error() {
    let set = fst::Set::from_iter(entries(100).keys()).unwrap();
    let mut bytes = set.into_fst().into_inner();
    bytes[40] ^= 0x80;
    let result = Builder::from_fst_set(&fst::Set::new(bytes).unwrap(), Options::default());
    assert!(matches!(result, Err(Error::Damaged { .. })));

    let set = fst::Set::from_iter([vec![b'a'; MAX_TERM_LEN + 1]]).unwrap();
    let result = Builder::from_fst_set(&set, Options::default());
    assert!(matches!(result, Err(Error::TermTooLong { .. })));
}

#[derive(Serialize, Deserialize)]
struct Segment {
    name: String,
    terms: Dictionary,
    documents: u32,
}

#[test]
fn a_dictionary_round_trips_inside_a_struct() {
    let map = fst::Map::from_iter(entries(500)).unwrap();
    let segment = Segment {
        name: "odd".into(),
        terms: open(Builder::from_fst_map(&map, "value", Options::default())),
        documents: 7,
    };
    let mut bytes = postcard::to_allocvec(&segment).unwrap();
    assert!(bytes.len() <= segment.terms.as_bytes().len() + 8);

    let copy: Segment = postcard::from_bytes(&bytes).unwrap();
    assert_eq!((copy.name.as_str(), copy.documents), ("odd", 7));
    assert_eq!(copy.terms.as_bytes(), segment.terms.as_bytes());
    assert!(copy.terms.iter().eq(segment.terms.iter()));

    bytes[200] ^= 1;
    assert!(postcard::from_bytes::<Segment>(&bytes).is_err());
}

#[test]
fn an_fst_of_endless_dead_ends_is_refused() {
    // Sixty forks in a row, whose branches meet again. Version 2 has no checksum.
    let forks = [1, 1, b'b', b'a', 0x10, 2].repeat(60);
    let mut file = [&2u128.to_le_bytes()[..], &[0, 0, 0], &forks].concat();
    file.extend(
        [1 << 60, file.len() as u64 - 1]
            .map(u64::to_le_bytes)
            .concat(),
    );
    let refused = Builder::from_fst_set(&fst::Set::new(file).unwrap(), Options::default());
    assert!(matches!(refused, Err(Error::Damaged { .. })));
}

#[test]
fn choices_parse_from_their_names_and_a_file_error_has_its_source() {
    assert_eq!("louds".parse::<Layout>().unwrap(), Layout::Louds);
    assert!(
        dictc::Combine::ALL
            .iter()
            .all(|rule| rule.to_string().parse().ok() == Some(*rule))
    );
    let refusal = "fast".parse::<dictc::Coding>().unwrap_err().to_string();
    assert!(refusal.contains(r#"["plain", "huffman", "multi"], not "fast""#));
    let options = Options::default().layout(Layout::Louds);
    assert_eq!(open(Builder::with_options(options)).layout(), Layout::Louds);

    let error = Dictionary::open("no such file").unwrap_err();
    let source = std::error::Error::source(&error).unwrap();
    assert_eq!(
        source.downcast_ref().map(std::io::Error::kind),
        Some(std::io::ErrorKind::NotFound)
    );
}
