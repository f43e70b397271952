//! Reading one page, with nothing else of its file but the tail.

use std::ops::Range;

use super::codec::{Codec, Group, Huffman, Plain, TermBuffer};
use super::page::Directory;
use super::{PAGES, open_huffman};
use crate::bits::{Cpu, Key, dispatch};
use crate::error::Result;
use crate::format::pages::Page;
use crate::format::{Coding, Contents};

/// The codec of a file. Its methods take a page and the page's bytes, with their slack.
pub(crate) enum PageCodec {
    Plain(Plain),
    Coded(Huffman),
}

macro_rules! with_codec {
    ($any:expr, |$cpu:ident, $codec:ident| $body:expr) => {
        match $any {
            PageCodec::Plain($codec) => dispatch!(|$cpu| $body),
            PageCodec::Coded($codec) => dispatch!(|$cpu| $body),
        }
    };
}

impl PageCodec {
    /// The section that holds the pages.
    pub(crate) const SECTION: &str = PAGES;

    pub(crate) fn open(contents: &Contents, tail: &[u8]) -> Result<Self> {
        match contents.header.coding {
            Coding::Plain => Ok(Self::Plain(Plain)),
            _ => open_huffman(contents, tail).map(Self::Coded),
        }
    }

    /// The ID of `term`, if it is in the page.
    pub(crate) fn id(&self, page: &Page, bytes: &[u8], term: &[u8]) -> Option<u64> {
        let directory = directory_of(page, bytes)?;
        let index = Key::with(term, |key| {
            with_codec!(self, |cpu, codec| {
                let (number, matched) = directory.by_key(cpu, key)?;
                let (first, group) = directory.group(number)?;
                first.checked_add(group.find(cpu, codec, matched, key)?)
            })
        })?;
        (index < directory.len()).then(|| page.first_id + index)
    }

    /// The first ID whose term is not below `key`; the page's end if there is none. `None` for damage.
    pub(crate) fn rank(&self, page: &Page, bytes: &[u8], key: &[u8]) -> Option<u64> {
        let (mut low, mut high) = (page.first_id, page.end_id);
        while low < high {
            let id = low.midpoint(high);
            self.decode(page, bytes, id..id + 1, &mut |term| match term < key {
                true => low = id + 1,
                false => high = id,
            })?;
        }
        Some(low)
    }

    /// Visits the term of each of `ids`, which the page must serve. `None` for damage.
    pub(crate) fn decode(
        &self,
        page: &Page,
        bytes: &[u8],
        ids: Range<u64>,
        visit: &mut dyn FnMut(&[u8]),
    ) -> Option<()> {
        let directory = directory_of(page, bytes)?;
        let (mut next, end) = (
            ids.start.checked_sub(page.first_id)?,
            ids.end.checked_sub(page.first_id)?,
        );
        let mut term = TermBuffer::default();
        with_codec!(self, |cpu, codec| {
            while next < end {
                let number = directory.by_index(cpu, next);
                directory.separator(cpu, number, &mut term)?;
                let (first, group) = directory.group(number)?;
                let wanted = part_within(next..end, first, group.len())?;
                next = first + wanted.end;
                decode_group(cpu, codec, &group, wanted, &mut term, visit)?;
            }
            Some(())
        })
    }
}

fn directory_of<'a>(page: &Page, bytes: &'a [u8]) -> Option<Directory<'a>> {
    Directory::parse(bytes, page.end_id.checked_sub(page.first_id)?)
}

/// The start of `wanted` that lies among the `len` places from `first`, counted from there.
#[inline(always)]
fn part_within(wanted: Range<u64>, first: u64, len: u64) -> Option<Range<u64>> {
    let part = wanted.start.checked_sub(first)?..(wanted.end - first).min(len);
    (!part.is_empty()).then_some(part)
}

/// Visits the `wanted` terms of the group whose separator is in `term`, in one walk of each block.
#[inline(always)]
fn decode_group<C: Codec>(
    cpu: impl Cpu,
    codec: &C,
    group: &Group,
    mut wanted: Range<u64>,
    term: &mut TermBuffer,
    visit: &mut dyn FnMut(&[u8]),
) -> Option<()> {
    let Group::Blocks(blocks) = group else {
        for index in wanted {
            group.decode(cpu, codec, index, term)?;
            visit(term.as_slice());
        }
        return Some(());
    };
    while !wanted.is_empty() {
        let mut block = blocks.enter(codec, blocks.by_index(cpu, wanted.start), term)?;
        let part = part_within(wanted.clone(), block.first, block.len)?;
        wanted.start = block.first + part.end;
        let mut edits = part.start + 1;
        for _ in part {
            term.apply(cpu, &mut block.run, edits)?;
            visit(term.as_slice());
            edits = 1;
        }
    }
    Some(())
}
