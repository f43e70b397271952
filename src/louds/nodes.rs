//! The nodes of the trie, straight from the sorted terms, without building it.
//!
//! In preorder, the labels are just the bytes that each term does not share with
//! the one before. What a term cannot tell is where *later* terms will branch off
//! it. Going backwards that is known: the branches to come form a stack. So one
//! backward pass cuts the terms into batches and notes the stack at each cut,
//! after which any batch can find its nodes alone, on any thread.

use std::ops::Range;

use super::alphabet::LAST;
use crate::Result;
use crate::huffman::{ParseBuffer, Parser};
use crate::spool::Spool;
use crate::threads::map_in_order;

/// A batch ends after this many new bytes, and so holds no more terms than that.
const BATCH_BYTES: usize = if cfg!(test) { 100 } else { 1 << 16 };

/// How labels are cut and spelled.
#[derive(Clone, Copy)]
pub(super) enum Spelling<'a> {
    /// One node for each byte, with that byte's token.
    Bytes,
    /// One node for each chain of only children, with its tokens.
    Chains,
    /// The same nodes, with the symbols of a parser.
    Symbols(&'a Parser),
}

pub(super) struct Node<'a> {
    pub(super) depth: usize,
    pub(super) children: u16,
    pub(super) is_end: bool,
    /// Empty for the root.
    pub(super) label: &'a [u16],
}

/// A node whose label is the bytes `start..end` of its terms.
struct Chain {
    start: u16,
    end: u16,
    children: u16,
    is_end: bool,
}

/// Where later terms leave the path of the current one, by rising offset, and how many do.
#[derive(Clone, Default)]
struct Branches(Vec<(u16, u16)>);

impl Branches {
    /// Steps back over a term, giving `emit` the nodes that it adds, the deepest first.
    #[inline]
    fn step_back(&mut self, shared: u16, len: u16, mut emit: impl FnMut(Chain)) {
        if len == 0 {
            return;
        }
        let longer = self.0.pop_if(|&mut (offset, _)| offset == len);
        let (mut end, mut children, mut is_end) = (len, longer.map_or(0, |(_, n)| n), true);
        loop {
            let branch = self.0.pop_if(|&mut (offset, _)| offset > shared);
            let start = branch.map_or(shared, |(offset, _)| offset);
            emit(Chain {
                start,
                end,
                children,
                is_end,
            });
            let Some((_, later)) = branch else { break };
            (end, children, is_end) = (start, later + 1, false);
        }
        match self.0.last_mut() {
            Some((offset, count)) if *offset == shared => *count += 1,
            _ => self.0.push((shared, 1)),
        }
    }
}

/// The chains of a batch in preorder, each with the length of its label in `labels`.
struct Batch {
    chains: Vec<(Chain, u16)>,
    labels: Vec<u16>,
}

/// A trie that exists only as passes over a spool.
pub(super) struct Nodes<'a> {
    spool: &'a Spool,
    /// The IDs of each batch, and the branches after it.
    batches: Vec<(Range<u64>, Branches)>,
    root_children: u16,
    has_empty_term: bool,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(spool: &'a Spool) -> Result<Self> {
        let (mut branches, mut batches) = (Branches::default(), Vec::new());
        let (mut room, mut has_empty_term, mut terms) = (0, false, Vec::new());
        for start in (0..spool.len().div_ceil(BATCH_BYTES as u64)).rev() {
            let start = start * BATCH_BYTES as u64;
            let mut reader = spool.read(start..start + BATCH_BYTES as u64);
            while let Some((term, shared)) = reader.next()? {
                terms.push((shared as u16, term.len() as u16));
            }
            while let Some((shared, len)) = terms.pop() {
                let id = start + terms.len() as u64;
                if room == 0 {
                    batches.push((id..id + 1, branches.clone()));
                    room = BATCH_BYTES.max(8 * branches.0.len());
                }
                let last = batches.len() - 1;
                batches[last].0.start = id;
                room = room.saturating_sub((len - shared).into());
                has_empty_term = len == 0;
                branches.step_back(shared, len, |_| {});
            }
        }
        batches.reverse();
        Ok(Self {
            spool,
            batches,
            root_children: branches.0.first().map_or(0, |&(_, count)| count),
            has_empty_term,
        })
    }

    /// The number of bytes in all labels.
    pub(super) fn label_bytes(&self) -> u64 {
        self.spool.suffix_bytes()
    }

    /// Shows `visit` every node in preorder, which on each level is the order of the file.
    pub(super) fn walk(&self, spelling: Spelling, mut visit: impl FnMut(Node)) -> Result<()> {
        visit(Node {
            depth: 0,
            children: self.root_children,
            is_end: self.has_empty_term,
            label: &[],
        });
        let mut path_ends = Vec::new();
        let read = |batch| self.read_batch(batch, spelling);
        map_in_order(self.batches.len(), read, |batch| {
            let Batch { chains, labels } = batch?;
            let mut labels = &labels[..];
            for (
                Chain {
                    start,
                    end,
                    children,
                    is_end,
                },
                len,
            ) in chains
            {
                let mut label;
                (label, labels) = labels.split_at(len.into());
                let depth = if let Spelling::Bytes = spelling {
                    for depth in usize::from(start) + 1..end.into() {
                        visit(Node {
                            depth,
                            children: 1,
                            is_end: false,
                            label: &label[..1],
                        });
                        label = &label[1..];
                    }
                    end.into()
                } else {
                    while path_ends.pop_if(|end| *end > start).is_some() {}
                    path_ends.push(end);
                    path_ends.len()
                };
                visit(Node {
                    depth,
                    children,
                    is_end,
                    label,
                });
            }
            Ok(())
        })
    }

    fn read_batch(&self, batch: usize, spelling: Spelling) -> Result<Batch> {
        let (ids, mut branches) = self.batches[batch].clone();
        let (mut terms, mut tokens) = (Vec::new(), Vec::new());
        let mark = if let Spelling::Bytes = spelling {
            LAST
        } else {
            0
        };
        let mut reader = self.spool.read(ids);
        while let Some((term, shared)) = reader.next()? {
            terms.push((shared as u16, term.len() as u16));
            tokens.extend(term[shared..].iter().map(|&byte| u16::from(byte) | mark));
        }
        let mut chains = Vec::with_capacity(2 * terms.len());
        for &(shared, len) in terms.iter().rev() {
            branches.step_back(shared, len, |chain| chains.push((chain, 0)));
        }
        chains.reverse();

        let (mut labels, mut buffer) = (Vec::with_capacity(tokens.len()), ParseBuffer::default());
        let mut tokens = &mut tokens[..];
        for (chain, len) in &mut chains {
            let label;
            (label, tokens) = tokens.split_at_mut((chain.end - chain.start).into());
            label[label.len() - 1] |= LAST;
            let before = labels.len();
            match (spelling, &*label) {
                (_, &[token]) => labels.push(token),
                (Spelling::Symbols(parser), _) => {
                    parser.parse(label, &mut buffer, |s| labels.push(s))
                }
                _ => labels.extend_from_slice(label),
            }
            *len = (labels.len() - before) as u16;
        }
        Ok(Batch { chains, labels })
    }
}
