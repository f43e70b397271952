//! Trading size against speed in the choice of a shape.
//!
//! Small blocks and groups make lookups quick, and cost bits for heads and offsets.

use rustc_hash::FxHashMap;

use super::USUAL_SHAPE;
use crate::huffman::log2;
use crate::layout::front::Shape;

/// Terms longer than this on average may spend more, as they are slower to read.
const LONG_TERM: f64 = 20.0;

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

/// What an edit in a block, an edit of a head and a group's tail take.
pub(super) struct Costs {
    pub(super) term_bits: f64,
    pub(super) head_bits: f64,
    pub(super) tail_bits: f64,
    /// How many times longer the edit of a head takes to read.
    pub(super) head_time: f64,
}

impl Costs {
    /// The quickest shape whose heads and offsets stay within their share of the file.
    pub(super) fn best_shape(&self, mean_len: f64) -> Shape {
        // Bits per term. The share grows as terms get cheaper, since each then saves less
        // by waiting in a longer block: a quarter at 17 bits, and half at 4.
        let allowed = 1.05 * self.term_bits.sqrt() * (mean_len / LONG_TERM).clamp(1.0, 2.8);
        let excess = |shape: &Shape| {
            let terms = shape.group_size() as f64;
            let offset_bits = log2(terms * self.term_bits) + 1.0;
            let block_bits = offset_bits + self.head_bits - self.term_bits;
            // A key and its share of the index, a start, a tail's length, a width and padding.
            let group_bits = 72.0 + 20.0 + 8.0 + 10.0 + self.tail_bits - self.head_bits;
            (block_bits / f64::from(shape.block_size) + group_bits / terms - allowed).max(0.0)
        };
        let time =
            |shape: &Shape| f64::from(shape.block_size) + f64::from(shape.blocks) * self.head_time;
        let shapes = (2..=32)
            .flat_map(|block_size| (2..=32).map(move |blocks| Shape { block_size, blocks }));
        let rated = shapes.map(|shape| ((excess(&shape), time(&shape)), shape));
        rated
            .reduce(|best, other| if other.0 < best.0 { other } else { best })
            .map_or(USUAL_SHAPE, |(_, shape)| shape)
    }
}
