//! Choosing the symbols and codes of a trie, and counting what each level will hold.

use super::depths::depth_symbols;
use super::nodes::{LevelSize, Nodes, Spelling};
use crate::error::Result;
use crate::format::Coding;
use crate::huffman::{Corpus, Parser, Prices, Vocabulary, learn_symbols};
use crate::layout::louds::alphabet::{Encoding, MAX_SYMBOL_LEN, TOKENS};

/// Symbols are learned from about this many bytes of labels.
const SAMPLE_BYTES: u64 = 2 << 20;
const MAX_LEARNED_SYMBOLS: usize = 8000;
/// What storing a typical symbol takes.
const SYMBOL_BITS: f64 = 44.0;
/// The index of the labels has an entry at least this often on average, which bounds the codes to step over.
const INDEXED_BITS: u64 = 300;

/// What a rank and select index multiplies its vector by, and the size of an indexed label.
const INDEX_FACTOR: f64 = 1.25;
const INDEX_ENTRY_BITS: f64 = 12.0;
/// What a vector and its index add to the header.
const SECTIONS_BYTES: u64 = 64;

pub(super) struct Plan<'a> {
    joins_chains: bool,
    upper_depth: usize,
    parser: Option<Parser>,
    pub(super) levels: &'a [LevelSize],
    pub(super) encoding: Encoding,

    coded_bits: u64,
}

impl<'a> Plan<'a> {
    pub(super) fn new(trie: &'a Nodes, coding: Coding) -> Result<Self> {
        let by_byte = || Self::count(trie, coding, false);
        if coding != Coding::Multi {
            return by_byte();
        }
        let by_chain = Self::count(trie, coding, true)?;
        // Where chains are few, as among random numbers, joining them can cost more than
        // it saves: labels must say where they end, and terms of one length differ in depth.
        if trie.label_bytes() < 3 * count_nodes(by_chain.levels) {
            let by_byte = by_byte()?;
            if by_byte.estimated_bits() < by_chain.estimated_bits() * 1.01 {
                return Ok(by_byte);
            }
        }
        Ok(by_chain)
    }

    pub(super) fn spelling(&self) -> Spelling<'_> {
        Spelling {
            joins_chains: self.joins_chains,
            upper_depth: self.upper_depth,
            parser: self.parser.as_ref(),
        }
    }

    /// The number of labels in the upper levels.
    pub(super) fn upper_count(&self) -> u64 {
        count_nodes(&self.levels[1..=self.upper_depth])
    }

    /// How many of those have several bytes.
    pub(super) fn long_count(&self) -> u64 {
        self.levels[..=self.upper_depth]
            .iter()
            .map(|level| level.long)
            .sum()
    }

    pub(super) fn coded_count(&self) -> u64 {
        self.long_count() + count_nodes(&self.levels[self.upper_depth + 1..])
    }

    /// One coded label in two to this power is indexed.
    pub(super) fn index_shift(&self) -> u8 {
        let labels_per_entry = INDEXED_BITS * self.coded_count() / self.coded_bits.max(1);
        // The codes of single bytes are short, and stepped over several at a time.
        let most = if self.joins_chains { 8 } else { 16 };
        labels_per_entry.clamp(1, most).ilog2() as u8
    }

    fn count(trie: &'a Nodes, coding: Coding, joins_chains: bool) -> Result<Self> {
        let levels = trie.levels(joins_chains);
        let upper_depth = match coding {
            Coding::Plain => levels.len() - 1,
            _ => upper_depth(levels),
        };
        let mut spelling = Spelling {
            joins_chains,
            upper_depth,
            parser: None,
        };
        let vocabulary = joins_chains.then(|| learn(trie, spelling)).transpose()?;
        let tokens: Vec<Vec<u16>> = (0..TOKENS as u16).map(|token| vec![token]).collect();
        let symbols = vocabulary.as_ref().map_or(&tokens[..], Vocabulary::symbols);
        let parser = vocabulary.as_ref().map(Vocabulary::parser);
        spelling.parser = parser.as_ref();

        let mut counts = vec![0; symbols.len()];
        trie.walk(spelling, |node| {
            for &symbol in node.symbols {
                counts[usize::from(symbol)] += 1;
            }
        })?;
        let encoding = Encoding::new(symbols, &counts);
        let coded = counts.iter().zip(&encoding.codes);
        Ok(Self {
            joins_chains,
            upper_depth,
            parser,
            levels,
            coded_bits: coded.map(|(count, code)| count * u64::from(code.len)).sum(),
            encoding,
        })
    }

    fn estimated_bits(&self) -> f64 {
        let depths = depth_symbols(self.levels);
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
        let long_bits = if self.long_count() > 0 {
            self.upper_count() + 8 * SECTIONS_BYTES
        } else {
            0
        };
        (3 * count_nodes(self.levels) + depth_bits + long_bits) as f64 * INDEX_FACTOR
            + (self.coded_count() >> self.index_shift()) as f64 * INDEX_ENTRY_BITS
            + (self.coded_bits + 8 * (self.upper_count() + table_bytes as u64)) as f64
    }
}

fn count_nodes(levels: &[LevelSize]) -> u64 {
    levels.iter().map(|level| level.nodes).sum()
}

/// The deepest of the upper levels.
///
/// A first byte that stands apart takes a few bits more, and spares a search through coded
/// labels. A long label loses more bits by it, and still has its rest to be found.
fn upper_depth(levels: &[LevelSize]) -> usize {
    let all = count_nodes(levels);
    let (mut nodes, mut long) = (0, 0);
    let fits = |level: &&LevelSize| {
        (nodes, long) = (nodes + level.nodes, long + level.long);
        nodes <= all / 3 && long <= all / 7
    };
    levels[1..].iter().take_while(fits).count()
}

/// Learns symbols from the coded labels, or from an even sample of them.
fn learn(trie: &Nodes, spelling: Spelling) -> Result<Vocabulary> {
    let share = (SAMPLE_BYTES as f64 / trie.label_bytes().max(1) as f64).min(1.0);
    let (mut tokens, mut labels, mut singles) = (Vec::new(), Vec::new(), [0; TOKENS]);
    let mut turn = 0u32;
    trie.walk(spelling, |node| {
        // Steps of the golden ratio fall in with no period that the terms may have.
        turn = turn.wrapping_add(0x9E37_79B9);
        if f64::from(turn) > share * f64::from(u32::MAX) || tokens.len() as u64 > 2 * SAMPLE_BYTES {
            return;
        }
        match node.symbols {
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
        step_bits: 1.0,
    };
    Ok(learn_symbols(&corpus, prices))
}
