//! Cutting a sequence into parts at the least total cost.

/// The cheapest way to cut `len` items into parts, as the first item of each and `len`. Given
/// where a part ends, `parts` offers each place from which it could start, with its cost.
#[inline]
pub(super) fn cheapest_cuts(len: usize, parts: impl Fn(usize, &mut Offer)) -> Vec<usize> {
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
    let mut cuts: Vec<usize> = std::iter::successors(Some(len), before).collect();
    cuts.reverse();
    cuts
}

/// The best way to cut the items up to some place: its cost, above a byte for the length of its last part.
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
