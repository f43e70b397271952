//! Walking the terms in order. The moves to an ID are here, and those to a key in [`leap`].

mod leap;

use super::Front;
use super::codec::blocks::Blocks;
use super::codec::{Block, Codec, Group, TermBuffer};
use super::index::Place;
use crate::bits::{Cpu, Portable, common_prefix, dispatch};
use crate::layout::cursor::TermCursor;

pub(crate) struct FrontCursor<'a, C: Codec + 'a> {
    front: &'a Front<C>,
    file: &'a [u8],
    term: TermBuffer,
    /// The ID after the current term's: zero at first, and above the number of terms at the end.
    next_id: u64,
    shared: usize,
    run: C::Run<'a>,
    /// The ID up to which `run` makes the terms, and the number of its block.
    run_end: u64,
    block: usize,
    group: Group<'a>,
    place: Option<Place<'a, C::Run<'a>>>,
    /// The group's IDs. Both are zero when the cursor is on no term.
    first: u64,
    end: u64,
    /// Where a separator or a number is spelled, to see how much of the term it leaves.
    /// In format 1 it keeps the block's head, from which the next one follows.
    draft: TermBuffer,
}

// A derive would ask the codec to be `Clone`, though the cursor only borrows it.
impl<C: Codec> Clone for FrontCursor<'_, C> {
    fn clone(&self) -> Self {
        Self {
            term: self.term.clone(),
            draft: self.draft.clone(),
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
            run: C::Run::default(),
            run_end: 0,
            block: 0,
            group: Group::Lone(Block::default()),
            place: None,
            first: 0,
            end: 0,
            draft: TermBuffer::default(),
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
    fn enter_group(&mut self, place: Place<'a, C::Run<'a>>) -> Option<()> {
        (self.first, self.group) = place.group::<C>()?;
        self.end = self
            .first
            .checked_add(self.group.len())
            .filter(|&end| end <= self.front.len)?;
        (self.next_id, self.run_end, self.place) = (self.first, self.first, Some(place));
        Some(())
    }

    /// Makes the term of what is in `draft`.
    #[inline(always)]
    fn take_draft(&mut self) -> Option<()> {
        let kept = common_prefix(self.term.as_slice(), self.draft.as_slice());
        self.shared = self.shared.min(kept);
        self.term.copy_from(&self.draft, kept)
    }

    /// Moves to the head of a block of the current group, whose prefix the term must have.
    #[inline(always)]
    fn enter_block(&mut self, blocks: &Blocks<'a>, number: usize) -> Option<()> {
        let (rank, block) = blocks.block::<C>(number)?;
        self.term.truncate(blocks.prefix_len());
        blocks.append_key(number, &mut self.term)?;
        self.block = number;
        self.start_run(self.first + rank, &block)
    }

    #[inline(always)]
    fn start_run(&mut self, first: u64, block: &Block<'a>) -> Option<()> {
        self.run = block.run(&self.front.codec)?;
        self.next_id = first + u64::from(block.has_whole_head);
        self.run_end = first + block.len;
        (first < self.run_end && self.run_end <= self.end).then_some(())
    }

    /// Applies `edits` edits of the current block.
    #[inline(always)]
    fn step(&mut self, cpu: impl Cpu, edits: u64) -> Option<()> {
        let kept = match self.front.codec.has_fields() {
            false => self.term.apply::<false>(cpu, &mut self.run, edits)?,
            true => self.step_with_fields(edits)?,
        };
        self.next_id += edits;
        self.shared = self.shared.min(kept);
        Some(())
    }

    #[inline(never)]
    fn step_with_fields(&mut self, edits: u64) -> Option<usize> {
        dispatch!(|cpu| self.term.apply::<true>(cpu, &mut self.run, edits))
    }

    /// Moves to the term number `index` of the current group, which is of numbers.
    fn go_to_number(&mut self, index: u64) -> Option<()> {
        dispatch!(|cpu| {
            self.group
                .spell(cpu, &self.front.codec, index, &mut self.draft)?;
            self.next_id = self.first + index + 1;
            self.take_draft()
        })
    }

    fn go_to_id(&mut self, id: u64) -> Option<()> {
        dispatch!(|cpu| {
            let Front {
                index, codec, len, ..
            } = self.front;
            if id >= *len {
                return None;
            }
            if !(self.first..self.end).contains(&id) {
                let place = match self.place.as_ref().filter(|_| id == self.end) {
                    Some(place) => index.after(cpu, codec, self.file, *len, place, &mut self.draft),
                    None => index.by_id(cpu, codec, self.file, id, &mut self.draft),
                };
                self.enter_group(place?)?;
                self.draft.truncate(self.group.prefix_len());
                self.take_draft()?;
            }
            let within = id.checked_sub(self.first).filter(|_| id < self.end)?;
            match self.group {
                Group::Blocks(blocks) => {
                    self.shared = self.shared.min(blocks.prefix_len());
                    self.enter_block(&blocks, blocks.by_index(cpu, within))?
                }
                Group::Lone(block) => {
                    self.take_draft()?;
                    self.start_run(self.first, &block)?
                }
                Group::Numbers(_) => return self.go_to_number(within),
            }
            let edits = (id + 1).checked_sub(self.next_id)?;
            // Damage could leave a head in place of a term.
            (id < self.run_end).then(|| self.step(cpu, edits))?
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
    fn advance_towards(&mut self, depth: usize, byte: u8, key: &mut Vec<u8>) -> bool {
        self.make(|cursor| cursor.go_to_sibling(depth, byte, key))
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
