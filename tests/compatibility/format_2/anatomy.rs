//! That each file holds the parts of the format that it is kept for. The bytes are taken apart as
//! docs/format.md says, with none of dictc's code.

use std::collections::BTreeSet;
use std::fs;

use dictc::Dictionary;

use crate::path;

struct File(Vec<u8>);

fn number(bytes: &[u8]) -> usize {
    (bytes.iter().rev()).fold(0, |number, &byte| number << 8 | usize::from(byte))
}

impl File {
    fn read(name: &str) -> Self {
        Self(fs::read(path(&format!("v2-{name}.dictc"))).unwrap())
    }

    fn section(&self, name: &str) -> &[u8] {
        type Directory<'a> = (u32, u32, u64, Vec<(&'a str, usize, usize)>);
        let (body, trailer) = self.0.split_at(self.0.len() - 32);
        let directory = &body[body.len() - number(&trailer[..4])..];
        let (.., sections): Directory = postcard::from_bytes(directory).unwrap();
        let (_, start, len) = sections.into_iter().find(|it| it.0 == name).expect(name);
        &body[start..][..len]
    }

    fn root(&self, section: &str) -> &[u8] {
        self.section(&format!("{section}.index"))
    }

    fn height(&self, section: &str) -> u8 {
        self.root(section)[2]
    }

    /// The pages of a section whose index is its root alone.
    fn pages(&self, section: &str) -> Vec<&[u8]> {
        assert_eq!(self.height(section), 0);
        let root = self.root(section);
        let [children, id_len, place_len] = [&root[..2], &root[3..4], &root[4..5]].map(number);
        let entries = root[8..].chunks(id_len + place_len).take(children + 1);
        let places = Vec::from_iter(entries.map(|entry| number(&entry[id_len..])));
        let page = |ends: &[usize]| &self.section(section)[ends[0]..ends[1]];
        places.windows(2).map(page).collect()
    }

    /// The first byte of each group.
    fn group_flags(&self) -> Vec<u8> {
        let flags = |page: &[u8]| {
            let (later, first) = (usize::from(page[0]) - 1, number(&page[1..4]));
            let starts = page[4 + 2 * later..].chunks(2).take(later).map(number);
            Vec::from_iter([0].into_iter().chain(starts).map(|at| page[first + at]))
        };
        let pages = self.pages("front.pages");
        pages.into_iter().flat_map(flags).collect()
    }

    /// The tag of a column's first block.
    fn first_tag(&self, column: &str) -> u8 {
        let columns: Vec<(&str, u32, u64, u8)> =
            postcard::from_bytes(self.section("values")).unwrap();
        let (.., base_len) = columns.into_iter().find(|it| it.0 == column).unwrap();
        self.section(&format!("values.{column}.blocks"))[usize::from(base_len)]
    }

    /// Each symbol of the Huffman codes, after the name of its table.
    fn symbols(self) -> Vec<(String, String)> {
        let tables = Dictionary::from_bytes(self.0).unwrap().codes();
        let mut symbols = Vec::new();
        for table in &tables {
            let codes = table.codes().iter();
            symbols.extend(codes.map(|code| (table.name().into(), code.symbol().into())));
        }
        symbols
    }
}

#[test]
fn every_kind_of_group() {
    let kind = |flags: u8| match flags & 7 {
        0b001 => "sparse",
        0b101 => "dense",
        0b011 | 0b111 => "ragged",
        _ => "blocks",
    };
    let kinds = BTreeSet::from_iter(File::read("front-keys").group_flags().into_iter().map(kind));
    assert_eq!(kinds, ["blocks", "dense", "ragged", "sparse"].into());
}

#[test]
fn packed_fields() {
    let symbols = File::read("front-keys").symbols();
    let is_field = |symbol: &str| symbol.contains(" of \"0123456789abcdef\"");
    assert!(symbols.iter().any(|(_, symbol)| is_field(symbol)));
}

#[test]
fn own_tables_and_every_kind_of_symbol() {
    let symbols = File::read("front-multi").symbols();
    assert!(symbols.iter().any(|(table, _)| table.starts_with("after ")));
    for part in ["escape", "keep", "drop", "\" end"] {
        assert!(symbols.iter().any(|it| it.1.contains(part)), "{part}");
    }
}

#[test]
fn several_pages_of_several_groups() {
    for name in ["front-plain", "front-huffman", "front-multi", "front-keys"] {
        let file = File::read(name);
        let pages = file.pages("front.pages").len();
        assert!(pages > 1 && file.group_flags().len() > pages, "{name}");
    }
    let file = File::read("front-values");
    assert!(file.pages("values.float.blocks").len() > 1);
    assert!(file.pages("values.text.text").len() > 1);
}

#[test]
fn indexes_of_two_levels() {
    let file = File::read("front-deep");
    assert_eq!(file.height("front.pages"), 1);
    assert_eq!(file.height("values.text.text"), 1);
}

#[test]
fn every_scheme_of_block() {
    let file = File::read("front-values");
    assert_eq!(file.first_tag("constant"), 0);
    assert_eq!(file.first_tag("even"), 4);
    assert!((128..192).contains(&file.first_tag("rising")));
    assert!(file.first_tag("skewed") >= 192);
    assert!(file.section("values.rising.maxima").is_empty());
    assert!(!file.section("values.skewed.maxima").is_empty());
}

#[test]
fn the_optional_sections_of_a_trie() {
    let file = File::read("louds-multi");
    for name in ["louds.shortcuts", "louds.long_labels", "louds.coded_labels"] {
        assert!(!file.section(name).is_empty(), "{name}");
    }
}

#[test]
fn a_full_bucket_of_a_hash_index() {
    for name in ["front-hash", "louds-hash"] {
        assert_eq!(File::read(name).section("hash.directory")[0] & 15, 15);
    }
}

#[test]
fn a_filter_has_the_bits_that_the_format_names_and_no_others() {
    let file = File::read("front-hash-filter");
    let filter = file.section("hash.filter");
    let mut words = vec![0u64; filter.len() / 8];
    for term in super::contents::words(600) {
        let hash = xxhash_rust::xxh3::xxh3_64(&term);
        let word = (u128::from(hash) * words.len() as u128) >> 64;
        for shift in [0, 6, 12, 18, 24] {
            words[word as usize] |= 1 << ((hash >> shift) % 64);
        }
    }
    assert!(
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .eq(filter.iter().copied())
    );
}
