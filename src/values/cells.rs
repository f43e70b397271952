//! A column as it is stored: keys or texts, by ID.

use std::ops::Range;

use super::block::Block;
use super::{BLOCK_LEN, PARTS};
use crate::bits::{Packed, dispatch};

/// Every method takes IDs below `len` only.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub(super) len: u64,
    blocks: &'a [u8],
    offsets: Packed<'a>,
    bases: Packed<'a>,
    /// `None` if the column never falls.
    pub(super) maxima: Option<Packed<'a>>,
    text: &'a [u8],
}

impl<'a> Cells<'a> {
    #[inline]
    pub(super) fn new(len: u64, parts: [&'a [u8]; PARTS.len()], text: &'a [u8]) -> Self {
        let [blocks, offsets, bases, maxima] = parts;
        Self {
            len,
            blocks,
            offsets: Packed::new(offsets),
            bases: Packed::new(bases),
            maxima: (!maxima.is_empty()).then(|| Packed::new(maxima)),
            text,
        }
    }

    #[inline]
    pub(super) fn key(&self, id: u64) -> u64 {
        let (block, index) = (id / BLOCK_LEN as u64, id as usize % BLOCK_LEN);
        let delta = dispatch!(|cpu| self.block(block).get(cpu, index));
        self.bases.get(block).wrapping_add(delta)
    }

    /// From the key before, or 0, to this one.
    #[inline]
    pub(super) fn range(&self, id: u64) -> Range<u64> {
        let (block, index) = (id / BLOCK_LEN as u64, id as usize % BLOCK_LEN);
        if index == 0 {
            return id.checked_sub(1).map_or(0, |before| self.key(before))..self.key(id);
        }
        let [start, end] = dispatch!(|cpu| self.block(block).pair(cpu, index - 1));
        let base = self.bases.get(block);
        base.wrapping_add(start)..base.wrapping_add(end)
    }

    pub(super) fn text(&self, id: u64) -> &'a [u8] {
        let Range { start, end } = self.range(id);
        (self.text.get(start as usize..end as usize)).unwrap_or_default()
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

    /// The keys of a block, at the start of `buffer`.
    pub(super) fn decode<'b>(&self, block: u64, buffer: &'b mut [u64; BLOCK_LEN]) -> &'b [u64] {
        let (base, keys) = (self.bases.get(block), self.block(block).decode(buffer));
        keys.iter_mut()
            .for_each(|key| *key = key.wrapping_add(base));
        keys
    }
}
