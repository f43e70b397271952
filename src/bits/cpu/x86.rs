//! The routines of x86-64 with AVX2 and BMI2.

use std::arch::x86_64::*;
use std::hint::select_unpredictable;

use once_cell::race::OnceRef;

/// For each byte, the positions of its ones.
static ONES_OF_BYTE: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        let (byte, bit) = (at / 8, at % 8);
        if byte >> bit & 1 == 1 {
            table[byte][(byte as u32 % (1 << bit)).count_ones() as usize] = bit as u8;
        }
        at += 1;
    }
    table
};

/// Proof that this CPU has POPCNT, LZCNT, BMI1, BMI2 and AVX2.
#[derive(Clone, Copy)]
pub(super) struct Bmi2 {
    /// AMD's CPUs before Zen 3 run PDEP in microcode: 78 ns on a Zen 1, for a word half of ones.
    pub(super) has_slow_pdep: bool,
}

impl Bmi2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        /// Excavator, Zen 1 and 2, and Hygon's Zen 1. Another CPU of such a number loses a few cycles.
        const SLOW_FAMILIES: [u32; 3] = [0x15, 0x17, 0x18];
        // A reference to a constant, since not even the first lookup may allocate.
        static FOUND: OnceRef<Option<Bmi2>> = OnceRef::new();
        *FOUND.get_or_init(|| {
            let has_all = is_x86_feature_detected!("popcnt")
                && is_x86_feature_detected!("lzcnt")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("avx2");
            // SAFETY: every x86-64 CPU has CPUID, with this leaf.
            #[allow(unused_unsafe, reason = "later compilers know that")]
            let signature = unsafe { __cpuid(1) }.eax;
            let family = (signature >> 8 & 0xF) + (signature >> 20 & 0xFF);
            match (has_all, SLOW_FAMILIES.contains(&family)) {
                (false, _) => &None,
                (true, false) => &Some(Bmi2 {
                    has_slow_pdep: false,
                }),
                (true, true) => &Some(Bmi2 {
                    has_slow_pdep: true,
                }),
            }
        })
    }
}

impl super::Cpu for Bmi2 {
    // The attribute is here, as the compiler ignores it on a function with target features.
    #[inline(never)]
    fn run<T>(self, operation: impl FnOnce(Self) -> T) -> T {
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
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8))) as u32
            }
        }
    }

    #[inline(always)]
    fn select_in_word(self, word: u64, rank: u32) -> u32 {
        if !self.has_slow_pdep {
            // SAFETY: `self` proves that the CPU has BMI2.
            return unsafe { _pdep_u64(1 << (rank & 63), word) }.trailing_zeros();
        }
        let ones_below = |at: u32| self.low_bits(word, at as u8).count_ones();
        let mut at = 0;
        for half in [32, 16, 8] {
            at = select_unpredictable(ones_below(at + half) <= rank, at + half, at);
        }
        let ones = &ONES_OF_BYTE[usize::from((word >> at) as u8)];
        let place = at + u32::from(ones[(rank - ones_below(at)) as usize % 8]);
        select_unpredictable(rank < word.count_ones(), place, 64)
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
                let least = _mm_min_epu8(numbers, _mm_set1_epi8(bound.min(u8::MAX.into()) as i8));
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
    fn unpack_digits(self, word: u64, digit_bits: u32, bytes: &[u8; 16]) -> [u8; 16] {
        let width = digit_bits as i32;
        // SAFETY: `self` proves that the CPU has AVX2, the load covers `bytes` exactly, and any
        // bits are valid bytes.
        unsafe {
            // Each lane shifts its digit to the top, and from there to the bottom.
            let ups = _mm256_mullo_epi16(
                _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                _mm256_set1_epi32(width),
            );
            let down = _mm_cvtsi32_si128(32 - width);
            let first = _mm256_set1_epi32((word >> 32) as i32);
            let first = _mm256_srl_epi32(_mm256_sllv_epi32(first, ups), down);
            let second = _mm256_set1_epi32((word << (8 * digit_bits) >> 32) as i32);
            let second = _mm256_srl_epi32(_mm256_sllv_epi32(second, ups), down);
            // Packing works within halves, and so leaves the middle quarters swapped.
            let both = _mm256_packus_epi32(first, second);
            let (low, high) = (
                _mm256_castsi256_si128(both),
                _mm256_extracti128_si256::<1>(both),
            );
            let digits = _mm_shuffle_epi32::<0b11_01_10_00>(_mm_packus_epi16(low, high));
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
                let equal = _mm_cmpeq_epi8(_mm_loadu_si128(a.cast()), _mm_loadu_si128(b.cast()));
                u64::from(_mm_movemask_epi8(equal) as u32)
            } else {
                let low =
                    _mm256_cmpeq_epi8(_mm256_loadu_si256(a.cast()), _mm256_loadu_si256(b.cast()));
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
