//! Walking the trie depth first, which is term order.
//!
//! Such a walk meets the nodes of each level from left to right, just as they
//! are stored. So it remembers the last node that it met on every level, and
//! finds the next one's label and children with no select at all.

use std::ops::Range;

use super::Louds;
use super::labels::Bookmark;
use super::shortcuts::Shortcut;
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, common_prefix};

/// The node last met on one level.
#[derive(Clone, Default)]
struct Visit {
    node: u64,
    children: Range<u64>,
    /// For `node + 1`.
    bookmark: Bookmark,
    /// The length of the labels from the root to here.
    term_len: usize,
}

/// A path from the root to a node. A move gives `None` when there is nowhere to go.
#[derive(Clone)]
pub(super) struct Walk<'a> {
    pub(super) trie: &'a Louds,
    pub(super) file: &'a [u8],
    /// Down to `depth`, the path. Below it, what earlier paths left.
    levels: Vec<Visit>,
    depth: usize,
    /// The labels of the path.
    pub(super) term: Vec<u8>,
    /// Lowered to the length of `term` whenever that shrinks.
    pub(super) shared: usize,
    /// Room for the climb of `go_to_node`.
    ancestors: Vec<u64>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(trie: &'a Louds, file: &'a [u8]) -> Self {
        let mut levels = Vec::with_capacity(16);
        levels.push(Visit {
            children: trie.shape.children_from(file, 0, 1).unwrap_or_default(),
            ..Visit::default()
        });
        Self {
            trie,
            file,
            levels,
            depth: 0,
            term: Vec::with_capacity(64),
            shared: 0,
            ancestors: Vec::new(),
        }
    }

    /// The current node, and its depth.
    pub(super) fn node(&self) -> (u64, usize) {
        (self.levels[self.depth].node, self.depth)
    }

    /// The way from the root to the current node's ancestor at `depth`.
    pub(super) fn ancestor(&self, depth: usize) -> Option<Shortcut<'_>> {
        let Visit { node, term_len, .. } = *self.levels[..=self.depth].get(depth)?;
        Some(Shortcut {
            node,
            depth,
            prefix: &self.term[..term_len],
        })
    }

    /// Whether a term ends at the current node.
    #[inline(always)]
    pub(super) fn is_on_term(&self) -> bool {
        let Visit { node, children, .. } = &self.levels[self.depth];
        children.is_empty() | self.trie.ids.is_end(self.file, *node)
    }

    /// Moves to the next node in preorder, or unless `goes_down`, to the next outside this subtree.
    #[inline(always)]
    pub(super) fn step(&mut self, cpu: impl Cpu, goes_down: bool) -> Option<()> {
        let children = &self.levels[self.depth].children;
        let next = if goes_down && !children.is_empty() {
            children.start
        } else {
            self.leave_subtree()?
        };
        self.enter(cpu, next, None)
    }

    /// Moves to the first node whose labels are `key` or greater. `same` bytes of
    /// `key` are those of `term`. With `is_forward`, `key` is the greater of the two.
    #[inline(always)]
    pub(super) fn go_to_key(
        &mut self,
        cpu: impl Cpu,
        key: &[u8],
        same: usize,
        is_forward: bool,
    ) -> Option<()> {
        let mut depth = self.depth;
        while self.levels[depth].term_len > same {
            depth -= 1;
        }
        let first = match is_forward && depth < self.depth {
            true => self.levels[depth + 1].node + 1,
            false => self.levels[depth].children.start,
        };
        self.climb_to(depth);
        self.descend(cpu, key, first)
    }

    /// Climbs from `node` until it meets the current path, and comes down from there.
    #[inline(always)]
    pub(super) fn go_to_node(&mut self, cpu: impl Cpu, mut node: u64) -> Option<()> {
        let mut depth = self.depth;
        self.ancestors.clear();
        loop {
            // Nodes are numbered level by level, so the greater of two is no ancestor of the other.
            while self.levels[depth].node > node {
                depth -= 1;
            }
            if self.levels[depth].node == node {
                break;
            }
            if self.ancestors.len() == MAX_TERM_LEN {
                return None;
            }
            self.ancestors.push(node);
            node = self.trie.shape.parent(cpu, self.file, node);
        }
        self.climb_to(depth);
        while let Some(child) = self.ancestors.pop() {
            self.enter(cpu, child, None)?;
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn climb_to(&mut self, depth: usize) {
        self.depth = depth;
        self.term.truncate(self.levels[depth].term_len);
        self.shared = self.shared.min(self.term.len());
    }

    /// The last node met on the level below, if `child` is the next after it.
    #[inline(always)]
    fn left_of(&self, child: u64) -> Option<&Visit> {
        self.levels
            .get(self.depth + 1)
            .filter(|last| last.node + 1 == child)
    }

    /// Moves down to `child`.
    #[inline(always)]
    fn enter(&mut self, cpu: impl Cpu, child: u64, bookmark: Bookmark) -> Option<()> {
        let (Louds { shape, labels, .. }, file) = (self.trie, self.file);
        let (mut bookmark, children) = match self.left_of(child) {
            Some(left) => (
                bookmark.or(left.bookmark),
                shape.children_from(file, child, left.children.end)?,
            ),
            None => (bookmark, shape.children(cpu, file, child)?),
        };
        labels.append(file, child, &mut bookmark, &mut self.term)?;
        let visit = Visit {
            node: child,
            children,
            bookmark,
            term_len: self.term.len(),
        };
        self.depth += 1;
        match self.levels.get_mut(self.depth) {
            Some(level) => *level = visit,
            None => self.levels.push(visit),
        }
        Some(())
    }

    /// Climbs to the nearest ancestor that has a later child, and returns that child.
    #[inline(always)]
    fn leave_subtree(&mut self) -> Option<u64> {
        let mut depth = self.depth;
        loop {
            let next = self.levels[depth].node + 1;
            depth = depth.checked_sub(1)?;
            if next < self.levels[depth].children.end {
                self.climb_to(depth);
                return Some(next);
            }
        }
    }

    /// Goes on towards `key` from a node whose labels
    /// start `key`, and whose children before `first` are too small.
    #[inline(always)]
    fn descend(&mut self, cpu: impl Cpu, key: &[u8], mut first: u64) -> Option<()> {
        loop {
            let start = self.term.len();
            let Some(&byte) = key.get(start) else {
                return Some(());
            };
            let siblings = first..self.levels[self.depth].children.end;
            let known = self.left_of(first).and_then(|left| left.bookmark);
            let Some((child, bookmark)) = self.trie.labels.find(self.file, siblings, known, byte)
            else {
                break;
            };
            self.enter(cpu, child, bookmark)?;
            let same = start + common_prefix(&self.term[start..], &key[start..]);
            if same < self.term.len() {
                if self.term.get(same) > key.get(same) {
                    return Some(());
                }
                break;
            }
            first = self.levels[self.depth].children.start;
        }
        // All that is left below the current node is less than `key`.
        self.step(cpu, false)
    }
}
