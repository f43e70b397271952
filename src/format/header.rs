//! What every dictionary says about itself.
//!
//! Files and serde both store variants by position: add to the end of an enum, and never reorder.

use serde::{Deserialize, Serialize};

use super::VERSION;
use crate::error::{Error, Result};
use crate::names::named_variants;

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

named_variants!(Layout, "layout", Front = "front", Louds = "louds");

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

named_variants!(
    Coding,
    "coding",
    Plain = "plain",
    Huffman = "huffman",
    Multi = "multi"
);

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) coding: Coding,
    /// The number of terms.
    pub(crate) len: u64,
}

/// A [`Header`] in numbers, some of which only a later release may know.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredHeader {
    layout: u32,
    coding: u32,
    len: u64,
}

impl From<Header> for StoredHeader {
    fn from(
        Header {
            layout,
            coding,
            len,
        }: Header,
    ) -> Self {
        Self {
            layout: layout as u32,
            coding: coding as u32,
            len,
        }
    }
}

impl StoredHeader {
    pub(super) fn understand(&self, version: u32) -> Result<Header> {
        let unknown = |part| Error::NewerVersion {
            found: version,
            supported: VERSION,
            unknown: Some(part),
        };
        Ok(Header {
            layout: *Layout::ALL
                .get(self.layout as usize)
                .ok_or_else(|| unknown("layout"))?,
            coding: *Coding::ALL
                .get(self.coding as usize)
                .ok_or_else(|| unknown("coding"))?,
            len: self.len,
        })
    }
}

/// The header, and the name, offset and length of each section.
#[derive(Serialize, Deserialize)]
pub(super) struct Directory<'a> {
    pub(super) header: StoredHeader,
    #[serde(borrow)]
    pub(super) sections: Vec<(&'a str, u64, u64)>,
}

impl Directory<'_> {
    pub(super) fn unreadable() -> Error {
        Error::damaged("the directory of sections is unreadable")
    }
}

pub(crate) fn to_postcard(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data always serialises")
}

pub(crate) fn from_postcard<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    let (value, rest) = postcard::take_from_bytes(bytes).ok()?;
    rest.is_empty().then_some(value)
}
