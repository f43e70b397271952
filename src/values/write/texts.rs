//! Writing a column of text.

use super::tape::Tape;
use crate::error::Result;
use crate::format::pages::PageWriter;
use crate::format::{Overflow, Sections};
use crate::values::field::Field;
use crate::values::shape::encode_block;
use crate::values::{BLOCK_LEN, Part};

/// The most text in a page of several texts. Its entry in the index then adds only 0.5%.
const PAGE_TEXT: usize = 2048;

#[derive(Default)]
pub(super) struct TextsWriter {
    /// Each text after its length in four bytes.
    tape: Tape,
    len: u64,
}

impl TextsWriter {
    /// Returns how many bytes the writer has grown by.
    pub(super) fn push(&mut self, text: &[u8]) -> usize {
        self.len += 1;
        self.tape.push(&(text.len() as u32).to_le_bytes()) + self.tape.push(text)
    }

    pub(super) fn spill(&mut self, overflow: &mut Overflow) -> Result<()> {
        self.tape.spill(overflow)
    }

    pub(super) fn finish(
        self,
        field: &Field,
        overflow: &Overflow,
        sections: &mut Sections,
    ) -> Result<()> {
        sections.stream_pages(&Part::Text.of(field), |pages| {
            let (mut tape, mut ends, mut text) = (self.tape.read(overflow), Vec::new(), Vec::new());
            for _ in 0..self.len {
                let mut len = [0; 4];
                tape.fill(&mut len)?;
                let len = u32::from_le_bytes(len) as usize;
                if ends.len() == BLOCK_LEN || text.len() + len > PAGE_TEXT {
                    close_page(&mut ends, &mut text, pages)?;
                }
                tape.append_to(&mut text, len)?;
                ends.push(text.len() as u64);
            }
            close_page(&mut ends, &mut text, pages)
        })
    }
}

fn close_page(ends: &mut Vec<u64>, text: &mut Vec<u8>, pages: &mut PageWriter) -> Result<()> {
    if !ends.is_empty() {
        let mut page = encode_block(ends);
        page.append(text);
        pages.push(&[], ends.len() as u64, &page)?;
        ends.clear();
    }
    Ok(())
}
