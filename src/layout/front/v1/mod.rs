//! The reader of format 1, which shares only the decoding of edits with that of format 2.
//!
//! Every block and group but the last has the same number of terms, and heads are whole terms.
//! Those of groups are in [`heads`], and each other one is an edit of the head before ([`group`]).

mod cursor;
mod group;
mod heads;
mod key_tree;
mod run;
mod tables;

use std::ops::Range;

use serde::Deserialize;

pub(crate) use cursor::Format1Cursor;

use super::codec::verify::{check_edit, check_run};
use super::codec::{Check, Comparison, LastTerm, Tables, TermBuffer};
use super::{CODES, PARAMETERS, checked_len, huffman_of};
use crate::bits::{Cpu, Key, PackedInFile, dispatch};
use crate::error::{Error, Result};
use crate::format::{Coding, Contents, Span};
use crate::huffman::CodeTable;
use key_tree::KeyTree;
use run::{AnyCodec, AnyRun};

const LONG_TAIL: u8 = u8::MAX;

#[derive(Deserialize)]
struct Parameters {
    /// The terms in a block, and the blocks in a group.
    block_size: u32,
    blocks: u8,
    _max_term_len: u16,
}

/// An open dictionary of format 1, in the front layout.
pub(crate) struct Format1 {
    codec: AnyCodec,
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

fn read_tables(contents: &Contents, file: &[u8]) -> Option<Tables> {
    tables::read(contents.find(CODES)?.of(file))
}

impl Format1 {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let codec = match contents.header.coding {
            Coding::Plain => AnyCodec::Plain,
            _ => AnyCodec::Huffman(huffman_of(read_tables(contents, file))?),
        };
        let Parameters {
            block_size, blocks, ..
        } = contents.parameters(PARAMETERS, file)?;
        let (terms, group_size) = (
            checked_len(contents, file)?,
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
            codec,
            terms,
            block_size: block_size.into(),
            blocks: blocks.into(),
            prefix: contents.section("front.prefix")?,
            keys,
            group_starts: PackedInFile::new(file, contents.section("front.group_starts")?.start()),
            groups: contents.section("front.groups")?,
        })
    }

    pub(crate) fn block_size(&self) -> u32 {
        self.block_size as u32
    }

    pub(crate) fn codes(&self, contents: &Contents, file: &[u8]) -> Vec<CodeTable> {
        read_tables(contents, file).map_or_else(Vec::new, |tables| tables.listing())
    }

    #[inline(never)]
    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        Key::with(term, |key| {
            dispatch!(|cpu| {
                let (ids, run, mut found) = self.block_for(cpu, file, key)?;
                let index = run.count_up_to(cpu, ids.end - ids.start - 1, &mut found, key)?;
                (found.len == key.len() && found.matched == key.len()).then(|| ids.start + index)
            })
        })
    }

    /// Replaces the contents of `out` with the term; `None` if there is none.
    #[inline(never)]
    pub(crate) fn term_into(&self, file: &[u8], id: u64, out: &mut Vec<u8>) -> Option<()> {
        let (number, block) = self.block_of(id)?;
        dispatch!(|cpu| TermBuffer::within(
            out,
            #[inline(always)]
            |term| {
                let group = self.group(file, number)?;
                self.load_head(file, number, term)?;
                term.apply(cpu, &mut group.heads()?, block)?;
                let (ids, mut run) = group.block(block)?;
                term.apply(cpu, &mut run, id - ids.start).map(drop)
            }
        ))
    }

    /// The last block whose head is not greater than `key`, and how that head compares.
    #[inline(always)]
    fn block_for<'a>(
        &'a self,
        cpu: impl Cpu,
        file: &'a [u8],
        key: &Key,
    ) -> Option<(Range<u64>, AnyRun<'a>, Comparison)> {
        let (number, mut head) = self.by_key(cpu, file, key)?;
        let group = self.group(file, number)?;
        let block = group
            .heads()?
            .count_up_to(cpu, group.last, &mut head, key)?;
        let (ids, run) = group.block(block)?;
        Some((ids, run, head))
    }

    /// The number of the group with this ID, and of the block within it.
    #[inline(always)]
    fn block_of(&self, id: u64) -> Option<(usize, u64)> {
        let block = id / self.block_size;
        (id < self.terms).then_some(((block / self.blocks) as usize, block % self.blocks))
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

    /// Checks everything that lookups take on trust.
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        let mut last = LastTerm::default();
        for number in 0..self.keys.len() {
            self.check_group(file, number, &mut last)
                .map_err(|fault| Error::damaged(format!("group {number}: {fault}")))?;
        }
        if !self.keys.is_sound(file) {
            Err(Error::damaged("the index of the heads does not match them"))
        } else if !last.as_slice().starts_with(self.prefix.of(file)) {
            Err(Error::damaged("not all terms have the stated prefix"))
        } else {
            Ok(())
        }
    }

    fn check_group(&self, file: &[u8], number: usize, last: &mut LastTerm) -> Check {
        const MALFORMED: &str = "its head or an offset is malformed";
        let mut head = TermBuffer::default();
        self.load_head(file, number, &mut head)
            .filter(|()| self.is_split_rightly(file, number, head.as_slice()))
            .ok_or(MALFORMED)?;
        let group = self.group(file, number).ok_or(MALFORMED)?;
        let mut heads = group.heads().ok_or(MALFORMED)?;
        for block in 0..=group.last {
            if block > 0 {
                check_edit(&mut head, &mut heads, &mut Vec::new())?;
            }
            let (ids, run) = group.block(block).ok_or(MALFORMED)?;
            check_run(&mut head.clone(), run, ids.end - ids.start - 1, last)?;
        }
        Ok(())
    }
}
