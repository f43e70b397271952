//! Contexts: the symbol before decides which table codes the next.

use super::job::ParsedJob;
use crate::layout::front::codec::piece::Start;
use crate::layout::front::codec::symbols::Kind;
use crate::layout::front::codec::tables::shared_after;

/// Symbols with how often they occur.
pub(crate) type Counts = Vec<(u32, u64)>;

/// A context is the symbol before, or the number after the last at the start of a run.
pub(crate) struct Contexts {
    /// The shared table of each context, which codes whatever its own does not.
    shared: Vec<u8>,
}

impl Contexts {
    pub(crate) fn new(kinds: &[Kind]) -> Self {
        let tables = kinds
            .iter()
            .map(|&kind| shared_after(kind))
            .chain([Start::Head as usize]);
        Self {
            shared: tables.map(|table| table as u8).collect(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.shared.len()
    }

    /// The context at the start of a run.
    #[inline]
    pub(crate) fn first(&self) -> usize {
        self.len() - 1
    }

    #[inline]
    pub(crate) fn shared(&self, context: usize) -> usize {
        self.shared[context].into()
    }

    /// The successors of each context.
    pub(crate) fn count(&self, sample: &[ParsedJob]) -> Vec<Counts> {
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
    fn for_each_pair(&self, sample: &[ParsedJob], mut visit: impl FnMut(usize, u16)) {
        for run in sample.iter().flat_map(ParsedJob::runs) {
            let mut context = self.first();
            run.iter()
                .for_each(|&symbol| visit(std::mem::replace(&mut context, symbol.into()), symbol));
        }
    }
}
