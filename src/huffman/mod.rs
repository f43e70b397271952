//! The project's one entropy coder: canonical Huffman codes over learned symbols.
//!
//! A *token* is the smallest unit of the data, such as a byte, and a *symbol* is whatever has a code.
//!
//! A writer may first [`learn_symbols`], strings of tokens that pay for
//! themselves, and split its data into them with a [`Parser`]. It turns symbol
//! counts into [`code_lengths`], and those into [`canonical_codes`]. Only the
//! lengths are stored ([`write_all_lengths`]); a reader makes its [`Decoder`] from them.

mod code;
mod cost;
mod decoder;
mod learn;
mod lengths;
mod listing;
mod pairs;
mod parser;
mod wavelet;

pub(crate) use code::{
    Codeword, canonical_codes, read_all_lengths, read_lengths, write_all_lengths,
};
pub(crate) use cost::log2;
pub(crate) use decoder::{Decoder, Entry};
pub(crate) use learn::{Corpus, Prices, Vocabulary, learn_symbols};
pub(crate) use lengths::code_lengths;
pub(crate) use listing::printable;
pub use listing::{Code, CodeTable};
pub(crate) use parser::{ParseBuffer, Parser};
pub(crate) use wavelet::wavelet_symbols;

/// The longest code that any table may have, in bits.
pub(crate) const MAX_CODE_LEN: u8 = 18;
