//! Walking the terms in order.

use super::Front;
use super::group::Group;
use super::key::Key;
use super::piece::{Codec, TermBuffer};
use crate::bits::{common_prefix, dispatch};
use crate::cursor::TermCursor;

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

/// The head of the next block, decoded ahead so that a search can tell whether to skip to it.
#[derive(Default)]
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

    /// Moves to the next head.
    #[inline(always)]
    fn enter_block(&mut self) -> Option<()> {
        let (front, ahead) = (self.front, &mut self.ahead);
        let id = ahead.number as u64 * front.shape.group_size()
            + ahead.block * u64::from(front.shape.block_size);
        self.shared = self
            .shared
            .min(common_prefix(self.term.as_slice(), ahead.term.as_slice()));
        self.term.copy_from(&ahead.term)?;
        self.block = front.run_of_block(self.file, &ahead.group, ahead.block)?;
        (self.next_id, self.block_end) = (id + 1, front.block_end(id));
        ahead.block += 1;
        if self.block_end == front.len {
            Some(())
        } else if ahead.block < u64::from(front.shape.blocks) {
            ahead.term.apply::<true>(&mut ahead.heads, 1).map(drop)
        } else {
            self.aim_at_group(self.ahead.number + 1)
        }
    }

    /// Applies `edits` edits of the current block, and returns how many bytes they left alone.
    #[inline(always)]
    fn step(&mut self, edits: u64) -> Option<usize> {
        let kept = self.term.apply::<false>(&mut self.block, edits)?;
        self.next_id += edits;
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
                self.enter_block()?;
            }
            self.step(id + 1 - self.next_id).map(drop)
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

    #[inline(always)]
    fn next_head_is_at_most(&self, key: &[u8]) -> bool {
        let head = self.ahead.term.as_slice();
        let same = common_prefix(head, key);
        self.block_end < self.front.len && head.get(same) <= key.get(same)
    }

    /// Moves to the first term at or after `key`, which may be behind unless `forwards`.
    fn go_to_key(&mut self, key: &[u8], forwards: bool) -> Option<()> {
        dispatch!(|_| {
            if !forwards || self.next_head_is_at_most(key) {
                // Most hops are short, so two groups are tried before all are searched.
                let next = self.ahead.number + 1;
                let reaches = |number| self.front.reaches(self.file, number, key) == Some(true);
                if !forwards {
                    self.aim_at_group(self.group_for(key))?;
                } else if reaches(next) {
                    let number = if reaches(next + 1) {
                        self.group_for(key)
                    } else {
                        next
                    };
                    self.aim_at_group(number.max(next))?;
                }
                loop {
                    self.enter_block()?;
                    if !self.next_head_is_at_most(key) {
                        break;
                    }
                }
            }
            let mut matched = 0;
            loop {
                let term = self.term.as_slice();
                matched += common_prefix(term.get(matched..)?, &key[matched..]);
                if term.get(matched) >= key.get(matched) {
                    return Some(());
                }
                // Edits that keep the byte that is too small need no comparison.
                matched = loop {
                    if self.next_id == self.block_end {
                        return self.go_to_id(self.block_end);
                    }
                    match self.step(1)? {
                        kept if kept <= matched => break kept,
                        _ => {}
                    }
                };
            }
        })
    }
}

impl<C: Codec> TermCursor for FrontCursor<'_, C> {
    #[inline]
    fn seek_id(&mut self, id: u64) -> bool {
        if (self.next_id..self.block_end).contains(&id) {
            return self.make(|cursor| cursor.step(id + 1 - cursor.next_id).map(drop));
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
