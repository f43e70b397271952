//! What each symbol is coded after.

use std::hint::select_unpredictable;

use super::runs::Runs;
use crate::layout::front::tables::{HEAD_START, TERM_START, shared_after};

/// Symbols with how often they occur.
pub(super) type Counts = Vec<(u32, u64)>;

/// A context is the symbol before, or one of two numbers past them: the start of a head or of a block.
pub(super) struct Contexts {
    /// The shared table of each context, which codes whatever its own does not.
    shared: Vec<u8>,
}

impl Contexts {
    pub(super) fn new(symbols: &[Vec<u16>]) -> Self {
        let tables = symbols
            .iter()
            .map(|tokens| shared_after(tokens))
            .chain([HEAD_START, TERM_START]);
        Self {
            shared: tables.map(|table| table as u8).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.shared.len()
    }

    #[inline]
    pub(super) fn first(&self, of_heads: bool) -> usize {
        self.len() - 1 - usize::from(of_heads)
    }

    #[inline]
    pub(super) fn after(&self, symbol: u16, of_heads: bool) -> usize {
        let ends_head = of_heads & (self.shared(symbol.into()) == TERM_START);
        select_unpredictable(ends_head, self.first(true), symbol.into())
    }

    #[inline]
    pub(super) fn shared(&self, context: usize) -> usize {
        self.shared[context].into()
    }

    /// The successors of each context.
    pub(super) fn count(&self, sample: &[Runs]) -> Vec<Counts> {
        // A counting sort by context, since a map of pairs would miss the cache.
        let mut ends = vec![0; self.len()];
        self.for_each_pair(sample, |context, _| ends[context] += 1);
        let mut total = 0;
        ends.iter_mut()
            .for_each(|end| (*end, total) = (total, total + *end));
        let mut sorted = vec![0; total];
        self.for_each_pair(sample, |context, symbol| {
            sorted[ends[context]] = symbol;
            ends[context] += 1;
        });

        let (mut counts, mut seen, mut start) = (vec![0; self.len()], vec![0; self.len() + 1], 0);
        let tally = |end: usize| {
            let mut distinct = 0;
            for &symbol in &sorted[std::mem::replace(&mut start, end)..end] {
                seen[distinct] = symbol;
                distinct += usize::from(counts[usize::from(symbol)] == 0);
                counts[usize::from(symbol)] += 1;
            }
            let take = |&symbol: &u16| {
                (
                    symbol.into(),
                    std::mem::take(&mut counts[usize::from(symbol)]),
                )
            };
            seen[..distinct].iter().map(take).collect()
        };
        ends.into_iter().map(tally).collect()
    }

    #[inline]
    fn for_each_pair(&self, sample: &[Runs], mut visit: impl FnMut(usize, u16)) {
        sample
            .iter()
            .flat_map(Runs::all)
            .for_each(|(run, of_heads)| {
                let mut context = self.first(of_heads);
                for &symbol in run {
                    visit(context, symbol);
                    context = self.after(symbol, of_heads);
                }
            });
    }
}
