//! The front layout: each term is an edit of an earlier one.
//!
//! An edit cuts bytes off the end of a term and appends others. Terms come in
//! *blocks*, where each is an edit of the one before. Blocks come in *groups*,
//! where the first term of each block, its *head*, is an edit of the head before.
//! Only the head of a whole group is stored as it is, where a search can find it.
//!
//! ```text
//!  the group's head ─▶ auto ────── autobus ──── automata      block 0
//!                       │
//!  the run of heads    automate ── automatic ── automation    block 1
//!                       │
//!                      autumn ──── autumnal ─── autumns       block 2
//! ```
//!
//! Each such chain of edits is a *run*. A lookup finds the group, follows the run
//! of heads, and then the run of one block. It reads edits in fixed-size
//! [`piece`]s, from [`plain`] bytes or from Huffman codes ([`machine`]).

mod cursor;
mod group;
mod heads;
mod key_tree;
mod lookup;
mod machine;
mod piece;
mod plain;
mod symbols;
mod tables;
mod verify;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use cursor::FrontCursor;
pub(crate) use machine::Machine;
pub(crate) use plain::Plain;
pub(crate) use write::write;

use crate::bits::PackedInFile;
use crate::error::{Error, Result};
use crate::format::{Contents, Span};
use crate::huffman::CodeTable;
use key_tree::KeyTree;
use piece::Codec;

const PARAMETERS: &str = "front.parameters";
const PREFIX: &str = "front.prefix";
const CODES: &str = "front.codes";
const KEYS: &str = "front.head_keys";
const GROUP_STARTS: &str = "front.group_starts";
const GROUPS: &str = "front.groups";

/// Zeros after the last group, so that readers can load whole words, pieces and windows.
const PADDING: usize = crate::bits::WINDOW;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Shape {
    /// The terms in a block.
    block_size: u32,
    /// The blocks in a group.
    blocks: u8,
}

impl Shape {
    #[inline(always)]
    fn group_size(self) -> u64 {
        u64::from(self.block_size) * u64::from(self.blocks)
    }
}

#[derive(Serialize, Deserialize)]
struct Parameters {
    shape: Shape,
    max_term_len: u16,
}

/// An open dictionary in the front layout.
pub(crate) struct Front<C> {
    codec: C,
    len: u64,
    max_term_len: usize,
    shape: Shape,
    /// What all terms start with.
    prefix: Span,
    keys: KeyTree,
    group_starts: PackedInFile,
    groups: Span,
}

impl<C: Codec> Front<C> {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let Parameters {
            shape,
            max_term_len,
        } = contents.parameters(PARAMETERS, file)?;
        if shape.group_size() == 0 {
            return Err(Error::damaged("a group has no terms"));
        }
        let (len, groups) = (contents.header.len, contents.section(GROUPS)?);
        // Every term takes at least a bit.
        if len / 8 > groups.len() as u64 {
            return Err(Error::damaged(
                "there are more terms than the groups can hold",
            ));
        }
        let keys = KeyTree::open(
            contents.section(KEYS)?,
            len.div_ceil(shape.group_size()) as usize,
        )
        .ok_or_else(|| Error::damaged("the number of heads does not fit the number of terms"))?;
        Ok(Self {
            codec: C::open(contents, file)?,
            len,
            max_term_len: max_term_len.into(),
            shape,
            prefix: contents.section(PREFIX)?,
            keys,
            group_starts: PackedInFile::new(file, contents.section(GROUP_STARTS)?.start()),
            groups,
        })
    }

    pub(crate) fn block_size(&self) -> u32 {
        self.shape.block_size
    }

    pub(crate) fn codes(&self, contents: &Contents, file: &[u8]) -> Vec<CodeTable> {
        self.codec.codes(contents, file)
    }

    /// The number of edits in the run of heads of the group that starts at ID `first`.
    #[inline(always)]
    fn heads_after(&self, first: u64) -> u64 {
        match self.len - 1 - first {
            after if after >= self.shape.group_size() => u64::from(self.shape.blocks) - 1,
            after => after / u64::from(self.shape.block_size),
        }
    }

    /// The ID after the block that starts at ID `first`.
    #[inline(always)]
    fn block_end(&self, first: u64) -> u64 {
        self.len.min(first + u64::from(self.shape.block_size))
    }
}
