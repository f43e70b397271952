//! Where a merge put the terms of one input.

use std::fmt;

use sucds::bit_vectors::{BitVector, Rank9Sel, Select};

use crate::bits::{BitWriter, bit_width, load_u64, low_bits};

/// Elias-Fano must know its greatest entry in advance, so entries wait until there are this many.
/// They then take 128 KiB, and a chunk's own fields a tenth of a bit for each.
const CHUNK_LEN: usize = 1 << 14;

/// The new ID of each term of one input to a [`Merge`](crate::Merge), in a few bits a term.
#[derive(Clone)]
pub struct IdMap {
    /// A term's entry is twice the number of terms in the output before it, plus one if it was
    /// kept. That never falls.
    chunks: Vec<Chunk>,
    len: u64,
}

impl IdMap {
    /// The new ID of the term that had `old_id`; `None` if it was dropped or there was none.
    pub fn get(&self, old_id: u64) -> Option<u64> {
        let old_id = usize::try_from(old_id).ok()?;
        new_id(
            self.chunks
                .get(old_id / CHUNK_LEN)?
                .get(old_id % CHUNK_LEN)?,
        )
    }

    /// The new IDs in the order of the old ones, with `None` for a term that was dropped.
    pub fn iter(&self) -> impl Iterator<Item = Option<u64>> {
        self.chunks.iter().flat_map(Chunk::iter).map(new_id)
    }

    /// The number of terms in the input.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether the input had no terms.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl fmt::Debug for IdMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IdMap")
            .field("len", &self.len)
            .finish_non_exhaustive()
    }
}

fn new_id(entry: u64) -> Option<u64> {
    (entry % 2 == 1).then_some(entry / 2)
}

#[derive(Default)]
pub(super) struct IdMapWriter {
    chunks: Vec<Chunk>,
    waiting: Vec<u64>,
}

impl IdMapWriter {
    /// Records the input's next term, which comes after `terms_before` in the output.
    pub(super) fn push(&mut self, terms_before: u64, kept: bool) {
        self.waiting.push(2 * terms_before + u64::from(kept));
        if self.waiting.len() == CHUNK_LEN {
            self.close_chunk();
        }
    }

    pub(super) fn finish(mut self) -> IdMap {
        self.close_chunk();
        let lens = self
            .chunks
            .iter()
            .map(|chunk| chunk.highs.num_ones() as u64);
        IdMap {
            len: lens.sum(),
            chunks: self.chunks,
        }
    }

    fn close_chunk(&mut self) {
        self.chunks.extend(Chunk::new(&self.waiting));
        self.waiting.clear();
    }
}

/// Entries as distances from the first, in Elias-Fano.
///
/// sucds's own `EliasFano` is built a bit at a time, which takes about as long as the rest of the
/// merge's pass. These are the same parts, filled a word at a time.
#[derive(Clone)]
struct Chunk {
    first: u64,
    low_width: usize,
    lows: BitVector,
    /// Entry `i` has a one at `i` plus its high bits.
    highs: Rank9Sel,
}

impl Chunk {
    /// `None` if there are no entries.
    fn new(entries: &[u64]) -> Option<Self> {
        let (first, last, len) = (*entries.first()?, *entries.last()?, entries.len() as u64);
        let low_width = bit_width((last - first) / len / 2);
        let mut lows = BitWriter::default();
        let mut highs = vec![0; (((last - first) >> low_width) + len).div_ceil(8) as usize];
        for (index, distance) in (0..).zip(entries.iter().map(|entry| entry - first)) {
            lows.write(low_bits(distance, low_width), low_width);
            let one = (distance >> low_width) + index;
            highs[one as usize / 8] |= 1 << (one % 8);
        }
        Some(Self {
            first,
            low_width: low_width as usize,
            lows: bit_vector(&lows.finish()),
            highs: Rank9Sel::new(bit_vector(&highs)).select1_hints(),
        })
    }

    fn get(&self, index: usize) -> Option<u64> {
        self.entry(index, self.highs.select1(index)?)
    }

    fn iter(&self) -> impl Iterator<Item = u64> {
        let ones = self.highs.bit_vector().unary_iter(0).enumerate();
        ones.map_while(|(index, one)| self.entry(index, one))
    }

    fn entry(&self, index: usize, one: usize) -> Option<u64> {
        let low = self.lows.get_bits(index * self.low_width, self.low_width)?;
        Some(self.first + (((one - index) as u64) << self.low_width | low))
    }
}

fn bit_vector(bytes: &[u8]) -> BitVector {
    let mut bits = BitVector::with_capacity(8 * bytes.len());
    for at in (0..bytes.len()).step_by(8) {
        (bits.push_bits(load_u64(bytes, at), 64)).expect("a word has 64 bits");
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn maps_of_any_number_of_chunks_read_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (len, gap) in [(0, 0), (1, 0), (CHUNK_LEN, 1 << 30), (2 * CHUNK_LEN + 1, 2)] {
            let (mut writer, mut expected, mut terms) = (IdMapWriter::default(), Vec::new(), 0);
            for _ in 0..len {
                terms += rng.u64(..=gap);
                let kept = rng.bool();
                writer.push(terms, kept);
                expected.push(kept.then_some(terms));
                terms += u64::from(kept);
            }
            let map = writer.finish();
            assert_eq!(Vec::from_iter(map.iter()), expected);
            assert!((0..map.len()).map(|id| map.get(id)).eq(expected));
            assert_eq!(map.get(map.len()), None);
        }
    }
}
