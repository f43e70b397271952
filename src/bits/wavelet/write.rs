//! Writing a wavelet tree.

use super::{CHILD_BITS, WaveletSize};
use crate::bits::{BitArray, RankSelect};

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
