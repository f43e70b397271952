//! The whole layout against a sorted list and a naive trie.

mod lists;

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::MAX_TERM_LEN;
use crate::bits::{Key, Portable, common_prefix};
use crate::builder::{Builder, Options};
use crate::dictionary::{Dictionary, OpenOptions};
use crate::format::{Coding, Layout};
use crate::layout::cursor::TermCursor;
use crate::layout::reader::Reader;
use lists::{PHRASES, deep, glued, lists, near_miss, sorted};

const CODINGS: [Coding; 3] = [Coding::Plain, Coding::Huffman, Coding::Multi];

fn build(terms: &[Vec<u8>], coding: Coding) -> Dictionary {
    let mut builder = Builder::with_options(Options::new(Layout::Louds).coding(coding)).unwrap();
    terms.iter().for_each(|term| builder.insert(term).unwrap());
    Dictionary::from_bytes(builder.finish().unwrap()).unwrap()
}

/// The nodes in breadth-first order, each as the bytes that lead to it.
fn naive_nodes(terms: &[Vec<u8>], joins_chains: bool) -> Vec<&[u8]> {
    let mut nodes = BTreeSet::from([&[][..]]);
    if joins_chains {
        nodes.extend(terms.iter().map(Vec::as_slice));
        nodes.extend(
            terms
                .windows(2)
                .map(|pair| &pair[0][..common_prefix(&pair[0], &pair[1])]),
        );
    } else {
        nodes.extend(
            terms
                .iter()
                .flat_map(|term| (1..=term.len()).map(|len| &term[..len])),
        );
    }
    let depth = |node: &[u8]| match joins_chains {
        true => (0..node.len())
            .filter(|&len| nodes.contains(&node[..len]))
            .count(),
        false => node.len(),
    };
    let mut ordered = Vec::from_iter(nodes.iter().copied());
    ordered.sort_by_cached_key(|node| depth(node));
    ordered
}

#[test]
fn ids_and_pointers_match_a_naive_trie() {
    let mut joined = 0;
    for terms in lists() {
        for coding in CODINGS {
            let dict = build(&terms, coding);
            dict.verify().unwrap();
            let mut nodes = naive_nodes(&terms, false);
            if coding == Coding::Multi && dict.node_count() != Some(nodes.len() as u64) {
                nodes = naive_nodes(&terms, true);
                joined += 1;
            }
            assert_eq!(dict.node_count(), Some(nodes.len() as u64));
            for (pointer, node) in (0..).zip(&nodes) {
                let id = terms.binary_search(&node.to_vec()).ok().map(|id| id as u64);
                assert_eq!(dict.id(node), id);
                assert_eq!(dict.pointer(node), id.map(|_| pointer));
                assert_eq!(dict.pointer_to_id(pointer), id);
                assert_eq!(dict.pointer_to_term(pointer), id.map(|_| node.to_vec()));
                if let Some(id) = id {
                    assert_eq!(dict.id_to_pointer(id), Some(pointer));
                    assert_eq!(dict.term(id).as_deref(), Some(*node));
                }
            }
            assert_eq!(dict.id_to_pointer(dict.len()), None);
            for pointer in [nodes.len() as u64, u64::MAX] {
                assert_eq!(dict.pointer_to_id(pointer), None);
                assert_eq!(dict.pointer_to_term(pointer), None);
            }
        }
    }
    assert!(joined > 5, "most of these lists have chains worth joining");
}

#[test]
fn the_portable_path_gives_the_same_answers() {
    let terms = glued(&mut Rng::with_seed(6), &PHRASES, 6, 2000);
    for coding in CODINGS {
        let dict = build(&terms, coding);
        let (Reader::Louds(trie), file) = (dict.reader(), dict.as_bytes()) else {
            panic!("not a trie");
        };
        let mut spelled = Vec::new();
        for (id, term) in (0..).zip(&terms) {
            let (node, depth) = Key::with(term, |key| trie.descend(Portable, file, key)).unwrap();
            assert_eq!(trie.ids.id(Portable, file, node, depth), Some(id));
            assert_eq!(trie.ids.node(Portable, file, id), Some(node));
            trie.spell(Portable, file, Default::default(), node, &mut spelled)
                .unwrap();
            assert_eq!(&spelled, term);
        }
    }
}

#[test]
fn the_cursor_follows_a_sorted_list() {
    let mut random = Rng::with_seed(7);
    for terms in lists() {
        for coding in CODINGS {
            let dict = build(&terms, coding);
            let (mut cursor, mut at) = (dict.term_cursor(), None::<usize>);
            for _ in 0..1500 {
                let before = cursor.term().to_vec();
                let here = at.unwrap_or(0);
                let nearby = &terms[here.saturating_sub(5)..terms.len().min(here + 20)];
                let around = if random.bool() { nearby } else { &terms };
                let key = near_miss(&mut random, around);
                let rank = terms.partition_point(|term| *term < key);
                assert_eq!(dict.id(&key).is_some(), terms.get(rank) == Some(&key));

                let near_id = (here + random.usize(..30)).saturating_sub(10);
                let (found, expected) = match random.u8(..6) {
                    0 => (cursor.seek(&key), rank),
                    1 => (cursor.seek_id(rank as u64), rank),
                    2 => (cursor.seek_id(near_id as u64), near_id),
                    3 => (cursor.advance_to(&key), rank.max(here)),
                    _ => (cursor.advance(), at.map_or(0, |at| at + 1)),
                };
                at = Some(expected.min(terms.len()));
                assert_eq!(
                    found.then(|| cursor.term()),
                    terms.get(expected).map(Vec::as_slice)
                );
                assert!(cursor.shared() <= common_prefix(&before, cursor.term()));
                // Asking for the ID changes what the cursor knows, so not every time.
                if random.bool() {
                    assert_eq!(Some(cursor.id() as usize), at);
                }
            }
        }
    }
}

#[test]
fn the_longest_terms_round_trip() {
    let mut random = Rng::with_seed(8);
    let long: Vec<u8> = (0..MAX_TERM_LEN).map(|_| random.u8(b'a'..b'e')).collect();
    let sibling = [&long[..MAX_TERM_LEN - 1], b"z"].concat();
    let terms = sorted([
        long[..255].to_vec(),
        long,
        sibling,
        vec![b'z'; MAX_TERM_LEN],
    ]);
    for coding in CODINGS {
        let dict = build(&terms, coding);
        dict.verify().unwrap();
        for (id, term) in (0..).zip(&terms) {
            assert_eq!(dict.id(term), Some(id));
            assert_eq!(dict.term(id).as_ref(), Some(term));
            assert_eq!(dict.pointer_to_id(dict.pointer(term).unwrap()), Some(id));
        }
    }
}

#[test]
fn multi_is_never_much_larger_than_huffman() {
    let mut random = Rng::with_seed(9);
    let bytes = Vec::from_iter(0..=255);
    for digits in [&b"0123456789"[..], b"0123456789abcdef", &bytes] {
        for (len, count) in [(2, 3000), (3, 300), (4, 4000), (5, 8000), (32, 500)] {
            let term = |_| (0..len).map(|_| *random.choice(digits).unwrap()).collect();
            let terms = sorted((0..count).map(term));
            let [huffman, multi] =
                [Coding::Huffman, Coding::Multi].map(|c| build(&terms, c).as_bytes().len());
            assert!(
                multi * 100 <= huffman * 102,
                "{count} of {len}: {multi} against {huffman}"
            );
        }
    }
}

/// Large enough for the prefetching paths, which must change no answer.
#[test]
fn a_large_trie_round_trips() {
    let mut random = Rng::with_seed(11);
    let term = |_| {
        (0..random.usize(4..14))
            .map(|_| random.lowercase() as u8)
            .collect()
    };
    let terms = sorted((0..60_000).map(term));
    let dict = build(&terms, Coding::Huffman);
    assert!(dict.node_count() > Some(300_000));
    for (id, term) in (0..).zip(&terms).step_by(7) {
        assert_eq!(dict.id(term), Some(id));
        assert_eq!(dict.term(id).as_ref(), Some(term));
    }
}

/// With the checksum made to fit, damage is either found, or leaves a sound dictionary.
#[test]
fn damage_is_survived_and_verify_finds_it() {
    let mut random = Rng::with_seed(10);
    let terms = deep(&mut random, 220);
    for coding in CODINGS {
        let dict = build(&terms, coding);
        assert!(
            dict.sections()
                .any(|section| section.name() == "louds.shortcuts")
        );
        let whole = dict.as_bytes().to_vec();
        let body = whole.len() - 8;
        for at in (0..body).filter(|at| at < &400 || at % 5 == 0) {
            let mut file = whole.clone();
            file[at] ^= if random.bool() {
                1 << random.u8(..8)
            } else {
                random.u8(1..)
            };
            let checksum = xxhash_rust::xxh3::xxh3_64(&file[..body]);
            file[body..].copy_from_slice(&checksum.to_le_bytes());
            let Ok(dict) = OpenOptions::new().checksum(false).from_bytes(file) else {
                continue;
            };
            let is_sound = dict.verify().is_ok();
            let (mut cursor, mut hopper) = (dict.term_cursor(), dict.term_cursor());
            for (id, term) in (0..).zip(&terms) {
                let read = cursor.advance().then(|| cursor.term().to_vec());
                let pointer = dict.id_to_pointer(id).unwrap_or(id);
                let round_trips = (dict.term(id) == read)
                    & (read.as_ref().and_then(|term| dict.id(term)) == Some(id))
                    & (dict.pointer_to_id(pointer) == Some(id))
                    & hopper.seek_id(id);
                assert!(round_trips || !is_sound, "{coding}, byte {at}, ID {id}");
                if hopper.seek(&term[..term.len() / 2]) && hopper.advance_to(term) {
                    assert!(hopper.id() < dict.len());
                }
            }
        }
    }
}
