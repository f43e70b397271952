//! Gathering symbols into buckets.
//!
//! The symbols of a bucket all get codes of one length, which loses little if they are about as
//! common as each other. Each bucket takes slots from a reader's nearest cache, so it has a price.

use crate::bits::bit_width;
use crate::huffman::log2;

/// A Huffman code has whole bits, which wastes more the commoner its commonest bucket is. Each use of
/// a bucket is charged this much, times what its share of the table has above a harmless one.
const ROUNDING_BITS: f64 = 0.5;
const HARMLESS_SHARE: f64 = 0.12;
/// With the longest code, this fills the 32 bits of a codeword.
const MAX_INDEX_WIDTH: u32 = 14;

/// The sizes of the cheapest buckets for symbols with these falling `counts`, out of `all` in their table.
///
/// Dynamic programming from the back: the best for the symbols from `first` on is the cheapest
/// first bucket, of 1, 2, 4… symbols, plus the best for the rest.
pub(super) fn sizes(counts: &[u64], all: u64, price: f64) -> Vec<usize> {
    let sums: Vec<u64> = [0]
        .iter()
        .chain(counts)
        .scan(0, |sum, count| {
            *sum += count;
            Some(*sum)
        })
        .collect();
    // The cost of the symbols from each on, and the size of their first bucket.
    let mut best = vec![(0.0, 0); counts.len() + 1];
    for first in (0..counts.len()).rev() {
        let left = counts.len() - first;
        let choices = (0..=bit_width(left as u64 - 1).min(MAX_INDEX_WIDTH)).map(|width| {
            let len = left.min(1 << width);
            let uses = (sums[first + len] - sums[first]) as f64;
            let rounding = ROUNDING_BITS * (uses / all.max(1) as f64 - HARMLESS_SHARE).max(0.0);
            (
                price
                    + uses * (f64::from(width) - log2(uses.max(1.0)) + rounding)
                    + best[first + len].0,
                len,
            )
        });
        best[first] = choices
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default();
    }
    let firsts = std::iter::successors(Some(0), |first| Some(first + best[*first].1));
    firsts
        .map(|first| best[first].1)
        .take_while(|&len| len > 0)
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn equal_counts_share_a_bucket_and_unequal_ones_do_not() {
        let counts = [[9000].repeat(2), [300].repeat(8), [1].repeat(5)].concat();
        assert_eq!(super::sizes(&counts, 1 << 30, 20.0), [2, 8, 5]);
        assert_eq!(super::sizes(&counts, 1 << 30, 1e9), [15]);
    }

    #[test]
    fn symbols_that_fill_their_table_are_spread_over_many_buckets() {
        assert_eq!(super::sizes(&[9000; 16], 16 * 9000, 20.0), [1; 16]);
    }
}
