//! Searching a sorted array without a branch on its contents.

use std::hint::select_unpredictable;

/// The last index up to `last` that `holds`, or else 0. Those that hold must all come first.
///
/// The number of steps depends only on `most`, which is more than `last`; give a constant where there
/// is one. Each step makes three probes that do not wait for each other. That takes half as long as
/// a binary search, and less than a vector comparison with its trips between registers.
#[inline(always)]
pub(crate) fn last_where(last: usize, mut most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut found = 0;
    while most > 1 {
        most = most.div_ceil(4);
        let start = found;
        for quarter in 1..4 {
            let probe = (start + quarter * most).min(last);
            found = select_unpredictable(holds(probe), probe, found);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_every_place_in_every_length() {
        for (len, most) in (1..70).flat_map(|len| [(len, len), (len, 70)]) {
            for place in 0..len {
                assert_eq!(
                    super::last_where(len - 1, most, |index| index <= place),
                    place
                );
            }
        }
    }
}
