//! Learning which strings of tokens deserve a code of their own.
//!
//! Each round joins the neighbouring symbols that save the most, as in
//! byte-pair encoding but many pairs at once. The text is then parsed afresh,
//! and the symbols that do not repay their place in the table are dropped.

use rustc_hash::{FxHashMap, FxHashSet};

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

    fn iter(&self) -> impl Iterator<Item = (&[u16], u64)> {
        let mut rest = &self.tokens[..];
        self.texts.iter().map(move |&(len, weight)| {
            let text;
            (text, rest) = rest.split_at(len as usize);
            (text, weight.into())
        })
    }
}

/// What symbols may be, and what they must earn.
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
    /// The bits that it is worth to decode one symbol fewer.
    pub(crate) step_bits: f64,
}

/// The single tokens, each the symbol of its own number, and then the learned symbols.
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
        vocabulary.grow(corpus.clone());
        vocabulary.recount(corpus);
        vocabulary.prune();
    }
    vocabulary
}

type Pair = u32;

fn pair(left: u16, right: u16) -> Pair {
    u32::from(left) << 16 | u32::from(right)
}

fn halves(pair: Pair) -> (usize, usize) {
    (pair as usize >> 16, pair as usize & 0xFFFF)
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

    /// Drops the least useful symbols until all together have at most `max_tokens`.
    pub(crate) fn truncate(&mut self, max_tokens: usize) {
        let mut tokens = 0;
        let fitting = self.symbols.iter().take_while(|symbol| {
            tokens += symbol.len();
            tokens <= max_tokens
        });
        let len = fitting.count().max(self.prices.alphabet);
        self.symbols.truncate(len);
        self.counts.truncate(len);
    }

    fn costs(&self) -> Vec<u16> {
        let total = log2(self.counts.iter().sum::<u64>() as f64 + 1.0);
        let bits = |count: u64| (total - log2(count as f64 + 0.5)).max(1.0) + self.prices.step_bits;
        self.counts
            .iter()
            .map(|&count| (bits(count) * COST_SCALE) as u16)
            .collect()
    }

    /// Joins pairs, round after round, while any pays.
    fn grow(&mut self, mut corpus: Corpus) {
        // Some symbols are only steps towards longer ones, and are pruned later.
        let limit = self.prices.alphabet + self.prices.max_symbols * 3 / 2;
        let mut known = FxHashSet::default();
        let mut pair_counts = FxHashMap::default();
        loop {
            pair_counts.clear();
            for (text, weight) in corpus.iter() {
                for neighbours in text.windows(2) {
                    *pair_counts
                        .entry(pair(neighbours[0], neighbours[1]))
                        .or_default() += weight as u32;
                }
            }
            let learned = self.symbols.len() - self.prices.alphabet;
            let quota = (64 + learned).min(limit - self.symbols.len());
            let mut joined = FxHashMap::default();
            for pair in self.best_pairs(&pair_counts, quota) {
                let (left, right) = halves(pair);
                let tokens = [&self.symbols[left][..], &self.symbols[right]].concat();
                if known.insert(tokens.clone()) {
                    joined.insert(pair, self.symbols.len() as u16);
                    self.symbols.push(tokens);
                    self.counts.push(0);
                }
            }
            self.join(&mut corpus, &joined);
            if joined.len() <= learned / 16 {
                return;
            }
        }
    }

    /// Up to `quota` pairs that would save more than they cost, the best first.
    fn best_pairs(&self, pair_counts: &FxHashMap<Pair, u32>, quota: usize) -> Vec<Pair> {
        let Prices {
            symbol_bits,
            step_bits,
            max_len,
            ..
        } = self.prices;
        let spread = |n: f64| if n > 0.0 { n * log2(n) } else { 0.0 };
        let total = self.counts.iter().sum::<u64>() as f64;
        let mut gains = Vec::new();
        for (&pair, &count) in pair_counts.iter().filter(|(_, count)| **count > 2) {
            let (left, right) = halves(pair);
            if self.symbols[left].len() + self.symbols[right].len() > max_len {
                continue;
            }
            // The change in entropy when `count` of each half become one new symbol.
            let count = f64::from(count);
            let fall = |n: f64| spread(n) - spread(n - count);
            let saved = fall(total) + spread(count)
                - fall(self.counts[left] as f64)
                - fall(self.counts[right] as f64);
            let gain = saved + count * step_bits - symbol_bits;
            if gain > 0.0 {
                gains.push((std::cmp::Reverse(gain.to_bits()), pair));
            }
        }
        if gains.len() > quota {
            gains.select_nth_unstable(quota);
            gains.truncate(quota);
        }
        gains.sort_unstable();
        gains.into_iter().map(|(_, pair)| pair).collect()
    }

    /// Rewrites `corpus` with the `joined` pairs, leaving out texts that become one symbol.
    fn join(&mut self, corpus: &mut Corpus, joined: &FxHashMap<Pair, u16>) {
        let Corpus { tokens, texts } = corpus;
        let (mut read, mut written) = (0, 0);
        texts.retain_mut(|(len, weight)| {
            let (start, end) = (written, read + *len as usize);
            let symbol_at = |tokens: &[u16], at: usize| {
                (at + 1 < end).then(|| joined.get(&pair(tokens[at], tokens[at + 1])).copied())?
            };
            let mut here = symbol_at(tokens, read);
            while read < end {
                let next = symbol_at(tokens, read + 1);
                // Of two pairs that overlap, the better has the lower number.
                if let Some(symbol) = here.filter(|&here| next.is_none_or(|next| here <= next)) {
                    self.counts[usize::from(tokens[read])] -= u64::from(*weight);
                    self.counts[usize::from(tokens[read + 1])] -= u64::from(*weight);
                    self.counts[usize::from(symbol)] += u64::from(*weight);
                    tokens[written] = symbol;
                    read += 2;
                    here = symbol_at(tokens, read);
                } else {
                    tokens[written] = tokens[read];
                    read += 1;
                    here = next;
                }
                written += 1;
            }
            *len = (written - start) as u32;
            if *len < 2 {
                written = start;
            }
            *len >= 2
        });
    }

    /// Counts the symbols as the parser uses them.
    fn recount(&mut self, corpus: &Corpus) {
        let (parser, mut buffer) = (self.parser(), ParseBuffer::default());
        self.counts.fill(0);
        for (text, weight) in corpus.iter() {
            parser.parse(text, &mut buffer, |symbol| {
                self.counts[usize::from(symbol)] += weight
            });
        }
    }

    /// Keeps the symbols that save the most over being spelled in parts.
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
