//! Where a merge put the terms of one input.

use std::fmt;

use sucds::mii_sequences::{EliasFano, EliasFanoBuilder};

/// Elias-Fano must know its greatest entry in advance, so entries wait until there are this many.
/// They then take 128 KiB, and a chunk's own fields a tenth of a bit for each.
const CHUNK_LEN: usize = 1 << 14;

/// The new ID of each term of one input to a [`Merge`](crate::Merge), in a few bits a term.
#[derive(Clone)]
pub struct IdMap {
    /// A term's entry is twice the number of terms in the output before it, plus one if it was
    /// kept. That never falls. A chunk has its first entry, and each one's distance from that.
    chunks: Vec<(u64, EliasFano)>,
    len: u64,
}

impl IdMap {
    /// The new ID of the term that had `old_id`; `None` if it was dropped or there was none.
    pub fn get(&self, old_id: u64) -> Option<u64> {
        let old_id = usize::try_from(old_id).ok()?;
        let (first, distances) = self.chunks.get(old_id / CHUNK_LEN)?;
        new_id(first + distances.select(old_id % CHUNK_LEN)?)
    }

    /// The new IDs in the order of the old ones, with `None` for a term that was dropped.
    pub fn iter(&self) -> impl Iterator<Item = Option<u64>> {
        self.chunks.iter().flat_map(|(first, distances)| {
            (distances.iter(0)).map(move |distance| new_id(first + distance))
        })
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
    chunks: Vec<(u64, EliasFano)>,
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
        let lens = self.chunks.iter().map(|(_, chunk)| chunk.len() as u64);
        IdMap {
            len: lens.sum(),
            chunks: self.chunks,
        }
    }

    fn close_chunk(&mut self) {
        let (Some(&first), Some(&last)) = (self.waiting.first(), self.waiting.last()) else {
            return;
        };
        let mut chunk =
            EliasFanoBuilder::new(last - first + 1, self.waiting.len()).expect("there are entries");
        let distances = self.waiting.drain(..).map(|entry| entry - first);
        chunk.extend(distances).expect("entries never fall");
        self.chunks.push((first, chunk.build()));
    }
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
