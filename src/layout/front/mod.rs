//! The front layout: each term is an edit of an earlier one.
//!
//! The sorted terms are cut into *groups* of some dozens. The [`index`] finds a group, by way of a
//! [`page`] that holds several; the [`codec`] searches and decodes it, given its bytes alone; and
//! [`write`] streams groups out. Files of format 1 have a reader of their own, in [`v1`].
//!
//! Each group has a *separator*: a start of its first term that is above all earlier terms. The
//! index keeps those, and the group holds only what they leave unsaid.

mod codec;
mod cursor;
mod index;
mod lone_page;
mod page;
mod v1;
mod write;

use serde::{Deserialize, Serialize};

pub(crate) use codec::{Huffman, Plain};
pub(crate) use cursor::FrontCursor;
pub(crate) use lone_page::PageCodec;
pub(crate) use v1::{Format1, Format1Cursor};
pub(crate) use write::write;

use crate::bits::{Key, dispatch};
use crate::error::{Error, Result};
use crate::format::Contents;
use crate::format::pages::Pages;
use crate::huffman::CodeTable;
use codec::{Codec, LastTerm, Tables, TermBuffer};
use index::{GroupInPage, Index};

const PARAMETERS: &str = "front.parameters";
const ALPHABETS: &str = "front.alphabets";
const CODES: &str = "front.codes";
const SYMBOLS: &str = "front.symbols";
const PAGES: &str = "front.pages";

#[derive(Serialize, Deserialize)]
struct Parameters {
    /// The terms that the writer aimed to put in a block. Readers only report it.
    block_size: u32,
}

/// An open dictionary in the front layout.
pub(crate) struct Front<C> {
    codec: C,
    index: Index,
    len: u64,
    block_size: u32,
}

impl Front<Plain> {
    pub(crate) fn open_plain(contents: &Contents, file: &[u8]) -> Result<Self> {
        Self::open(Plain, contents, file)
    }
}

impl Front<Huffman> {
    pub(crate) fn open_coded(contents: &Contents, file: &[u8]) -> Result<Self> {
        Self::open(open_huffman(contents, file)?, contents, file)
    }
}

fn open_huffman(contents: &Contents, file: &[u8]) -> Result<Huffman> {
    huffman_of(read_tables(contents, file))
}

fn huffman_of(tables: Option<Tables>) -> Result<Huffman> {
    let huffman = tables.and_then(Huffman::new);
    huffman.ok_or_else(|| Error::damaged(format!("section {CODES:?} is unreadable")))
}

fn read_tables(contents: &Contents, file: &[u8]) -> Option<Tables> {
    let section = |name| Some(contents.find(name)?.of(file));
    Tables::read(
        section(CODES)?,
        section(SYMBOLS)?,
        section(ALPHABETS).unwrap_or_default(),
    )
}

/// The number of terms. Each takes at least a bit, which bounds the work on a file by its size.
fn checked_len(contents: &Contents, file: &[u8]) -> Result<u64> {
    Some(contents.header.len)
        .filter(|len| len / 8 <= file.len() as u64)
        .ok_or_else(|| Error::damaged("there are more terms than the file can hold"))
}

impl<C: Codec> Front<C> {
    fn open(codec: C, contents: &Contents, file: &[u8]) -> Result<Self> {
        let len = checked_len(contents, file)?;
        let Parameters { block_size } = contents.parameters(PARAMETERS, file)?;
        let index = Index::new(Pages::open(contents, PAGES, file)?, codec.alphabets());
        Ok(Self {
            codec,
            index,
            len,
            block_size,
        })
    }

    pub(crate) fn block_size(&self) -> u32 {
        self.block_size
    }

    pub(crate) fn codes(&self, contents: &Contents, file: &[u8]) -> Vec<CodeTable> {
        read_tables(contents, file).map_or_else(Vec::new, |tables| tables.listing())
    }

    #[inline(never)]
    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        Key::with(
            term,
            #[inline(always)]
            |key| {
                dispatch!(|cpu| {
                    let (place, matched) = GroupInPage::by_key(cpu, &self.index, file, key)?;
                    let (first, group) = place.group()?;
                    let id = first.checked_add(group.find(cpu, &self.codec, matched, key)?)?;
                    (id < self.len).then_some(id)
                })
            },
        )
    }

    /// Replaces the contents of `out` with the term; `None` if there is none.
    #[inline(never)]
    pub(crate) fn term_into(&self, file: &[u8], id: u64, out: &mut Vec<u8>) -> Option<()> {
        dispatch!(|cpu| TermBuffer::within(
            out,
            #[inline(always)]
            |term| {
                let (first, group) =
                    GroupInPage::by_id(cpu, &self.index, file, id, term)?.group()?;
                group.decode(cpu, &self.codec, id.checked_sub(first)?, term)
            }
        ))
    }

    /// Checks everything that lookups take on trust.
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        let mut last = LastTerm::default();
        self.index.pages.verify(file, self.len, |page, bytes| {
            page::verify(&self.codec, bytes, page.end_id - page.first_id, &mut last)
        })
    }
}
