//! From IDs to nodes and back, without a pointer per term.
//!
//! Terms that end at one depth are in the same order in the trie as in the
//! sorted list. Sorting the list stably by depth therefore gives the order of
//! the nodes that end a term, and a wavelet tree of the depths is that sort.

use super::{DEPTHS, ENDS, Parameters, open_sections};
use crate::bits::{Cpu, RankSelect, Wavelet};
use crate::error::Result;
use crate::format::Contents;

pub(super) struct IdMap {
    /// For each node, whether a term ends there.
    ends: RankSelect,
    /// For each ID, the depth of its node.
    depths: Wavelet,
    terms: u64,
    nodes: u64,
}

impl IdMap {
    pub(super) fn open(file: &[u8], contents: &Contents, parameters: &Parameters) -> Result<Self> {
        let (terms, nodes) = (contents.header.len, parameters.nodes);
        Ok(Self {
            ends: open_sections(contents, ENDS, |at| {
                RankSelect::open(file, at, nodes, terms)
            })?,
            depths: open_sections(contents, DEPTHS, |at| {
                Wavelet::open(file, at, parameters.depths)
            })?,
            terms,
            nodes,
        })
    }

    pub(super) fn terms(&self) -> u64 {
        self.terms
    }

    /// Whether `node` is in the trie and ends a term.
    #[inline(always)]
    pub(super) fn is_end(&self, file: &[u8], node: u64) -> bool {
        node < self.nodes && self.ends.get(file, node)
    }

    #[inline(always)]
    pub(super) fn prefetch_end(&self, file: &[u8], node: u64) {
        self.ends.prefetch(file, node);
    }

    /// The node where the term with this ID ends.
    #[inline(always)]
    pub(super) fn node(&self, cpu: impl Cpu, file: &[u8], id: u64) -> Option<u64> {
        if id >= self.terms {
            return None;
        }
        let node = self
            .ends
            .select(cpu, file, true, self.depths.sort(file, id));
        (node < self.nodes).then_some(node)
    }

    /// The ID of the term that ends at `node`, which is `depth` edges below the root.
    #[inline(always)]
    pub(super) fn id(&self, cpu: impl Cpu, file: &[u8], node: u64, depth: usize) -> Option<u64> {
        let id = self
            .depths
            .unsort(cpu, file, depth, self.ends.rank1(file, node));
        (id < self.terms).then_some(id)
    }

    /// The name of a section that disagrees with its index.
    pub(super) fn inconsistent_section(&self, file: &[u8]) -> Option<&'static str> {
        let ends = (!self.ends.is_consistent(file, self.terms)).then_some(ENDS[0]);
        ends.or_else(|| (!self.depths.is_consistent(file)).then_some(DEPTHS[0]))
    }
}
