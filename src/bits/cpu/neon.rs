//! The routines of aarch64, where the target itself promises NEON.

use std::arch::aarch64::*;

use super::{Cpu, Portable};

/// Any CPU that this module is compiled for.
#[derive(Clone, Copy)]
pub(super) struct Neon;

impl Cpu for Neon {
    #[inline(never)]
    fn run<T>(self, operation: impl FnOnce(Self) -> T) -> T {
        operation(self)
    }

    #[inline(always)]
    fn equal_bytes<const N: usize>(self, bytes: &[u8; N], byte: u8) -> u32 {
        equal_places(bytes, &[byte; N]) as u32
    }

    #[inline(always)]
    fn select_in_word(self, word: u64, rank: u32) -> u32 {
        Portable.select_in_word(word, rank)
    }

    #[inline(always)]
    fn count_below(self, words: &[u8; 64], bound: u64) -> usize {
        // SAFETY: the target has NEON.
        unsafe {
            let (mut counts, bound) = (vdupq_n_u64(0), vdupq_n_u64(bound));
            for pair in words.as_chunks().0 {
                // A comparison that holds gives -1.
                counts = vsubq_u64(counts, vcltq_u64(vreinterpretq_u64_u8(load(pair)), bound));
            }
            vaddvq_u64(counts) as usize
        }
    }

    #[inline(always)]
    fn count_up_to<const N: usize>(self, numbers: &[u8; N], len: u8, bound: u16) -> usize {
        const { assert!(N == 16 || N == 32) };
        const PLACES: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        let chunks = numbers.as_chunks().0;
        // SAFETY: the target has NEON.
        unsafe {
            let is_low = if N == 16 {
                let bound = bound.min(u8::MAX.into()) as u8;
                vcleq_u8(load(&chunks[0]), vdupq_n_u8(bound))
            } else {
                let compare = |chunk| {
                    let numbers = vreinterpretq_u16_u8(load(chunk));
                    vreinterpretq_u8_u16(vcleq_u16(numbers, vdupq_n_u16(bound)))
                };
                vuzp1q_u8(compare(&chunks[0]), compare(&chunks[1]))
            };
            let is_counted = vandq_u8(is_low, vcltq_u8(load(&PLACES), vdupq_n_u8(len)));
            vaddvq_u8(is_counted).wrapping_neg().into()
        }
    }

    #[inline(always)]
    fn low_bits(self, word: u64, count: u8) -> u64 {
        Portable.low_bits(word, count)
    }

    #[inline(always)]
    fn unpack_digits(self, word: u64, digit_bits: u32, bytes: &[u8; 16]) -> [u8; 16] {
        // SAFETY: the target has NEON, and any bits are valid bytes.
        unsafe {
            // Four digits fit 16 bits. Each lane shifts its own to the top, and from there down.
            let up = vmul_n_s16(vcreate_s16(0x0003_0002_0001_0000), digit_bits as i16);
            let (up, down) = (vcombine_s16(up, up), vdupq_n_s16(digit_bits as i16 - 16));
            let four_from = |digit: u32| vdup_n_u16((word << (digit * digit_bits) >> 48) as u16);
            let eight_from = |digit: u32| {
                let lanes = vcombine_u16(four_from(digit), four_from(digit + 4));
                vreinterpretq_u8_u16(vshlq_u16(vshlq_u16(lanes, up), down))
            };
            let digits = vuzp1q_u8(eight_from(0), eight_from(8));
            std::mem::transmute(vqtbl1q_u8(load(bytes), digits))
        }
    }

    #[inline(always)]
    fn common_prefix<const N: usize>(self, a: &[u8; N], b: &[u8; N], limit: u8) -> usize {
        let same = match (a.as_chunks().0, b.as_chunks().0) {
            // SAFETY: the target has NEON.
            ([a], [b]) => unsafe {
                // A narrowing shift leaves four bits of each byte, in one step.
                let equal = vreinterpretq_u16_u8(vceqq_u8(load(a), load(b)));
                vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(equal))).trailing_ones() / 4
            },
            _ => equal_places(a, b).trailing_ones(),
        };
        same.min(limit.into()) as usize
    }
}

#[inline(always)]
fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the target has NEON, and the load covers `bytes` exactly.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

/// A one for each place at which `a` and `b` have the same byte.
#[inline(always)]
fn equal_places<const N: usize>(a: &[u8; N], b: &[u8; N]) -> u64 {
    const { assert!(N == 16 || N == 32 || N == 64) };
    let (a, b) = (a.as_chunks().0, b.as_chunks().0);
    // SAFETY: the target has NEON.
    unsafe {
        // No instruction gathers a bit from each byte. So each byte keeps a different one,
        // and three rounds of adding neighbours make eight bytes one.
        let bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let equal = |chunk: usize| match a.get(chunk).zip(b.get(chunk)) {
            Some((a, b)) => vandq_u8(vceqq_u8(load(a), load(b)), bits),
            None => vdupq_n_u8(0),
        };
        let fours = vpaddq_u8(vpaddq_u8(equal(0), equal(1)), vpaddq_u8(equal(2), equal(3)));
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
    }
}
