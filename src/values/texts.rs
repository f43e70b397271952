//! Reading a column of text.
//!
//! A page has up to 128 texts: a block that gives where each ends, and then their bytes.

use super::BLOCK_LEN;
use super::block::Block;
use super::value::MAX_TEXT_LEN;
use crate::bits::dispatch;
use crate::format::pages::{Page, Pages};

/// A column of text in a file that is all in memory.
#[derive(Clone, Copy)]
pub(super) struct Texts<'a> {
    pub(super) pages: &'a Pages,
    pub(super) file: &'a [u8],
}

impl<'a> Texts<'a> {
    /// `None` only if the file is damaged.
    pub(super) fn get(&self, id: u64) -> Option<&'a [u8]> {
        dispatch!(|_| {
            let page = self.pages.by_id(self.file, id)?;
            text_in_page(page, self.pages.bytes(self.file, &page)?, id)
        })
    }
}

/// The text of `id`, from the `bytes` of its page alone.
#[inline(always)]
pub(super) fn text_in_page(page: Page, bytes: &[u8], id: u64) -> Option<&[u8]> {
    let count = page.end_id.wrapping_sub(page.first_id);
    if count > BLOCK_LEN as u64 || !(page.first_id..page.end_id).contains(&id) {
        return None;
    }
    let (ends, text) = Block::split_off(bytes, count as usize)?;
    let [start, end] = match (id - page.first_id) as usize {
        0 => [0, ends.get(0)],
        index => ends.pair(index - 1),
    };
    (text.get(start as usize..end as usize)).filter(|text| text.len() <= MAX_TEXT_LEN)
}
