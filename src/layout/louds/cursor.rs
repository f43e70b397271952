//! The cursor: a [`Walk`] that stops only at terms, and keeps track of their IDs.

use std::cell::Cell;

use super::Louds;
use super::walk::Walk;
use crate::bits::{Cpu, common_prefix, dispatch};
use crate::layout::cursor::{Position, TermCursor};

/// Up to this many terms ahead, stepping is quicker than finding the node of an ID.
const NEAR_IDS: u64 = 8;

#[derive(Clone)]
pub(crate) struct LoudsCursor<'a> {
    pub(super) walk: Walk<'a>,
    position: Position,
    /// A search hops far more often than it matches, so after a hop the ID is worked
    /// out only when asked for. Until then this is a lower bound, which rises with
    /// each move, and so ends any walk through a damaged trie.
    id: Cell<u64>,
    id_is_exact: Cell<bool>,
    /// The nodes that `advance_pruning` may yet enter, which ends a walk through a damaged trie.
    pruning_budget: u64,
}

impl<'a> LoudsCursor<'a> {
    pub(crate) fn new(trie: &'a Louds, file: &'a [u8]) -> Self {
        Self {
            walk: Walk::new(trie, file),
            position: Position::BeforeFirst,
            id: Cell::new(0),
            id_is_exact: Cell::new(true),
            pruning_budget: trie.shape.nodes(),
        }
    }

    /// Records where a move ended, if anywhere.
    #[inline(always)]
    fn arrive(&mut self, position: Option<Position>, least_id: u64, is_exact: bool) -> bool {
        let terms = self.walk.trie.ids.terms();
        let position = position.filter(|_| least_id < terms);
        self.position = position.unwrap_or(Position::AfterLast);
        self.id.set(position.map_or(terms, |_| least_id));
        self.id_is_exact.set(is_exact || position.is_none());
        if position.is_none() {
            self.walk.climb_to(0);
        }
        position.is_some()
    }

    /// Moves to the first term from the current node on, or with `must_move`, after it.
    #[inline(always)]
    fn settle(&mut self, cpu: impl Cpu, mut must_move: bool) -> Option<Position> {
        while must_move || !self.walk.is_on_term() {
            self.walk.step(cpu, true)?;
            must_move = false;
        }
        Some(Position::OnTerm)
    }

    /// Moves to the first term at or after `key`, looking only ahead if `is_forward`.
    fn go_to_key(&mut self, key: &[u8], is_forward: bool) -> bool {
        self.walk.shared = self.walk.term.len();
        let same = common_prefix(&self.walk.term, key);
        if is_forward && self.walk.term.get(same) >= key.get(same) {
            return true;
        }
        let least_id = if is_forward { self.id.get() + 1 } else { 0 };
        let place = dispatch!(|cpu| {
            self.walk.go_to_key(cpu, key, same, is_forward)?;
            self.settle(cpu, false)
        });
        self.arrive(place, least_id, false)
    }
}

impl TermCursor for LoudsCursor<'_> {
    fn seek_id(&mut self, id: u64) -> bool {
        let mut shared = self.walk.term.len();
        let ahead = id.wrapping_sub(self.id.get());
        if self.position == Position::OnTerm && self.id_is_exact.get() && ahead <= NEAR_IDS {
            for _ in 0..ahead {
                self.advance();
                shared = shared.min(self.walk.shared);
            }
            self.walk.shared = shared;
            return self.position == Position::OnTerm;
        }
        self.walk.shared = shared;
        let Walk { trie, file, .. } = self.walk;
        let moved = dispatch!(|cpu| self.walk.go_to_node(cpu, trie.ids.node(cpu, file, id)?));
        self.arrive(moved.map(|()| Position::OnTerm), id, true)
    }

    fn seek(&mut self, key: &[u8]) -> bool {
        self.go_to_key(key, false)
    }

    #[inline]
    fn advance(&mut self) -> bool {
        self.walk.shared = self.walk.term.len();
        if self.position == Position::AfterLast {
            return false;
        }
        let was_on_term = self.position == Position::OnTerm;
        let place = dispatch!(|cpu| self.settle(cpu, was_on_term));
        self.arrive(
            place,
            self.id.get() + u64::from(was_on_term),
            self.id_is_exact.get(),
        )
    }

    fn advance_pruning(&mut self, mut is_wanted: impl FnMut(&[u8], usize) -> bool) -> Option<bool> {
        if self.position != Position::OnTerm {
            return self.advance().then(|| is_wanted(&self.walk.term, 0));
        }
        let (mut id_is_exact, mut shared) = (self.id_is_exact.get(), self.walk.term.len());
        let place = dispatch!(|cpu| {
            let mut goes_down = true;
            loop {
                self.pruning_budget = self.pruning_budget.checked_sub(1)?;
                self.walk.shared = self.walk.term.len();
                self.walk.step(cpu, goes_down)?;
                shared = shared.min(self.walk.shared);
                goes_down = is_wanted(&self.walk.term, self.walk.shared);
                id_is_exact &= goes_down;
                if goes_down && self.walk.is_on_term() {
                    return Some(Position::OnTerm);
                }
            }
        });
        self.walk.shared = shared;
        self.arrive(place, self.id.get() + 1, id_is_exact)
            .then_some(true)
    }

    fn advance_to(&mut self, key: &[u8]) -> bool {
        self.position != Position::AfterLast
            && self.go_to_key(key, self.position != Position::BeforeFirst)
    }

    #[inline]
    fn id(&self) -> u64 {
        if !self.id_is_exact.replace(true) {
            let (Walk { trie, file, .. }, (node, depth)) = (&self.walk, self.walk.node());
            let id = dispatch!(|cpu| trie.ids.id(cpu, file, node, depth));
            self.id.set(self.id.get().max(id.unwrap_or(0)));
        }
        self.id.get()
    }

    #[inline]
    fn term(&self) -> &[u8] {
        &self.walk.term
    }

    #[inline]
    fn shared(&self) -> usize {
        self.walk.shared
    }
}
