//! The LOUDS layout: a trie in breadth-first order, at three bits a node plus its label.
//!
//! ```text
//!         0             node    0    1    2   3   4
//!      a / \ b          shape   110  110  0   0   0     a one per child, then a zero
//!      (1) (2)          label        a    b   n   t
//!    n / \ t            end     0    1    1   1   1     where a term ends
//!    (3) (4)
//! ```
//!
//! The i-th one of the shape stands for node i, and the zeros before it count
//! the nodes before its parent. So `parent(i) = rank0(select1(i))`, and a term
//! is spelled by walking from its node to the root ([`shape`], [`climb`]).
//!
//! IDs follow sorted order (a, an, at, b) and nodes do not (a, b, an, at). But
//! the second order is the first one sorted stably by depth, so the terms'
//! depths are all that it takes to get from either to the other ([`id_map`]).
//!
//! With `plain` and `huffman` each label is one byte. With `multi` a chain of
//! only children is one node, and its label a run of learned symbols ([`labels`]).
//! A deep trie also has [`shortcuts`] past the nodes that most paths share.
//!
//! `docs/format-louds.md` describes the bytes.

mod alphabet;
mod climb;
mod coded;
mod cursor;
mod first_bytes;
mod id_map;
mod labels;
mod reader;
mod shape;
mod shortcuts;
mod symbol_decoder;
#[cfg(test)]
mod tests;
mod verify;
mod walk;
mod write;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) use cursor::LoudsCursor;
pub(crate) use reader::Louds;
pub(crate) use write::write;

use crate::bits::WaveletSize;
use crate::error::{Error, Result};
use crate::format::Contents;

const PARAMETERS: &str = "louds.parameters";
const SHAPE: [&str; 3] = ["louds.shape", "louds.shape_index", "louds.first_children"];
const ENDS: [&str; 2] = ["louds.ends", "louds.ends_index"];
const DEPTHS: [&str; 3] = ["louds.depths", "louds.depths_index", "louds.depths_tree"];
const SHORTCUTS: [&str; 2] = ["louds.shortcuts", "louds.shortcut_keys"];
const PLAIN: &str = "louds.plain_labels";
const LONG: [&str; 2] = ["louds.long_labels", "louds.long_labels_index"];
const CODED: [&str; 4] = [
    "louds.coded_labels",
    "louds.coded_labels_index",
    "louds.code_lengths",
    "louds.symbols",
];

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Parameters {
    /// With the root.
    nodes: u64,
    /// The number of nodes whose first children are listed.
    listed: u64,
    /// The number of labels in the upper levels that have several bytes.
    long_count: u64,
    /// The index of the coded labels has one in `2^index_shift`.
    index_shift: u8,
    /// If there are shortcuts, each serves `2^shortcut_shift` terms.
    shortcut_shift: Option<u8>,
    depths: WaveletSize,
}

/// Opens a structure that lies in the sections with these `names`.
fn open_sections<T, const N: usize>(
    contents: &Contents,
    names: [&str; N],
    open: impl FnOnce([Range<usize>; N]) -> Option<T>,
) -> Result<T> {
    let mut ranges = [const { 0..0 }; N];
    for (range, name) in ranges.iter_mut().zip(names) {
        *range = contents.section(name)?.range();
    }
    open(ranges).ok_or_else(|| Error::damaged(format!("sections {names:?} do not fit the trie")))
}
