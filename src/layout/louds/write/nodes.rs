//! The nodes of the trie, straight from the sorted terms, without building it.
//!
//! In preorder, the labels are just the bytes that each term does not share with
//! the one before. What a term cannot tell is where *later* terms will branch off
//! it. Going backwards that is known: the branches to come form a stack. So one
//! backward pass cuts the terms into batches and notes that stack after each, and
//! one forward pass notes the path into each. From then on any batch can find its
//! nodes alone, on any thread.

use std::ops::Range;

use super::chains::{Branches, Chain, Path};
use crate::error::Result;
use crate::huffman::{ParseBuffer, Parser};
use crate::layout::louds::alphabet::LAST;
use crate::layout::spool::Spool;
use crate::threads::map_in_order;

/// A batch ends after this many new bytes, which keeps what each thread holds small.
const BATCH_BYTES: usize = if cfg!(test) { 1000 } else { 1 << 14 };
/// In a huge trie batches grow instead, which keeps their list small.
const MAX_BATCHES: u64 = 1 << 15;
/// The backward pass reads this many terms at a time, forwards.
const STRETCH: u64 = if cfg!(test) { 300 } else { 1 << 18 };

/// How labels are cut and spelled.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    /// Whether a chain of only children is one node, or one for each byte.
    pub(super) joins_chains: bool,
    /// Down to this depth, the first byte of a label stands apart.
    pub(super) upper_depth: usize,
    /// Without one, each token is a symbol.
    pub(super) parser: Option<&'a Parser>,
}

pub(super) struct Node<'a> {
    pub(super) depth: usize,
    pub(super) children: u16,
    pub(super) is_end: bool,
    /// In the upper levels.
    pub(super) first_byte: Option<u8>,
    /// The rest of the label.
    pub(super) symbols: &'a [u16],
}

#[derive(Clone, Copy, Default)]
pub(super) struct LevelSize {
    pub(super) nodes: u64,
    /// The nodes that end a term.
    pub(super) terms: u64,
    /// The nodes whose labels have several bytes.
    pub(super) long: u64,
}

struct Batch {
    ids: Range<u64>,
    path_before: Path,
    branches_after: Branches,
}

/// A chain, whose symbols are kept with those of its batch.
struct Spelled {
    chain: Chain,
    depth: u16,
    first_byte: u8,
    symbols: u16,
}

/// A trie that exists only as passes over a spool.
pub(super) struct Nodes<'a> {
    spool: &'a Spool,
    threads: usize,
    batches: Vec<Batch>,
    root_children: u16,
    /// With a node for each byte, and with chains joined.
    levels: [Vec<LevelSize>; 2],
}

impl<'a> Nodes<'a> {
    pub(super) fn new(spool: &'a Spool, threads: usize) -> Result<Self> {
        let (mut batches, branches) = cut_into_batches(spool)?;
        let has_empty_term = spool
            .read(0..1)
            .next()?
            .is_some_and(|(term, _)| term.is_empty());
        let root = LevelSize {
            nodes: 1,
            terms: has_empty_term.into(),
            long: 0,
        };
        let (mut by_byte, mut by_chain, mut path) = (vec![root], vec![root], Path::default());
        by_byte.resize(spool.max_term_len() + 1, LevelSize::default());
        for batch in &mut batches {
            batch.path_before = path.clone();
            for chain in batch.chains(spool, |_| {})? {
                let depth = path.enter(&chain);
                by_chain.resize(by_chain.len().max(depth + 1), LevelSize::default());
                by_chain[depth].nodes += 1;
                by_chain[depth].terms += u64::from(chain.is_end);
                by_chain[depth].long += u64::from(chain.end - chain.start > 1);
                let spanned = &mut by_byte[usize::from(chain.start) + 1..=chain.end.into()];
                spanned.iter_mut().for_each(|level| level.nodes += 1);
                by_byte[usize::from(chain.end)].terms += u64::from(chain.is_end);
            }
        }
        Ok(Self {
            spool,
            threads,
            batches,
            root_children: branches.at_root(),
            levels: [by_byte, by_chain],
        })
    }

    /// The number of bytes in all labels.
    pub(super) fn label_bytes(&self) -> u64 {
        self.spool.suffix_bytes()
    }

    /// From the root down.
    pub(super) fn levels(&self, joins_chains: bool) -> &[LevelSize] {
        &self.levels[usize::from(joins_chains)]
    }

    /// Shows `visit` every node in preorder, which on each level is the order of the file.
    pub(super) fn walk(&self, spelling: Spelling, mut visit: impl FnMut(Node)) -> Result<()> {
        visit(Node {
            depth: 0,
            children: self.root_children,
            is_end: self.levels[0][0].terms > 0,
            first_byte: None,
            symbols: &[],
        });
        let spell = |batch: usize| self.batches[batch].spell(self.spool, spelling);
        map_in_order(self.threads, self.batches.len(), spell, |batch| {
            let (chains, symbols) = batch?;
            let mut rest = &symbols[..];
            for Spelled {
                chain,
                depth,
                first_byte,
                symbols: len,
            } in chains
            {
                let symbols;
                (symbols, rest) = rest.split_at(len.into());
                let Chain {
                    start,
                    end,
                    children,
                    is_end,
                } = chain;
                if spelling.joins_chains {
                    let depth = usize::from(depth);
                    let first_byte = (depth <= spelling.upper_depth).then_some(first_byte);
                    visit(Node {
                        depth,
                        children,
                        is_end,
                        first_byte,
                        symbols,
                    });
                    continue;
                }
                for (depth, &token) in (usize::from(start) + 1..).zip(symbols) {
                    let (is_last, is_upper) =
                        (depth == usize::from(end), depth <= spelling.upper_depth);
                    visit(Node {
                        depth,
                        children: if is_last { children } else { 1 },
                        is_end: is_last && is_end,
                        first_byte: is_upper.then_some(token as u8),
                        symbols: &[token | LAST][..usize::from(!is_upper)],
                    });
                }
            }
            Ok(())
        })
    }
}

/// The backward pass. Also returns the branches before the first term.
fn cut_into_batches(spool: &Spool) -> Result<(Vec<Batch>, Branches)> {
    let (mut branches, mut batches) = (Branches::default(), Vec::new());
    let (mut room, mut terms) = (0, Vec::new());
    let batch_bytes = BATCH_BYTES.max((spool.suffix_bytes() / MAX_BATCHES) as usize);
    for stretch in (0..spool.len().div_ceil(STRETCH)).rev() {
        let start = stretch * STRETCH;
        let mut reader = spool.read(start..start + STRETCH);
        while let Some((term, shared)) = reader.next()? {
            terms.push((shared as u16, term.len() as u16));
        }
        while let Some((shared, len)) = terms.pop() {
            let id = start + terms.len() as u64;
            if room == 0 {
                batches.push(Batch {
                    ids: id..id + 1,
                    path_before: Path::default(),
                    branches_after: branches.clone(),
                });
                // Long shared prefixes can make deep stacks, which are then noted less often.
                room = batch_bytes.max(4 * usize::from(shared));
            }
            let last = batches.len() - 1;
            batches[last].ids.start = id;
            room = room.saturating_sub((len - shared).into());
            branches.step_back(shared, len, |_| {});
        }
    }
    batches.reverse();
    Ok((batches, branches))
}

impl Batch {
    /// The chains in preorder. `take` is shown the bytes of their labels.
    fn chains(&self, spool: &Spool, mut take: impl FnMut(&[u8])) -> Result<Vec<Chain>> {
        let (mut reader, mut terms) = (spool.read(self.ids.clone()), Vec::new());
        while let Some((term, shared)) = reader.next()? {
            terms.push((shared as u16, term.len() as u16));
            take(&term[shared..]);
        }
        let (mut branches, mut chains) = (self.branches_after.clone(), Vec::new());
        for &(shared, len) in terms.iter().rev() {
            branches.step_back(shared, len, |chain| chains.push(chain));
        }
        chains.reverse();
        Ok(chains)
    }

    fn spell(&self, spool: &Spool, spelling: Spelling) -> Result<(Vec<Spelled>, Vec<u16>)> {
        let mut tokens = Vec::new();
        let chains = self.chains(spool, |bytes| {
            tokens.extend(bytes.iter().map(|&byte| u16::from(byte)))
        })?;
        let (mut symbols, mut buffer) = (Vec::with_capacity(tokens.len()), ParseBuffer::default());
        let (mut path, mut tokens) = (self.path_before.clone(), &mut tokens[..]);
        let spelled = chains.into_iter().map(|chain| {
            let label;
            (label, tokens) =
                std::mem::take(&mut tokens).split_at_mut((chain.end - chain.start).into());
            label[label.len() - 1] |= LAST;
            let (depth, before) = (path.enter(&chain), symbols.len());
            let is_split = spelling.joins_chains && depth <= spelling.upper_depth;
            match (&label[is_split.into()..], spelling.parser) {
                (&[token], _) => symbols.push(token),
                (rest, Some(parser)) => {
                    parser.parse(rest, &mut buffer, |symbol| symbols.push(symbol))
                }
                (rest, None) => symbols.extend_from_slice(rest),
            }
            Spelled {
                chain,
                depth: depth as u16,
                first_byte: label[0] as u8,
                symbols: (symbols.len() - before) as u16,
            }
        });
        Ok((spelled.collect(), symbols))
    }
}
