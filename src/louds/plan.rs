//! Choosing the symbols and codes of a trie, and counting what each level will hold.

use super::alphabet::{Encoding, MAX_SYMBOL_LEN, TOKENS};
use super::id_map::depth_symbols;
use super::nodes::{Nodes, Spelling};
use crate::huffman::{Corpus, Parser, Prices, Vocabulary, learn_symbols};
use crate::{Coding, Result};

/// Symbols are learned from about this many bytes of labels.
const SAMPLE_BYTES: u64 = 2 << 20;
const MAX_LEARNED_SYMBOLS: usize = 8000;
/// What storing a typical symbol takes.
const SYMBOL_BITS: f64 = 56.0;
/// The index of the labels has an entry about this often, which bounds the codes to step over.
const INDEXED_BITS: u64 = 160;

/// What a rank and select index multiplies its vector by, and the size of an indexed label.
const INDEX_FACTOR: f64 = 1.25;
const INDEX_ENTRY_BITS: f64 = 12.0;

pub(super) struct Plan {
    /// Without one, each byte is a node.
    parser: Option<Parser>,
    pub(super) encoding: Encoding,
    pub(super) nodes_at_depth: Vec<u64>,
    pub(super) terms_at_depth: Vec<u64>,
    /// With Huffman codes.
    label_bits: u64,
}

impl Plan {
    pub(super) fn new(trie: &Nodes, coding: Coding) -> Result<Self> {
        if coding != Coding::Multi {
            return Self::count(trie, None);
        }
        let chains = Self::count(trie, Some(&learn(trie)?))?;
        // Where chains are few, as among random numbers, joining them can cost more than
        // it saves: labels must say where they end, and terms of one length differ in depth.
        if trie.label_bytes() < 3 * chains.nodes() {
            let bytes = Self::count(trie, None)?;
            if bytes.estimated_bits() < chains.estimated_bits() * 1.01 {
                return Ok(bytes);
            }
        }
        Ok(chains)
    }

    pub(super) fn spelling(&self) -> Spelling<'_> {
        self.parser
            .as_ref()
            .map_or(Spelling::Bytes, Spelling::Symbols)
    }

    pub(super) fn nodes(&self) -> u64 {
        self.nodes_at_depth.iter().sum()
    }

    /// One label in two to this power is indexed.
    pub(super) fn label_shift(&self) -> u8 {
        let labels_per_entry = INDEXED_BITS * self.nodes() / self.label_bits.max(1);
        labels_per_entry.clamp(2, 16).ilog2() as u8
    }

    fn count(trie: &Nodes, vocabulary: Option<&Vocabulary>) -> Result<Self> {
        let tokens: Vec<Vec<u16>> = (0..TOKENS as u16).map(|token| vec![token]).collect();
        let symbols = vocabulary.map_or(&tokens[..], Vocabulary::symbols);
        let parser = vocabulary.map(Vocabulary::parser);

        let mut counts = vec![0; symbols.len()];
        let (mut nodes_at_depth, mut terms_at_depth) = (Vec::new(), Vec::new());
        trie.walk(
            parser.as_ref().map_or(Spelling::Bytes, Spelling::Symbols),
            |node| {
                if node.depth == nodes_at_depth.len() {
                    nodes_at_depth.push(0);
                    terms_at_depth.push(0);
                }
                nodes_at_depth[node.depth] += 1;
                terms_at_depth[node.depth] += u64::from(node.is_end);
                for &symbol in node.label {
                    counts[usize::from(symbol)] += 1;
                }
            },
        )?;

        let encoding = Encoding::new(symbols, &counts);
        let coded = counts.iter().zip(&encoding.codes);
        Ok(Self {
            label_bits: coded.map(|(count, code)| count * u64::from(code.len)).sum(),
            parser,
            encoding,
            nodes_at_depth,
            terms_at_depth,
        })
    }

    fn estimated_bits(&self) -> f64 {
        let depths = depth_symbols(&self.terms_at_depth);
        let depth_bits: u64 = depths
            .iter()
            .map(|depth| depth.count * u64::from(depth.code_len))
            .sum();
        let tree_words = depths.len() + 3 * depths.iter().filter(|depth| depth.count > 0).count();
        let Encoding {
            stored_lengths,
            stored_symbols,
            ..
        } = &self.encoding;
        let table_bytes = 8 * tree_words + stored_lengths.len() + stored_symbols.len();
        (3 * self.nodes() + depth_bits) as f64 * INDEX_FACTOR
            + (self.nodes() >> self.label_shift()) as f64 * INDEX_ENTRY_BITS
            + (self.label_bits + 8 * table_bytes as u64) as f64
    }
}

/// Learns symbols from the labels of the chains, or from an even sample of them.
fn learn(trie: &Nodes) -> Result<Vocabulary> {
    let share = (SAMPLE_BYTES as f64 / trie.label_bytes().max(1) as f64).min(1.0);
    let (mut tokens, mut labels, mut singles) = (Vec::new(), Vec::new(), [0; TOKENS]);
    let mut turn = 0u32;
    trie.walk(Spelling::Chains, |node| {
        // Steps of the golden ratio fall in with no period that the terms may have.
        turn = turn.wrapping_add(0x9E37_79B9);
        if f64::from(turn) > share * f64::from(u32::MAX) || tokens.len() as u64 > 2 * SAMPLE_BYTES {
            return;
        }
        match node.label {
            [] => {}
            &[token] => singles[usize::from(token)] += 1,
            label => {
                labels.push((tokens.len() as u32, label.len() as u32));
                tokens.extend_from_slice(label);
            }
        }
    })?;

    let text = |&(start, len): &(u32, u32)| &tokens[start as usize..][..len as usize];
    labels.sort_unstable_by_key(text);
    let mut corpus = Corpus::default();
    for same in labels.chunk_by(|a, b| text(a) == text(b)) {
        corpus.push(text(&same[0]).iter().copied(), same.len() as u32);
    }
    for (token, count) in (0..).zip(singles) {
        corpus.push([token], count);
    }
    let prices = Prices {
        alphabet: TOKENS,
        max_symbols: MAX_LEARNED_SYMBOLS,
        max_len: MAX_SYMBOL_LEN,
        // Below some price, a sample would be learned by heart.
        symbol_bits: SYMBOL_BITS * share.max(0.3),
        step_bits: 0.5,
    };
    Ok(learn_symbols(&corpus, prices))
}
