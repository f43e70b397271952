//! A group of format 1, whose blocks are found by a run of their heads.
//!
//! ```text
//! tail length | tail | offset width (6 bits) | offset of each block | run of heads | blocks
//! ```
//!
//! The tail's length is one byte, or 255 and two bytes. Offsets count from the run of heads.

use std::ops::Range;

use super::Format1;
use super::run::AnyRun;
use crate::bits::{bits_from, low_bits, prefetch};
use crate::layout::front::codec::piece::Start;

const WIDTH_BITS: u32 = 6;

#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    reader: &'a Format1,
    /// The group after its tail, and the rest of the file.
    bytes: &'a [u8],
    first_id: u64,
    offset_width: u64,
    /// The bit at which the run of heads starts.
    heads_start: u64,
    pub(super) number: usize,
    /// The number of its last block.
    pub(super) last: u64,
}

impl Format1 {
    #[inline(always)]
    pub(super) fn group<'a>(&'a self, file: &'a [u8], number: usize) -> Option<Group<'a>> {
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
        let offset_width = low_bits((*bytes.first()?).into(), WIDTH_BITS);
        let offsets_end = u64::from(WIDTH_BITS) + self.blocks * offset_width;
        let padding = offsets_end.wrapping_neg() & (self.codec.alignment() - 1);
        Some(Group {
            reader: self,
            bytes,
            first_id,
            offset_width,
            heads_start: offsets_end + padding,
            number,
            last,
        })
    }
}

impl<'a> Group<'a> {
    /// The edits that make each later block's head of the one before.
    #[inline(always)]
    pub(super) fn heads(&self) -> Option<AnyRun<'a>> {
        self.reader
            .codec
            .run(self.bytes, self.heads_start, Start::Head)
    }

    /// The IDs of a block, and the edits that make its later terms of its head.
    #[inline(always)]
    pub(super) fn block(&self, number: u64) -> Option<(Range<u64>, AnyRun<'a>)> {
        let Format1 {
            codec,
            terms,
            block_size,
            ..
        } = self.reader;
        let offset = bits_from(
            self.bytes,
            u64::from(WIDTH_BITS) + number * self.offset_width,
        )?;
        let offset = low_bits(offset, self.offset_width as u32).wrapping_mul(codec.alignment());
        let run = codec.run(
            self.bytes,
            self.heads_start.wrapping_add(offset),
            Start::Term,
        )?;
        let first = self.first_id + number * block_size;
        Some((first..(first + block_size).min(*terms), run))
    }
}
