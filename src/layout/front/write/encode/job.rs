//! One job: a range of terms that a thread parses, and later encodes.
//!
//! The two steps are apart because the Huffman tables are learned from parsed jobs.

use std::ops::Range;

use super::blocks;
use super::groups::{BlockGroup, BlockSize, for_each_group};
use super::numbers::{NumberFinder, Portion};
use super::parser::Parsed;
use crate::bits::{BitWriter, common_prefix};
use crate::error::Result;
use crate::layout::front::codec::Codec;
use crate::layout::front::codec::piece::{Edit, Start};
use crate::layout::front::write::terms::Terms;
use crate::layout::spool::Spool;

/// The separators of some groups, each as what it keeps of the one before and what it appends.
#[derive(Clone, Default)]
struct Separators {
    edits: Vec<(u16, u16)>,
    suffixes: Vec<u8>,
    last: Vec<u8>,
}

impl Separators {
    fn push(&mut self, separator: &[u8]) {
        let keep = common_prefix(&self.last, separator);
        self.edits
            .push((keep as u16, (separator.len() - keep) as u16));
        self.suffixes.extend_from_slice(&separator[keep..]);
        separator.clone_into(&mut self.last);
    }
}

/// A group that may still lack its offsets and runs.
struct PendingGroup {
    terms: usize,
    /// Its bytes so far, and the blocks whose runs are still to follow them.
    bytes: usize,
    blocks: usize,
}

/// The groups of one job, with symbols where their codes will be.
#[derive(Default)]
pub(crate) struct ParsedJob {
    separators: Separators,
    groups: Vec<PendingGroup>,
    bytes: Vec<u8>,
    parsed: Parsed,
    /// The number of symbols in each run.
    runs: Vec<u32>,
}

impl ParsedJob {
    /// EncodedJob the terms with these IDs, and hands each edit of their blocks to `parse`.
    pub(crate) fn new(
        spool: &Spool,
        ids: Range<u64>,
        size: BlockSize,
        numbers: Option<&NumberFinder>,
        mut parse: impl FnMut(&Edit, Start, &mut Parsed),
    ) -> Result<Self> {
        let mut job = Self::default();
        Terms::for_each_batch(spool, ids, |terms| {
            for portion in NumberFinder::split(numbers, terms) {
                match portion {
                    Portion::Text(range) => for_each_group(terms, range, size, |group| {
                        job.add_blocks(group, &mut parse)
                    }),
                    Portion::Numbers(group) => {
                        job.separators.push(group.separator());
                        let bytes = group.to_bytes();
                        job.groups.push(PendingGroup {
                            terms: group.len(),
                            bytes: bytes.len(),
                            blocks: 0,
                        });
                        job.bytes.extend(bytes);
                    }
                }
            }
        })?;
        job.parsed.symbols.shrink_to_fit();
        Ok(job)
    }

    #[inline]
    fn add_blocks(
        &mut self,
        group: &BlockGroup,
        parse: &mut impl FnMut(&Edit, Start, &mut Parsed),
    ) {
        self.separators.push(group.separator());
        let before = self.bytes.len();
        blocks::write_start(group, &mut self.bytes);
        let terms = group.starts[group.blocks()] - group.starts[0];
        self.groups.push(PendingGroup {
            terms,
            bytes: self.bytes.len() - before,
            blocks: group.blocks(),
        });
        for block in 0..group.blocks() {
            let before = self.parsed.symbols.len();
            group
                .edits(block)
                .for_each(|(edit, start)| parse(&edit, start, &mut self.parsed));
            self.runs.push((self.parsed.symbols.len() - before) as u32);
        }
    }

    /// The symbols of each run.
    pub(crate) fn runs(&self) -> impl Iterator<Item = &[u16]> {
        let mut rest = &self.parsed.symbols[..];
        self.runs
            .iter()
            .map_while(move |&symbols| rest.split_off(..symbols as usize))
    }

    /// Finishes the groups. `write_run` takes a run's fields off the front of those that it is given.
    pub(crate) fn encode<C: Codec>(
        &self,
        write_run: impl Fn(&[u16], &mut &[(u64, u8)], &mut BitWriter),
    ) -> EncodedJob {
        let (mut out, mut body, mut sizes, mut offsets) = (
            BitWriter::default(),
            BitWriter::default(),
            Vec::new(),
            Vec::new(),
        );
        let (mut runs, mut fields, mut bytes) =
            (self.runs(), &self.parsed.fields[..], &self.bytes[..]);
        for group in &self.groups {
            let (before, start);
            (before, (start, bytes)) = (out.len(), bytes.split_at(group.bytes));
            out.write_bytes(start);
            offsets.clear();
            for run in runs.by_ref().take(group.blocks) {
                offsets.push(body.len());
                write_run(run, &mut fields, &mut body);
            }
            if let [_, offsets @ ..] = &offsets[..] {
                blocks::write_rest::<C>(start.len(), offsets, &mut body, &mut out);
            }
            sizes.push((group.terms, ((out.len() - before) / 8) as usize));
        }
        EncodedJob {
            separators: self.separators.clone(),
            sizes,
            bytes: out.finish(),
        }
    }
}

/// The finished groups of one job.
pub(crate) struct EncodedJob {
    separators: Separators,
    /// The terms and the bytes of each.
    sizes: Vec<(usize, usize)>,
    bytes: Vec<u8>,
}

impl EncodedJob {
    /// Visits the separator, the number of terms and the bytes of each.
    pub(crate) fn try_for_each(
        &self,
        mut visit: impl FnMut(&[u8], usize, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let (mut separator, mut suffixes, mut bytes) =
            (Vec::new(), &self.separators.suffixes[..], &self.bytes[..]);
        for (&(keep, added), &(len, size)) in self.separators.edits.iter().zip(&self.sizes) {
            let (suffix, group);
            ((suffix, suffixes), (group, bytes)) =
                (suffixes.split_at(added.into()), bytes.split_at(size));
            separator.truncate(keep.into());
            separator.extend_from_slice(suffix);
            visit(&separator, len, group)?;
        }
        Ok(())
    }
}
