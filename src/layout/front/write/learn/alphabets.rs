//! Learning which sets of bytes serve as digits.
//!
//! Among neighbours of one length, digits show as positions whose bytes are spread evenly. Each
//! such position votes for its alphabet. One position may be too little to show a whole alphabet,
//! and is then pooled with those that follow.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::layout::front::codec::alphabet::{Alphabet, ByteSet};
use crate::layout::front::write::terms::Terms;

/// The search for numbers handles 31 alphabets, and each of these gets a twin that includes zero.
const MAX_LEARNED: usize = 15;
/// Fewer terms of one length say nothing of their bytes.
const LEAST_TERMS: usize = 16;
/// The positions of a term that vote. More would only agree.
const MOST_POSITIONS: usize = 96;
/// The terms of any length that vote together, and the bytes that they vote with.
const MOST_POOLED: usize = 8192;
const POOLED_LEN: usize = 4;
/// With this many bytes seen for each distinct one, one alphabet of 64 in fifty lacks a byte.
const SIGHTINGS: u64 = 8;
/// A set with more bytes than this is taken for all of them.
const NEARLY_ALL: u64 = 240;
/// An alphabet needs a digit for every so many terms.
const TERMS_FOR_A_VOTE: usize = 20;

/// The alphabets of the digits in `windows`, the smallest first.
pub(super) fn learn(windows: &[Terms]) -> Vec<Alphabet> {
    let mut votes = BTreeMap::<ByteSet, usize>::new();
    for terms in windows {
        let mut by_len: Vec<usize> = (0..terms.len()).collect();
        by_len.sort_by_key(|&index| terms.get(index).len());
        let classes = by_len.chunk_by(|&a, &b| terms.get(a).len() == terms.get(b).len());
        for class in classes.filter(|class| class.len() >= LEAST_TERMS) {
            // Bytes that most terms share with the one before are too few to judge.
            let mut shared: Vec<usize> = class.iter().map(|&index| terms.shared(index)).collect();
            let first = *shared.select_nth_unstable(class.len() / 2).1;
            let class: Vec<&[u8]> = class
                .iter()
                .map(|&index| &terms.get(index)[first..])
                .collect();
            let mut at = 0;
            while at < class[0].len().min(MOST_POSITIONS) {
                let (set, positions) = digits_from(&class, at).unwrap_or(([0; 4], 1));
                *votes.entry(set).or_default() += positions * class.len();
                at += positions;
            }
        }
    }

    if let Some((set, weight)) = pooled_vote(windows) {
        *votes.entry(set).or_default() += weight;
    }

    let least = windows.iter().map(Terms::len).sum::<usize>() / TERMS_FOR_A_VOTE;
    let mut votes = Vec::from_iter(
        votes
            .into_iter()
            .filter(|(set, votes)| size(set) > 1 && *votes > least),
    );
    votes.sort_by_key(|&(_, votes)| Reverse(votes));
    let mut sets: Vec<ByteSet> = Vec::new();
    for (set, _) in votes {
        // One that lacks only a few bytes of a likelier one has most likely missed them.
        let is_most_of = |other: &ByteSet| {
            set.iter().zip(other).all(|(a, b)| a & !b == 0) && 8 * size(&set) >= 7 * size(other)
        };
        if sets.len() < MAX_LEARNED && !sets.iter().any(is_most_of) {
            sets.push(set);
        }
    }
    // A zero stands for the end of a shorter term.
    sets.extend(
        sets.clone()
            .into_iter()
            .map(|[low, a, b, c]| [low | 1, a, b, c]),
    );
    sets.sort_by_key(|set| (size(set), *set));
    sets.dedup();
    sets.into_iter().filter_map(Alphabet::new).collect()
}

/// The alphabet of the new bytes of all terms together, if they are digits, and its votes.
///
/// Where lengths vary or an alphabet is large, no class of neighbours is enough to show it.
fn pooled_vote(windows: &[Terms]) -> Option<(ByteSet, usize)> {
    // The very first new byte is left out, since the order of the terms skews it.
    let starts = windows.iter().flat_map(|terms| {
        (0..terms.len()).filter_map(|index| {
            terms
                .get(index)
                .get(terms.shared(index) + 1..)?
                .get(..POOLED_LEN)
        })
    });
    let mut pooled = Vec::from_iter(starts.take(MOST_POOLED));
    let mut counts = [0; 256];
    pooled
        .iter()
        .copied()
        .flatten()
        .for_each(|&byte| counts[usize::from(byte)] += 1);
    // A few terms of another kind would add stray bytes, each far rarer than the digits.
    let most = counts.into_iter().max()?;
    pooled.retain(|start| {
        start
            .iter()
            .all(|&byte| 8 * counts[usize::from(byte)] >= most)
    });
    let (set, _) = (pooled.len() >= LEAST_TERMS).then(|| digits_from(&pooled, 0))??;
    Some((set, POOLED_LEN * pooled.len()))
}

/// The alphabet of position `first` in these strings of one length, if it is a digit, and how many
/// positions it took to tell.
fn digits_from(class: &[&[u8]], first: usize) -> Option<(ByteSet, usize)> {
    let (mut counts, mut set, mut seen, mut equal_pairs) = ([0u32; 256], [0; 4], 0, 0);
    for at in first..class[0].len() {
        for byte in class.iter().map(|string| usize::from(string[at])) {
            equal_pairs += u64::from(counts[byte]);
            counts[byte] += 1;
            set[byte / 64] |= 1 << (byte % 64);
        }
        seen += class.len() as u64;
        // With even odds, one pair in `size` is equal. An eighth more is within chance.
        let (size, pairs) = (u64::from(size(&set)), seen * (seen - 1) / 2);
        if 8 * equal_pairs * size > 9 * pairs {
            return None;
        }
        // Short strings may offer no more, and then the votes have to sort it out.
        if seen >= SIGHTINGS * size || at + 1 == class[0].len() && 2 * seen >= SIGHTINGS * size {
            let set = if size > NEARLY_ALL {
                [u64::MAX; 4]
            } else {
                set
            };
            return Some((set, at + 1 - first));
        }
    }
    None
}

fn size(set: &ByteSet) -> u32 {
    set.iter().map(|word| word.count_ones()).sum()
}
