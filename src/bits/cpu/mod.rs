//! Choosing the CPU's best instructions, once per operation.
//!
//! On x86-64, [`dispatch!`] compiles an operation twice, for any CPU and for one with POPCNT, BMI2
//! and AVX2. Only code that is inlined into the operation gets them, which is why hot routines are
//! `#[inline(always)]`. On aarch64 the choice is NEON, and is made when compiling.

#[cfg(all(
    target_arch = "aarch64",
    target_endian = "little",
    target_feature = "neon"
))]
mod neon;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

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
    fn unpack_digits(self, word: u64, digit_bits: u32, bytes: &[u8; 16]) -> [u8; 16];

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
    fn unpack_digits(self, word: u64, digit_bits: u32, bytes: &[u8; 16]) -> [u8; 16] {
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
        match $crate::bits::tuned_cpu() {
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

/// This machine's CPU, if there are better routines for it than the portable ones.
#[inline(always)]
pub(crate) fn tuned_cpu() -> Option<impl Cpu> {
    #[allow(unused_variables, reason = "most targets have a better one")]
    let cpu = None::<Portable>;
    #[cfg(target_arch = "x86_64")]
    let cpu = x86::Bmi2::detect();
    #[cfg(all(
        target_arch = "aarch64",
        target_endian = "little",
        target_feature = "neon"
    ))]
    let cpu = Some(neon::Neon);
    #[cfg(test)]
    let cpu = cpu.filter(|_| !IS_PORTABLE.get());
    cpu
}
