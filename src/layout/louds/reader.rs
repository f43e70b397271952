//! Opening a trie, and single lookups.

use super::id_map::IdMap;
use super::labels::Labels;
use super::shape::Shape;
use super::shortcuts::{Shortcut, Shortcuts};
use super::{PARAMETERS, Parameters, SHAPE, SHORTCUTS, open_sections};
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, Key, dispatch};
use crate::error::Result;
use crate::format::{Coding, Contents};
use crate::huffman::CodeTable;

/// A smaller trie is likely to be in a near cache, where prefetching only costs.
pub(super) const CACHED_NODES: u64 = 3 << 16;
/// So are the first nodes of any trie.
pub(super) const HOT_NODES: u64 = 1 << 15;

/// Where a trie lies in a file, and the tables that decode its labels.
pub(crate) struct Louds {
    pub(super) shape: Shape,
    pub(super) ids: IdMap,
    pub(super) labels: Labels,
    pub(super) shortcuts: Option<Shortcuts>,
    pub(super) coding: Coding,
}

impl Louds {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let parameters: Parameters = contents.parameters(PARAMETERS, file)?;
        let open_shortcuts = |shift| {
            open_sections(contents, SHORTCUTS, |at| {
                Shortcuts::open(file, at, contents.header.len, shift)
            })
        };
        Ok(Self {
            shape: open_sections(contents, SHAPE, |at| {
                Shape::open(file, at, parameters.nodes, parameters.listed)
            })?,
            ids: IdMap::open(file, contents, &parameters)?,
            labels: Labels::open(file, contents, &parameters)?,
            shortcuts: parameters.shortcut_shift.map(open_shortcuts).transpose()?,
            coding: contents.header.coding,
        })
    }

    pub(crate) fn node_count(&self) -> u64 {
        self.shape.nodes()
    }

    pub(crate) fn codes(&self, _: &Contents, file: &[u8]) -> Vec<CodeTable> {
        self.labels.code_table(file).into_iter().collect()
    }

    #[inline(never)]
    pub(crate) fn id(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        Key::with(
            term,
            #[inline(always)]
            |key| {
                dispatch!(|cpu| {
                    let (node, depth) = self.descend(cpu, file, key)?;
                    self.ids.id(cpu, file, node, depth)
                })
            },
        )
    }

    /// Replaces the contents of `term`.
    #[inline(never)]
    pub(crate) fn term_into(&self, file: &[u8], id: u64, term: &mut Vec<u8>) -> Option<()> {
        let top = self.top_of(file, id)?;
        dispatch!(|cpu| self.spell(cpu, file, top, self.ids.node(cpu, file, id)?, term))
    }

    pub(crate) fn pointer(&self, file: &[u8], term: &[u8]) -> Option<u64> {
        let found = Key::with(term, |key| dispatch!(|cpu| self.descend(cpu, file, key)));
        found.map(|(node, _)| node)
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
        dispatch!(|cpu| self.spell(cpu, file, Shortcut::default(), pointer, &mut term))?;
        Some(term)
    }

    /// The node where `key` ends, and its depth.
    #[inline(always)]
    pub(super) fn descend(&self, cpu: impl Cpu, file: &[u8], key: &Key) -> Option<(u64, usize)> {
        let top = match &self.shortcuts {
            Some(shortcuts) => shortcuts.by_term(cpu, file, key)?,
            None => Shortcut::default(),
        };
        let (mut node, mut depth) = (top.node.min(self.shape.nodes()), top.depth);
        let mut at = top.prefix.len();
        while at < key.bytes.len() {
            let children = self.shape.children(cpu, file, node)?;
            if self.shape.nodes() > CACHED_NODES && children.start > HOT_NODES {
                // Whichever child it is, what comes next lies about here. Fetch it while the labels are read.
                let grandchild = self.shape.prefetch_children(file, children.start);
                self.labels.prefetch(file, grandchild);
                self.ids.prefetch_end(file, children.start);
            }
            (node, at) = self.labels.follow(cpu, file, children, key, at)?;
            depth += 1;
        }
        self.ids.is_end(file, node).then_some((node, depth))
    }

    /// Where a climb from the node of `id` may stop.
    #[inline(always)]
    fn top_of<'f>(&self, file: &'f [u8], id: u64) -> Option<Shortcut<'f>> {
        match &self.shortcuts {
            Some(shortcuts) => shortcuts.by_id(file, id),
            None => Some(Shortcut::default()),
        }
    }
}
