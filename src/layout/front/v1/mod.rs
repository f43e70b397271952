//! What only files of format 1 need: their index, and the stored form of their tables.
//!
//! Every block and group but the last has the same number of terms, and heads are whole terms.
//! Those of groups are in [`heads`], and each other one is an edit of the head before ([`group`]).

mod group;
mod heads;
mod key_tree;
mod tables;

use serde::Deserialize;

pub(super) use group::Place;
pub(super) use tables::read_tables;

use super::PARAMETERS;
use super::codec::piece::Run;
use super::codec::verify::{check_block, check_edit};
use super::codec::{Block, Check, Codec, Met, Outline, TermBuffer};
use crate::bits::{Cpu, Key, PackedInFile, dispatch};
use crate::error::{Error, Result};
use crate::format::{Contents, Span};
use key_tree::KeyTree;

const LONG_TAIL: u8 = u8::MAX;

#[derive(Deserialize)]
struct Parameters {
    /// The terms in a block, and the blocks in a group.
    block_size: u32,
    blocks: u8,
    _max_term_len: u16,
}

/// The index of a file of format 1.
pub(super) struct Heads {
    terms: u64,
    block_size: u64,
    blocks: u64,
    /// What all terms start with.
    prefix: Span,
    keys: KeyTree,
    group_starts: PackedInFile,
    groups: Span,
}

/// Where in the file a head's tail lies.
#[derive(Clone, Copy)]
struct Tail {
    start: usize,
    len: usize,
}

impl Heads {
    pub(super) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let Parameters {
            block_size, blocks, ..
        } = contents.parameters(PARAMETERS, file)?;
        let (terms, group_size) = (
            contents.header.len,
            u64::from(block_size) * u64::from(blocks),
        );
        if group_size == 0 {
            return Err(Error::damaged("a group has no terms"));
        }
        let keys = KeyTree::open(
            contents.section("front.head_keys")?,
            terms.div_ceil(group_size) as usize,
        )
        .ok_or_else(|| Error::damaged("the number of heads does not fit the number of terms"))?;
        Ok(Self {
            terms,
            block_size: block_size.into(),
            blocks: blocks.into(),
            prefix: contents.section("front.prefix")?,
            keys,
            group_starts: PackedInFile::new(file, contents.section("front.group_starts")?.start()),
            groups: contents.section("front.groups")?,
        })
    }

    pub(super) fn block_size(&self) -> u32 {
        self.block_size as u32
    }

    pub(super) fn id(&self, codec: &impl Codec, file: &[u8], key: &Key) -> Option<u64> {
        dispatch!(|cpu| self.find(cpu, codec, file, key))
    }

    #[inline(always)]
    fn find<C: Codec>(&self, cpu: impl Cpu, codec: &C, file: &[u8], key: &Key) -> Option<u64> {
        let (first, block, head) = self.block_for(cpu, codec, file, key)?;
        Some(first + block.find(cpu, codec, head, *key)?)
    }

    /// The last block whose head is not greater than `key`, after its first ID, and that head.
    #[inline(always)]
    pub(super) fn block_for<'a, C: Codec>(
        &'a self,
        cpu: impl Cpu,
        codec: &'a C,
        file: &'a [u8],
        key: &Key,
    ) -> Option<(u64, Block<'a>, Outline)> {
        let (number, mut head) = self.by_key(cpu, file, key)?;
        let mut place = self.enter(codec, file, number)?;
        place.pass_up_to(cpu, &mut head, key)?;
        place
            .block::<C>()
            .map(|(first, block)| (first, block, head))
    }

    /// The block with this ID. Puts its head in `term`.
    #[inline(always)]
    pub(super) fn place_of<'a, C: Codec>(
        &'a self,
        cpu: impl Cpu,
        codec: &'a C,
        file: &'a [u8],
        id: u64,
        term: &mut TermBuffer,
    ) -> Option<Place<'a, C::Run<'a>>> {
        let number = (id / self.group_size()) as usize;
        let mut place = self.enter(codec, file, number)?;
        self.load_head(file, number, term)?;
        place
            .pass(cpu, id / self.block_size % self.blocks, term)
            .map(|()| place)
    }

    pub(super) fn term_into<C: Codec>(
        &self,
        codec: &C,
        file: &[u8],
        id: u64,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        dispatch!(|cpu| TermBuffer::within(
            out,
            #[inline(always)]
            |term| {
                let (first, block) = self.place_of(cpu, codec, file, id, term)?.block::<C>()?;
                block.spell(cpu, codec, id - first, term)
            }
        ))
    }

    #[inline(always)]
    fn group_size(&self) -> u64 {
        self.block_size * self.blocks
    }

    #[inline(always)]
    fn tail(&self, file: &[u8], number: usize) -> Option<Tail> {
        let at = self
            .groups
            .start()
            .wrapping_add(self.group_starts.get(file, number as u64)? as usize);
        let (len, skipped) = match *file.get(at..)?.first_chunk()? {
            [LONG_TAIL, low, high] => (u16::from_le_bytes([low, high]).into(), 3),
            [len, ..] => (len.into(), 1),
        };
        Some(Tail {
            start: at + skipped,
            len,
        })
    }

    pub(super) fn verify<C: Codec>(&self, codec: &C, file: &[u8], met: &mut Met) -> Result<()> {
        for number in 0..self.keys.len() {
            self.check_group(codec, file, number, met)
                .map_err(|fault| Error::damaged(format!("group {number}: {fault}")))?;
        }
        if !self.keys.is_sound(file) {
            Err(Error::damaged("the index of the heads does not match them"))
        } else if !met.last().starts_with(self.prefix.of(file)) {
            Err(Error::damaged("not all terms have the stated prefix"))
        } else {
            Ok(())
        }
    }

    fn check_group<C: Codec>(&self, codec: &C, file: &[u8], number: usize, met: &mut Met) -> Check {
        const MALFORMED: &str = "its head or an offset is malformed";
        let mut head = TermBuffer::default();
        self.load_head(file, number, &mut head)
            .filter(|()| self.is_split_rightly(file, number, head.as_slice()))
            .ok_or(MALFORMED)?;
        let mut place = self.enter(codec, file, number).ok_or(MALFORMED)?;
        loop {
            check_block(
                codec,
                &place.block::<C>().ok_or(MALFORMED)?.1,
                head.clone(),
                met,
            )?;
            if !place.skip() {
                return Ok(());
            }
            check_edit(&mut head, &mut place.heads, &mut Vec::new())?;
            place.heads.restart_if(true).ok_or(MALFORMED)?;
        }
    }
}
