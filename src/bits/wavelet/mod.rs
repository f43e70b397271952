//! A wavelet tree, used as the permutation that sorts a sequence stably.
//!
//! Each symbol has a prefix code. The root holds the first bit of every item's
//! code, in order; its two children hold the second bits of the items that
//! began with 0 and with 1; and so on. All these bits lie in one vector. An
//! item moves down an edge by a rank and up by a select, so with Huffman codes
//! both its size and its steps are about the entropy of the sequence.
//!
//! The table is 64-bit words. First come two edges for each inner vertex: the
//! child in the low 20 bits, and above them a signed shift, which turns a rank
//! in the vector into the item's place in that child. Then, for each vertex,
//! the number of the edge that leads to it. Vertex 0 is the root, and the leaf
//! of a symbol is that symbol plus the number of inner vertices. A place in a
//! leaf is a place in the sorted sequence.

#[cfg(test)]
mod tests;
mod write;

use std::hint::select_unpredictable;
use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) use write::{WaveletSymbol, WaveletWriter};

use super::rank_select::WINDOW;
use super::{Cpu, RankSelect, low_bits};

const CHILD_BITS: u32 = 20;
/// No code is longer, which bounds the walk through a damaged table.
const MAX_STEPS: usize = 32;

/// A smaller tree belongs to a trie that fits a second-level cache of 512 KiB.
const CACHED_BITS: u64 = 1 << 19;

/// What a reader must know before it looks at the tree.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct WaveletSize {
    inner_vertices: u32,
    symbols: u32,
    bits: u64,
    ones: u64,
}

/// Where a wavelet tree lies in a file.
pub(crate) struct Wavelet {
    bits: RankSelect,
    table: Range<usize>,
    size: WaveletSize,
}

impl Wavelet {
    /// Finds a tree; `None` unless its parts fill their ranges.
    pub(crate) fn open(
        file: &[u8],
        [bits, index, table]: [Range<usize>; 3],
        size: WaveletSize,
    ) -> Option<Self> {
        let bits = RankSelect::open(file, [bits, index], size.bits, size.ones)?;
        let words = 3 * u64::from(size.inner_vertices) + u64::from(size.symbols);
        (words * 8 == table.len() as u64).then_some(Self { bits, table, size })
    }

    /// Where the item at `index` is in the sorted sequence.
    #[inline(always)]
    pub(crate) fn sort(&self, file: &[u8], index: u64) -> u64 {
        let (table, mut vertex, mut place) = (self.table(file), 0, index);
        for _ in 0..MAX_STEPS {
            if vertex >= self.size.inner_vertices.into() {
                break;
            }
            let rough = self.bits.rough_rank1(file, place);
            if self.size.bits > CACHED_BITS {
                // Whichever the bit, the next step reads about here. Fetch that along with the bit.
                let ones = rough + place % WINDOW / 2;
                for (side, rank) in [(0, place.wrapping_sub(ones)), (1, ones)] {
                    let edge = word(table, 2 * vertex + side);
                    self.bits.prefetch(file, rank.wrapping_add(shift(edge)));
                }
            }
            let (rest, bit) = self.bits.rest_of_rank1(file, place);
            let ones = rough + rest;
            let edge = word(table, 2 * vertex + u64::from(bit));
            let rank = select_unpredictable(bit, ones, place.wrapping_sub(ones));
            place = rank.wrapping_add(shift(edge));
            vertex = low_bits(edge, CHILD_BITS);
        }
        place
    }

    /// The index of the item that sorts to `place`, given its `symbol`.
    #[inline(always)]
    pub(crate) fn unsort(&self, cpu: impl Cpu, file: &[u8], symbol: usize, place: u64) -> u64 {
        if self.size.bits > CACHED_BITS {
            // Each select waits for the last. A rough climb through the index lets their misses overlap.
            self.climb(
                file,
                symbol,
                place,
                #[inline(always)]
                |bit, rank| self.bits.prefetch_select(file, bit, rank),
            );
        }
        self.climb(
            file,
            symbol,
            place,
            #[inline(always)]
            |bit, rank| self.bits.select(cpu, file, bit, rank),
        )
    }

    #[inline(always)]
    fn climb(
        &self,
        file: &[u8],
        symbol: usize,
        mut place: u64,
        select: impl Fn(bool, u64) -> u64,
    ) -> u64 {
        let (table, inner) = (self.table(file), u64::from(self.size.inner_vertices));
        let mut vertex = if inner == 0 { 0 } else { inner + symbol as u64 };
        for _ in 0..MAX_STEPS {
            if vertex == 0 {
                break;
            }
            let edge = word(table, 2 * inner + vertex);
            place = select(edge % 2 == 1, place.wrapping_sub(shift(word(table, edge))));
            vertex = edge / 2;
        }
        place
    }

    /// Whether the vector agrees with its index. Only the sequence can vouch for the table.
    pub(crate) fn is_consistent(&self, file: &[u8]) -> bool {
        self.bits.is_consistent(file, self.size.ones)
    }

    #[inline(always)]
    fn table<'f>(&self, file: &'f [u8]) -> &'f [[u8; 8]] {
        file[self.table.clone()].as_chunks().0
    }
}

#[inline(always)]
fn word(table: &[[u8; 8]], index: u64) -> u64 {
    table
        .get(index as usize)
        .map_or(0, |&word| u64::from_le_bytes(word))
}

#[inline(always)]
fn shift(edge: u64) -> u64 {
    (edge as i64 >> CHILD_BITS) as u64
}
