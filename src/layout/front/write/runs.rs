//! From sorted terms to runs of edits.

use std::ops::Range;

use crate::error::Result;
use crate::layout::front::Shape;
use crate::layout::front::piece::Edit;
use crate::layout::spool::Spool;

/// How a term is stored.
pub(super) enum Stored<'a> {
    GroupHead(&'a [u8]),
    BlockHead(Edit<'a>),
    InBlock(Edit<'a>),
}

/// Visits the terms of these groups in order.
#[inline]
pub(super) fn for_each_term(
    terms: &Spool,
    shape: Shape,
    groups: Range<u64>,
    mut visit: impl FnMut(Stored),
) -> Result<()> {
    let mut reader = terms.read(groups.start * shape.group_size()..groups.end * shape.group_size());
    let (mut terms_left, mut blocks_left) = (0, 0);
    let (mut last_len, mut head_len, mut head_shared) = (0, 0, 0);
    while let Some((term, shared)) = reader.next()? {
        let edit = |len: usize, keep: usize| Edit {
            keep,
            drop: len - keep,
            suffix: &term[keep..],
        };
        head_shared = shared.min(head_shared);
        if terms_left > 0 {
            visit(Stored::InBlock(edit(last_len, shared)));
        } else {
            if blocks_left > 0 {
                visit(Stored::BlockHead(edit(head_len, head_shared)));
            } else {
                visit(Stored::GroupHead(term));
                blocks_left = shape.blocks;
            }
            (terms_left, blocks_left) = (shape.block_size, blocks_left - 1);
            (head_len, head_shared) = (term.len(), term.len());
        }
        (terms_left, last_len) = (terms_left - 1, term.len());
    }
    Ok(())
}

/// Runs that lie end to end.
#[derive(Default)]
struct Joined<T> {
    items: Vec<T>,
    starts: Vec<usize>,
}

impl<T> Joined<T> {
    fn start_run(&mut self) {
        self.starts.push(self.items.len());
    }

    fn iter(&self) -> impl Iterator<Item = &[T]> {
        let ends = self
            .starts
            .iter()
            .skip(1)
            .copied()
            .chain([self.items.len()]);
        self.starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| &self.items[start..end])
    }
}

/// Some groups, with their edits spelled in symbols or in plain bytes.
#[derive(Default)]
pub(super) struct Runs {
    group_heads: Joined<u8>,
    heads: Joined<u16>,
    blocks: Joined<u16>,
}

impl Runs {
    /// `spell_edit` is also told whether the edit is of a head.
    pub(super) fn spell(
        terms: &Spool,
        shape: Shape,
        groups: Range<u64>,
        mut spell_edit: impl FnMut(&Edit, bool, &mut Vec<u16>),
    ) -> Result<Self> {
        let mut runs = Self::default();
        for_each_term(terms, shape, groups, |stored| match stored {
            Stored::GroupHead(head) => {
                runs.group_heads.start_run();
                runs.group_heads.items.extend_from_slice(head);
                runs.heads.start_run();
                runs.blocks.start_run();
            }
            Stored::BlockHead(edit) => {
                spell_edit(&edit, true, &mut runs.heads.items);
                runs.blocks.start_run();
            }
            Stored::InBlock(edit) => spell_edit(&edit, false, &mut runs.blocks.items),
        })?;
        Ok(runs)
    }

    /// The head of each group, and its run of heads.
    pub(super) fn groups(&self) -> impl Iterator<Item = (&[u8], &[u16])> {
        self.group_heads.iter().zip(self.heads.iter())
    }

    /// The run of each block.
    pub(super) fn blocks(&self) -> impl Iterator<Item = &[u16]> {
        self.blocks.iter()
    }

    /// Each run, and whether it is of heads.
    pub(super) fn all(&self) -> impl Iterator<Item = (&[u16], bool)> {
        self.heads
            .iter()
            .map(|run| (run, true))
            .chain(self.blocks().map(|run| (run, false)))
    }
}
