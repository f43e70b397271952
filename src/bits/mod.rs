//! Bits and bytes: streams, packed integers and CPU dispatch.
//!
//! Everything here is little-endian, lowest bit first. Reads never fail: bytes
//! past the end of a slice read as zero, so a damaged offset gives a wrong
//! answer instead of a panic.

mod bytes;
mod cpu;
mod packed;
mod stream;

pub(crate) use bytes::{common_prefix, load_u64};
pub(crate) use cpu::{Bmi2, Cpu, Portable, dispatch};
pub(crate) use packed::Packed;
pub(crate) use stream::{BitReader, BitWriter, read_bits};

/// The number of bits that `value` needs; none for zero.
#[inline]
pub(crate) fn bit_width(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// The lowest `count` bits of `word`, where `count` is below 64.
#[inline(always)]
pub(crate) fn low_bits(word: u64, count: u32) -> u64 {
    word & !(u64::MAX << (count & 63))
}
