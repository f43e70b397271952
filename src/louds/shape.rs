//! Moving between parents and children.

use std::ops::Range;

use crate::bits::{Cpu, RankSelect};

/// A node has at most one child for each byte.
const MAX_CHILDREN: u64 = 256;

/// For each node in breadth-first order, a one per child and then a zero.
pub(super) struct Shape {
    bits: RankSelect,
    nodes: u64,
}

impl Shape {
    pub(super) fn open(file: &[u8], ranges: [Range<usize>; 2], nodes: u64) -> Option<Self> {
        let edges = nodes.checked_sub(1)?;
        let bits = RankSelect::open(file, ranges, nodes.checked_add(edges)?, edges)?;
        Some(Self { bits, nodes })
    }

    /// The number of nodes, with the root.
    pub(super) fn nodes(&self) -> u64 {
        self.nodes
    }

    /// `rank0(select1(node))`, for any node but the root.
    ///
    /// It is less than `node` even in a damaged file, so every climb ends.
    #[inline(always)]
    pub(super) fn parent(&self, cpu: impl Cpu, file: &[u8], node: u64) -> u64 {
        let ones_before = node - 1;
        let position = self.bits.select(cpu, file, true, ones_before);
        // Every earlier bit that is not a one is a zero, so rank0 needs no lookup.
        let zeros_before = position.wrapping_sub(ones_before);
        zeros_before.min(node - 1)
    }

    #[inline(always)]
    pub(super) fn children(&self, cpu: impl Cpu, file: &[u8], node: u64) -> Range<u64> {
        let start = match node.checked_sub(1) {
            Some(previous) => self.bits.select(cpu, file, false, previous) + 1,
            None => 0,
        };
        self.children_from(file, node, (start + 1).saturating_sub(node))
    }

    /// The children of `node` without a select: they start where those of the node before end.
    ///
    /// They are later nodes of the trie even in a damaged file.
    #[inline(always)]
    pub(super) fn children_from(&self, file: &[u8], node: u64, first: u64) -> Range<u64> {
        let first = first.max(node + 1).min(self.nodes);
        let mut count = 0;
        loop {
            let ones = self
                .bits
                .peek(file, node + first - 1 + count)
                .trailing_ones();
            count += u64::from(ones);
            if ones < 57 || count > MAX_CHILDREN {
                return first..self.nodes.min(first + count);
            }
        }
    }

    pub(super) fn is_consistent(&self, file: &[u8]) -> bool {
        self.bits.is_consistent(file, self.nodes - 1)
    }
}
