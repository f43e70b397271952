//! The code in which the depths of the terms are stored.

use super::nodes::LevelSize;
use crate::bits::WaveletSymbol;
use crate::huffman::{MAX_CODE_LEN, canonical_codes, code_lengths};

/// Huffman codes for the depths of the terms.
pub(super) fn depth_symbols(levels: &[LevelSize]) -> Vec<WaveletSymbol> {
    let terms_at_depth = Vec::from_iter(levels.iter().map(|level| level.terms));
    let mut lengths = code_lengths(&terms_at_depth, MAX_CODE_LEN);
    if lengths.iter().filter(|&&len| len > 0).count() == 1 {
        lengths.fill(0);
    }
    let codes = canonical_codes(&lengths).expect("Huffman lengths make a code");
    let symbols = terms_at_depth.iter().zip(codes);
    symbols
        .map(|(&count, code)| WaveletSymbol {
            count,
            code: code.bits,
            code_len: code.len,
        })
        .collect()
}
