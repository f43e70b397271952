//! The groups of one job: spelled but not yet coded, and then finished.

use std::ops::Range;

use super::blocks;
use super::groups::{BlockSize, Cut, for_each_group};
use super::numbers::{NumberFinder, Stretch};
use crate::bits::{BitWriter, common_prefix};
use crate::error::Result;
use crate::layout::front::codec::Codec;
use crate::layout::front::codec::piece::{Edit, Start};
use crate::layout::front::write::terms::Terms;
use crate::layout::spool::Spool;

/// Edits in symbols or in plain bytes, and the value and width of each field among them.
#[derive(Default)]
pub(crate) struct Spelled {
    pub(crate) symbols: Vec<u16>,
    pub(crate) fields: Vec<(u64, u8)>,
}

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

/// A group, as far as it is finished.
struct Started {
    terms: usize,
    /// Its bytes so far, and the blocks whose runs are still to follow them.
    bytes: usize,
    blocks: usize,
}

#[derive(Default)]
pub(crate) struct Draft {
    separators: Separators,
    groups: Vec<Started>,
    bytes: Vec<u8>,
    spelled: Spelled,
    /// The symbols in each run.
    runs: Vec<u32>,
}

impl Draft {
    pub(crate) fn of(
        spool: &Spool,
        ids: Range<u64>,
        size: BlockSize,
        numbers: Option<&NumberFinder>,
        mut spell: impl FnMut(&Edit, Start, &mut Spelled),
    ) -> Result<Self> {
        let mut draft = Self::default();
        Terms::for_each_batch(spool, ids, |terms| {
            for stretch in NumberFinder::split(numbers, terms) {
                match stretch {
                    Stretch::Text(range) => {
                        for_each_group(terms, range, size, |cut| draft.add_blocks(cut, &mut spell))
                    }
                    Stretch::Numbers(group) => {
                        draft.separators.push(group.separator());
                        let bytes = group.to_bytes();
                        draft.groups.push(Started {
                            terms: group.len(),
                            bytes: bytes.len(),
                            blocks: 0,
                        });
                        draft.bytes.extend(bytes);
                    }
                }
            }
        })?;
        draft.spelled.symbols.shrink_to_fit();
        Ok(draft)
    }

    #[inline]
    fn add_blocks(&mut self, cut: &Cut, spell: &mut impl FnMut(&Edit, Start, &mut Spelled)) {
        self.separators.push(cut.separator());
        let before = self.bytes.len();
        blocks::write_start(cut, &mut self.bytes);
        let terms = cut.starts[cut.blocks()] - cut.starts[0];
        self.groups.push(Started {
            terms,
            bytes: self.bytes.len() - before,
            blocks: cut.blocks(),
        });
        for block in 0..cut.blocks() {
            let before = self.spelled.symbols.len();
            cut.edits(block)
                .for_each(|(edit, start)| spell(&edit, start, &mut self.spelled));
            self.runs.push((self.spelled.symbols.len() - before) as u32);
        }
    }

    /// The symbols of each run.
    pub(crate) fn runs(&self) -> impl Iterator<Item = &[u16]> {
        let mut rest = &self.spelled.symbols[..];
        self.runs
            .iter()
            .map_while(move |&symbols| rest.split_off(..symbols as usize))
    }

    /// Finishes the groups. `write_run` takes a run's fields off the front of those that it is given.
    pub(crate) fn pack<C: Codec>(
        &self,
        write_run: impl Fn(&[u16], &mut &[(u64, u8)], &mut BitWriter),
    ) -> Groups {
        let (mut out, mut body, mut sizes, mut offsets) = (
            BitWriter::default(),
            BitWriter::default(),
            Vec::new(),
            Vec::new(),
        );
        let (mut runs, mut fields, mut bytes) =
            (self.runs(), &self.spelled.fields[..], &self.bytes[..]);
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
        Groups {
            separators: self.separators.clone(),
            sizes,
            bytes: out.finish(),
        }
    }
}

/// The finished groups of one job.
pub(crate) struct Groups {
    separators: Separators,
    /// The terms and the bytes of each.
    sizes: Vec<(usize, usize)>,
    bytes: Vec<u8>,
}

impl Groups {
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
