//! Walking the terms in order.

use std::cmp::Ordering;

use super::Front;
use super::group::Group;
use super::piece::{Codec, TermBuffer};
use crate::bits::{Key, common_prefix, dispatch};
use crate::layout::cursor::TermCursor;

/// Trying this many groups in turn is quicker than a search of them all.
const NEAR_GROUPS: usize = 3;

pub(crate) struct FrontCursor<'a, C: Codec + 'a> {
    front: &'a Front<C>,
    file: &'a [u8],
    term: TermBuffer,
    /// The ID after the current term's: zero at first, and above the number of terms at the end.
    next_id: u64,
    shared: usize,
    block: C::Run<'a>,
    /// The ID after the current block; zero when the cursor is on no term.
    block_end: u64,
    ahead: NextHead<C::Run<'a>>,
}

// A derive would ask the codec to be `Clone`, though the cursor only borrows it.
impl<C: Codec> Clone for FrontCursor<'_, C> {
    fn clone(&self) -> Self {
        Self {
            term: self.term.clone(),
            ahead: self.ahead.clone(),
            ..*self
        }
    }
}

/// The head of the next block, decoded ahead so that a search can tell whether to skip to it.
#[derive(Clone, Default)]
struct NextHead<R> {
    term: TermBuffer,
    /// Its group, and the number of its block there.
    number: usize,
    group: Group,
    block: u64,
    heads: R,
}

impl<C: Codec> Front<C> {
    pub(crate) fn cursor<'a>(&'a self, file: &'a [u8]) -> FrontCursor<'a, C> {
        FrontCursor {
            front: self,
            file,
            term: TermBuffer::default(),
            next_id: 0,
            shared: 0,
            block: C::Run::default(),
            block_end: 0,
            ahead: NextHead::default(),
        }
    }
}

impl<C: Codec> FrontCursor<'_, C> {
    /// Makes a move, which lowers `shared` with each byte that it changes. One that fails,
    /// for lack of terms or by damage, leaves the cursor at the end.
    #[inline(always)]
    fn make(&mut self, movement: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        self.shared = if self.block_end > 0 {
            self.term.as_slice().len()
        } else {
            0
        };
        let moved = movement(self).is_some();
        if !moved {
            (self.next_id, self.block_end, self.shared) = (self.front.len + 1, 0, 0);
        }
        moved
    }

    /// Makes the head of a group the next one.
    #[inline(always)]
    fn aim_at_group(&mut self, number: usize) -> Option<()> {
        let ahead = &mut self.ahead;
        ahead.group = self.front.load_head(self.file, number, &mut ahead.term)?;
        ahead.heads = self.front.run_of_heads(self.file, &ahead.group)?;
        (ahead.number, ahead.block) = (number, 0);
        Some(())
    }

    /// Moves to the next head, and on to each later one of its group that `is_passed`.
    /// That is given a head, and the bytes that it shares with the one before.
    #[inline(always)]
    fn enter_block(&mut self, mut is_passed: impl FnMut(&[u8], usize) -> bool) -> Option<()> {
        let (front, ahead) = (self.front, &mut self.ahead);
        let block_size = u64::from(front.shape.block_size);
        let mut id = ahead.number as u64 * front.shape.group_size() + ahead.block * block_size;
        let mut kept = common_prefix(self.term.as_slice(), ahead.term.as_slice());
        let ends_group = loop {
            self.term.copy_from(&ahead.term, kept)?;
            self.shared = self.shared.min(kept);
            ahead.block += 1;
            if ahead.block == u64::from(front.shape.blocks) || id + block_size >= front.len {
                break true;
            }
            kept = ahead.term.apply::<true>(&mut ahead.heads, 1)?;
            if !is_passed(ahead.term.as_slice(), kept) {
                break false;
            }
            id += block_size;
        };
        self.block = front.run_of_block(self.file, &ahead.group, ahead.block - 1)?;
        (self.next_id, self.block_end) = (id + 1, front.block_end(id));
        if ends_group && self.block_end < front.len {
            self.aim_at_group(self.ahead.number + 1)?;
        }
        Some(())
    }

    /// Applies `edits` edits of the current block, or stops after one that leaves fewer than
    /// `guarded` bytes alone. Returns how many bytes they left alone.
    #[inline(always)]
    fn step(&mut self, edits: u64, guarded: usize) -> Option<usize> {
        let (applied, kept) = self
            .term
            .apply_until::<false>(&mut self.block, edits, guarded)?;
        self.next_id += applied;
        self.shared = self.shared.min(kept);
        Some(kept)
    }

    fn go_to_id(&mut self, id: u64) -> Option<()> {
        dispatch!(|_| {
            if id >= self.front.len {
                return None;
            }
            if id >= self.block_end || id + 1 < self.next_id {
                if id != self.block_end || id == 0 {
                    let shape = self.front.shape;
                    let (number, within) =
                        ((id / shape.group_size()) as usize, id % shape.group_size());
                    if self.block_end == 0 || id < self.block_end || number != self.ahead.number {
                        self.aim_at_group(number)?;
                    }
                    let (ahead, block) = (&mut self.ahead, within / u64::from(shape.block_size));
                    ahead
                        .term
                        .apply::<true>(&mut ahead.heads, block - ahead.block)?;
                    ahead.block = block;
                }
                self.enter_block(|_, _| false)?;
            }
            self.step(id + 1 - self.next_id, 0).map(drop)
        })
    }

    /// The group where `key` would be.
    #[inline(never)]
    fn group_for(&self, key: &[u8]) -> usize {
        Key::with(key, |key| {
            dispatch!(|cpu| self.front.find_group(cpu, self.file, key))
        })
        .map_or(0, |found| found.number)
    }

    /// The group where `key` would be, which is `least` or later. Most leaps are short.
    #[inline(always)]
    fn group_from(&self, least: usize, key: &[u8]) -> usize {
        let mut near = least..least + NEAR_GROUPS;
        near.find(|number| !self.front.reaches(self.file, number + 1, key))
            .unwrap_or_else(|| self.group_for(key).max(least))
    }

    /// Moves to the first term at or after `key`, which may be behind unless `forwards`.
    fn go_to_key(&mut self, key: &[u8], forwards: bool) -> Option<()> {
        dispatch!(|_| {
            let mut matched = self.go_to_block(key, forwards)?;
            while compare(self.term.as_slice(), key, &mut matched).is_lt() {
                if self.next_id == self.block_end {
                    return self.go_to_id(self.block_end);
                }
                // Edits that keep the byte that is too small need no comparison.
                matched = matched.min(self.step(self.block_end - self.next_id, matched + 1)?);
            }
            Some(())
        })
    }

    /// Enters the block where `key` would be, unless the cursor is in it.
    /// Returns how many bytes the current term is then known to share with `key`.
    #[inline(always)]
    fn go_to_block(&mut self, key: &[u8], forwards: bool) -> Option<usize> {
        let mut matched = 0;
        if forwards
            && (self.block_end == self.front.len
                || compare(self.ahead.term.as_slice(), key, &mut matched).is_gt())
        {
            return Some(0);
        }
        if !forwards || self.front.reaches(self.file, self.ahead.number + 1, key) {
            let number = if forwards {
                self.group_from(self.ahead.number + 1, key)
            } else {
                self.group_for(key)
            };
            self.aim_at_group(number)?;
            matched = 0;
            if compare(self.ahead.term.as_slice(), key, &mut matched).is_gt() {
                return self.enter_block(|_, _| false).map(|()| matched);
            }
        }
        self.enter_block(|head, mut kept| {
            if kept <= matched {
                if compare(head, key, &mut kept).is_gt() {
                    return false;
                }
                matched = kept;
            }
            true
        })?;
        Some(matched)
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
        if (self.next_id..self.block_end).contains(&id) {
            return self.make(|cursor| cursor.step(id + 1 - cursor.next_id, 0).map(drop));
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
        if self.block_end == 0 {
            return self.next_id == 0 && self.seek(key);
        }
        self.make(|cursor| cursor.go_to_key(key, true))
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
