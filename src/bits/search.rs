//! Searching a sorted array without a branch on its contents.
//!
//! This is binary search, but in quarters. Each step makes three probes that do not wait for each
//! other, so it takes half as long, and less than a vector comparison with its trips between registers.

use std::hint::select_unpredictable;
use std::ops::Range;

/// The last index up to `last` that `holds`, or else 0. Those that hold must all come first.
///
/// The number of steps depends only on `most`, which is more than `last`.
#[inline(always)]
pub(crate) fn last_where(last: usize, mut most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut found = 0;
    while most > 1 {
        most = most.div_ceil(4);
        found = quarter(found, most, |index| holds(index.min(last)));
    }
    found.min(last)
}

/// Like [`last_where`], but quicker.
///
/// `last` is below 16. Indexes past it are probed too, up to 15, and may answer anything: each step
/// stops at its first probe that fails, and only its result is kept within bounds.
#[inline(always)]
pub(crate) fn last_of_16(last: usize, holds: impl Fn(usize) -> bool + Copy) -> usize {
    let start = quarter(0, 4, holds).min(last & 12);
    quarter(start, 1, holds).min(last)
}

/// At most 16 of `items`, among which is the last that `holds`, or else the first.
#[inline(always)]
pub(crate) fn narrow_to_16<T>(items: &[T], holds: impl Fn(&T) -> bool) -> Range<usize> {
    let (mut start, mut len) = (0, items.len());
    while len > 16 {
        let step = len / 4;
        start = quarter(
            start,
            step,
            // SAFETY: `start + len` is within `items` at first, and stays so, since `start` grows by
            // at most the `3 * step` that `len` loses. The probes lie below it.
            #[inline(always)]
            |index| holds(unsafe { items.get_unchecked(index) }),
        );
        len -= 3 * step;
    }
    start..start + len
}

/// Of four indexes that are `step` apart from `start` on, the one before the first that fails.
#[inline(always)]
fn quarter(start: usize, step: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut found = start + 3 * step;
    for probe in [3, 2, 1] {
        found = select_unpredictable(
            holds(start + probe * step),
            found,
            start + (probe - 1) * step,
        );
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_every_place_whatever_lies_past_the_end() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in 1..300 {
            let items = Vec::from_iter(0..len);
            for place in 0..len {
                assert_eq!(
                    last_where(len - 1, len + place % 2, |index| index <= place),
                    place
                );
                let near = narrow_to_16(&items, |&item| item <= place);
                assert!(near.len() <= 16 && near.end <= len);
                let noise = random.u16(..);
                let holds = |index: usize| match index < near.len() {
                    true => near.start + index <= place,
                    false => noise >> index & 1 == 1,
                };
                assert_eq!(near.start + last_of_16(near.len() - 1, holds), place);
            }
        }
    }
}
