//! The two passes of each round of byte-pair encoding: counting the pairs of neighbouring symbols,
//! and replacing the chosen ones.
//!
//! Both avoid branches, since any that depends on the text would be mispredicted.

use std::hint::select_unpredictable;

use super::Corpus;

/// Two neighbouring symbols.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair(u32);

impl Pair {
    #[inline]
    pub(super) fn new(left: u16, right: u16) -> Self {
        Self(u32::from(left) << 16 | u32::from(right))
    }

    pub(super) fn halves(self) -> (usize, usize) {
        (self.0 as usize >> 16, self.0 as usize & 0xFFFF)
    }
}

/// A hash table that does not resolve collisions: a slot holds one pair.
///
/// A pair that loses its slot gets another chance in the next round, which hashes differently.
pub(super) struct PairTable {
    slots: Vec<(Pair, u32)>,
    multiplier: u64,
}

impl PairTable {
    const NO_PAIR: Pair = Pair(u32::MAX);

    pub(super) fn new(slots: usize, seed: usize) -> Self {
        let multiplier = 0x9E37_79B9_7F4A_7C15u64.wrapping_mul(2 * seed as u64 + 1);
        Self {
            slots: vec![(Self::NO_PAIR, 0); slots.max(1)],
            multiplier,
        }
    }

    #[inline]
    fn slot(&self, pair: Pair) -> usize {
        let hash = u64::from(pair.0).wrapping_mul(self.multiplier) >> 32;
        ((hash * self.slots.len() as u64) >> 32) as usize
    }

    /// Counts `pair`. Pairs that collide cancel each other out, as in Boyer and Moore's majority
    /// vote, so the commonest keeps the slot.
    #[inline]
    fn count(&mut self, pair: Pair, weight: u32) {
        let slot = self.slot(pair);
        let (holder, count) = self.slots[slot];
        let lead = select_unpredictable(
            holder == pair,
            count.saturating_add(weight),
            count.abs_diff(weight),
        );
        self.slots[slot] = (select_unpredictable(count > weight, holder, pair), lead);
    }

    /// Gives `pair` a `value` above zero, and returns whether its slot was free.
    pub(super) fn insert(&mut self, pair: Pair, value: u32) -> bool {
        let slot = self.slot(pair);
        let is_free = self.slots[slot].1 == 0;
        if is_free {
            self.slots[slot] = (pair, value);
        }
        is_free
    }

    /// The value of `pair`, or `u32::MAX` if it has none.
    #[inline]
    fn get(&self, pair: Pair) -> u32 {
        let (holder, value) = self.slots[self.slot(pair)];
        select_unpredictable(holder == pair, value, u32::MAX)
    }

    /// The pairs whose count is at least `least`.
    fn into_common(mut self, least: u32) -> Vec<(Pair, u32)> {
        let mut kept = 0;
        for slot in 0..self.slots.len() {
            self.slots[kept] = self.slots[slot];
            kept += usize::from(self.slots[kept].1 >= least);
        }
        self.slots.truncate(kept);
        self.slots
    }
}

/// A corpus as it is rewritten in ever longer symbols.
pub(super) struct Text {
    symbols: Vec<u16>,
    /// How often each symbol occurs together with the next; zero at the end of a text.
    weights: Vec<u32>,
}

impl Text {
    pub(super) fn new(corpus: &Corpus) -> Self {
        let (mut symbols, mut weights) = (Vec::new(), Vec::new());
        for (text, weight) in corpus.iter().filter(|(text, _)| text.len() > 1) {
            symbols.extend_from_slice(text);
            weights.resize(symbols.len() - 1, weight as u32);
            weights.push(0);
        }
        Self { symbols, weights }
    }

    /// The pairs that occur at least three times, with about how often.
    pub(super) fn common_pairs(&self, symbols: usize, seed: usize) -> Vec<(Pair, u32)> {
        let mut counts = PairTable::new(
            (2 * self.symbols.len()).min(symbols * 64).min(1 << 18),
            seed,
        );
        for (neighbours, &weight) in self.symbols.windows(2).zip(&self.weights) {
            counts.count(Pair::new(neighbours[0], neighbours[1]), weight);
        }
        counts.into_common(3)
    }

    /// Replaces each pair in `joined` by its symbol, and updates the symbols' `counts`.
    ///
    /// ```text
    /// for each position, from the left:
    ///     if it was joined to the one before: skip it
    ///     else if its pair is in `joined`, and the next pair is no better: write the pair's symbol
    ///     else: copy its symbol
    /// ```
    ///
    /// To do without branches, every step writes, and then advances its output or not.
    pub(super) fn join(&mut self, joined: &PairTable, counts: &mut [u64]) {
        let len = self.symbols.len();
        self.symbols.extend([0; 2]);
        self.weights.push(0);
        let (symbols, weights) = (&mut self.symbols[..len + 2], &mut self.weights[..len + 1]);
        let joined_at = |symbols: &[u16], weights: &[u32], at: usize| {
            let symbol = joined.get(Pair::new(symbols[at], symbols[at + 1]));
            select_unpredictable(weights[at] > 0, symbol, u32::MAX)
        };
        let mut joins = vec![(0, Pair(0), 0); len / 2 + 1];
        let (mut written, mut join_count, mut is_second_half) = (0, 0, false);
        let mut here = if len > 0 {
            joined_at(symbols, weights, 0)
        } else {
            0
        };
        for at in 0..len {
            let next = joined_at(symbols, weights, at + 1);
            // Of two pairs that overlap, the better has the lower number.
            let joins_here = !is_second_half & (here != u32::MAX) & (here <= next);
            joins[join_count] = (here, Pair::new(symbols[at], symbols[at + 1]), weights[at]);
            join_count += usize::from(joins_here);
            symbols[written] = select_unpredictable(joins_here, here as u16, symbols[at]);
            weights[written] = weights[at + usize::from(joins_here)];
            written += usize::from(!is_second_half);
            (here, is_second_half) = (next, joins_here);
        }
        self.symbols.truncate(written);
        self.weights.truncate(written);
        for &(symbol, pair, weight) in &joins[..join_count] {
            let (left, right) = pair.halves();
            counts[left] -= u64::from(weight);
            counts[right] -= u64::from(weight);
            counts[symbol as usize] += u64::from(weight);
        }
    }
}
