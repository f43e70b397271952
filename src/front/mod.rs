//! The front layout: each term is an edit of an earlier one.
//!
//! An edit cuts bytes off the end of a term and appends others. Terms come in
//! blocks, where each is an edit of the one before. The first terms of blocks,
//! their heads, are in turn edits of each other, in up to two levels. Only the
//! head of a whole *group* of blocks is stored as it is, for a binary search.
//! With blocks of 3, and 3 blocks to a group:
//!
//! ```text
//! heads    auto ──────────────────────────────────────────┐
//!           │                                             │
//! run 0     ├─ automate ── autumn          (block heads)  │ a group
//!           │      │          └─ autumnal ── autumns      │   run 3
//!           │      └─ automatic ── automation             │   run 2
//!           └─ autobus ── automata                        ┘   run 1
//! ```
//!
//! Each such chain of edits is a *run*. A lookup follows one run per level, so
//! it reads a few edits of each instead of half a group. Edits are read as
//! [`piece`]s: of plain bytes ([`plain`]), or of Huffman codes ([`machine`]).

mod cursor;
mod edits;
mod heads;
mod lookup;
mod machine;
mod model;
mod piece;
mod plain;
mod shape;
mod symbols;
mod tables;
mod verify;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use cursor::FrontCursor;
pub(crate) use machine::Machine;
pub(crate) use piece::Codec;
pub(crate) use plain::Plain;
pub(crate) use write::write;

use crate::bits::{Packed, read_bits};
use crate::format::{Contents, Span};
use crate::{CodeTable, Error, MAX_TERM_LEN, Result};
use heads::Heads;
use shape::{Level, Shape};

const PARAMETERS: &str = "front.parameters";
const CODES: &str = "front.codes";
const GROUP_STARTS: &str = "front.group_starts";
const GROUPS: &str = "front.groups";

/// A group starts with the width of its run offsets, in this many bits.
const WIDTH_BITS: u32 = 6;

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// The terms that a run spans at each level, the blocks last.
    fanouts: [u32; 3],
    max_term_len: u16,
}

/// An open dictionary in the front layout.
pub(crate) struct Front<C> {
    codec: C,
    len: u64,
    max_term_len: usize,
    shape: Shape,
    heads: Heads,
    group_starts: Span,
    groups: Span,
}

impl<C: Codec> Front<C> {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let Parameters {
            fanouts,
            max_term_len,
        } = contents.parameters(PARAMETERS, file)?;
        let shape =
            Shape::new(fanouts).ok_or_else(|| Error::damaged("the block size is impossible"))?;
        let len = contents.header.len;
        let groups = contents.section(GROUPS)?;
        // Every term takes at least a bit.
        if len / 8 > groups.len() as u64 {
            return Err(Error::damaged(
                "there are more terms than the blocks can hold",
            ));
        }
        Ok(Self {
            codec: C::open(contents, file)?,
            len,
            max_term_len: usize::from(max_term_len).min(MAX_TERM_LEN),
            heads: Heads::open(contents, len.div_ceil(shape.group_size()))?,
            shape,
            group_starts: contents.section(GROUP_STARTS)?,
            groups,
        })
    }

    pub(crate) fn block_size(&self) -> u32 {
        self.shape.block_size()
    }

    pub(crate) fn codes(&self, contents: &Contents, file: &[u8]) -> Vec<CodeTable> {
        self.codec.codes(contents, file)
    }

    #[inline(always)]
    fn group<'a>(&self, file: &'a [u8], number: u64) -> Group<'a> {
        let start = Packed::new(self.group_starts.of(file)).get(number);
        let bytes = self
            .groups
            .of(file)
            .get(start as usize..)
            .unwrap_or_default();
        let width = (read_bits(bytes, 0, WIDTH_BITS) as u32).min(56);
        let directory = u64::from(WIDTH_BITS) + (self.shape.runs() - 1) * u64::from(width);
        Group {
            bytes,
            width,
            first_run: directory.next_multiple_of(C::ALIGNMENT),
        }
    }
}

/// A group's bytes: a directory of where each run but the first starts, then the runs.
#[derive(Clone, Copy, Default)]
struct Group<'a> {
    bytes: &'a [u8],
    width: u32,
    first_run: u64,
}

impl Group<'_> {
    /// The bit at which `level` has its run number `index`.
    #[inline(always)]
    fn run_start<C: Codec>(&self, level: &Level, index: u64) -> u64 {
        let Some(entry) = (level.first_run + index).checked_sub(1) else {
            return self.first_run;
        };
        let at = u64::from(WIDTH_BITS) + entry * u64::from(self.width);
        self.first_run + read_bits(self.bytes, at, self.width) * C::ALIGNMENT
    }
}
