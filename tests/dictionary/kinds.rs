//! Seeded kinds of key, each a few parts joined: digits, words, counters, fixed text, or one of a pool.

use std::collections::BTreeSet;

use fastrand::Rng;

type Part = Box<dyn Fn(&mut Rng) -> Vec<u8>>;

pub const HEX: &[u8] = b"0123456789abcdef";
pub const BASE_64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

pub fn digits(rng: &mut Rng, alphabet: &[u8], len: usize) -> Vec<u8> {
    Vec::from_iter((0..len).map(|_| alphabet[rng.usize(..alphabet.len())]))
}

/// So many random words, with spaces between them.
pub fn sentence(rng: &mut Rng, words: usize) -> Vec<u8> {
    static WORDS: std::sync::LazyLock<Vec<&str>> =
        std::sync::LazyLock::new(|| include_str!("../../data/words.txt").lines().collect());
    let words = Vec::from_iter((0..words).map(|_| WORDS[rng.usize(..WORDS.len())]));
    words.join(" ").into_bytes()
}

pub fn sorted(terms: impl IntoIterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    BTreeSet::from_iter(terms).into_iter().collect()
}

/// A number below `2^bits`, as likely to have few bits as many.
fn any_size(rng: &mut Rng, bits: u32) -> usize {
    let bits = rng.u32(..bits);
    rng.usize(1 << bits..2 << bits)
}

fn fresh_part(rng: &mut Rng) -> Part {
    let most = any_size(rng, 7);
    let least = [most, most / 2, 0][rng.usize(..3)];
    match rng.u8(..8) {
        0 => Box::new(move |rng| rng.usize(..1000 * most).to_string().into_bytes()),
        1 | 2 => Box::new(move |rng| {
            let words = rng.usize(least..=most) / 8 + 1;
            sentence(rng, words)
        }),
        choice => {
            let radix = any_size(rng, 8) + 1;
            let mut alphabet = match choice {
                3 => HEX.to_vec(),
                4 => BASE_64.to_vec(),
                _ => rng.choose_multiple(0..=u8::MAX, radix),
            };
            // Some digits are commoner than others.
            if choice == 5 {
                alphabet.extend(digits(rng, &alphabet, radix));
            }
            Box::new(move |rng| {
                let len = rng.usize(least..=most);
                digits(rng, &alphabet, len)
            })
        }
    }
}

fn part(rng: &mut Rng) -> Part {
    let fresh = fresh_part(rng);
    let size = any_size(rng, 11);
    match rng.u8(..10) {
        0..=3 => {
            let pool = Vec::from_iter((0..size).map(|_| fresh(rng)));
            Box::new(move |rng| pool[rng.usize(..pool.len())].clone())
        }
        4 => {
            let (width, filler) = (size % 300, [b' ', 0][size % 2]);
            Box::new(move |rng| {
                let mut text = fresh(rng);
                text.resize(text.len().max(width), filler);
                text
            })
        }
        5 if size > 100 => Box::new(move |rng| (0..size / 4).flat_map(|_| fresh(rng)).collect()),
        _ => fresh,
    }
}

/// Sorted terms of the kind with this seed, with up to about `bytes` in all.
pub fn of_kind(seed: u64, bytes: usize) -> Vec<Vec<u8>> {
    let rng = &mut Rng::with_seed(seed);
    let parts = Vec::from_iter((0..rng.usize(1..5)).map(|_| part(rng)));
    let joint: &[u8] = [&b""[..], b"/", b"|", b" - "][rng.usize(..4)];
    // In some kinds, a term mostly extends the one before.
    let depth = [1, 1, 1, any_size(rng, 7)][rng.usize(..4)];
    let (mut terms, mut left) = (Vec::new(), bytes >> rng.usize(..12).saturating_sub(6));
    while left > 0 {
        let mut term = Vec::new();
        for _ in 0..depth {
            term.extend(Vec::from_iter(parts.iter().map(|part| part(rng))).join(joint));
            term.truncate(dictc::MAX_TERM_LEN);
            if left > 0 {
                terms.push(term.clone());
            }
            left = left.saturating_sub(term.len() + 8);
        }
    }
    sorted(terms)
}
