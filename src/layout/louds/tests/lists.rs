//! Lists of terms that give tries of every awkward shape.

use std::collections::BTreeSet;

use fastrand::Rng;

pub(super) fn sorted(terms: impl IntoIterator<Item = Vec<u8>>) -> Vec<Vec<u8>> {
    Vec::from_iter(BTreeSet::from_iter(terms))
}

/// Terms of up to `most` pieces.
pub(super) fn glued(random: &mut Rng, pieces: &[&[u8]], most: usize, count: usize) -> Vec<Vec<u8>> {
    let term = |_| {
        let picks = (0..random.usize(..=most)).map(|_| pieces[random.usize(..pieces.len())]);
        picks.flatten().copied().collect()
    };
    sorted((0..count).map(term))
}

pub(super) const PHRASES: [&[u8]; 7] = [
    b"a",
    b"b",
    b"\0",
    b"\xFF",
    b"ing",
    b"/index.html",
    b"a long phrase, said often",
];

/// Terms that mostly lie below one long path with branches, and so get shortcuts.
pub(super) fn deep(random: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let trunk = b"share/doc/html/";
    let below = glued(random, &PHRASES, 7, count)
        .into_iter()
        .map(|term| [trunk, &term[..]].concat());
    sorted(below.chain((1..trunk.len()).map(|len| [&trunk[..len], b"~"].concat())))
}

pub(super) fn lists() -> Vec<Vec<Vec<u8>>> {
    let mut random = Rng::with_seed(5);
    let mut lists = vec![
        vec![],
        vec![vec![]],
        vec![b"aaaa".to_vec()],
        sorted((0..=255).flat_map(|byte| [vec![byte], vec![7, byte]])),
        // Deep with any coding.
        sorted((0..150).map(|len| (0..len).collect())),
        // Skewed enough for codes past the root table.
        sorted((0..3000).map(|_| {
            (0..6)
                .map(|_| (random.f64().powi(9) * 256.0) as u8)
                .collect()
        })),
        glued(&mut random, &PHRASES, 12, 1500),
        deep(&mut random, 900),
    ];
    for count in [2, 5, 20, 100, 700] {
        lists.push(glued(&mut random, &[b"a", b"b"], 10, count));
        lists.push(glued(&mut random, &PHRASES, 4, count));
    }
    lists
}

/// A key near one of the terms.
pub(super) fn near_miss(random: &mut Rng, terms: &[Vec<u8>]) -> Vec<u8> {
    let mut key = random.choice(terms).cloned().unwrap_or_default();
    key.truncate(random.usize(..=key.len() + 3));
    match (random.u8(..4), key.last_mut()) {
        (0, Some(last)) => *last = last.wrapping_add(1),
        (1, Some(last)) => *last = last.wrapping_sub(1),
        (2, _) => key.push(random.choice(*b"\0ab\xFF").unwrap()),
        _ => {}
    }
    key
}
