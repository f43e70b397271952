//! Walking the terms in order.

use std::cmp::Ordering;

use super::Front;
use super::codec::{Block, Codec, Group, TermBuffer};
use super::index::Place;
use crate::bits::{Cpu, Key, Portable, common_prefix, dispatch, load_short};
use crate::layout::cursor::TermCursor;

/// Passing this many groups in turn is quicker than a search of them all.
const NEAR_GROUPS: usize = 2;

pub(crate) struct FrontCursor<'a, C: Codec + 'a> {
    front: &'a Front<C>,
    file: &'a [u8],
    term: TermBuffer,
    /// The ID after the current term's: zero at first, and above the number of terms at the end.
    next_id: u64,
    shared: usize,
    run: C::Run<'a>,
    /// The ID up to which `run` makes the terms.
    run_end: u64,
    group: Group<'a>,
    /// The group's IDs. Both are zero when the cursor is on no term.
    first: u64,
    end: u64,
    /// The group's separator, or anything that starts with its prefix.
    prefix: TermBuffer,
    /// The next group and its separator, so that a search can tell whether to leave this one.
    next: Option<Place<'a, C::Run<'a>>>,
    fence: TermBuffer,
}

// A derive would ask the codec to be `Clone`, though the cursor only borrows it.
impl<C: Codec> Clone for FrontCursor<'_, C> {
    fn clone(&self) -> Self {
        Self {
            term: self.term.clone(),
            prefix: self.prefix.clone(),
            fence: self.fence.clone(),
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
            group: Group::Lone(Block::default()),
            first: 0,
            end: 0,
            prefix: TermBuffer::default(),
            next: None,
            fence: TermBuffer::default(),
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
            (self.first, self.end) = (0, 0);
        }
        moved
    }

    /// Moves the fence on by a group, and returns the one that it leaves. `prefix` gets its separator.
    #[inline(always)]
    fn pass_group(&mut self, cpu: impl Cpu) -> Option<Place<'a, C::Run<'a>>> {
        let (
            Front {
                index, codec, len, ..
            },
            passed,
        ) = (self.front, self.next?);
        self.prefix.copy_from(&self.fence, 0)?;
        self.next = index.after(cpu, codec, self.file, *len, &passed, &mut self.fence);
        Some(passed)
    }

    /// Moves to just before the first term of the group that was passed last.
    #[inline(always)]
    fn enter_group(&mut self, place: &Place<'a, C::Run<'a>>) -> Option<()> {
        (self.first, self.group) = place.group::<C>()?;
        self.end = self
            .first
            .checked_add(self.group.len())
            .filter(|&end| end <= self.front.len)?;
        (self.next_id, self.run_end) = (self.first, self.first);
        self.prefix.truncate(self.group.prefix_len());
        Some(())
    }

    /// Makes the term of what is in `prefix`.
    #[inline(always)]
    fn take_prefix(&mut self) -> Option<()> {
        let kept = common_prefix(self.term.as_slice(), self.prefix.as_slice());
        self.shared = self.shared.min(kept);
        self.term.copy_from(&self.prefix, kept)
    }

    /// Moves to the first term of a block of the current group, unless the cursor is in that block
    /// and may stay.
    #[inline(always)]
    fn enter_block(&mut self, cpu: impl Cpu, number: usize, may_stay: bool) -> Option<()> {
        let (rank, block) = match self.group {
            Group::Blocks(blocks) => blocks.block::<C>(number)?,
            Group::Lone(block) => (0, block),
            Group::Numbers(_) => return None,
        };
        let first = self.first + rank;
        if may_stay && first < self.run_end {
            return Some(());
        }
        self.take_prefix()?;
        if let Group::Blocks(blocks) = self.group {
            blocks.append_key(number, &mut self.term)?;
        }
        self.run = block.run(&self.front.codec)?;
        self.step(cpu, block.edits_to(0), 0)?;
        (self.next_id, self.run_end) = (first + 1, first + block.len);
        (self.next_id..=self.end)
            .contains(&self.run_end)
            .then_some(())
    }

    /// Applies `edits` edits of the current block, or stops after one that leaves fewer than
    /// `guarded` bytes alone. Returns how many bytes they left alone.
    #[inline(always)]
    fn step(&mut self, cpu: impl Cpu, edits: u64, guarded: usize) -> Option<usize> {
        let (applied, kept) = match self.front.codec.has_fields() {
            false => self
                .term
                .apply_until::<false>(cpu, &mut self.run, edits, guarded)?,
            true => self.step_with_fields(edits, guarded)?,
        };
        self.next_id += applied;
        self.shared = self.shared.min(kept);
        Some(kept)
    }

    #[inline(never)]
    fn step_with_fields(&mut self, edits: u64, guarded: usize) -> Option<(u64, usize)> {
        dispatch!(|cpu| self
            .term
            .apply_until::<true>(cpu, &mut self.run, edits, guarded))
    }

    /// Moves to the term number `index` of the current group, which is of numbers.
    fn go_to_number(&mut self, index: u64) -> Option<()> {
        dispatch!(|cpu| {
            self.group
                .spell(cpu, &self.front.codec, index, &mut self.prefix)?;
            self.next_id = self.first + index + 1;
            self.take_prefix()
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
                if id != self.end || id == 0 {
                    self.next = index.by_id(cpu, codec, self.file, id, &mut self.fence);
                }
                let place = self.pass_group(cpu)?;
                self.enter_group(&place)?;
            }
            let within = id.checked_sub(self.first).filter(|_| id < self.end)?;
            let block = match self.group {
                Group::Blocks(blocks) => blocks.by_index(cpu, within),
                Group::Lone(_) => 0,
                Group::Numbers(_) => return self.go_to_number(within),
            };
            self.enter_block(cpu, block, id + 1 >= self.next_id)?;
            let edits = (id + 1)
                .checked_sub(self.next_id)
                .filter(|_| id < self.run_end)?;
            self.step(cpu, edits, 0).map(drop)
        })
    }

    /// Makes the group where `key` would be the next one.
    #[inline(never)]
    fn aim_for(&mut self, key: &[u8]) {
        let Front { index, codec, .. } = self.front;
        self.next = Key::with(key, |key| {
            dispatch!(|cpu| index.by_key(cpu, codec, self.file, key, &mut self.fence))
        });
    }

    #[inline(always)]
    fn is_past_fence(&self, key: &[u8]) -> bool {
        self.next.is_some() && compare(self.fence.as_slice(), key, &mut 0).is_le()
    }

    /// Moves to the first term at or after `key`, which may be behind unless `forwards`.
    fn go_to_key(&mut self, key: &[u8], forwards: bool) -> Option<()> {
        dispatch!(|cpu| {
            // Most leaps are short.
            let (mut passed, mut leaps) = (None, if forwards { 0 } else { NEAR_GROUPS });
            while leaps <= NEAR_GROUPS && (!forwards || self.is_past_fence(key)) {
                if leaps == NEAR_GROUPS {
                    self.aim_for(key);
                }
                (passed, leaps) = (Some(self.pass_group(cpu)?), leaps + 1);
            }
            if let Some(place) = passed {
                self.enter_group(&place)?;
            }
            let block = match self.group {
                Group::Blocks(blocks) => match key.split_at_checked(self.prefix.as_slice().len()) {
                    Some((start, rest))
                        if common_prefix(start, self.prefix.as_slice()) == start.len() =>
                    {
                        blocks.by_word(load_short(&rest[..rest.len().min(8)]).swap_bytes())
                    }
                    _ if key < self.prefix.as_slice() => 0,
                    _ => return self.go_to_id(self.end),
                },
                Group::Lone(_) => 0,
                Group::Numbers(_) => return self.bisect_numbers(key),
            };
            self.enter_block(cpu, block, true)?;
            let mut matched = 0;
            while compare(self.term.as_slice(), key, &mut matched).is_lt() {
                if self.next_id == self.run_end {
                    return self.go_to_id(self.run_end);
                }
                // Edits that keep the byte that is too small need no comparison.
                matched = matched.min(self.step(cpu, self.run_end - self.next_id, matched + 1)?);
            }
            Some(())
        })
    }

    fn bisect_numbers(&mut self, key: &[u8]) -> Option<()> {
        let (mut low, mut high) = (self.next_id - self.first, self.end - self.first);
        // The first steps are short, like most leaps.
        let mut stride = 1;
        while low < high {
            let probe = low.midpoint(high).min(low + stride - 1);
            self.go_to_number(probe)?;
            match self.term.as_slice() < key {
                true => (low, stride) = (probe + 1, stride.saturating_mul(4).min(high)),
                false => high = probe,
            }
        }
        self.go_to_id(self.first + low)
    }
}

/// Compares `term` with `key`, and raises `matched` from bytes known to be equal to all that are.
#[inline(always)]
fn compare(term: &[u8], key: &[u8], matched: &mut usize) -> Ordering {
    let rest = |bytes| <[u8]>::get(bytes, *matched..).unwrap_or_default();
    *matched += common_prefix(rest(term), rest(key));
    term.get(*matched).cmp(&key.get(*matched))
}

impl<C: Codec> TermCursor for FrontCursor<'_, C> {
    #[inline]
    fn seek_id(&mut self, id: u64) -> bool {
        if (self.next_id..self.run_end).contains(&id) {
            // Choosing a CPU would cost more than it saves on an edit or two.
            return self.make(|cursor| cursor.step(Portable, id + 1 - cursor.next_id, 0).map(drop));
        }
        self.make(|cursor| cursor.go_to_id(id))
    }

    fn seek(&mut self, key: &[u8]) -> bool {
        self.make(|cursor| cursor.go_to_key(key, false))
    }

    #[inline]
    fn advance(&mut self) -> bool {
        self.seek_id(self.next_id)
    }

    fn advance_to(&mut self, key: &[u8]) -> bool {
        if self.end == 0 {
            return self.next_id == 0 && self.seek(key);
        }
        let before = self.next_id;
        self.make(|cursor| {
            if compare(cursor.term(), key, &mut 0).is_ge() {
                return Some(());
            }
            // Damage could lead anywhere.
            cursor
                .go_to_key(key, true)
                .filter(|()| cursor.next_id > before)
        })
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
