//! Walking the trie depth first, which is term order.
//!
//! Such a walk meets the nodes of each level from left to right, just as they
//! are stored. So the cursor remembers the last node that it met on every
//! level, and finds the next one's label and children with no select at all.

use std::cell::Cell;
use std::ops::Range;

use super::Louds;
use super::labels::Bookmark;
use super::shortcuts::Shortcut;
use crate::bits::{Cpu, common_prefix, dispatch};
use crate::cursor::TermCursor;

/// Up to this many terms ahead, stepping is quicker than finding the node of an ID.
const NEAR_IDS: u64 = 8;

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

#[derive(Clone, Copy, PartialEq)]
enum Place {
    BeforeFirst,
    OnTerm,
    PastLast,
}

pub(crate) struct LoudsCursor<'a> {
    trie: &'a Louds,
    file: &'a [u8],
    /// Down to `depth`, the path from the root. Below it, what earlier paths left.
    levels: Vec<Visit>,
    depth: usize,
    term: Vec<u8>,
    shared: usize,
    place: Place,
    /// A search hops far more often than it matches, so after a hop the ID is worked
    /// out only when asked for. Until then this is a lower bound, which rises with
    /// each move, and so ends any walk through a damaged trie.
    id: Cell<u64>,
    id_is_exact: Cell<bool>,
    /// The nodes that `advance_pruning` may yet enter, which ends a walk through a damaged trie.
    pruning_budget: u64,
    /// Room for the climb of `seek_id`.
    ancestors: Vec<u64>,
}

impl<'a> LoudsCursor<'a> {
    pub(crate) fn new(trie: &'a Louds, file: &'a [u8]) -> Self {
        let mut levels = Vec::with_capacity(16);
        levels.push(Visit {
            children: trie.shape.children_from(file, 0, 1),
            ..Visit::default()
        });
        Self {
            trie,
            file,
            levels,
            depth: 0,
            term: Vec::with_capacity(64),
            shared: 0,
            place: Place::BeforeFirst,
            id: Cell::new(0),
            id_is_exact: Cell::new(true),
            pruning_budget: trie.shape.nodes(),
            ancestors: Vec::new(),
        }
    }

    /// The node of the current term, and its depth.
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

    /// Records the outcome of a move.
    #[inline(always)]
    fn arrive(&mut self, moved: Option<()>, least_id: u64, is_exact: bool) -> bool {
        let terms = self.trie.ids.terms();
        let on_term = moved.is_some() && least_id < terms;
        self.id.set(if on_term { least_id } else { terms });
        self.id_is_exact.set(is_exact || !on_term);
        self.place = if on_term {
            Place::OnTerm
        } else {
            Place::PastLast
        };
        if !on_term {
            self.climb_to(0);
        }
        on_term
    }

    #[inline(always)]
    fn climb_to(&mut self, depth: usize) {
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
                shape.children_from(file, child, left.children.end),
            ),
            None => (bookmark, shape.children(cpu, file, child)),
        };
        labels.append(cpu, file, child, &mut bookmark, &mut self.term)?;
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

    /// Moves to the first term in the subtree of `child`, or without one, of the current node.
    #[inline(always)]
    fn settle(&mut self, cpu: impl Cpu, mut child: Option<u64>) -> Option<()> {
        loop {
            if let Some(child) = child {
                self.enter(cpu, child, None)?;
            }
            let Visit { node, children, .. } = &self.levels[self.depth];
            if children.is_empty() | self.trie.ids.is_end(self.file, *node) {
                return Some(());
            }
            child = Some(children.start);
        }
    }

    /// Moves to the first term at or after `key`, from a node whose
    /// labels start `key`, and whose children before `first` are too small.
    #[inline(always)]
    fn descend(&mut self, cpu: impl Cpu, key: &[u8], mut first: u64) -> Option<()> {
        let is_less = loop {
            let start = self.term.len();
            let Some(&byte) = key.get(start) else {
                break false;
            };
            let siblings = first..self.levels[self.depth].children.end;
            let known = self.left_of(first).and_then(|left| left.bookmark);
            let Some((child, bookmark)) =
                self.trie.labels.find(cpu, self.file, siblings, known, byte)
            else {
                break true;
            };
            self.enter(cpu, child, bookmark)?;
            let same = start + common_prefix(&self.term[start..], &key[start..]);
            if same < self.term.len() {
                break self.term.get(same) < key.get(same);
            }
            first = self.levels[self.depth].children.start;
        };
        let next = if is_less {
            Some(self.leave_subtree()?)
        } else {
            None
        };
        self.settle(cpu, next)
    }

    /// Climbs to the deepest node whose labels start `key`, and descends from there.
    #[inline(always)]
    fn hop(&mut self, cpu: impl Cpu, key: &[u8], same: usize, is_forward: bool) -> Option<()> {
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

    /// Climbs from the node of `id` until it meets the current path, and comes down from there.
    #[inline(always)]
    fn go_to_id(&mut self, cpu: impl Cpu, id: u64) -> Option<()> {
        let mut node = self.trie.ids.node(cpu, self.file, id)?;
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
            if self.ancestors.len() == crate::MAX_TERM_LEN {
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

    /// Moves to the first term at or after `key`, looking only ahead if `is_forward`.
    fn go_to_key(&mut self, key: &[u8], is_forward: bool) -> bool {
        self.shared = self.term.len();
        let same = common_prefix(&self.term, key);
        if is_forward && self.term.get(same) >= key.get(same) {
            return true;
        }
        let least_id = if is_forward { self.id.get() + 1 } else { 0 };
        let moved = dispatch!(|cpu| self.hop(cpu, key, same, is_forward));
        self.arrive(moved, least_id, false)
    }
}

impl TermCursor for LoudsCursor<'_> {
    fn seek_id(&mut self, id: u64) -> bool {
        let mut shared = self.term.len();
        let ahead = id.wrapping_sub(self.id.get());
        if self.place == Place::OnTerm && self.id_is_exact.get() && ahead <= NEAR_IDS {
            for _ in 0..ahead {
                self.advance();
                shared = shared.min(self.shared);
            }
            self.shared = shared;
            return self.place == Place::OnTerm;
        }
        self.shared = shared;
        let moved = dispatch!(|cpu| self.go_to_id(cpu, id));
        self.arrive(moved, id, true)
    }

    fn seek(&mut self, key: &[u8]) -> bool {
        self.go_to_key(key, false)
    }

    #[inline]
    fn advance(&mut self) -> bool {
        self.shared = self.term.len();
        let id = self.id.get() + u64::from(self.place != Place::BeforeFirst);
        let moved = dispatch!(|cpu| {
            let children = &self.levels[self.depth].children;
            let next = match self.place {
                Place::OnTerm if children.is_empty() => Some(self.leave_subtree()?),
                Place::OnTerm => Some(children.start),
                Place::BeforeFirst => None,
                Place::PastLast => return None,
            };
            self.settle(cpu, next)
        });
        self.arrive(moved, id, self.id_is_exact.get())
    }

    fn advance_pruning(&mut self, mut is_wanted: impl FnMut(&[u8], usize) -> bool) -> Option<bool> {
        if self.place != Place::OnTerm {
            return self.advance().then(|| is_wanted(&self.term, 0));
        }
        self.shared = self.term.len();
        let mut id_is_exact = self.id_is_exact.get();
        let moved = dispatch!(|cpu| {
            let mut goes_down = true;
            loop {
                let children = &self.levels[self.depth].children;
                let next = if goes_down && !children.is_empty() {
                    children.start
                } else {
                    self.leave_subtree()?
                };
                let kept = self.term.len();
                self.pruning_budget = self.pruning_budget.checked_sub(1)?;
                self.enter(cpu, next, None)?;
                goes_down = is_wanted(&self.term, kept);
                id_is_exact &= goes_down;
                if goes_down && self.trie.ids.is_end(self.file, next) {
                    return Some(());
                }
            }
        });
        self.arrive(moved, self.id.get() + 1, id_is_exact)
            .then_some(true)
    }

    fn advance_to(&mut self, key: &[u8]) -> bool {
        self.place != Place::PastLast && self.go_to_key(key, self.place == Place::OnTerm)
    }

    #[inline]
    fn id(&self) -> u64 {
        if !self.id_is_exact.replace(true) {
            let (node, depth) = self.node();
            let id = dispatch!(|cpu| self.trie.ids.id(cpu, self.file, node, depth));
            self.id.set(self.id.get().max(id.unwrap_or(0)));
        }
        self.id.get()
    }

    #[inline]
    fn term(&self) -> &[u8] {
        &self.term
    }

    #[inline]
    fn shared(&self) -> usize {
        self.shared
    }
}
