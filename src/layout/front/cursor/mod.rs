//! Walking the terms in order. The moves to an ID are here, and those to a key in [`seek`].

mod seek;

use super::Front;
use super::codec::blocks::Blocks;
use super::codec::{Codec, Group, TermBuffer};
use super::index::GroupInPage;
use crate::bits::{Cpu, Portable, common_prefix, dispatch};
use crate::layout::cursor::TermCursor;

pub(crate) struct FrontCursor<'a, C: Codec + 'a> {
    front: &'a Front<C>,
    file: &'a [u8],
    term: TermBuffer,
    /// The ID after the current term's: zero at first, and above the number of terms at the end.
    next_id: u64,
    shared: usize,
    run: Option<C::Run<'a>>,
    /// The ID up to which `run` makes the terms, and the number of its block.
    run_end: u64,
    block: usize,
    group: Option<Group<'a>>,
    place: Option<GroupInPage<'a>>,
    /// The group's IDs. Both are zero when the cursor is on no term.
    first: u64,
    end: u64,
    /// Room to decode a separator or a number, so as to see how much of the term it changes.
    scratch: TermBuffer,
}

// A derive would ask the codec to be `Clone`, though the cursor only borrows it.
impl<C: Codec> Clone for FrontCursor<'_, C> {
    fn clone(&self) -> Self {
        Self {
            term: self.term.clone(),
            scratch: self.scratch.clone(),
            ..*self
        }
    }
}

impl<C: Codec> Front<C> {
    pub(crate) fn cursor<'a>(&'a self, file: &'a [u8]) -> FrontCursor<'a, C> {
        FrontCursor {
            front: self,
            file,
            term: TermBuffer::default(),
            next_id: 0,
            shared: 0,
            run: None,
            run_end: 0,
            block: 0,
            group: None,
            place: None,
            first: 0,
            end: 0,
            scratch: TermBuffer::default(),
        }
    }
}

impl<'a, C: Codec> FrontCursor<'a, C> {
    /// Makes a move, which lowers `shared` with each byte that it changes. One that fails,
    /// for lack of terms or by damage, leaves the cursor at the end.
    #[inline(always)]
    fn make(&mut self, movement: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        self.shared = if self.end > 0 {
            self.term.as_slice().len()
        } else {
            0
        };
        let moved = movement(self).is_some();
        if !moved {
            (self.next_id, self.run_end, self.shared) = (self.front.len + 1, 0, 0);
            (self.first, self.end, self.place) = (0, 0, None);
        }
        moved
    }

    /// Moves to just before the first term of a group. The term is left for the caller to set.
    #[inline(always)]
    fn enter_group(&mut self, place: GroupInPage<'a>) -> Option<Group<'a>> {
        let (first, group) = place.group()?;
        self.end = first
            .checked_add(group.len())
            .filter(|&end| end <= self.front.len)?;
        (self.first, self.next_id, self.run_end) = (first, first, first);
        (self.place, self.group) = (Some(place), Some(group));
        Some(group)
    }

    /// Copies `scratch` into the term, and lowers `shared` to what the two had in common.
    #[inline(always)]
    fn take_scratch(&mut self) -> Option<()> {
        let kept = common_prefix(self.term.as_slice(), self.scratch.as_slice());
        self.shared = self.shared.min(kept);
        self.term.copy_from(&self.scratch, kept)
    }

    /// Moves to the head of a block of the current group, whose prefix the term must have.
    #[inline(always)]
    fn enter_block(&mut self, blocks: &Blocks<'a>, number: usize) -> Option<()> {
        let block = blocks.enter(&self.front.codec, number, &mut self.term)?;
        (self.block, self.run) = (number, Some(block.run));
        self.next_id = self.first + block.first;
        self.run_end = self.next_id + block.len;
        (block.len > 0 && self.run_end <= self.end).then_some(())
    }

    /// Applies `edits` edits of the current block.
    #[inline(always)]
    fn step(&mut self, cpu: impl Cpu, edits: u64) -> Option<()> {
        let kept = self.term.apply(cpu, self.run.as_mut()?, edits)?;
        self.next_id += edits;
        self.shared = self.shared.min(kept);
        Some(())
    }

    /// Moves to the term number `index` of the current group, which is of numbers.
    fn go_to_number(&mut self, index: u64) -> Option<()> {
        dispatch!(|cpu| {
            self.group?
                .decode(cpu, &self.front.codec, index, &mut self.scratch)?;
            self.next_id = self.first + index + 1;
            self.take_scratch()
        })
    }

    fn go_to_id(&mut self, id: u64) -> Option<()> {
        dispatch!(|cpu| {
            if id >= self.front.len {
                return None;
            }
            if !(self.first..self.end).contains(&id) {
                let next = match self.place {
                    Some(place) if id == self.end => place.next(cpu, &mut self.scratch),
                    _ => None,
                };
                let place = match next {
                    Some(place) => place,
                    None => GroupInPage::by_id(
                        cpu,
                        &self.front.index,
                        self.file,
                        id,
                        &mut self.scratch,
                    )?,
                };
                let group = self.enter_group(place)?;
                self.scratch.truncate(group.prefix_len());
                self.take_scratch()?;
            }
            let within = id.checked_sub(self.first).filter(|_| id < self.end)?;
            let Some(Group::Blocks(blocks)) = self.group else {
                return self.go_to_number(within);
            };
            self.shared = self.shared.min(blocks.prefix_len());
            self.enter_block(&blocks, blocks.by_index(cpu, within))?;
            // Damage could lead to a block without the ID.
            if !(self.next_id..self.run_end).contains(&id) {
                return None;
            }
            self.step(cpu, id + 1 - self.next_id)
        })
    }
}

impl<C: Codec> TermCursor for FrontCursor<'_, C> {
    #[inline]
    fn seek_id(&mut self, id: u64) -> bool {
        if (self.next_id.saturating_sub(1)..self.run_end).contains(&id) {
            // Choosing a CPU would cost more than it saves on an edit or two.
            return self.make(|cursor| cursor.step(Portable, id + 1 - cursor.next_id));
        }
        self.make(|cursor| cursor.go_to_id(id))
    }

    fn seek(&mut self, key: &[u8]) -> bool {
        self.make(|cursor| cursor.go_to_key(key, None))
    }

    #[inline]
    fn advance(&mut self) -> bool {
        self.seek_id(self.next_id)
    }

    /// Within a block, the decoder's state stays in registers from term to term.
    #[inline]
    fn advance_until(
        &mut self,
        stop: u64,
        mut is_wanted: impl FnMut(&[u8], usize) -> bool,
    ) -> bool {
        dispatch!(|cpu| {
            while self.advance() {
                if self.id() >= stop || is_wanted(self.term(), self.shared) {
                    return true;
                }
                let Some(mut run) = self.run else {
                    continue;
                };
                for id in self.next_id..self.run_end.min(stop) {
                    let Some(shared) = self.term.apply(cpu, &mut run, 1) else {
                        return self.make(|_| None);
                    };
                    (self.next_id, self.shared) = (id + 1, shared);
                    if is_wanted(self.term(), shared) {
                        self.run = Some(run);
                        return true;
                    }
                }
                self.run = Some(run);
            }
            false
        })
    }

    #[inline]
    fn advance_to(&mut self, key: &[u8]) -> bool {
        if self.end == 0 {
            return self.next_id == 0 && self.seek(key);
        }
        self.make(|cursor| {
            let mut same = 0;
            match cursor.term.lacks(key, &mut same) {
                Some(_) => cursor.go_to_key(key, Some(same)),
                None => Some(()),
            }
        })
    }

    #[inline]
    fn advance_towards(
        &mut self,
        depth: usize,
        byte: u8,
        key: &mut Vec<u8>,
        extend: impl FnOnce(&mut Vec<u8>),
    ) -> bool {
        self.make(|cursor| cursor.go_to_sibling(depth, byte, key, extend))
    }

    #[inline]
    fn id(&self) -> u64 {
        self.next_id.saturating_sub(1)
    }

    #[inline]
    fn term(&self) -> &[u8] {
        self.term.as_slice()
    }

    #[inline]
    fn shared(&self) -> usize {
        self.shared
    }
}
