//! The code in which the depths of the terms are stored.

use super::nodes::LevelSize;
use crate::bits::WaveletSymbol;
use crate::huffman::wavelet_symbols;

/// Huffman codes for the depths of the terms.
pub(super) fn depth_symbols(levels: &[LevelSize]) -> Vec<WaveletSymbol> {
    let terms_at_depth = Vec::from_iter(levels.iter().map(|level| level.terms));
    wavelet_symbols(&terms_at_depth)
}
