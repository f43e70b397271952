//! Opening a trie, and single lookups.

use super::id_map::IdMap;
use super::labels::Labels;
use super::shape::Shape;
use super::{PARAMETERS, Parameters, SHAPE, open_sections};
use crate::bits::{Cpu, dispatch};
use crate::format::Contents;
use crate::huffman::CodeTable;
use crate::{Coding, MAX_TERM_LEN, Result};

/// Where a trie lies in a file, and the tables that decode its labels.
pub(crate) struct Louds {
    pub(super) shape: Shape,
    pub(super) ids: IdMap,
    pub(super) labels: Labels,
    pub(super) coding: Coding,
}

impl Louds {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let parameters: Parameters = contents.parameters(PARAMETERS, file)?;
        Ok(Self {
            shape: open_sections(contents, SHAPE, |at| {
                Shape::open(file, at, parameters.nodes)
            })?,
            ids: IdMap::open(file, contents, &parameters)?,
            labels: Labels::open(file, contents, &parameters)?,
            coding: contents.header.coding,
        })
    }

    pub(crate) fn node_count(&self) -> u64 {
        self.shape.nodes()
    }

    pub(crate) fn codes(&self, _: &Contents, file: &[u8]) -> Vec<CodeTable> {
        self.labels.code_table(file).into_iter().collect()
    }

    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        dispatch!(|cpu| {
            let (node, depth) = self.descend(cpu, file, term)?;
            self.ids.id(cpu, file, node, depth)
        })
    }

    /// Replaces the contents of `term`.
    pub(crate) fn term_into(&self, file: &[u8], id: u64, term: &mut Vec<u8>) -> Option<()> {
        dispatch!(|cpu| self.spell(cpu, file, self.ids.node(cpu, file, id)?, term))
    }

    pub(crate) fn pointer(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        dispatch!(|cpu| self.descend(cpu, file, term)).map(|(node, _)| node)
    }

    pub(crate) fn id_to_pointer(&self, file: &[u8], id: u64) -> Option<u64> {
        dispatch!(|cpu| self.ids.node(cpu, file, id))
    }

    pub(crate) fn pointer_to_id(&self, file: &[u8], pointer: u64) -> Option<u64> {
        if !self.ids.is_end(file, pointer) {
            return None;
        }
        dispatch!(|cpu| {
            let (mut node, mut depth) = (pointer, 0);
            while node != 0 && depth < MAX_TERM_LEN {
                (node, depth) = (self.shape.parent(cpu, file, node), depth + 1);
            }
            self.ids.id(cpu, file, pointer, depth)
        })
    }

    pub(crate) fn pointer_to_term(&self, file: &[u8], pointer: u64) -> Option<Vec<u8>> {
        if !self.ids.is_end(file, pointer) {
            return None;
        }
        let mut term = Vec::new();
        dispatch!(|cpu| self.spell(cpu, file, pointer, &mut term))?;
        Some(term)
    }

    /// The node where `term` ends, and its depth.
    #[inline(always)]
    pub(super) fn descend(&self, cpu: impl Cpu, file: &[u8], term: &[u8]) -> Option<(u64, usize)> {
        let (mut node, mut depth, mut rest) = (0, 0, term);
        while let Some(&byte) = rest.first() {
            let children = self.shape.children(cpu, file, node);
            let (child, _, mut piece) = self.labels.find(cpu, file, children, None, byte)?;
            loop {
                // Symbols are too short to be worth a call to `memcmp`.
                let bytes = piece.bytes(file);
                let head = rest.split_off(..bytes.len().max(1))?;
                if head.iter().zip(bytes).any(|(a, b)| a != b) {
                    return None;
                }
                if piece.ends_label {
                    break;
                }
                piece = self.labels.piece(file, piece.next);
            }
            (node, depth) = (child, depth + 1);
        }
        self.ids.is_end(file, node).then_some((node, depth))
    }

    /// Puts the labels from the root to `node` in `term`.
    ///
    /// The climb meets them last first, but each is decoded forwards. So it notes
    /// a stretch of nodes and then reads their labels from the top. A path of
    /// several stretches is put in order by reversing each, and then the whole.
    #[inline(always)]
    pub(super) fn spell(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        mut node: u64,
        term: &mut Vec<u8>,
    ) -> Option<()> {
        term.clear();
        let mut stretch = [0; 32];
        loop {
            let (start, mut len) = (term.len(), 0);
            while node != 0 && len < stretch.len() {
                stretch[len] = node;
                (node, len) = (self.shape.parent(cpu, file, node), len + 1);
            }
            for &node in stretch[..len].iter().rev() {
                self.labels
                    .append(file, self.labels.locate(cpu, file, node), term)?;
            }
            if node == 0 && start == 0 {
                return Some(());
            }
            term[start..].reverse();
            if node == 0 {
                term.reverse();
                return Some(());
            }
        }
    }
}
