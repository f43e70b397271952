//! The bytes of one group.
//!
//! ```text
//! tail length | tail | offset width (6 bits) | offset of each block | run of heads | blocks
//! ```
//!
//! The tail is the end of the group's head. Its length is one byte, or 255 and
//! two bytes. Offsets count from the start of the run of heads.

use super::Front;
use super::piece::Codec;
use crate::bits::{BitWriter, bit_width, bits_from, low_bits, prefetch};

const WIDTH_BITS: u32 = 6;
const LONG_TAIL: u8 = u8::MAX;

/// Appends a group to `out`, and empties `runs`. `block_starts` count bits of `runs`.
pub(super) fn write<C: Codec>(
    out: &mut BitWriter,
    tail: &[u8],
    block_starts: &[u64],
    runs: &mut BitWriter,
) {
    out.write(tail.len().min(LONG_TAIL.into()) as u64, 8);
    if tail.len() >= LONG_TAIL.into() {
        out.write(tail.len() as u64, 16);
    }
    tail.iter().for_each(|&byte| out.write(byte.into(), 8));
    let width = block_starts
        .last()
        .map_or(0, |last| bit_width(last / C::ALIGNMENT));
    out.write(width.into(), WIDTH_BITS);
    block_starts
        .iter()
        .for_each(|start| out.write(start / C::ALIGNMENT, width));
    out.write(0, (out.len().wrapping_neg() % C::ALIGNMENT) as u32);
    out.append(runs);
    out.align();
}

/// Where in the file a head's tail lies.
#[derive(Clone, Copy, Default)]
pub(super) struct Tail {
    pub(super) start: usize,
    pub(super) len: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    pub(super) tail: Tail,
    width: u32,
    /// The bit of the file where the run of heads starts.
    pub(super) heads_start: u64,
}

impl<C: Codec> Front<C> {
    #[inline(always)]
    pub(super) fn tail(&self, file: &[u8], number: usize) -> Option<Tail> {
        let at = self
            .groups
            .start()
            .wrapping_add(self.group_starts.get(file, number as u64)? as usize);
        let (len, skipped) = match *file.get(at)? {
            LONG_TAIL => (long_tail_len(file, at)?, 3),
            len => (len.into(), 1),
        };
        Some(Tail {
            start: at + skipped,
            len,
        })
    }

    #[inline(always)]
    pub(super) fn group(&self, file: &[u8], number: usize) -> Option<Group> {
        let tail = self.tail(file, number)?;
        // Most groups end within the next two cache lines.
        prefetch(file, tail.start + 64);
        prefetch(file, tail.start + 128);
        let width = low_bits((*file.get(tail.start + tail.len)?).into(), WIDTH_BITS);
        let offsets_end = tail.offsets_start() + u64::from(self.shape.blocks) * width;
        Some(Group {
            tail,
            width: width as u32,
            heads_start: offsets_end.next_multiple_of(C::ALIGNMENT),
        })
    }

    #[inline(always)]
    pub(super) fn run_of_heads<'a>(&'a self, file: &'a [u8], group: &Group) -> Option<C::Run<'a>> {
        self.codec.run::<true>(file, group.heads_start)
    }

    #[inline(always)]
    pub(super) fn run_of_block<'a>(
        &'a self,
        file: &'a [u8],
        group: &Group,
        block: u64,
    ) -> Option<C::Run<'a>> {
        self.codec
            .run::<false>(file, group.block_start::<C>(file, block)?)
    }
}

#[cold]
fn long_tail_len(file: &[u8], at: usize) -> Option<usize> {
    Some(u16::from_le_bytes(*file.get(at + 1..)?.first_chunk()?).into())
}

impl Tail {
    #[inline(always)]
    fn offsets_start(self) -> u64 {
        (self.start + self.len) as u64 * 8 + u64::from(WIDTH_BITS)
    }
}

impl Group {
    /// The bit of the file where a block's run starts.
    #[inline(always)]
    pub(super) fn block_start<C: Codec>(&self, file: &[u8], block: u64) -> Option<u64> {
        let offset = bits_from(
            file,
            self.tail.offsets_start() + block * u64::from(self.width),
        )?;
        Some(
            self.heads_start
                .wrapping_add(low_bits(offset, self.width).wrapping_mul(C::ALIGNMENT)),
        )
    }
}
