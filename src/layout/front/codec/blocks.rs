//! A group of blocks.
//!
//! All the terms of a group start with a *prefix* of its separator. The next few bytes of each
//! block's first term are the block's *key*, so one search of words picks the block. Blocks differ
//! in length, and start where the terms part ways early enough for a key to tell.
//!
//! ```text
//!  prefix  key    the block's run of edits
//!  aut            auto ────── autobus ──── autocue
//!          oma    automata ── automate ─── automatic
//!          umn    autumn ──── autumnal
//! ```
//!
//! ```text
//! 0, blocks - 1 (4 bits), key length - 1 (3 bits) | prefix length (2) | keys | ranks | offsets | runs
//! ```
//!
//! The first block has no key, rank or offset. A key is filled up with zeros.
//! A rank is the number of the group's terms before a block. An offset counts from the start
//! of the group, and has the bits that the last place in the group would need.

use std::hint::select_unpredictable;

use super::block::Block;
use super::piece::Codec;
use super::{Outline, TermBuffer};
use crate::bits::{Cpu, Key, bit_width, bits_from, last_where, low_bits};
use crate::format::pages::SLACK;
use crate::format::separators::Appender;

/// As many as two steps of a search tell apart.
pub(crate) const MAX_BLOCKS: usize = 16;
pub(crate) const MAX_KEY_LEN: usize = 8;
pub(crate) const HEADER_LEN: usize = 3;
const _: () = assert!(HEADER_LEN + (MAX_KEY_LEN + 1) * MAX_BLOCKS <= SLACK);
pub(crate) const KEY_LEN_SHIFT: u32 = 5;

#[derive(Clone, Copy)]
pub(crate) struct Blocks<'a> {
    /// The group and its slack, and their start as far as keys and ranks could reach.
    bytes: &'a [u8],
    directory: &'a [u8; SLACK],
    len: u64,
    /// The number of the last block.
    last: usize,
    key_len: usize,
    prefix_len: usize,
}

impl<'a> Blocks<'a> {
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: u64) -> Option<Self> {
        let directory @ &[shape, prefix_0, prefix_1, ..] = bytes.first_chunk::<SLACK>()?;
        let (last, key_len) = (
            usize::from(shape >> 1) % MAX_BLOCKS,
            usize::from(shape >> KEY_LEN_SHIFT) + 1,
        );
        let prefix_len = u16::from_le_bytes([prefix_0, prefix_1]).into();
        Some(Self {
            bytes,
            directory,
            len,
            last,
            key_len,
            prefix_len,
        })
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// The number of blocks.
    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.last + 1
    }

    #[inline(always)]
    pub(crate) fn prefix_len(&self) -> usize {
        self.prefix_len
    }

    /// The place in the group of `key`, which must have the prefix.
    #[inline(always)]
    pub(super) fn find<C: Codec>(&self, cpu: impl Cpu, codec: &C, key: Key) -> Option<u64> {
        let wanted = key.word_at(self.prefix_len)?;
        let number = self.by_word(wanted);
        let (first, block) = self.block::<C>(number)?;
        Some(first + block.find(cpu, codec, self.head(number, wanted), key)?)
    }

    /// A block's head, as seen from a key that has `wanted` after the prefix.
    #[inline(always)]
    pub(crate) fn head(&self, number: usize, wanted: u64) -> Outline {
        let (word, len) = self.key(number);
        let same = ((word ^ wanted).leading_zeros() as usize / 8).min(len);
        Outline {
            len: self.prefix_len + len,
            matched: self.prefix_len + same,
        }
    }

    /// Whether there is a block of this number, not the first, whose key is greater than `word`.
    #[inline(always)]
    pub(crate) fn starts_above(&self, number: usize, word: u64) -> bool {
        (number.wrapping_sub(1) < self.last) & (self.word_of(number) > word | !self.key_mask())
    }

    /// Turns the prefix in `term` into the group's term number `index`.
    #[inline(always)]
    pub(super) fn spell<C: Codec>(
        &self,
        cpu: impl Cpu,
        codec: &C,
        index: u64,
        term: &mut TermBuffer,
    ) -> Option<()> {
        let number = self.by_index(cpu, index);
        let (first, block) = self.block::<C>(number)?;
        self.append_key(number, term)?;
        block.spell(cpu, codec, index.checked_sub(first)?, term)
    }

    /// The last block whose key is not greater than `word`: the bytes after the prefix, highest first.
    #[inline(always)]
    pub(crate) fn by_word(&self, word: u64) -> usize {
        // Whatever was loaded with a key lies below it, where this has ones.
        let bound = word | !self.key_mask();
        last_where(
            self.last,
            MAX_BLOCKS,
            #[inline(always)]
            |number| self.word_of(number) <= bound,
        )
    }

    /// The block with the group's term number `index`.
    #[inline(always)]
    pub(crate) fn by_index(&self, cpu: impl Cpu, index: u64) -> usize {
        let ranks = self.directory[self.ranks_start()..]
            .first_chunk()
            .unwrap_or(&[0; MAX_BLOCKS]);
        cpu.count_up_to(ranks, self.last as u8, index.min(u8::MAX.into()) as u16)
    }

    #[inline(always)]
    pub(crate) fn append_key(&self, number: usize, term: &mut impl Appender) -> Option<()> {
        let (word, len) = self.key(number);
        term.append_word(word, len)
    }

    /// The number of the group's terms before a block, and the block.
    #[inline(always)]
    pub(crate) fn block<C: Codec>(&self, number: usize) -> Option<(u64, Block<'a>)> {
        let first = select_unpredictable(number == 0, 0, self.stored_rank(number));
        let end = select_unpredictable(number == self.last, self.len, self.stored_rank(number + 1));
        let width = offset_width::<C>(self.bytes.len() - SLACK);
        let offset_at = |number: usize| {
            8 * (self.ranks_start() + self.last) as u64 + number as u64 * u64::from(width)
        };
        let offset = low_bits(
            bits_from(self.bytes, offset_at(number).saturating_sub(width.into()))?,
            width,
        );
        let start = select_unpredictable(
            number == 0,
            offset_at(self.last).div_ceil(C::ALIGNMENT),
            offset,
        );
        let block = Block {
            bytes: self.bytes,
            start: start.wrapping_mul(C::ALIGNMENT),
            len: end.checked_sub(first)?,
            has_whole_head: false,
        };
        Some((first, block))
    }

    /// A block's key, highest byte first, and its length.
    #[inline(always)]
    fn key(&self, number: usize) -> (u64, usize) {
        let word = select_unpredictable(number == 0, 0, self.word_of(number) & self.key_mask());
        (word, MAX_KEY_LEN - word.trailing_zeros() as usize / 8)
    }

    /// A block's key, above whatever follows it. For the first block it is anything.
    #[inline(always)]
    fn word_of(&self, number: usize) -> u64 {
        let at = HEADER_LEN + (number.wrapping_sub(1) % MAX_BLOCKS) * self.key_len;
        self.directory[at..]
            .first_chunk()
            .map_or(0, |&word| u64::from_be_bytes(word))
    }

    #[inline(always)]
    fn key_mask(&self) -> u64 {
        !0 << (8 * (MAX_KEY_LEN - self.key_len))
    }

    #[inline(always)]
    fn stored_rank(&self, number: usize) -> u64 {
        self.directory[self.ranks_start() + number.wrapping_sub(1) % MAX_BLOCKS].into()
    }

    #[inline(always)]
    fn ranks_start(&self) -> usize {
        HEADER_LEN + self.last * self.key_len
    }
}

/// The bits of each offset in a group of `size` bytes.
#[inline(always)]
pub(crate) fn offset_width<C: Codec>(size: usize) -> u32 {
    bit_width((size as u64 * 8 / C::ALIGNMENT).saturating_sub(1))
}
