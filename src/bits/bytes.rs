//! Reading and comparing bytes a word at a time.

/// The `N` bytes at `at`, if there are so many.
#[inline(always)]
pub(crate) fn chunk_at<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    bytes.get(at..at.wrapping_add(N))?.first_chunk()
}

/// The eight bytes at `at`, with zeros for those past the end.
#[inline(always)]
pub(crate) fn load_u64(bytes: &[u8], at: usize) -> u64 {
    match chunk_at(bytes, at) {
        Some(word) => u64::from_le_bytes(*word),
        None => load_near_end(bytes, at),
    }
}

#[cold]
fn load_near_end(bytes: &[u8], at: usize) -> u64 {
    load_short(bytes.get(at..).unwrap_or_default())
}

/// Has `read` look at the `N` bytes at `at`, with zeros for those past the end.
/// One bounds check then serves all its loads.
#[inline(always)]
pub(crate) fn with_window<const N: usize, T>(
    bytes: &[u8],
    at: usize,
    read: impl FnOnce(&[u8; N]) -> T,
) -> T {
    #[cold]
    #[inline(never)]
    fn padded<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
        let rest = bytes.get(at..).unwrap_or_default();
        std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))
    }
    let window = match chunk_at(bytes, at) {
        Some(window) => window,
        None => &padded(bytes, at),
    };
    read(window)
}

/// At most eight bytes as a word, padded with zeros, in a few loads that may overlap.
#[inline(always)]
pub(crate) fn load_short(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(first), Some(last)) => {
            u64::from(u32::from_le_bytes(*first))
                | u64::from(u32::from_le_bytes(*last)) << (8 * (len - 4))
        }
        _ if len == 0 => 0,
        _ => [0, len / 2, len - 1]
            .into_iter()
            .fold(0, |word, at| word | u64::from(bytes[at]) << (8 * at)),
    }
}

/// Asks for the cache line of `bytes[at]`, if there is one, without waiting for it.
#[inline(always)]
pub(crate) fn prefetch(bytes: &[u8], at: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and faults on no address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(at).cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above. The intrinsic for it is not stable.
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) bytes.as_ptr().wrapping_add(at),
            options(nostack, preserves_flags, readonly),
        );
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    std::hint::black_box(bytes.get(at).copied());
}

/// Like [`prefetch`], for the bit at `position`.
#[inline(always)]
pub(crate) fn prefetch_bit(bytes: &[u8], position: u64) {
    prefetch(bytes, (position / 8) as usize);
}

/// The number of leading bytes that `a` and `b` have in common.
#[inline]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let len = a.len().min(b.len());
    let (a, b) = (&a[..len], &b[..len]);
    // The last load overlaps the one before, since a loop over the rest would mispredict.
    match (a.last_chunk(), b.last_chunk()) {
        (Some(a_last), Some(b_last)) => {
            let same = |x: &[u8; 8], y: &[u8; 8]| {
                equal_bytes(u64::from_le_bytes(*x) ^ u64::from_le_bytes(*y))
            };
            let mut words = a.as_chunks().0.iter().zip(b.as_chunks().0).enumerate();
            match words.find(|(_, (x, y))| x != y) {
                Some((word, (x, y))) => word * 8 + same(x, y),
                None => len - 8 + same(a_last, b_last),
            }
        }
        _ => equal_bytes(load_short(a) ^ load_short(b)).min(len),
    }
}

#[inline(always)]
fn equal_bytes(difference: u64) -> usize {
    difference.trailing_zeros() as usize / 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loads_pad_with_zeros() {
        assert_eq!(load_u64(&[1, 2, 3], 1), 0x0302);
        assert_eq!(load_u64(&[1, 2, 3], usize::MAX), 0);
        assert_eq!(load_u64(&[0xFF; 9], 1), u64::MAX);
        for (at, expected) in [(1, [2, 3]), (2, [3, 0]), (usize::MAX, [0, 0])] {
            assert_eq!(with_window(&[1, 2, 3], at, |window| *window), expected);
        }
    }

    #[test]
    fn common_prefix_finds_every_difference() {
        let a = [7; 20];
        for at in 0..a.len() {
            let mut b = a;
            b[at] = 8;
            for len in 0..=a.len() {
                assert_eq!(common_prefix(&a[..len], &b), at.min(len));
            }
            assert_eq!(common_prefix(&a, &a[..at]), at);
        }
    }
}
