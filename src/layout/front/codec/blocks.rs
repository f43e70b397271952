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
use super::{Comparison, TermBuffer};
use crate::bits::{Cpu, Key, bit_width, bits_from, last_of_16, load_u64, low_bits};
use crate::format::pages::SLACK;
use crate::format::separators::Appender;

/// The format gives the count four bits.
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
}

impl<'a> Blocks<'a> {
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: u64) -> Option<Self> {
        let directory = bytes.first_chunk()?;
        Some(Self {
            bytes,
            directory,
            len,
        })
    }

    /// The number of the last block.
    #[inline(always)]
    fn last(&self) -> usize {
        usize::from(self.directory[0] >> 1) % MAX_BLOCKS
    }

    #[inline(always)]
    fn key_len(&self) -> usize {
        usize::from(self.directory[0] >> KEY_LEN_SHIFT) + 1
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// The number of blocks.
    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.last() + 1
    }

    #[inline(always)]
    pub(crate) fn prefix_len(&self) -> usize {
        u16::from_le_bytes([self.directory[1], self.directory[2]]).into()
    }

    /// The number in the group of `key`, which must have the prefix.
    #[inline(always)]
    pub(super) fn find(&self, cpu: impl Cpu, codec: &impl Codec, key: &Key) -> Option<u64> {
        let wanted = key.word_at(self.prefix_len());
        let number = self.by_word(wanted);
        self.block(codec, number)?
            .find(cpu, self.head(number, wanted), key)
    }

    /// How a block's head compares with a key that has `wanted` after the prefix.
    #[inline(always)]
    pub(crate) fn head(&self, number: usize, wanted: u64) -> Comparison {
        let (word, len) = self.key(number);
        let same = ((word ^ wanted).leading_zeros() as usize / 8).min(len);
        Comparison {
            len: self.prefix_len() + len,
            matched: self.prefix_len() + same,
        }
    }

    /// Whether there is a block of this number, not the first, whose key is greater than `word`.
    #[inline(always)]
    pub(crate) fn starts_above(&self, number: usize, word: u64) -> bool {
        (number.wrapping_sub(1) < self.last()) & (self.word_of(number) > word | !self.key_mask())
    }

    /// Turns a `term` that has the prefix into the group's term number `index`.
    #[inline(always)]
    pub(super) fn decode(
        &self,
        cpu: impl Cpu,
        codec: &impl Codec,
        index: u64,
        term: &mut TermBuffer,
    ) -> Option<()> {
        let mut block = self.enter(codec, self.by_index(cpu, index), term)?;
        let edits = index.checked_sub(block.first)? + 1;
        // In a function of its own, the loop has the registers that it needs.
        cpu.run(
            #[inline(always)]
            move |cpu| term.apply(cpu, &mut block.run, edits).map(drop),
        )
    }

    /// Turns a `term` that has the prefix into the head of a block, and returns the block.
    #[inline(always)]
    pub(crate) fn enter<C: Codec>(
        &self,
        codec: &'a C,
        number: usize,
        term: &mut TermBuffer,
    ) -> Option<Block<C::Run<'a>>> {
        let (word, len) = self.key(number);
        term.truncate(self.prefix_len());
        term.append_word(word, len)?;
        self.block(codec, number)
    }

    /// The last block whose key is not greater than `word`: the bytes after the prefix, highest first.
    #[inline(always)]
    pub(crate) fn by_word(&self, word: u64) -> usize {
        // Whatever was loaded with a key lies below it, where this has ones.
        let bound = word | !self.key_mask();
        last_of_16(
            self.last(),
            #[inline(always)]
            move |number| self.word_of(number) <= bound,
        )
    }

    /// The block with the group's term number `index`.
    #[inline(always)]
    pub(crate) fn by_index(&self, cpu: impl Cpu, index: u64) -> usize {
        let ranks = self.directory[self.ranks_start()..]
            .first_chunk()
            .unwrap_or(&[0; MAX_BLOCKS]);
        cpu.count_up_to(ranks, self.last() as u8, index.min(u8::MAX.into()) as u16)
    }

    /// The first block has no rank or offset stored, and the last no rank after it. Whatever lies in
    /// their places is read all the same, and then replaced, which spares unpredictable branches.
    #[inline(always)]
    fn block<C: Codec>(&self, codec: &'a C, number: usize) -> Option<Block<C::Run<'a>>> {
        let ranks = &self.directory[self.ranks_start() - 1 + number % MAX_BLOCKS..];
        let first = select_unpredictable(number == 0, 0, ranks[0].into());
        let end = select_unpredictable(number == self.last(), self.len, ranks[1].into());

        let width = offset_width::<C>(self.bytes.len() - SLACK);
        let offsets = 8 * (self.ranks_start() + self.last()) as u64;
        let offset_end = |number: usize| offsets + number as u64 * u64::from(width);
        let before = offsets.saturating_sub(width.into());
        let offset = bits_from(self.bytes, before + number as u64 * u64::from(width))?;
        let start = select_unpredictable(
            number == 0,
            offset_end(self.last()).div_ceil(C::ALIGNMENT),
            low_bits(offset, width),
        );
        Some(Block {
            first,
            len: end.checked_sub(first)?,
            run: codec.run(self.bytes, start.wrapping_mul(C::ALIGNMENT))?,
        })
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
        let at = HEADER_LEN + (number.wrapping_sub(1) % MAX_BLOCKS) * self.key_len();
        load_u64(self.directory, at).swap_bytes()
    }

    #[inline(always)]
    fn key_mask(&self) -> u64 {
        !0 << (8 * (MAX_KEY_LEN - self.key_len()))
    }

    #[inline(always)]
    fn ranks_start(&self) -> usize {
        HEADER_LEN + self.last() * self.key_len()
    }
}

/// The bits of each offset in a group of `size` bytes.
#[inline(always)]
pub(crate) fn offset_width<C: Codec>(size: usize) -> u32 {
    bit_width((size as u64 * 8 / C::ALIGNMENT).saturating_sub(1))
}
