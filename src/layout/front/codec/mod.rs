//! Searching and decoding one group, given its bytes and its separator.
//!
//! A group is either [`blocks`] of edits or, where its terms are numbers in disguise, [`numbers`].
//! Edits are read in fixed-size [`piece`]s, from [`plain`] bytes or from Huffman codes ([`huffman`]).

pub(super) mod alphabet;
mod block;
pub(super) mod blocks;
pub(super) mod huffman;
mod listing;
pub(super) mod numbers;
pub(super) mod piece;
pub(super) mod plain;
pub(super) mod slots;
pub(super) mod symbols;
pub(super) mod tables;
mod term;
mod unary;
pub(super) mod verify;

pub(super) use block::Comparison;
pub(crate) use huffman::Huffman;
pub(crate) use piece::Codec;
pub(crate) use plain::Plain;
pub(super) use tables::Tables;
pub(super) use term::TermBuffer;
pub(super) use verify::{Check, LastTerm};

use crate::bits::{Cpu, Key};
use crate::format::pages::SLACK;
use blocks::Blocks;
use numbers::Numbers;

#[derive(Clone, Copy)]
pub(super) enum Group<'a> {
    Blocks(Blocks<'a>),
    Numbers(Numbers<'a>),
}

impl<'a> Group<'a> {
    /// The group of `len` terms in `bytes`, which are followed by a page's slack.
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: u64) -> Option<Self> {
        match bytes.first_chunk::<SLACK>()?[0] & numbers::MARK {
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
        }
    }

    /// How many bytes of the separator all the terms start with.
    #[inline(always)]
    pub(super) fn prefix_len(&self) -> usize {
        match self {
            Self::Blocks(blocks) => blocks.prefix_len(),
            Self::Numbers(numbers) => numbers.prefix_len(),
        }
    }

    /// The number in the group of `key`, which shares `matched` bytes with the separator.
    #[inline(always)]
    pub(super) fn find(
        &self,
        cpu: impl Cpu,
        codec: &impl Codec,
        matched: usize,
        key: &Key,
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
    pub(super) fn decode(
        &self,
        cpu: impl Cpu,
        codec: &impl Codec,
        index: u64,
        term: &mut TermBuffer,
    ) -> Option<()> {
        match self {
            Self::Blocks(blocks) => blocks.decode(cpu, codec, index, term),
            Self::Numbers(numbers) => numbers.decode(cpu, codec.alphabets(), index, term),
        }
    }
}
