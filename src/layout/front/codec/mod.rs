//! Searching and decoding one group, given its bytes and its separator.
//!
//! A group is either [`blocks`] of edits or, where its terms are numbers in disguise, [`numbers`].
//! Edits are read in fixed-size [`piece`]s, from [`plain`] bytes or from Huffman codes ([`machine`]).

pub(super) mod alphabet;
mod block;
pub(super) mod blocks;
mod listing;
pub(super) mod machine;
pub(super) mod numbers;
pub(super) mod piece;
pub(super) mod plain;
pub(super) mod slots;
pub(super) mod symbols;
pub(super) mod tables;
mod term;
mod unary;
pub(super) mod verify;

pub(super) use block::{Block, Outline};
pub(crate) use machine::Machine;
pub(crate) use piece::Codec;
pub(crate) use plain::Plain;
pub(super) use tables::Tables;
pub(super) use term::TermBuffer;
pub(super) use verify::{Check, Met};

use crate::bits::{Cpu, Key};
use blocks::Blocks;
use numbers::Numbers;

#[derive(Clone, Copy)]
pub(super) enum Group<'a> {
    Blocks(Blocks<'a>),
    Numbers(Numbers<'a>),
    /// A block whose head is the whole separator, as in format 1.
    Lone(Block<'a>),
}

impl<'a> Group<'a> {
    /// The group of `len` terms in `bytes`, which are followed by a page's slack.
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: u64) -> Option<Self> {
        match bytes.first()? & numbers::MARK {
            0 => Blocks::parse(bytes, len).map(Self::Blocks),
            _ => Numbers::parse(bytes, len).map(Self::Numbers),
        }
    }

    /// The number of terms.
    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Blocks(blocks) => blocks.len(),
            Self::Numbers(numbers) => numbers.len(),
            Self::Lone(block) => block.len,
        }
    }

    /// How many bytes of the separator the terms are spelled after.
    #[inline(always)]
    pub(super) fn prefix_len(&self) -> usize {
        match self {
            Self::Blocks(blocks) => blocks.prefix_len(),
            Self::Numbers(numbers) => numbers.prefix_len(),
            Self::Lone(_) => usize::MAX,
        }
    }

    /// The place in the group of `key`, which shares `matched` bytes with the separator.
    #[inline(always)]
    pub(super) fn find(
        &self,
        cpu: impl Cpu,
        codec: &impl Codec,
        matched: usize,
        key: Key,
    ) -> Option<u64> {
        match self {
            Self::Blocks(blocks) if matched >= blocks.prefix_len() => blocks.find(cpu, codec, key),
            Self::Numbers(numbers) if matched >= numbers.prefix_len() => {
                numbers.find(cpu, codec.alphabets(), key)
            }
            _ => None,
        }
    }

    /// Turns the separator in `term` into the group's term number `index`.
    #[inline(always)]
    pub(super) fn spell(
        &self,
        cpu: impl Cpu,
        codec: &impl Codec,
        index: u64,
        term: &mut TermBuffer,
    ) -> Option<()> {
        term.truncate(self.prefix_len());
        match self {
            Self::Blocks(blocks) => blocks.spell(cpu, codec, index, term),
            Self::Numbers(numbers) => numbers.spell(cpu, codec.alphabets(), index, term),
            Self::Lone(block) => block.spell(cpu, codec, index, term),
        }
    }
}
