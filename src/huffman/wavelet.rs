//! Giving a wavelet tree the shape of a Huffman code.

use super::{MAX_CODE_LEN, canonical_codes, code_lengths};
use crate::bits::WaveletSymbol;

/// The symbols that occur so many times each, with their codes.
pub(crate) fn wavelet_symbols(counts: &[u64]) -> Vec<WaveletSymbol> {
    let mut lengths = code_lengths(counts, MAX_CODE_LEN);
    if lengths.iter().filter(|&&len| len > 0).count() == 1 {
        lengths.fill(0);
    }
    let codes = canonical_codes(&lengths).expect("Huffman lengths make a code");
    let symbols = counts.iter().zip(codes);
    symbols
        .map(|(&count, code)| WaveletSymbol {
            count,
            code: code.bits,
            code_len: code.len,
        })
        .collect()
}
