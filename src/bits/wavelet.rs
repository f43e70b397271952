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

use std::hint::select_unpredictable;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{BitArray, Cpu, RankSelect, low_bits, peek_bits};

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
    table_bit: u64,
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
        (words * 8 == table.len() as u64).then_some(Self {
            bits,
            table_bit: table.start as u64 * 8,
            size,
        })
    }

    /// Where the item at `index` is in the sorted sequence.
    #[inline(always)]
    pub(crate) fn sort(&self, file: &[u8], index: u64) -> u64 {
        let (mut vertex, mut place) = (0, index);
        for _ in 0..MAX_STEPS {
            if vertex >= self.size.inner_vertices.into() {
                break;
            }
            let (bit, ones) = (self.bits.get(file, place), self.bits.rank1(file, place));
            let edge = self.word(file, 2 * vertex + u64::from(bit));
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
        let inner = u64::from(self.size.inner_vertices);
        let mut vertex = if inner == 0 { 0 } else { inner + symbol as u64 };
        for _ in 0..MAX_STEPS {
            if vertex == 0 {
                break;
            }
            let edge = self.word(file, 2 * inner + vertex);
            place = select(
                edge % 2 == 1,
                place.wrapping_sub(shift(self.word(file, edge))),
            );
            vertex = edge / 2;
        }
        place
    }

    /// Whether the vector agrees with its index. Only the sequence can vouch for the table.
    pub(crate) fn is_consistent(&self, file: &[u8]) -> bool {
        self.bits.is_consistent(file, self.size.ones)
    }

    #[inline(always)]
    fn word(&self, file: &[u8], index: u64) -> u64 {
        peek_bits(file, self.table_bit.wrapping_add(index << 6) & !7)
    }
}

#[inline(always)]
fn shift(edge: u64) -> u64 {
    (edge as i64 >> CHILD_BITS) as u64
}

/// A symbol of the sequence to be written.
#[derive(Clone, Copy)]
pub(crate) struct WaveletSymbol {
    pub(crate) count: u64,
    /// With its first bit lowest. A symbol that never occurs, or is the only one, has no bits.
    pub(crate) code: u32,
    pub(crate) code_len: u8,
}

/// Builds a tree in place from its items in order.
pub(crate) struct WaveletWriter {
    symbols: Vec<WaveletSymbol>,
    inner: Vec<Vertex>,
    bits: BitArray,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// For each side, the inner vertex there, or 0 for a leaf.
    children: [usize; 2],
    counts: [u64; 2],
    next_bit: u64,
}

impl WaveletWriter {
    pub(crate) fn new(symbols: Vec<WaveletSymbol>) -> Self {
        let any_code = symbols.iter().any(|symbol| symbol.code_len > 0);
        let mut inner = vec![Vertex::default(); any_code.into()];
        for symbol in &symbols {
            let mut vertex = 0;
            for step in 0..symbol.code_len {
                let side = symbol.code as usize >> step & 1;
                inner[vertex].counts[side] += symbol.count;
                if inner[vertex].children[side] == 0 && step + 1 < symbol.code_len {
                    inner[vertex].children[side] = inner.len();
                    inner.push(Vertex::default());
                }
                vertex = inner[vertex].children[side];
            }
        }
        let mut len = 0;
        for vertex in &mut inner {
            vertex.next_bit = len;
            len += vertex.counts[0] + vertex.counts[1];
        }
        Self {
            symbols,
            inner,
            bits: BitArray::new(len),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, symbol: usize) {
        let WaveletSymbol { code, code_len, .. } = self.symbols[symbol];
        let mut next = 0;
        for step in 0..code_len {
            let (vertex, side) = (&mut self.inner[next], code >> step & 1);
            self.bits.set(vertex.next_bit, side.into());
            vertex.next_bit += 1;
            next = vertex.children[side as usize];
        }
    }

    /// The size, and the bits, their index and the table.
    pub(crate) fn finish(self) -> (WaveletSize, [Vec<u8>; 3]) {
        let size = WaveletSize {
            inner_vertices: self.inner.len() as u32,
            symbols: self.symbols.len() as u32,
            bits: self.bits.len(),
            ones: self.inner.iter().map(|vertex| vertex.counts[1]).sum(),
        };
        let table = self
            .table()
            .into_iter()
            .flat_map(u64::to_le_bytes)
            .collect();
        let bits = self.bits.finish();
        let index = RankSelect::encode_index(&bits, size.bits);
        (size, [bits, index, table])
    }

    fn table(&self) -> Vec<u64> {
        let inner = self.inner.len();
        // The zeros and the ones before each inner vertex.
        let mut before = vec![[0, 0]];
        for (at, Vertex { counts, .. }) in self.inner.iter().enumerate() {
            before.push([before[at][0] + counts[0], before[at][1] + counts[1]]);
        }
        let mut table = vec![0; 3 * inner + self.symbols.len()];
        let mut sorted_before = 0;
        for (leaf, symbol) in (inner..).zip(&self.symbols) {
            let mut vertex = 0;
            for step in 0..symbol.code_len {
                let side = symbol.code as usize >> step & 1;
                let (child, start) = match self.inner[vertex].children[side] {
                    0 => (leaf, sorted_before),
                    child => (child, before[child][0] + before[child][1]),
                };
                let shift = start.wrapping_sub(before[vertex][side]);
                table[2 * vertex + side] = shift << CHILD_BITS | child as u64;
                table[2 * inner + child] = (2 * vertex + side) as u64;
                vertex = child;
            }
            sorted_before += symbol.count;
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use sucds::bit_vectors::Rank9Sel;
    use sucds::char_sequences::WaveletMatrix;
    use sucds::int_vectors::CompactVector;

    use super::*;
    use crate::bits::{Portable, dispatch};

    fn check(items: &[usize], codes: &[(u32, u8)]) {
        let count = |symbol| items.iter().filter(|&&item| item == symbol).count() as u64;
        let symbols = (0..)
            .zip(codes)
            .map(|(symbol, &(code, code_len))| WaveletSymbol {
                count: count(symbol),
                code,
                code_len,
            });
        let mut writer = WaveletWriter::new(symbols.collect());
        items.iter().for_each(|&item| writer.push(item));
        let (size, parts) = writer.finish();
        let mut file = Vec::new();
        let ranges = parts.map(|part| {
            file.extend(&part);
            file.len() - part.len()..file.len()
        });
        file.extend([0xFF; 8]);
        let tree = Wavelet::open(&file, ranges, size).unwrap();
        assert!(tree.is_consistent(&file));

        let sequence =
            CompactVector::from_slice(&Vec::from_iter(items.iter().map(|&item| item as u64)));
        let oracle = WaveletMatrix::new(sequence, Rank9Sel::new).unwrap();
        let mut place = 0;
        for symbol in 0..codes.len() {
            for rank in 0..count(symbol) as usize {
                let index = oracle.select(rank, symbol as u64).unwrap() as u64;
                assert_eq!(tree.sort(&file, index), place);
                assert_eq!(tree.unsort(Portable, &file, symbol, place), index);
                assert_eq!(
                    dispatch!(|cpu| tree.unsort(cpu, &file, symbol, place)),
                    index
                );
                place += 1;
            }
        }
        assert_eq!(place, items.len() as u64);
    }

    #[test]
    fn sorts_as_sucds_selects() {
        let mut random = fastrand::Rng::with_seed(4);
        let codes = [(0b011, 3), (0, 0), (0b0, 1), (0b111, 3), (0b01, 2)];
        for len in [1, 5, 3000] {
            let pick = |_| [0, 2, 2, 2, 2, 2, 2, 3, 4][random.usize(..9)];
            check(&(0..len).map(pick).collect::<Vec<_>>(), &codes);
        }
    }

    #[test]
    fn one_symbol_takes_no_bits() {
        check(&[2; 100], &[(0, 0); 3]);
    }
}
