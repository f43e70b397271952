//! Moving between parents and children.

use std::ops::Range;

use crate::bits::{Cpu, Packed, PackedInFile, RankSelect, read_bits};

/// A node has at most one child for each byte.
const MAX_CHILDREN: u64 = 256;

/// For each node in breadth-first order, a one per child and then a zero.
pub(super) struct Shape {
    bits: RankSelect,
    nodes: u64,
    /// Near the root, zeros are far apart and slow to select, so the first
    /// child is listed for the nodes up to and including `listed`.
    first_children: PackedInFile,
    listed: u64,
    /// Every climb ends at one of these, and is spared its last select.
    root_children: u64,
}

impl Shape {
    pub(super) fn open(
        file: &[u8],
        [bits, index, first_children]: [Range<usize>; 3],
        nodes: u64,
        listed: u64,
    ) -> Option<Self> {
        let edges = nodes.checked_sub(1)?;
        let bits = RankSelect::open(file, [bits, index], nodes.checked_add(edges)?, edges)?;
        let first_children = PackedInFile::new(file, first_children.start);
        let mut shape = Self {
            bits,
            nodes,
            first_children,
            listed,
            root_children: 0,
        };
        shape.root_children = shape
            .children_from(file, 0, 1)
            .map_or(0, |children| children.end - 1);
        (listed <= nodes).then_some(shape)
    }

    /// The three sections of a shape of these `bits`.
    pub(super) fn encode(bits: Vec<u8>, nodes: u64, listed: u64) -> [Vec<u8>; 3] {
        let index = RankSelect::encode_index(&bits, 2 * nodes - 1);
        let zeros = (0..).filter(|&at| read_bits(&bits, at, 1) == 0);
        let later = (0..listed).zip(zeros).map(|(node, zero)| zero - node + 1);
        let first_children = Packed::encode(&Vec::from_iter(std::iter::once(1).chain(later)));
        [bits, index, first_children]
    }

    /// The number of nodes, with the root.
    pub(super) fn nodes(&self) -> u64 {
        self.nodes
    }

    pub(super) fn listed(&self) -> u64 {
        self.listed
    }

    /// `rank0(select1(node))`, for any node but the root.
    ///
    /// It is less than `node` even in a damaged file, so every climb ends.
    #[inline(always)]
    pub(super) fn parent(&self, cpu: impl Cpu, file: &[u8], node: u64) -> u64 {
        if node <= self.root_children {
            return 0;
        }
        let ones_before = node - 1;
        let position = self.bits.select(cpu, file, true, ones_before);
        // Every earlier bit that is not a one is a zero, so rank0 needs no lookup.
        let zeros_before = position.wrapping_sub(ones_before);
        zeros_before.min(node - 1)
    }

    /// `None` only in a damaged trie.
    #[inline(always)]
    pub(super) fn children(&self, cpu: impl Cpu, file: &[u8], node: u64) -> Option<Range<u64>> {
        if node < self.listed {
            let first_child = |node| self.first_children.get(file, node);
            return self.sane(node, first_child(node)?..first_child(node + 1)?);
        }
        let start = match node.checked_sub(1) {
            Some(previous) => self.bits.select(cpu, file, false, previous) + 1,
            None => 0,
        };
        self.children_from(file, node, (start + 1).wrapping_sub(node))
    }

    /// Starts to fetch what [`parent`](Self::parent) reads, and returns a lesser node near the answer.
    #[inline(always)]
    pub(super) fn prefetch_parent(&self, file: &[u8], node: u64) -> u64 {
        let position = self.bits.prefetch_select(file, true, node - 1);
        position.saturating_sub(node).min(node - 1)
    }

    /// Starts to fetch what [`children`](Self::children) reads for `node`, which is not the root.
    /// Returns a node that is near those children.
    #[inline(always)]
    pub(super) fn prefetch_children(&self, file: &[u8], node: u64) -> u64 {
        self.bits
            .prefetch_select(file, false, node - 1)
            .saturating_sub(node)
            + 1
    }

    /// The children of `node` without a select: they start where those of the node before end.
    #[inline(always)]
    pub(super) fn children_from(&self, file: &[u8], node: u64, first: u64) -> Option<Range<u64>> {
        let mut count = 0;
        loop {
            let ones = self
                .bits
                .peek(file, first.wrapping_add(node + count).wrapping_sub(1))
                .trailing_ones();
            count += u64::from(ones);
            if ones < 57 || count > MAX_CHILDREN {
                return self.sane(node, first..first.wrapping_add(count));
            }
        }
    }

    /// `children` if they are later nodes of the trie, as they are unless it is damaged.
    #[inline(always)]
    fn sane(&self, node: u64, children: Range<u64>) -> Option<Range<u64>> {
        (node < children.start && children.start <= children.end && children.end <= self.nodes)
            .then_some(children)
    }

    pub(super) fn is_consistent(&self, file: &[u8]) -> bool {
        self.bits.is_consistent(file, self.nodes - 1)
    }
}
