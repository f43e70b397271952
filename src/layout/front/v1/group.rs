//! A group of format 1, whose blocks are found by a run of their heads.
//!
//! ```text
//! tail length | tail | offset width (6 bits) | offset of each block | run of heads | blocks
//! ```
//!
//! The tail's length is one byte, or 255 and two bytes. Offsets count from the run of heads.

use std::hint::select_unpredictable;

use super::Heads;
use crate::bits::{Cpu, Key, bits_from, common_prefix, low_bits, prefetch};
use crate::layout::front::codec::piece::{Run, Start};
use crate::layout::front::codec::{Block, Codec, Outline, TermBuffer};

const WIDTH_BITS: u32 = 6;

/// A block, and the run of heads after its own.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a, R> {
    index: &'a Heads,
    /// The group after its tail, and the rest of the file.
    bytes: &'a [u8],
    first_id: u64,
    block: u64,
    /// The number of the group's last block.
    last: u64,
    pub(super) heads: R,
}

impl Heads {
    /// The first block of a group.
    #[inline(always)]
    pub(super) fn enter<'a, C: Codec>(
        &'a self,
        codec: &'a C,
        file: &'a [u8],
        number: usize,
    ) -> Option<Place<'a, C::Run<'a>>> {
        let tail = self.tail(file, number)?;
        let bytes = file.get(tail.start + tail.len..)?;
        // Most groups end within the next two cache lines.
        prefetch(bytes, 64);
        prefetch(bytes, 128);
        let first_id = number as u64 * self.group_size();
        let last = match self.terms.checked_sub(first_id + 1)? {
            after if after >= self.group_size() => self.blocks - 1,
            after => after / self.block_size,
        };
        let heads = codec.run(bytes, self.heads_start::<C>(bytes)?, Start::Head)?;
        Some(Place {
            index: self,
            bytes,
            first_id,
            block: 0,
            last,
            heads,
        })
    }

    #[inline(always)]
    fn heads_start<C: Codec>(&self, group: &[u8]) -> Option<u64> {
        Some(
            (u64::from(WIDTH_BITS) + self.blocks * offset_width(group)?)
                .next_multiple_of(C::ALIGNMENT),
        )
    }
}

#[inline(always)]
fn offset_width(group: &[u8]) -> Option<u64> {
    Some(low_bits((*group.first()?).into(), WIDTH_BITS))
}

impl<'a, R> Place<'a, R> {
    /// The ID of the block's first term, and the block.
    #[inline(always)]
    pub(crate) fn block<C: Codec>(&self) -> Option<(u64, Block<'a>)> {
        let width = offset_width(self.bytes)?;
        let offset = low_bits(
            bits_from(self.bytes, u64::from(WIDTH_BITS) + self.block * width)?,
            width as u32,
        );
        let start = self
            .index
            .heads_start::<C>(self.bytes)?
            .wrapping_add(offset.wrapping_mul(C::ALIGNMENT));
        let first = self.first_id + self.block * self.index.block_size;
        Some((
            first,
            Block {
                bytes: self.bytes,
                start,
                len: self.end_id() - first,
                has_whole_head: true,
            },
        ))
    }

    /// The ID after the block.
    #[inline(always)]
    pub(crate) fn end_id(&self) -> u64 {
        self.index
            .terms
            .min(self.first_id + (self.block + 1) * self.index.block_size)
    }
}

impl<'a, R: Run<'a>> Place<'a, R> {
    /// The next block of the group, whose head it makes of this one's in `term`.
    #[inline(always)]
    pub(crate) fn next_in_group(mut self, cpu: impl Cpu, term: &mut TermBuffer) -> Option<Self> {
        self.pass(cpu, 1, term).map(|()| self)
    }

    /// Moves on by some blocks of the group, and likewise the head in `term`.
    #[inline(always)]
    pub(super) fn pass(&mut self, cpu: impl Cpu, blocks: u64, term: &mut TermBuffer) -> Option<()> {
        let end = Some(self.block + blocks).filter(|&end| end <= self.last)?;
        while self.block < end {
            let piece = self
                .heads
                .next::<false>(cpu, term.as_slice().len(), usize::MAX)?;
            term.put(&piece)?;
            self.heads.restart_if(piece.ends)?;
            self.block += u64::from(piece.ends);
        }
        Some(())
    }

    /// The first ID of the last block whose head is not greater than `key`, if this group tells.
    /// `head` is this block's, and is not greater.
    #[inline(always)]
    pub(crate) fn onwards(mut self, cpu: impl Cpu, head: &[u8], key: &Key) -> Option<u64> {
        let (len, matched) = (head.len(), common_prefix(head, key.bytes));
        self.pass_up_to(cpu, &mut Outline { len, matched }, key)?;
        (self.block < self.last).then(|| self.first_id + self.block * self.index.block_size)
    }

    /// Moves on to the last block whose head is not greater than `key`. `head` follows.
    #[inline(always)]
    pub(super) fn pass_up_to(
        &mut self,
        cpu: impl Cpu,
        head: &mut Outline,
        key: &Key,
    ) -> Option<()> {
        let mut next = *head;
        while self.block < self.last {
            let piece = self.heads.next::<false>(cpu, next.len, usize::MAX)?;
            self.heads.restart_if(piece.ends)?;
            next.len = piece.keep.wrapping_add(piece.len);
            if piece.keep <= next.matched {
                let wanted = key.chunk_at(next.matched)?;
                let same = cpu.common_prefix(&piece.text, wanted, piece.len as u8);
                let is_greater = (same < piece.len)
                    & (piece.text[same % wanted.len()] > wanted[same % wanted.len()]);
                // Past the key's end, a term that goes on in zeros matches its padding.
                if piece.keep < next.matched + usize::from(is_greater)
                    || next.matched + same > key.bytes.len()
                {
                    break;
                }
                next.matched += same;
            }
            head.len = select_unpredictable(piece.ends, next.len, head.len);
            head.matched = select_unpredictable(piece.ends, next.matched, head.matched);
            self.block += u64::from(piece.ends);
        }
        Some(())
    }

    /// Moves to the next block of the group, if there is one, without reading its head.
    pub(super) fn skip(&mut self) -> bool {
        self.block += 1;
        self.block <= self.last
    }
}
