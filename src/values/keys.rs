//! Reading the keys of a column of numbers.
//!
//! There are two ways to a block. With the whole file at hand, a packed array gives its offset.
//! With one page alone, [`blocks_of_page`] steps over the blocks before it.

use std::ops::Range;

use once_cell::race::OnceBox;
use serde::{Deserialize, Serialize};

use super::BLOCK_LEN;
use super::block::Block;
use crate::bits::{Packed, PackedInFile, dispatch, load_u64};
use crate::format::Span;
use crate::format::pages::Page;

/// How a column stores each block's base, which is its least key, in front of the block.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Bases {
    /// The least key of the column. Bases and maxima are stored as distances from it.
    pub(super) least: u64,
    /// The bytes of each base, at most 8.
    pub(super) len: u8,
}

impl Bases {
    /// The base at byte `at`.
    #[inline(always)]
    fn read(self, bytes: &[u8], at: u64) -> u64 {
        let mask = u64::MAX.unbounded_shr(64 - 8 * u32::from(self.len));
        (load_u64(bytes, at as usize) & mask).wrapping_add(self.least)
    }
}

/// Where the sections of a column of numbers lie.
pub(super) struct KeyParts {
    pub(super) blocks: Span,
    pub(super) offsets: PackedInFile,
    pub(super) bases: Bases,
    /// Format 1 keeps the bases in an array instead.
    pub(super) listed_bases: Option<Span>,
    /// `None` if the column never falls.
    pub(super) maxima: Option<Span>,
    /// The file has no such tree, so it is made when the lowest values are first asked for.
    pub(super) minima: OnceBox<Box<[u64]>>,
}

/// A column of numbers in a file that is all in memory. IDs must be below `len`.
///
/// It is cheap to make, since many callers make one for each read.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    pub(super) len: u64,
    pub(super) parts: &'a KeyParts,
    pub(super) file: &'a [u8],
}

impl<'a> Keys<'a> {
    #[inline]
    pub(super) fn get(&self, id: u64) -> u64 {
        let (number, index) = (id / BLOCK_LEN as u64, id as usize % BLOCK_LEN);
        dispatch!(|_| {
            let (base, block) = self.block(number);
            base.wrapping_add(block.get(index))
        })
    }

    /// From the key before, or 0, to this one.
    #[inline]
    pub(super) fn range(&self, id: u64) -> Range<u64> {
        let (number, index) = (id / BLOCK_LEN as u64, id as usize % BLOCK_LEN);
        if index == 0 {
            return id.checked_sub(1).map_or(0, |before| self.get(before))..self.get(id);
        }
        dispatch!(|_| {
            let (base, block) = self.block(number);
            let [start, end] = block.pair(index - 1);
            base.wrapping_add(start)..base.wrapping_add(end)
        })
    }

    /// The node at `place` in the tree of maxima, if there is a tree.
    #[inline]
    pub(super) fn maximum(&self, place: u64) -> Option<u64> {
        let maxima = Packed::new(self.parts.maxima?.of(self.file));
        Some(maxima.get(place).wrapping_add(self.parts.bases.least))
    }

    /// Asks for the block of `id`, without waiting for it. Few blocks span more than three lines.
    #[cfg(feature = "tantivy")]
    #[inline(always)]
    pub(super) fn prefetch(&self, id: u64) {
        let number = id / BLOCK_LEN as u64;
        let (start, end) = (self.offset(number), self.offset(number + 1));
        for at in [start, start.midpoint(end), end] {
            let at = self.parts.blocks.start().wrapping_add(at as usize);
            crate::bits::prefetch(self.file, at);
        }
    }

    /// Where a block starts in its section, and so where the one before ends.
    #[inline(always)]
    pub(super) fn offset(&self, number: u64) -> u64 {
        self.parts.offsets.get(self.file, number).unwrap_or(0)
    }

    /// A block and its base.
    #[inline(always)]
    pub(super) fn block(&self, number: u64) -> (u64, Block<'a>) {
        let count = (self.len - number * BLOCK_LEN as u64).min(BLOCK_LEN as u64) as usize;
        let (start, end) = (self.offset(number), self.offset(number + 1));
        let (blocks, bases) = (self.parts.blocks.onwards(self.file), self.parts.bases);
        let base = match self.parts.listed_bases {
            Some(listed) => Packed::new(listed.of(self.file)).get(number),
            None => bases.read(blocks, start),
        };
        let start = start.wrapping_add(bases.len.into());
        (base, Block::new(blocks, start, end, count))
    }

    /// The keys of a block, at the start of `buffer`.
    pub(super) fn decode<'b>(&self, number: u64, buffer: &'b mut [u64; BLOCK_LEN]) -> &'b [u64] {
        let (base, block) = self.block(number);
        let keys = block.decode(buffer);
        keys.iter_mut()
            .for_each(|key| *key = key.wrapping_add(base));
        keys
    }
}

/// The block that was read last, decoded: the quick way through IDs that follow each other.
pub(super) struct LastBlock {
    number: Option<u64>,
    keys: [u64; BLOCK_LEN],
}

impl LastBlock {
    pub(super) fn new() -> Self {
        Self {
            number: None,
            keys: [0; BLOCK_LEN],
        }
    }

    /// `column` must be the same each time.
    #[inline]
    pub(super) fn get(&mut self, column: &Keys, id: u64) -> u64 {
        let number = id / BLOCK_LEN as u64;
        if self.number.replace(number) != Some(number) {
            column.decode(number, &mut self.keys);
        }
        self.keys[id as usize % BLOCK_LEN]
    }
}

/// The blocks of `page` with their bases, from its own `bytes` alone.
pub(super) fn blocks_of_page<'a>(
    bases: Bases,
    page: Page,
    mut bytes: &'a [u8],
) -> impl Iterator<Item = (u64, Block<'a>)> {
    let first_ids = (page.first_id..page.end_id).step_by(BLOCK_LEN);
    first_ids.map_while(move |first_id| {
        let count = (page.end_id - first_id).min(BLOCK_LEN as u64) as usize;
        let base = bases.read(bytes, 0);
        let block;
        (block, bytes) = Block::split_off(bytes.get(bases.len.into()..)?, count)?;
        Some((base, block))
    })
}
