//! Learning which strings of tokens deserve a code of their own.
//!
//! Each round joins the neighbouring symbols that save the most, as in
//! byte-pair encoding but many pairs at once. The symbols that in the end do
//! not repay their place in the table are dropped.

use std::cmp::Reverse;
use std::f64::consts::LOG2_E;

use rustc_hash::FxHashSet;

use super::pairs::{Pair, PairTable, Text};
use super::{ParseBuffer, Parser, log2};

/// Costs are whole numbers of this fraction of a bit.
const COST_SCALE: f64 = 16.0;

/// Texts to learn from. No symbol spans two of them.
#[derive(Clone, Default)]
pub(crate) struct Corpus {
    tokens: Vec<u16>,
    /// The length of each text, and how often it occurs.
    texts: Vec<(u32, u32)>,
}

impl Corpus {
    /// Adds a text that occurs `weight` times.
    pub(crate) fn push(&mut self, tokens: impl IntoIterator<Item = u16>, weight: u32) {
        let start = self.tokens.len();
        self.tokens.extend(tokens);
        self.texts
            .push(((self.tokens.len() - start) as u32, weight));
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&[u16], u64)> {
        let mut rest = &self.tokens[..];
        self.texts.iter().map(move |&(len, weight)| {
            let text;
            (text, rest) = rest.split_at(len as usize);
            (text, weight.into())
        })
    }
}

/// The limits on learned symbols, and the costs that decide whether one is worth having.
#[derive(Clone, Copy)]
pub(crate) struct Prices {
    /// The number of distinct tokens.
    pub(crate) alphabet: usize,
    /// The most symbols of several tokens; at most 20,000.
    pub(crate) max_symbols: usize,
    /// The most tokens in a symbol.
    pub(crate) max_len: usize,
    /// The bits that a symbol must save on the corpus. Scale it down for a sample.
    pub(crate) symbol_bits: f64,
    /// A penalty in bits for each symbol in the output, since each takes time to decode.
    pub(crate) step_bits: f64,
}

/// The symbols. Symbol `t` is the single token `t`, and the learned ones follow those.
pub(crate) struct Vocabulary {
    symbols: Vec<Vec<u16>>,
    counts: Vec<u64>,
    prices: Prices,
}

/// Learns the symbols that pay on `corpus`.
pub(crate) fn learn_symbols(corpus: &Corpus, prices: Prices) -> Vocabulary {
    let symbols = (0..prices.alphabet)
        .map(|token| vec![token as u16])
        .collect();
    let mut vocabulary = Vocabulary {
        symbols,
        counts: vec![0; prices.alphabet],
        prices,
    };
    for (text, weight) in corpus.iter() {
        text.iter()
            .for_each(|&token| vocabulary.counts[usize::from(token)] += weight);
    }
    if prices.max_symbols > 0 {
        vocabulary.grow(corpus);
        vocabulary.prune();
    }
    vocabulary
}

impl Vocabulary {
    /// The tokens of each symbol.
    pub(crate) fn symbols(&self) -> &[Vec<u16>] {
        &self.symbols
    }

    /// A parser that prefers the symbols that were common in the corpus.
    pub(crate) fn parser(&self) -> Parser {
        Parser::new(self.prices.alphabet, &self.symbols, &self.costs())
    }

    /// About how many bits the corpus takes in these symbols.
    pub(crate) fn corpus_bits(&self) -> f64 {
        let total = self.corpus_symbols() as f64;
        let counts = self
            .counts
            .iter()
            .filter(|&&count| count > 0)
            .map(|&count| count as f64);
        counts.map(|count| count * log2(total / count)).sum()
    }

    /// Drops the least useful symbols until at most `max_learned` are left,
    /// and all together have at most `max_tokens`.
    pub(crate) fn truncate(&mut self, max_learned: usize, max_tokens: usize) {
        let mut tokens = 0;
        let fitting = self.symbols.iter().take_while(|symbol| {
            tokens += symbol.len();
            tokens <= max_tokens
        });
        let len = fitting
            .count()
            .clamp(self.prices.alphabet, self.prices.alphabet + max_learned);
        self.symbols.truncate(len);
        self.counts.truncate(len);
    }

    /// About the length of each symbol's code.
    pub(crate) fn symbol_bits(&self) -> impl Iterator<Item = f64> {
        let total = log2(self.corpus_symbols() as f64 + 1.0);
        self.counts
            .iter()
            .map(move |&count| (total - log2(count as f64 + 0.5)).max(1.0))
    }

    pub(crate) fn corpus_symbols(&self) -> u64 {
        self.counts.iter().sum()
    }

    fn costs(&self) -> Vec<u16> {
        self.symbol_bits()
            .map(|bits| ((bits + self.prices.step_bits) * COST_SCALE) as u16)
            .collect()
    }

    /// Joins pairs, round after round, while any pays.
    fn grow(&mut self, corpus: &Corpus) {
        // Some symbols are only steps towards longer ones, and are pruned later.
        let limit = self.prices.alphabet + self.prices.max_symbols * 3 / 2;
        let mut text = Text::new(corpus);
        let mut known = FxHashSet::default();
        for round in 0.. {
            let learned = self.symbols.len() - self.prices.alphabet;
            let quota = (64 + learned).min(limit - self.symbols.len());
            let pairs = self.best_pairs(text.common_pairs(self.symbols.len(), round), quota);
            let mut joined = PairTable::new(16 * pairs.len(), round);
            for pair in pairs {
                let (left, right) = pair.halves();
                let tokens = [&self.symbols[left][..], &self.symbols[right]].concat();
                if !known.contains(&tokens) && joined.insert(pair, self.symbols.len() as u32) {
                    known.insert(tokens.clone());
                    self.symbols.push(tokens);
                }
            }
            self.counts.resize(self.symbols.len(), 0);
            text.join(&joined, &mut self.counts);
            if self.symbols.len() - self.prices.alphabet <= learned + learned / 16 {
                return;
            }
        }
    }

    /// Up to `quota` of `pairs` that would save more than they cost, the best first.
    fn best_pairs(&self, pairs: Vec<(Pair, u32)>, quota: usize) -> Vec<Pair> {
        let Prices {
            symbol_bits,
            step_bits,
            max_len,
            ..
        } = self.prices;
        let total = self.corpus_symbols();
        let mut gains = Vec::new();
        for (pair, count) in pairs {
            let (left, right) = pair.halves();
            // Each join saves about the pair's pointwise mutual information. The halves get rarer as
            // the joins go on, so their counts are taken from partway through.
            let count = f64::from(count);
            let partway = |before: u64| before as f64 - 0.6 * count;
            let odds =
                count * partway(total) / (partway(self.counts[left]) * partway(self.counts[right]));
            let gain = count * (log2(odds) - LOG2_E + step_bits) - symbol_bits;
            if gain > 0.0 && self.symbols[left].len() + self.symbols[right].len() <= max_len {
                gains.push((Reverse(gain.to_bits()), pair));
            }
        }
        if gains.len() > quota {
            gains.select_nth_unstable(quota);
            gains.truncate(quota);
        }
        gains.sort_unstable();
        gains.into_iter().map(|(_, pair)| pair).collect()
    }

    /// Keeps the symbols that save the most, compared with coding their tokens in shorter symbols.
    fn prune(&mut self) {
        let Prices {
            alphabet,
            max_symbols,
            symbol_bits,
            ..
        } = self.prices;
        let (parser, costs, mut buffer) = (self.parser(), self.costs(), ParseBuffer::default());
        let mut savings: Vec<(u64, usize)> = (alphabet..self.symbols.len())
            .map(|symbol| {
                let in_parts = parser.cost_in_parts(&self.symbols[symbol], &mut buffer);
                let each = in_parts.saturating_sub(costs[symbol].into());
                (u64::from(each) * self.counts[symbol], symbol)
            })
            .filter(|&(saving, _)| saving as f64 > symbol_bits * COST_SCALE)
            .collect();
        savings.sort_unstable_by(|a, b| b.cmp(a));
        let kept = (0..alphabet).chain(savings.iter().take(max_symbols).map(|&(_, symbol)| symbol));
        (self.symbols, self.counts) = kept
            .map(|symbol| {
                (
                    std::mem::take(&mut self.symbols[symbol]),
                    self.counts[symbol],
                )
            })
            .unzip();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PRICES: Prices = Prices {
        alphabet: 256,
        max_symbols: 100,
        max_len: 8,
        symbol_bits: 40.0,
        step_bits: 0.0,
    };

    #[test]
    fn learns_a_phrase_that_repeats_and_nothing_from_noise() {
        let mut rng = fastrand::Rng::with_seed(7);
        let (mut noise, mut phrased) = (Corpus::default(), Corpus::default());
        let phrase = b"phrase".map(u16::from);
        for _ in 0..500 {
            let random: [u16; 4] = std::array::from_fn(|_| rng.u16(..256));
            noise.push(random, 1);
            phrased.push(random.into_iter().chain(phrase), 1);
        }
        assert_eq!(learn_symbols(&noise, PRICES).symbols().len(), 256);
        assert!(
            learn_symbols(&phrased, PRICES)
                .symbols()
                .contains(&phrase.to_vec())
        );
    }
}
