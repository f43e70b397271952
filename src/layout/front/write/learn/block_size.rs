//! Trading size against speed in the choice of a block size.
//!
//! Short blocks make lookups quick, and cost bits for keys and offsets.

use rustc_hash::FxHashMap;

use crate::huffman::log2;
use crate::layout::front::write::encode::groups::{BlockGroup, BlockSize, for_each_group};
use crate::layout::front::write::terms::{Text, bytes_in};

/// Blocks may add `OVERHEAD_BITS * bits^RISE` to a term of so many bits: as much again at 3 bits, a
/// third at 15, and a thirteenth at 100. On thirteen word lists in six scripts, that is about the
/// most that leaves a file no larger than in format 1.
const OVERHEAD_BITS: f64 = 2.28;
const RISE: f64 = 0.27;
/// Longer terms take more symbols each, and may spend more in proportion, up to twice as much.
const LONG_TERM: f64 = 27.0;
/// About what a block costs with its share of a group: the first guess.
const USUAL_BLOCK_BITS: f64 = 70.0;
/// Enough ranges of terms to measure that on.
const MEASURED_TEXTS: usize = 128;
/// Past this, a longer block saves next to nothing.
const MAX_BLOCK_SIZE: u32 = 64;
/// A lookup that decodes more symbols than this is slow enough to be worth a block that is a fifth
/// shorter, down to the least. That saves about 12% in time, and may make the file so much larger.
const MANY_SYMBOLS: f64 = 20.0;
const LEAST_SHORTENED: u32 = 6;
const MOST_GROWTH: f64 = 1.1;
/// Blocks become elastic if what separators repeat costs half of what coding saves. That limit is
/// kept within these shares of the terms' bits.
const REPEATED_SHARE: (f64, f64) = (0.02, 0.5);

/// The mean bits that knowing the edit before saves on each of `edits`.
///
/// Each is predicted from all the others, so that a small sample promises no more than it holds.
pub(super) fn bits_saved_by_context(edits: &[u32]) -> f64 {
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

/// The least block size that keeps the blocks of `texts` within their share of the file, for terms
/// of this mean length that take these bits each without them. Given the symbols of a term, it is
/// less where a lookup would decode many.
pub(super) fn block_size(
    texts: &[Text],
    term_bits: f64,
    term_symbols: Option<f64>,
    mean_len: f64,
) -> BlockSize {
    // In logarithms, which are the same on every machine.
    let allowed =
        log2(OVERHEAD_BITS * (mean_len / LONG_TERM).clamp(1.0, 2.0)) + RISE * log2(term_bits);
    let size_for = |block_bits: f64| {
        (2..MAX_BLOCK_SIZE)
            .find(|&size| log2(block_bits / f64::from(size)) <= allowed)
            .unwrap_or(MAX_BLOCK_SIZE)
    };
    let guess = size_for(USUAL_BLOCK_BITS);
    let overhead = bits_per_term(texts, guess, |group| group.overhead_bits().into());
    let size = size_for(overhead * f64::from(guess));

    // Where coding saves little, a few repeats would make the file larger than with `plain`.
    let terms: usize = texts.iter().map(|(_, range)| range.len()).sum();
    let saved = 8.0 * bytes_in(texts) as f64 / terms.max(1) as f64 - term_bits;
    let allowed = (saved / 2.0).clamp(REPEATED_SHARE.0 * term_bits, REPEATED_SHARE.1 * term_bits);
    if bits_per_term(texts, size, |group| 8 * group.repeated_bytes() as u64) > allowed {
        return BlockSize::Elastic(size.max(BlockSize::USUAL.terms()));
    }

    // Only a file that coding has more than halved has size to spare.
    let decoded = term_symbols.unwrap_or(0.0) * (f64::from(size) / 2.0 + 1.0);
    let shorter = (4 * size / 5).max(size.min(LEAST_SHORTENED));
    let all_bits = |size| {
        let bits = |it: &BlockGroup| u64::from(it.overhead_bits()) + 8 * it.repeated_bytes() as u64;
        term_bits + bits_per_term(texts, size, bits)
    };
    let is_worth_it = decoded > MANY_SYMBOLS
        && saved > term_bits
        && all_bits(shorter) <= MOST_GROWTH * all_bits(size);
    BlockSize::About(if is_worth_it { shorter } else { size })
}

/// The mean of some `bits` of groups, if some of `texts` are divided into blocks of about `size`.
fn bits_per_term(texts: &[Text], size: u32, bits: impl Fn(&BlockGroup) -> u64) -> f64 {
    let (mut sum, mut len) = (1, 1);
    for (terms, range) in texts.iter().step_by(texts.len() / MEASURED_TEXTS + 1) {
        len += range.len();
        for_each_group(terms, range.clone(), BlockSize::About(size), |group| {
            sum += bits(group)
        });
    }
    sum as f64 / len as f64
}
