//! Bits and bytes: streams, packed integers, rank and select, and CPU dispatch.
//!
//! Everything here is little-endian, lowest bit first. Reads never fail: bytes
//! past the end of a slice read as zero, so a damaged offset gives a wrong
//! answer instead of a panic.

mod array;
mod bytes;
mod cpu;
mod key;
mod monotone;
mod packed;
mod rank_select;
mod search;
mod sort_key;
mod stream;
mod wavelet;

pub(crate) use array::BitArray;
pub(crate) use bytes::{
    chunk_at, common_prefix, load_short, load_u64, prefetch, prefetch_bit, with_window,
};
#[cfg(test)]
pub(crate) use cpu::IS_PORTABLE;
pub(crate) use cpu::{Cpu, Portable, dispatch, tuned_cpu};
pub(crate) use key::{Key, WINDOW};
pub(crate) use monotone::Monotone;
pub(crate) use packed::{Packed, PackedInFile, PackedWriter};
pub(crate) use rank_select::RankSelect;
pub(crate) use search::{last_of_16, last_where, narrow_to_16};
pub(crate) use sort_key::sort_key;
pub(crate) use stream::{BitReader, BitWriter, bits_from, peek_bits, peek_wide, read_bits};
pub(crate) use wavelet::{Wavelet, WaveletSize, WaveletSymbol, WaveletWriter};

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

/// Marks the branch that calls it as unlikely, so that the compiler keeps its registers for the others.
#[cold]
#[inline]
pub(crate) fn rarely() {}
