//! Gathering groups into pages.

use crate::bits::common_prefix;
use crate::error::Result;
use crate::format::pages::PageWriter;
use crate::layout::front::page::{ENTRY_LEN, MAX_GROUPS, PageSeparators};

/// About the most bytes in a page of several groups: what a remote reader fetches for one lookup.
pub(crate) const PAGE_BYTES: usize = 4090;
/// About what the directory takes for a group, besides the new bytes of its separator.
const DIRECTORY_BYTES: usize = 16;

/// A page holds the start that its separators share once, raw. Past this length, the page grows in
/// proportion, up to a size at which its offsets still fit two bytes.
const LONG_START: usize = PAGE_BYTES / 8;
const MAX_PAGE_BYTES: usize = 48 << 10;
/// A page's first separator is also stored in the index. It is worth ending a page early for one
/// that is shorter by this much.
const WORTH_ENDING_EARLY: usize = 20;

struct Group {
    separator: Vec<u8>,
    /// The bytes that the separator shares with the one before.
    shared: usize,
    terms: usize,
    bytes: Vec<u8>,
}

/// The groups that are not yet in a page.
#[derive(Default)]
pub(crate) struct PageBuilder(Vec<Group>);

impl PageBuilder {
    /// Adds a group of so many `terms`, and sends out a page if there is more than one can hold.
    pub(crate) fn push(
        &mut self,
        separator: &[u8],
        terms: usize,
        bytes: &[u8],
        pages: &mut PageWriter,
    ) -> Result<()> {
        let shared = self
            .0
            .last()
            .map_or(0, |last| common_prefix(&last.separator, separator));
        self.0.push(Group {
            separator: separator.to_vec(),
            shared,
            terms,
            bytes: bytes.to_vec(),
        });
        while !fits_a_page(&self.0) {
            let last = self.0.len() - 1;
            let cost = |&next: &usize| {
                self.0[next].separator.len() + if next < last { WORTH_ENDING_EARLY } else { 0 }
            };
            let next = (last.div_ceil(2)..=last)
                .rev()
                .min_by_key(cost)
                .unwrap_or(last);
            write_page(&self.0[..next], pages)?;
            self.0.drain(..next);
        }
        Ok(())
    }

    /// Sends out the last page, if there is one.
    pub(crate) fn finish(self, pages: &mut PageWriter) -> Result<()> {
        match self.0.is_empty() {
            true => Ok(()),
            false => write_page(&self.0, pages),
        }
    }
}

fn fits_a_page(groups: &[Group]) -> bool {
    let [first, later @ ..] = groups else {
        return true;
    };
    let Some(start) = later.iter().map(|group| group.shared).min() else {
        return true;
    };
    let size = |group: &Group| DIRECTORY_BYTES + group.separator.len() + group.bytes.len();
    let size = size(first)
        + later
            .iter()
            .map(|group| size(group) - group.shared)
            .sum::<usize>();
    let last_rank: usize = groups[..later.len()].iter().map(|group| group.terms).sum();
    groups.len() <= MAX_GROUPS
        && last_rank <= u16::MAX.into()
        && size - start.saturating_sub(LONG_START) <= (8 * start).clamp(PAGE_BYTES, MAX_PAGE_BYTES)
}

fn write_page(groups: &[Group], pages: &mut PageWriter) -> Result<()> {
    let mut page = vec![0; ENTRY_LEN];
    let columns: [fn(&Group) -> usize; 2] = [|group| group.terms, |group| group.bytes.len()];
    for column in columns {
        let mut before = 0;
        for group in &groups[..groups.len() - 1] {
            before += column(group);
            page.extend((before as u16).to_le_bytes());
        }
    }
    let separators = Vec::from_iter(groups.iter().map(|group| &group.separator));
    PageSeparators::encode(&separators, &mut page);
    let header = (page.len() << 8 | groups.len()) as u32;
    page[..ENTRY_LEN].copy_from_slice(&header.to_le_bytes());
    groups
        .iter()
        .for_each(|group| page.extend_from_slice(&group.bytes));
    let terms = groups.iter().map(|group| group.terms as u64).sum();
    pages.push(separators[0], terms, &page)
}
