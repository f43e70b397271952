//! The symbols that labels are spelled in, with their code lengths, as they are stored.

use crate::bits::{BitReader, BitWriter};
use crate::huffman::{
    CodeTable, Codeword, canonical_codes, code_lengths, printable, read_lengths, write_all_lengths,
};

pub(super) const MAX_SYMBOL_LEN: usize = 16;
pub(super) const MAX_SYMBOLS: usize = 1 << 14;
pub(super) const MAX_CODE_LEN: u8 = 16;

/// Added to a byte, it makes the token of a label's last byte.
pub(super) const LAST: u16 = 256;
pub(super) const TOKENS: usize = 512;

/// The symbols that occur. Those that end a label come after those that do not, so
/// that the first bits of a canonical code nearly always tell which kind it is.
pub(super) struct Alphabet {
    pub(super) code_lens: Vec<u8>,
    /// The number of bytes in each symbol.
    pub(super) sizes: Vec<u8>,
    /// The number of symbols that do not end a label.
    pub(super) unfinished: usize,
}

/// An alphabet as the writer needs it.
pub(super) struct Encoding {
    /// By the numbers that the symbols had when they were counted.
    pub(super) codes: Vec<Codeword>,
    pub(super) stored_lengths: Vec<u8>,
    pub(super) stored_symbols: Vec<u8>,
}

impl Encoding {
    /// Huffman codes for `symbols`, which are strings of tokens.
    pub(super) fn new(symbols: &[Vec<u16>], counts: &[u64]) -> Self {
        let ends_label = |symbol: usize| symbols[symbol].last() >= Some(&LAST);
        let mut used: Vec<usize> = (0..symbols.len()).filter(|&s| counts[s] > 0).collect();
        used.sort_unstable_by_key(|&symbol| (ends_label(symbol), &symbols[symbol]));

        let used_counts: Vec<u64> = used.iter().map(|&symbol| counts[symbol]).collect();
        let alphabet = Alphabet {
            code_lens: code_lengths(&used_counts, MAX_CODE_LEN),
            sizes: used.iter().map(|&s| symbols[s].len() as u8).collect(),
            unfinished: used.partition_point(|&symbol| !ends_label(symbol)),
        };
        let canonical = canonical_codes(&alphabet.code_lens).expect("Huffman lengths make a code");
        let mut codes = vec![Codeword::default(); symbols.len()];
        for (&symbol, code) in used.iter().zip(canonical) {
            codes[symbol] = code;
        }
        let tokens = used.iter().flat_map(|&symbol| &symbols[symbol]);
        Self {
            codes,
            stored_lengths: alphabet.write(),
            stored_symbols: tokens.map(|&token| token as u8).collect(),
        }
    }
}

impl Alphabet {
    fn write(&self) -> Vec<u8> {
        let mut writer = BitWriter::default();
        write_all_lengths(&mut writer, &self.code_lens);
        write_all_lengths(&mut writer, &self.sizes);
        writer.write_golomb(self.unfinished as u32, 0);
        writer.finish()
    }

    /// Reads the stored lengths of symbols that take `symbol_bytes` in all.
    pub(super) fn read(stored: &[u8], symbol_bytes: usize) -> Option<Self> {
        let mut reader = BitReader::new(stored, 0);
        let mut read_list = |most: u8| -> Option<Vec<u8>> {
            let numbered = (0..).zip(read_lengths(&mut reader, MAX_SYMBOLS)?);
            numbered
                .map(|(expected, (symbol, len))| (symbol == expected && len <= most).then_some(len))
                .collect()
        };
        let (code_lens, sizes) = (read_list(MAX_CODE_LEN)?, read_list(MAX_SYMBOL_LEN as u8)?);
        let unfinished = reader.read_golomb(0)? as usize;

        let code_space: u64 = code_lens.iter().map(|len| 1 << (MAX_CODE_LEN - len)).sum();
        let consistent = (code_space == 1 << MAX_CODE_LEN || matches!(code_lens[..], [] | [1]))
            && sizes.len() == code_lens.len()
            && sizes.iter().map(|&size| usize::from(size)).sum::<usize>() == symbol_bytes
            && unfinished <= sizes.len()
            && reader.position().div_ceil(8) == stored.len() as u64;
        consistent.then_some(Self {
            code_lens,
            sizes,
            unfinished,
        })
    }

    /// The table for people. A symbol after which the label goes on is followed by `…`.
    pub(super) fn listing(&self, mut symbol_bytes: &[u8]) -> Option<CodeTable> {
        let mut rows = Vec::new();
        for (symbol, code) in canonical_codes(&self.code_lens)?.into_iter().enumerate() {
            let bytes = symbol_bytes.split_off(..self.sizes[symbol].into())?;
            let sequel = if symbol < self.unfinished { "…" } else { "" };
            rows.push((printable(bytes) + sequel, code));
        }
        Some(CodeTable::new("labels", rows))
    }
}
