//! Trading size against speed in the choice of a shape.
//!
//! Small blocks and groups make lookups quick, and cost bits for heads and offsets.

use rustc_hash::FxHashMap;

use super::cuts::BlockSize;
use crate::huffman::log2;

/// About what a block costs with its share of a group, and what each byte of a term adds to that.
const BLOCK_BITS: f64 = 55.0;
const BITS_PER_BYTE: f64 = 0.7;
/// About what finding a block takes, in symbols decoded, and what each byte of a term adds to that.
const OTHER_STEPS: f64 = 25.0;
const STEPS_PER_BYTE: f64 = 0.3;
/// Beyond this length, terms add nothing to either.
const LONG_TERM: f64 = 80.0;
/// A file that is smaller by 1% is worth lookups that are slower by this many.
const SIZE_POWER: f64 = 1.3;

/// The mean bits that knowing the edit before saves on each of `edits`.
///
/// Each is predicted from all the others, so that a small sample promises no more than it holds.
pub(super) fn bits_foreseen(edits: &[u32]) -> f64 {
    let mut counts = vec![0u32; edits.iter().max().map_or(0, |&last| last as usize + 1)];
    edits.iter().for_each(|&edit| counts[edit as usize] += 1);
    let mut pairs = FxHashMap::<_, u32>::default();
    for pair in edits.windows(2).filter(|pair| counts[pair[0] as usize] > 1) {
        *pairs
            .entry((
                pair[0],
                if counts[pair[1] as usize] > 1 {
                    pair[1]
                } else {
                    u32::MAX
                },
            ))
            .or_default() += 1;
    }
    // Whole numbers add up alike in any order.
    let saved = pairs.iter().map(|(&(before, edit), &together)| {
        // How many sightings it takes to trust the edit before over the plain counts.
        const DOUBT: f64 = 4.0;
        let others = |edit: u32| f64::from(counts[edit as usize] - 1);
        let expected = if together > 1 && edit != u32::MAX {
            others(edit) / edits.len() as f64
        } else {
            f64::INFINITY
        };
        let odds = (f64::from(together - 1) / expected + DOUBT) / (others(before) + DOUBT);
        (f64::from(together) * log2(odds.max(0.5)) * 256.0) as i64
    });
    saved.sum::<i64>().max(0) as f64 / 256.0 / edits.len().max(1) as f64
}

/// What a term takes: in bits, and in symbols to decode.
pub(super) struct Costs {
    pub(super) term_bits: f64,
    pub(super) term_steps: f64,
}

impl Costs {
    /// The block size for which a power of the file's size, times the time of a lookup, is least.
    pub(super) fn best_block_size(&self, mean_len: f64) -> BlockSize {
        let len = mean_len.min(LONG_TERM);
        let (block_bits, other_steps) = (
            BLOCK_BITS + BITS_PER_BYTE * len,
            OTHER_STEPS + STEPS_PER_BYTE * len,
        );
        let cost = |&terms: &u32| {
            let terms = f64::from(terms);
            SIZE_POWER * log2(self.term_bits + block_bits / terms)
                + log2(other_steps + terms * self.term_steps / 2.0)
        };
        let size = (2..=40)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(8);
        BlockSize::About(size)
    }
}
