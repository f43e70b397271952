//! Writing a column of numbers.
//!
//! Blocks are coded as they fill. The widths of bases, offsets and maxima are known only at the
//! end, so those are made then, each in a pass over the blocks' summaries.

use std::io::Write;

use super::tape::Tape;
use crate::bits::{PackedWriter, bit_width};
use crate::error::Result;
use crate::format::pages::PageWriter;
use crate::format::{Overflow, Sections};
use crate::values::field::Field;
use crate::values::keys::Bases;
use crate::values::shape::encode_block;
use crate::values::{BLOCK_LEN, FANOUT_BITS, Part, block_count, tree_levels};

/// A page is one small request for a remote reader. In smaller ones, the index would take more
/// than a seventh of a bit for each wide value.
const PAGE_BYTES: usize = 4096;
/// A remote reader steps through a page block by block, so a page of tiny blocks ends early.
const PAGE_IDS: u64 = 64 * BLOCK_LEN as u64;

#[derive(Default)]
pub(super) struct NumbersWriter {
    pending: Vec<u64>,
    blocks: Tape,
    summaries: Tape,
    len: u64,
    block_bytes: u64,
    /// The least and the greatest base.
    bases: Option<(u64, u64)>,
    greatest: u64,
    has_fallen: bool,
}

/// What is kept of a block for the passes at the end.
struct Summary {
    base: u64,
    greatest: u64,
    bytes: u64,
}

impl NumbersWriter {
    /// Returns how many bytes the writer has grown by.
    #[inline]
    pub(super) fn push(&mut self, key: u64) -> usize {
        self.pending.push(key);
        match self.pending.len() {
            BLOCK_LEN => self.close_block(),
            _ => 0,
        }
    }

    pub(super) fn spill(&mut self, overflow: &mut Overflow) -> Result<()> {
        self.blocks.spill(overflow)?;
        self.summaries.spill(overflow)
    }

    fn close_block(&mut self) -> usize {
        let Some((base, greatest)) = tantivy_bitpacker::minmax(self.pending.iter().copied()) else {
            return 0;
        };
        self.has_fallen |= base < self.greatest || !self.pending.is_sorted();
        self.greatest = self.greatest.max(greatest);
        let (low, high) = self.bases.unwrap_or((base, base));
        self.bases = Some((low.min(base), high.max(base)));
        self.len += self.pending.len() as u64;
        self.pending.iter_mut().for_each(|key| *key -= base);
        let block = encode_block(&self.pending);
        self.pending.clear();
        self.block_bytes += block.len() as u64;
        let summary = [base, greatest, block.len() as u64].map(u64::to_le_bytes);
        self.blocks.push(&block) + self.summaries.push(summary.as_flattened())
    }

    pub(super) fn finish(
        mut self,
        field: &Field,
        overflow: &Overflow,
        sections: &mut Sections,
    ) -> Result<Bases> {
        self.close_block();
        let (least, last) = self.bases.unwrap_or_default();
        let len = bit_width(last - least).div_ceil(8) as u8;
        let bases = Bases { least, len };
        sections.stream_pages(&Part::Blocks.of(field), |pages| {
            self.write_pages(bases, overflow, pages)
        })?;
        sections.stream(Part::Offsets.of(field), false, |out| {
            self.write_offsets(bases, overflow, out)
        })?;
        sections.stream(Part::Maxima.of(field), false, |out| {
            self.write_maxima(bases, overflow, out)
        })?;
        Ok(bases)
    }

    fn summaries<'a>(&'a self, overflow: &'a Overflow) -> impl Iterator<Item = Result<Summary>> {
        let mut tape = self.summaries.read(overflow);
        (0..block_count(self.len)).map(move |_| {
            let mut words = [[0; 8]; 3];
            tape.fill(words.as_flattened_mut())?;
            let [base, greatest, bytes] = words.map(u64::from_le_bytes);
            Ok(Summary {
                base,
                greatest,
                bytes,
            })
        })
    }

    fn write_pages(&self, bases: Bases, overflow: &Overflow, pages: &mut PageWriter) -> Result<()> {
        let (mut blocks, mut page) = (self.blocks.read(overflow), Vec::new());
        let mut first_id = 0;
        for (id, summary) in (0..).step_by(BLOCK_LEN).zip(self.summaries(overflow)) {
            let Summary { base, bytes, .. } = summary?;
            let base = &(base - bases.least).to_le_bytes()[..bases.len.into()];
            if page.len() + base.len() + bytes as usize > PAGE_BYTES || id - first_id == PAGE_IDS {
                pages.push(&[], id - first_id, &page)?;
                page.clear();
                first_id = id;
            }
            page.extend(base);
            blocks.append_to(&mut page, bytes as usize)?;
        }
        if first_id < self.len {
            pages.push(&[], self.len - first_id, &page)?;
        }
        Ok(())
    }

    fn write_offsets(&self, bases: Bases, overflow: &Overflow, out: &mut dyn Write) -> Result<()> {
        let base_bytes = u64::from(bases.len);
        let end = self.block_bytes + block_count(self.len) * base_bytes;
        let (mut offsets, mut offset) = (PackedWriter::new(out, end)?, 0);
        for summary in self.summaries(overflow) {
            offsets.push(offset)?;
            offset += base_bytes + summary?.bytes;
        }
        offsets.push(end)?;
        Ok(offsets.finish()?)
    }

    fn write_maxima(&self, bases: Bases, overflow: &Overflow, out: &mut dyn Write) -> Result<()> {
        if !self.has_fallen {
            return Ok(());
        }
        let mut maxima = PackedWriter::new(out, self.greatest - bases.least)?;
        for (height, level) in (0..).zip(tree_levels(block_count(self.len))) {
            let mut summaries = self.summaries(overflow);
            for _ in level {
                let mut greatest = 0;
                for summary in summaries.by_ref().take(1 << (height * FANOUT_BITS)) {
                    greatest = greatest.max(summary?.greatest);
                }
                maxima.push(greatest - bases.least)?;
            }
        }
        Ok(maxima.finish()?)
    }
}
