//! Dividing a sequence into parts at the least total cost, by dynamic programming.

/// The cheapest partition of `len` items, as the first item of each part and then `len`.
///
/// Given where a part ends, `parts` offers each item at which it could start, with its cost. A part
/// has at most 255 items.
///
/// ```text
/// best[0] = 0
/// for end in 1..=len:
///     best[end] = the least of best[first] + cost, over the offers for end
/// follow the winning offers back from len
/// ```
///
/// Each `best` has the length of its last part in its lowest byte, so that one `min` keeps both the
/// cost and the way back, without a branch.
#[inline]
pub(super) fn cheapest_partition(len: usize, parts: impl Fn(usize, &mut Offer)) -> Vec<usize> {
    let mut best = vec![0; len + 1];
    for end in 1..=len {
        let mut offer = Offer {
            before: &best[..end],
            best: u64::MAX,
        };
        parts(end, &mut offer);
        best[end] = offer.best;
    }
    let before = |&end: &usize| (end > 0).then(|| end - usize::from(best[end] as u8));
    let mut starts: Vec<usize> = std::iter::successors(Some(len), before).collect();
    starts.reverse();
    starts
}

/// Collects the offers for one end, and keeps the cheapest.
pub(super) struct Offer<'a> {
    before: &'a [u64],
    best: u64,
}

impl Offer<'_> {
    #[inline]
    pub(super) fn make(&mut self, first: usize, cost: u32) {
        let len = (self.before.len() - first) as u64;
        self.best = self
            .best
            .min((self.before[first] & !0xFF) + (u64::from(cost) << 8 | len));
    }
}
