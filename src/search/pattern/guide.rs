//! Leading an automaton to the terms that the infix index and a needle leave.

use std::mem;

use fst::Automaton;

use super::needle::Needle;
use crate::index::infix::Candidates;
use crate::layout::cursor::TermCursor;
use crate::layout::reader::with_cursor;
use crate::search::matches::{Matches, Walk};

/// An automaton that can skip terms gets this many steps in each part of the index before the part's
/// lists are decoded. That takes about as long, and is all that a pattern such as `?at` needs.
const PATIENCE: u32 = 192;

pub(super) struct Guide<'a> {
    candidates: Option<Candidates<'a>>,
    needle: Option<Needle>,
    /// The ID at which the search ends.
    end: u64,
    /// The ID at which the candidates that the cursor is among end.
    stop: u64,
    /// The steps left before the index is asked.
    patience: u32,
}

impl<'a> Guide<'a> {
    pub(super) fn new(
        candidates: Option<Candidates<'a>>,
        needle: Option<Needle>,
        end: u64,
    ) -> Self {
        Self {
            candidates,
            patience: if needle.is_some() { 0 } else { PATIENCE },
            needle,
            end,
            stop: 0,
        }
    }

    pub(super) fn next<'m, A: Automaton>(
        &mut self,
        matches: &'m mut Matches<'_, A>,
    ) -> Option<(u64, &'m [u8])> {
        if self.candidates.is_none() && self.needle.is_none() {
            return matches.next();
        }
        let Matches { cursor, walk, .. } = matches;
        let is_over = walk.states.is_empty();
        if is_over || with_cursor!(cursor, |cursor| self.find(walk, cursor)).is_none() {
            walk.states.clear();
            return None;
        }
        Some((cursor.id(), cursor.term()))
    }

    /// Moves the cursor to the next match.
    fn find<A: Automaton>(
        &mut self,
        walk: &mut Walk<A>,
        cursor: &mut impl TermCursor,
    ) -> Option<()> {
        loop {
            let is_alive = match self.patience {
                0 => self.step_to_candidate(walk, cursor)?,
                _ => self.step_freely(walk, cursor)?,
            };
            if !is_alive {
                walk.leap(cursor)?;
                walk.is_unread = true;
            } else if walk.is_match() {
                return (cursor.id() < self.end).then_some(());
            }
        }
    }

    /// Shows the automaton the next term, and returns whether it is alive at the end of it.
    #[inline]
    fn step_freely<A: Automaton>(
        &mut self,
        walk: &mut Walk<A>,
        cursor: &mut impl TermCursor,
    ) -> Option<bool> {
        let is_unread = mem::take(&mut walk.is_unread);
        let mut follow = |prefix: &[u8], shared| {
            self.patience = self.patience.saturating_sub(1);
            walk.follow(prefix, shared)
        };
        match is_unread {
            true => Some(follow(cursor.term(), cursor.shared())),
            false => cursor.advance_pruning(follow),
        }
    }

    /// Like `step_freely`, but passes over the terms that cannot match.
    #[inline]
    fn step_to_candidate<A: Automaton>(
        &mut self,
        walk: &mut Walk<A>,
        cursor: &mut impl TermCursor,
    ) -> Option<bool> {
        (mem::take(&mut walk.is_unread) || cursor.advance()).then_some(())?;
        let mut unchanged = cursor.shared();
        loop {
            if cursor.id() >= self.stop {
                self.enter_candidates(cursor)?;
                unchanged = 0;
            }
            let Some(needle) = &mut self.needle else {
                break;
            };
            if needle.is_in(cursor.term(), unchanged) {
                break;
            }
            // The automaton has seen none of the terms passed over.
            unchanged = 0;
            let is_on_term = cursor.advance_until(
                self.stop,
                #[inline(always)]
                |term, shared| needle.is_in(term, shared),
            );
            is_on_term.then_some(())?;
            if cursor.id() < self.stop {
                break;
            }
        }
        Some(walk.follow(cursor.term(), unchanged))
    }

    /// Moves to the first candidate from the current term on.
    #[inline(never)]
    fn enter_candidates(&mut self, cursor: &mut impl TermCursor) -> Option<()> {
        let left = cursor.id()..self.end;
        let ids = match &mut self.candidates {
            None => left,
            Some(candidates) if self.needle.is_some() => candidates.first_in(left)?,
            Some(candidates) => {
                let ids = candidates.first_in_part(left)?;
                self.patience = if ids.is_empty() { PATIENCE } else { 0 };
                ids
            }
        };
        self.stop = ids.end;
        (ids.start < self.end && cursor.seek_id(ids.start)).then_some(())
    }
}
