//! Writing a `multi` block: learning its symbols from a sample, and coding it with them.

use super::symbols::{MAX_CODE_LEN, MAX_SYMBOL_LEN, SymbolTable};
use super::tokens::{Alphabet, MAX_TOKEN_LEN, Stretch};
use crate::bits::BitWriter;
use crate::huffman::{
    Codeword, Corpus, Prices, Vocabulary, canonical_codes, code_lengths, learn_symbols,
};

/// The most symbols of more than one byte in a block.
pub(in crate::archive) const MAX_VOCABULARY: usize = 16_384;

/// The most stretches to learn from. Twice as many would save 4% and take 60% longer.
const SAMPLE_STRETCHES: usize = 128;
/// About what a symbol adds to the table.
const SYMBOL_BITS: f64 = 24.0;

/// The payload for `data` with up to `limit` symbols of several bytes; `None` if none pays.
pub(super) fn encode(data: &[u8], limit: usize) -> Option<Vec<u8>> {
    let stretches = Stretch::split(data);
    // Characters alone would fill a small vocabulary, and leave nothing for words.
    let alphabet = Alphabet::new(&stretches, limit / 2);
    let vocabulary = learn(&stretches, &alphabet, limit + 256 - alphabet.len());
    if vocabulary.symbols().len() == 256 {
        return None;
    }

    let parser = vocabulary.parser();
    let (mut tokens, mut parsed) = (Vec::new(), Vec::with_capacity(data.len()));
    for &stretch in &stretches {
        alphabet.tokenize(stretch, &mut tokens);
        parser.parse_quickly(&tokens, |symbol| parsed.push(symbol));
    }

    let symbols = vocabulary
        .symbols()
        .iter()
        .map(|tokens| alphabet.bytes_of(tokens));
    let (table, codes) = assign_codes(symbols.collect(), &parsed);
    let mut writer = BitWriter::default();
    table.write(&mut writer);
    for symbol in parsed {
        codes[usize::from(symbol)].write(&mut writer);
    }
    Some(writer.finish())
}

fn learn(stretches: &[Stretch], alphabet: &Alphabet, max_symbols: usize) -> Vocabulary {
    let step = stretches.len().div_ceil(SAMPLE_STRETCHES);
    let (mut sample, mut tokens) = (Corpus::default(), Vec::new());
    for &stretch in stretches.iter().step_by(step) {
        alphabet.tokenize(stretch, &mut tokens);
        sample.push(tokens.iter().copied(), 1);
    }
    let prices = Prices {
        alphabet: alphabet.len(),
        max_symbols,
        max_len: MAX_SYMBOL_LEN / MAX_TOKEN_LEN,
        symbol_bits: SYMBOL_BITS / step as f64,
        // By entropy alone a run of one byte is free, but its codes take a bit each.
        step_bits: 0.25,
    };
    learn_symbols(&sample, prices)
}

/// The table of the symbols that occur in `parsed`, and the code of each of the `symbols`.
fn assign_codes(symbols: Vec<Vec<u8>>, parsed: &[u16]) -> (SymbolTable, Vec<Codeword>) {
    let mut counts = vec![0; symbols.len()];
    parsed
        .iter()
        .for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let lengths = code_lengths(&counts, MAX_CODE_LEN);

    let mut used: Vec<usize> = (0..counts.len())
        .filter(|&symbol| counts[symbol] > 0)
        .collect();
    used.sort_by_key(|&symbol| &symbols[symbol]);
    let mut table = SymbolTable::default();
    for &symbol in &used {
        table.push(&symbols[symbol], lengths[symbol]);
    }

    let in_table = canonical_codes(table.lengths()).expect("the lengths are a Huffman tree's");
    let mut codes = vec![Codeword::default(); symbols.len()];
    for (symbol, code) in used.into_iter().zip(in_table) {
        codes[symbol] = code;
    }
    (table, codes)
}
