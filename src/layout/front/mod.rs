//! The front layout: each term is an edit of an earlier one.
//!
//! The sorted terms are cut into *groups* of some dozens. The [`index`] finds a group, by way of a
//! [`page`] that holds several; the [`codec`] searches and decodes it, given its bytes alone; and
//! [`write`] streams groups out. Files of format 1 have the same codec under the index in [`v1`].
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

pub(crate) use codec::{Machine, Plain};
pub(crate) use cursor::FrontCursor;
pub(crate) use lone_page::PageCodec;
pub(crate) use write::write;

use crate::bits::{Key, dispatch};
use crate::error::{Error, Result};
use crate::format::Contents;
use crate::format::pages::Pages;
use crate::huffman::CodeTable;
use codec::{Codec, Met, Tables, TermBuffer};
use index::{InPage, Index, Paged};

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

impl Front<Machine> {
    pub(crate) fn open_coded(contents: &Contents, file: &[u8]) -> Result<Self> {
        Self::open(open_machine(contents, file)?, contents, file)
    }
}

fn open_machine(contents: &Contents, file: &[u8]) -> Result<Machine> {
    let machine = read_tables(contents, file).and_then(Machine::new);
    machine.ok_or_else(|| Error::damaged(format!("section {CODES:?} is unreadable")))
}

fn read_tables(contents: &Contents, file: &[u8]) -> Option<Tables> {
    let section = |name| Some(contents.find(name)?.of(file));
    match contents.version {
        1 => v1::read_tables(section(CODES)?),
        _ => Tables::read(
            section(CODES)?,
            section(SYMBOLS)?,
            section(ALPHABETS).unwrap_or_default(),
        ),
    }
}

impl<C: Codec> Front<C> {
    fn open(codec: C, contents: &Contents, file: &[u8]) -> Result<Self> {
        let len = contents.header.len;
        // Every term takes at least a bit, which bounds the work on a file by its size.
        if len / 8 > file.len() as u64 {
            return Err(Error::damaged(
                "there are more terms than the file can hold",
            ));
        }
        let (block_size, index) = if contents.version == 1 {
            let heads = v1::Heads::open(contents, file)?;
            (heads.block_size(), Index::V1(heads))
        } else {
            let Parameters { block_size } = contents.parameters(PARAMETERS, file)?;
            (
                block_size,
                Index::Paged(Paged::new(
                    Pages::open(contents, PAGES, file)?,
                    codec.alphabets(),
                )),
            )
        };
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

    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        Key::with(
            term,
            #[inline(always)]
            |key| match &self.index {
                Index::Paged(pages) => dispatch!(|cpu| {
                    let (place, matched) = InPage::by_key(cpu, pages, file, key)?;
                    let (first, group) = place.group()?;
                    first
                        .checked_add(group.find(cpu, &self.codec, matched, *key)?)
                        .filter(|&id| id < self.len)
                }),
                Index::V1(heads) => heads.id(&self.codec, file, key),
            },
        )
    }

    /// Replaces the contents of `out` with the term; `None` if there is none.
    pub(crate) fn term_into(&self, file: &[u8], id: u64, out: &mut Vec<u8>) -> Option<()> {
        match &self.index {
            Index::Paged(pages) => dispatch!(|cpu| TermBuffer::within(
                out,
                #[inline(always)]
                |term| {
                    let (first, group) = InPage::by_id(cpu, pages, file, id, term)?.group()?;
                    group.spell(cpu, &self.codec, id.checked_sub(first)?, term)
                }
            )),
            Index::V1(heads) => heads.term_into(&self.codec, file, id, out),
        }
    }

    /// Checks everything that lookups take on trust.
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        let mut met = Met::default();
        match &self.index {
            Index::Paged(Paged { pages, .. }) => pages.verify(file, self.len, |page, bytes| {
                page::verify(&self.codec, bytes, page.end_id - page.first_id, &mut met)
            }),
            Index::V1(heads) => heads.verify(&self.codec, file, &mut met),
        }
    }
}
