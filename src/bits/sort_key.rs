//! The start of a term as a number, so that terms compare without being read.

use super::load_short;

/// The first `N` bytes of `term`, at most 15, highest first and padded with zeros; and below
/// them one byte for its length, which is `N + 1` for any longer term.
///
/// Keys are in the order of their terms, and tie only if both terms are equal or go on.
#[inline(always)]
pub(crate) fn sort_key<const N: usize>(term: &[u8]) -> u128 {
    const { assert!(N < 16) };
    let text = &term[..term.len().min(N)];
    let (high, low) = text.split_at(text.len().min(8));
    let word = |bytes| u128::from(load_short(bytes).swap_bytes());
    (word(high) << 64 | word(low)) >> (8 * (15 - N)) | term.len().min(N + 1) as u128
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_compare_as_their_terms_do() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut term = || -> Vec<u8> { (0..rng.usize(..18)).map(|_| rng.u8(..8) / 7).collect() };
        for _ in 0..5000 {
            let (a, b) = (term(), term());
            let start =
                |term: &[u8], len: usize| (term[..term.len().min(len)].to_vec(), term.len() > len);
            assert_eq!(
                sort_key::<7>(&a).cmp(&sort_key::<7>(&b)),
                start(&a, 7).cmp(&start(&b, 7))
            );
            assert_eq!(
                sort_key::<15>(&a).cmp(&sort_key::<15>(&b)),
                start(&a, 15).cmp(&start(&b, 15))
            );
        }
    }
}
