//! Reading values by ID.

use std::fmt;
use std::ops::{Range, RangeBounds};

use super::best::Best;
use super::block::Block;
use super::{BLOCK_LEN, PARTS, clamp_ids};
use crate::bits::{Packed, dispatch};

/// One `u64` for each term of a dictionary, read in place.
///
/// ```
/// use dictc::{Builder, Dictionary, Options};
///
/// let mut builder = Builder::with_options(Options::default().column("frequency"))?;
/// builder.insert_with_values("automata", &[3])?;
/// builder.insert_with_values("automatic", &[41])?;
/// builder.insert_with_values("automation", &[17])?;
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
///
/// let frequency = dict.column("frequency")?;
/// assert_eq!(dict.id("automation").and_then(|id| frequency.get(id)), Some(17));
/// assert_eq!(frequency.values(..).sum::<u64>(), 61);
/// assert_eq!(frequency.best(..).next(), Some((1, 41)));
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Column<'a> {
    name: &'a str,
    pub(super) len: u64,
    blocks: &'a [u8],
    offsets: Packed<'a>,
    bases: Packed<'a>,
    /// `None` if the column never falls.
    pub(super) maxima: Option<Packed<'a>>,
}

impl<'a> Column<'a> {
    #[inline]
    pub(super) fn new(name: &'a str, len: u64, parts: [&'a [u8]; PARTS.len()]) -> Self {
        let [blocks, offsets, bases, maxima] = parts;
        let maxima = (!maxima.is_empty()).then(|| Packed::new(maxima));
        Self {
            name,
            len,
            blocks,
            offsets: Packed::new(offsets),
            bases: Packed::new(bases),
            maxima,
        }
    }

    /// The name that the column was built with.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The value of the term with this ID, in constant time; `None` past the last term.
    #[inline]
    pub fn get(&self, id: u64) -> Option<u64> {
        let (block, index) = (id / BLOCK_LEN as u64, id as usize % BLOCK_LEN);
        if id >= self.len {
            return None;
        }
        let delta = dispatch!(|cpu| self.block(block).get(cpu, index));
        Some(self.bases.get(block).wrapping_add(delta))
    }

    /// From the value of the term before, or 0, to this term's; `None` past the last term.
    ///
    /// If the column holds where each term's postings end, this is where they lie. It is quicker
    /// than two calls of `get`.
    #[inline]
    pub fn range(&self, id: u64) -> Option<Range<u64>> {
        let (block, index) = (id / BLOCK_LEN as u64, id as usize % BLOCK_LEN);
        if index == 0 || id >= self.len {
            let start = id.checked_sub(1).map_or(Some(0), |before| self.get(before));
            return Some(start?..self.get(id)?);
        }
        let [start, end] = dispatch!(|cpu| self.block(block).pair(cpu, index - 1));
        let base = self.bases.get(block);
        Some(base.wrapping_add(start)..base.wrapping_add(end))
    }

    /// The values of the terms in a range of IDs, in order. Quicker than calling `get` for each.
    pub fn values<R: RangeBounds<u64>>(&self, ids: R) -> impl Iterator<Item = u64> + use<'a, R> {
        let (column, ids) = (*self, clamp_ids(ids, self.len));
        let (first, mut buffer) = (ids.start, [0; BLOCK_LEN]);
        ids.map(move |id| {
            let index = id as usize % BLOCK_LEN;
            if index == 0 || id == first {
                column.decode(id / BLOCK_LEN as u64, &mut buffer);
            }
            buffer[index]
        })
    }

    /// The `(id, value)` pairs in a range of IDs, highest value first and equal values by ID.
    ///
    /// The time follows the number of pairs taken, not the length of the range.
    pub fn best<R: RangeBounds<u64>>(
        &self,
        ids: R,
    ) -> impl Iterator<Item = (u64, u64)> + use<'a, R> {
        Best::new(*self, clamp_ids(ids, self.len))
    }

    #[inline(always)]
    pub(super) fn block(&self, block: u64) -> Block<'a> {
        let count = (self.len - block * BLOCK_LEN as u64).min(BLOCK_LEN as u64) as usize;
        Block::new(
            self.blocks,
            self.offsets.get(block),
            self.offsets.get(block + 1),
            count,
        )
    }

    /// The values of a block, at the start of `buffer`.
    pub(super) fn decode<'b>(&self, block: u64, buffer: &'b mut [u64; BLOCK_LEN]) -> &'b [u64] {
        let (base, values) = (self.bases.get(block), self.block(block).decode(buffer));
        values
            .iter_mut()
            .for_each(|value| *value = value.wrapping_add(base));
        values
    }
}

impl fmt::Debug for Column<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Column")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
