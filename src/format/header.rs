//! What every dictionary says about itself.
//!
//! postcard stores fields and variants by position: add to the end of an enum, and never reorder.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How the terms are arranged. IDs and answers are the same in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Layout {
    /// Sorted blocks in which each term is an edit of the one before. The smaller and faster.
    #[default]
    Front,
    /// A succinct trie, whose node numbers serve as pointers.
    Louds,
}

/// How the bytes of terms are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Coding {
    /// As they are. The fastest and largest.
    Plain,
    /// With Huffman codes for single bytes.
    Huffman,
    /// With Huffman codes for longer symbols, learned from the terms. The smallest.
    #[default]
    Multi,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) coding: Coding,
    /// The number of terms.
    pub(crate) len: u64,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Front => "front",
            Self::Louds => "louds",
        })
    }
}

impl fmt::Display for Coding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Plain => "plain",
            Self::Huffman => "huffman",
            Self::Multi => "multi",
        })
    }
}
