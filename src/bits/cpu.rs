//! Choosing POPCNT, BMI2 and AVX2 at run time, once per operation.
//!
//! [`dispatch!`] compiles an operation twice, for any CPU and for one with those
//! instructions. Only code that is inlined into the operation gets them,
//! which is why hot routines are `#[inline(always)]`.

use super::load_short;

/// The bit operations that differ between CPUs by more than code generation.
pub(crate) trait Cpu: Copy {
    /// The position of the one that has `rank` ones below it, or 64 with too few ones.
    /// `rank` is below 64.
    fn select_in_word(self, word: u64, rank: u32) -> u32;

    /// How many of eight little-endian words are below `bound`.
    fn count_below(self, words: &[u8; 64], bound: u64) -> usize;

    /// The number of leading bytes that `a` and `b` have in common, up to `limit`. `N` is 16 or 64.
    fn common_prefix<const N: usize>(self, a: &[u8; N], b: &[u8; N], limit: u8) -> usize;

    /// A one for each of `bytes` that is `byte`. `N` is 16 or 32.
    fn equal_bytes<const N: usize>(self, bytes: &[u8; N], byte: u8) -> u32;

    /// How many of the first `len` of 16 little-endian numbers are not greater than `bound`.
    /// They have `N / 16` bytes each, 1 or 2.
    fn count_up_to<const N: usize>(self, numbers: &[u8; N], len: u8, bound: u16) -> usize;

    /// The lowest `count` bits of `word`, or all of them.
    fn low_bits(self, word: u64, count: u8) -> u64;

    /// The `bytes` of the 16 highest digits of `word`, which have 1 to 4 bits each.
    fn spell_digits(self, word: u64, digit_bits: u32, bytes: &[u8; 16]) -> [u8; 16];

    /// Runs `operation` as a function of its own, compiled for this CPU.
    fn run<T>(self, operation: impl FnOnce(Self) -> T) -> T;
}

/// Any CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Cpu for Portable {
    #[inline(always)]
    fn select_in_word(self, word: u64, rank: u32) -> u32 {
        sucds::broadword::select_in_word(word, rank as usize).map_or(64, |at| at as u32)
    }

    #[inline(always)]
    fn count_below(self, words: &[u8; 64], bound: u64) -> usize {
        words
            .as_chunks()
            .0
            .iter()
            .filter(|&&word| u64::from_le_bytes(word) < bound)
            .count()
    }

    #[inline(always)]
    fn common_prefix<const N: usize>(self, a: &[u8; N], b: &[u8; N], limit: u8) -> usize {
        let (a, b) = (a.as_chunks().0.iter(), b.as_chunks().0);
        // From the back, so that no chunk needs a branch.
        let same = a.zip(b).rev().fold(0, |after, (a, b)| {
            match u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b) {
                0 => 16 + after,
                difference => difference.trailing_zeros() as usize / 8,
            }
        });
        same.min(limit.into())
    }

    #[inline(always)]
    fn equal_bytes<const N: usize>(self, bytes: &[u8; N], byte: u8) -> u32 {
        const LOW: u64 = u64::from_le_bytes([0x7F; 8]);
        let words = bytes.as_chunks().0.iter().rev();
        words.fold(0, |later, &word| {
            let difference = u64::from_le_bytes(word) ^ u64::from_le_bytes([byte; 8]);
            let top_bits = !(((difference & LOW) + LOW) | difference | LOW);
            // The product gathers the eight top bits in its highest byte.
            later << 8 | (top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
        })
    }

    #[inline(always)]
    fn count_up_to<const N: usize>(self, numbers: &[u8; N], len: u8, bound: u16) -> usize {
        let numbers = numbers.chunks(N / 16).map(load_short).zip(0..);
        numbers
            .map(|(number, place)| usize::from((place < len) & (number <= bound.into())))
            .sum()
    }

    #[inline(always)]
    fn low_bits(self, word: u64, count: u8) -> u64 {
        word & !u64::MAX.unbounded_shl(count.into())
    }

    #[inline(always)]
    fn spell_digits(self, word: u64, digit_bits: u32, bytes: &[u8; 16]) -> [u8; 16] {
        std::array::from_fn(|at| {
            bytes[(word << (at as u32 * digit_bits) >> (64 - digit_bits)) as usize % 16]
        })
    }

    #[inline(never)]
    fn run<T>(self, operation: impl FnOnce(Self) -> T) -> T {
        operation(self)
    }
}

/// Evaluates `$body` with `$cpu` bound to the best [`Cpu`] of this machine.
macro_rules! dispatch {
    (|$cpu:pat_param| $body:expr) => {
        match $crate::bits::Bmi2::detect() {
            Some(cpu) => $crate::bits::Cpu::run(
                cpu,
                #[inline(always)]
                |$cpu| $body,
            ),
            None => $crate::bits::Cpu::run(
                $crate::bits::Portable,
                #[inline(always)]
                |$cpu| $body,
            ),
        }
    };
}
pub(crate) use dispatch;

#[cfg(test)]
thread_local! {
    /// Makes this thread take the portable path, whatever the CPU has.
    pub(crate) static IS_PORTABLE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

#[cfg(target_arch = "x86_64")]
pub(crate) use x86::Bmi2;

#[cfg(not(target_arch = "x86_64"))]
pub(crate) enum Bmi2 {}

#[cfg(not(target_arch = "x86_64"))]
impl Bmi2 {
    pub(crate) fn detect() -> Option<Portable> {
        None
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::sync::LazyLock;

    /// Proof that this CPU has POPCNT, LZCNT, BMI1, BMI2 and AVX2.
    #[derive(Clone, Copy)]
    pub(crate) struct Bmi2(());

    impl Bmi2 {
        #[inline]
        pub(crate) fn detect() -> Option<Self> {
            static PRESENT: LazyLock<bool> = LazyLock::new(|| {
                is_x86_feature_detected!("popcnt")
                    && is_x86_feature_detected!("lzcnt")
                    && is_x86_feature_detected!("bmi1")
                    && is_x86_feature_detected!("bmi2")
                    && is_x86_feature_detected!("avx2")
            });
            #[cfg(test)]
            if super::IS_PORTABLE.get() {
                return None;
            }
            PRESENT.then_some(Self(()))
        }
    }

    impl super::Cpu for Bmi2 {
        #[inline(always)]
        fn run<T>(self, operation: impl FnOnce(Self) -> T) -> T {
            #[inline(never)]
            #[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2,avx2")]
            fn with_features<T>(cpu: Bmi2, operation: impl FnOnce(Bmi2) -> T) -> T {
                operation(cpu)
            }
            // SAFETY: only `detect` makes a `Bmi2`, after it has seen these features.
            unsafe { with_features(self, operation) }
        }

        #[inline(always)]
        fn equal_bytes<const N: usize>(self, bytes: &[u8; N], byte: u8) -> u32 {
            const { assert!(N == 16 || N == 32) };
            // SAFETY: `self` proves that the CPU has AVX2, and the load covers `bytes` exactly.
            unsafe {
                if N == 16 {
                    let bytes = _mm_loadu_si128(bytes.as_ptr().cast());
                    _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8))) as u32
                } else {
                    let bytes = _mm256_loadu_si256(bytes.as_ptr().cast());
                    _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8)))
                        as u32
                }
            }
        }

        #[inline(always)]
        fn select_in_word(self, word: u64, rank: u32) -> u32 {
            // SAFETY: `self` proves that the CPU has BMI2.
            unsafe { _pdep_u64(1 << (rank & 63), word) }.trailing_zeros()
        }

        #[inline(always)]
        fn count_below(self, words: &[u8; 64], bound: u64) -> usize {
            // SAFETY: `self` proves that the CPU has AVX2, and the loads cover `words` exactly.
            let mask = unsafe {
                // The comparison is of signed numbers, so both sides get their top bit flipped.
                let top = _mm256_set1_epi64x(i64::MIN);
                let bound = _mm256_xor_si256(_mm256_set1_epi64x(bound as i64), top);
                let low = _mm256_xor_si256(_mm256_loadu_si256(words.as_ptr().cast()), top);
                let high = _mm256_xor_si256(_mm256_loadu_si256(words[32..].as_ptr().cast()), top);
                let below = _mm256_packs_epi32(
                    _mm256_cmpgt_epi64(bound, low),
                    _mm256_cmpgt_epi64(bound, high),
                );
                _mm256_movemask_ps(_mm256_castsi256_ps(below))
            };
            mask.count_ones() as usize
        }

        #[inline(always)]
        fn count_up_to<const N: usize>(self, numbers: &[u8; N], len: u8, bound: u16) -> usize {
            const { assert!(N == 16 || N == 32) };
            // SAFETY: `self` proves that the CPU has AVX2, and the load covers `numbers` exactly.
            let mask = unsafe {
                if N == 16 {
                    let numbers = _mm_loadu_si128(numbers.as_ptr().cast());
                    let least =
                        _mm_min_epu8(numbers, _mm_set1_epi8(bound.min(u8::MAX.into()) as i8));
                    _mm_movemask_epi8(_mm_cmpeq_epi8(least, numbers))
                } else {
                    let numbers = _mm256_loadu_si256(numbers.as_ptr().cast());
                    let least = _mm256_min_epu16(numbers, _mm256_set1_epi16(bound as i16));
                    _mm256_movemask_epi8(_mm256_cmpeq_epi16(least, numbers))
                }
            };
            self.low_bits((mask as u32).into(), len.min(16) * (N / 16) as u8)
                .count_ones() as usize
                / (N / 16)
        }

        #[inline(always)]
        fn low_bits(self, word: u64, count: u8) -> u64 {
            // SAFETY: `self` proves that the CPU has BMI2.
            unsafe { _bzhi_u64(word, count.into()) }
        }

        #[inline(always)]
        fn spell_digits(self, word: u64, digit_bits: u32, bytes: &[u8; 16]) -> [u8; 16] {
            let places = 0x0101_0101_0101_0101 * ((1 << digit_bits) - 1);
            // SAFETY: `self` proves that the CPU has AVX2 and BMI2, the load covers `bytes` exactly,
            // and any bits are valid bytes.
            unsafe {
                let first = _pdep_u64(word >> (64 - 8 * digit_bits), places).swap_bytes();
                let second = _pdep_u64(word >> (64 - 16 * digit_bits), places).swap_bytes();
                let digits = _mm_set_epi64x(second as i64, first as i64);
                std::mem::transmute(_mm_shuffle_epi8(
                    _mm_loadu_si128(bytes.as_ptr().cast()),
                    digits,
                ))
            }
        }

        #[inline(always)]
        fn common_prefix<const N: usize>(self, a: &[u8; N], b: &[u8; N], limit: u8) -> usize {
            const { assert!(N == 16 || N == 64) };
            // SAFETY: `self` proves that the CPU has AVX2, and the loads cover `a` and `b` exactly.
            let equal = unsafe {
                let (a, b) = (a.as_ptr(), b.as_ptr());
                if N == 16 {
                    let equal =
                        _mm_cmpeq_epi8(_mm_loadu_si128(a.cast()), _mm_loadu_si128(b.cast()));
                    u64::from(_mm_movemask_epi8(equal) as u32)
                } else {
                    let low = _mm256_cmpeq_epi8(
                        _mm256_loadu_si256(a.cast()),
                        _mm256_loadu_si256(b.cast()),
                    );
                    let high = _mm256_cmpeq_epi8(
                        _mm256_loadu_si256(a.add(32).cast()),
                        _mm256_loadu_si256(b.add(32).cast()),
                    );
                    u64::from(_mm256_movemask_epi8(low) as u32)
                        | u64::from(_mm256_movemask_epi8(high) as u32) << 32
                }
            };
            // A mask, since `min` would be compiled to a branch.
            // SAFETY: `self` proves that the CPU has BMI2.
            unsafe { _bzhi_u64(equal, limit.into()) }.trailing_ones() as usize
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_paths_select_like_a_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (word, rank) = (rng.u64(..) & rng.u64(..), rng.u32(..32));
            let mut ones = (0..64).filter(|at| word >> at & 1 == 1);
            let expected = ones.nth(rank as usize).unwrap_or(64);
            assert_eq!(Portable.select_in_word(word, rank), expected);
            assert_eq!(dispatch!(|cpu| cpu.select_in_word(word, rank)), expected);
        }
    }

    #[test]
    fn both_paths_count_words_like_a_scan() {
        let mut rng = fastrand::Rng::with_seed(9);
        for _ in 0..500 {
            let words: [u64; 8] = std::array::from_fn(|_| rng.u64(..));
            let bytes = words.map(u64::to_le_bytes);
            let (bytes, bound) = (
                bytes.as_flattened().try_into().unwrap(),
                words[rng.usize(..8)],
            );
            let expected = words.iter().filter(|&&word| word < bound).count();
            assert_eq!(Portable.count_below(bytes, bound), expected);
            assert_eq!(dispatch!(|cpu| cpu.count_below(bytes, bound)), expected);
        }
    }

    #[test]
    fn both_paths_find_equal_bytes_like_a_scan() {
        let mut rng = fastrand::Rng::with_seed(10);
        for _ in 0..500 {
            let bytes: [u8; 32] = std::array::from_fn(|_| rng.u8(..) & 0x81);
            let byte = rng.u8(..) & 0x81;
            let expected: u32 = (0..32).map(|at| u32::from(bytes[at] == byte) << at).sum();
            assert_eq!(Portable.equal_bytes(&bytes, byte), expected);
            assert_eq!(dispatch!(|cpu| cpu.equal_bytes(&bytes, byte)), expected);
            let half: &[u8; 16] = bytes.first_chunk().unwrap();
            assert_eq!(Portable.equal_bytes(half, byte), expected & 0xFFFF);
            assert_eq!(
                dispatch!(|cpu| cpu.equal_bytes(half, byte)),
                expected & 0xFFFF
            );
        }
    }

    #[test]
    fn both_paths_count_small_numbers_like_a_scan() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let halves: [u16; 16] = std::array::from_fn(|_| rng.u16(..) >> rng.u32(..12));
            let (len, bound) = (rng.u8(..20), halves[rng.usize(..16)]);
            let scan = |numbers: [u16; 16]| {
                numbers
                    .iter()
                    .take(len.into())
                    .filter(|&&number| number <= bound)
                    .count()
            };
            let (bytes, pairs) = (halves.map(|half| half as u8), halves.map(u16::to_le_bytes));
            let pairs: &[u8; 32] = pairs.as_flattened().try_into().unwrap();
            let expected = (scan(bytes.map(u16::from)), scan(halves));
            assert_eq!(
                (
                    Portable.count_up_to(&bytes, len, bound),
                    Portable.count_up_to(pairs, len, bound)
                ),
                expected
            );
            assert_eq!(
                dispatch!(|cpu| (
                    cpu.count_up_to(&bytes, len, bound),
                    cpu.count_up_to(pairs, len, bound)
                )),
                expected
            );
        }
    }

    #[test]
    fn both_paths_find_the_first_difference() {
        for at in 0..=64 {
            let other = std::array::from_fn(|index| if index == at { 0x80 } else { 0 });
            for limit in [0, 1, 20, 64, 255] {
                let expected = at.min(limit.into());
                assert_eq!(Portable.common_prefix(&[0; 64], &other, limit), expected);
                assert_eq!(
                    dispatch!(|cpu| cpu.common_prefix(&[0; 64], &other, limit)),
                    expected
                );
            }
        }
    }
}
