//! Walking the terms in order.

use super::piece::{Codec, TermBuffer};
use super::{Front, Group};
use crate::bits::{common_prefix, dispatch};
use crate::cursor::TermCursor;

const NONE: u64 = u64::MAX;

/// The next head of one level, decoded ahead so that a search can tell whether to skip to it.
struct Lane<R> {
    run: R,
    term: TermBuffer,
    /// The head's ID, or `NONE` once the run is over.
    id: u64,
    /// The edits left in the run after this head.
    left: u64,
    /// The number of the run that starts from this head, one level down.
    index: u64,
}

pub(crate) struct FrontCursor<'a, C: Codec + 'a> {
    front: &'a Front<C>,
    file: &'a [u8],
    group: Group<'a>,
    /// The head of the next group, and its ID or `NONE`.
    next_head: TermBuffer,
    next_head_id: u64,
    lanes: [Lane<C::Run<'a>>; 2],
    block: C::Run<'a>,
    /// The ID after the current block; zero when the cursor is on no term.
    block_end: u64,
    term: TermBuffer,
    /// The ID after the current term's: zero at first, and above the number of terms at the end.
    next_id: u64,
    shared: usize,
}

impl<C: Codec> Front<C> {
    pub(crate) fn cursor<'a>(&'a self, file: &'a [u8]) -> FrontCursor<'a, C> {
        let no_run = self.codec.run::<false>(&[], 0);
        let lane = || Lane {
            run: no_run,
            term: TermBuffer::default(),
            id: NONE,
            left: 0,
            index: 0,
        };
        FrontCursor {
            front: self,
            file,
            group: Group::default(),
            next_head: TermBuffer::default(),
            next_head_id: NONE,
            lanes: [lane(), lane()],
            block: no_run,
            block_end: 0,
            term: TermBuffer::default(),
            next_id: 0,
            shared: 0,
        }
    }
}

impl<C: Codec> FrontCursor<'_, C> {
    /// Ends a move: one that fails, for lack of terms or by damage, leaves the cursor at the end.
    #[inline(always)]
    fn settle(&mut self, moved: Option<()>) -> bool {
        if moved.is_none() {
            (self.next_id, self.block_end, self.shared) = (self.front.len + 1, 0, 0);
        }
        moved.is_some()
    }

    /// Moves to the head of a group.
    #[inline(always)]
    fn enter_group(&mut self, number: u64) -> Option<()> {
        let (front, size) = (self.front, self.front.shape.group_size());
        front.heads.load(self.file, number, &mut self.next_head)?;
        self.shared = self.shared.min(common_prefix(
            self.term.as_slice(),
            self.next_head.as_slice(),
        ));
        std::mem::swap(&mut self.term, &mut self.next_head);
        self.next_id = number * size + 1;
        self.group = front.group(self.file, number);
        let next_head = front.heads.load(self.file, number + 1, &mut self.next_head);
        self.next_head_id = next_head.map_or(NONE, |()| (number + 1) * size);
        Some(())
    }

    /// Opens run `index` of the level at `depth`, which starts from the current term.
    #[inline(always)]
    fn open_lane(&mut self, depth: usize, index: u64) -> Option<()> {
        let level = &self.front.shape.head_levels()[depth];
        let lane = &mut self.lanes[depth];
        lane.run = self.front.run::<true>(&self.group, level, index);
        lane.term.copy_from(&self.term)?;
        lane.id = self.next_id - 1;
        lane.left = self.front.edits_from(lane.id, level);
        lane.index = index * level.fanout;
        lane.step(level.stride)
    }

    /// Skips to the last head that is `passed`, level by level, and opens its block.
    ///
    /// `entered` tells that the cursor has just entered the group. `passed` gets a head and its ID.
    #[inline(always)]
    fn descend(&mut self, entered: bool, passed: impl Fn(&[u8], u64) -> bool) -> Option<()> {
        let mut fresh_run = entered.then_some(0);
        for (depth, level) in self.front.shape.head_levels().iter().enumerate() {
            if let Some(index) = fresh_run {
                self.open_lane(depth, index)?;
                fresh_run = Some(index * level.fanout);
            }
            let lane = &mut self.lanes[depth];
            while lane.id != NONE && passed(lane.term.as_slice(), lane.id) {
                self.shared = self
                    .shared
                    .min(common_prefix(self.term.as_slice(), lane.term.as_slice()));
                self.term.copy_from(&lane.term)?;
                self.next_id = lane.id + 1;
                fresh_run = Some(lane.index);
                lane.step(level.stride)?;
            }
        }
        if let Some(index) = fresh_run {
            let blocks = self.front.shape.blocks();
            self.block = self.front.run::<false>(&self.group, blocks, index);
            self.block_end = self.next_id + self.front.edits_from(self.next_id - 1, blocks);
        }
        Some(())
    }

    /// Applies `edits` edits of the current block.
    #[inline(always)]
    fn step(&mut self, edits: u64) -> Option<usize> {
        let mut block = self.block;
        let kept = self.term.apply::<false>(&mut block, edits)?;
        self.block = block;
        self.next_id += edits;
        self.shared = self.shared.min(kept);
        Some(kept)
    }

    fn go_to_id(&mut self, id: u64) -> Option<()> {
        dispatch!(|_| {
            if id >= self.front.len {
                return None;
            }
            let ahead = self.block_end > 0 && id + 1 >= self.next_id;
            if !ahead || id >= self.block_end {
                let enters = !ahead || id >= self.next_head_id.min(self.group_end());
                if enters {
                    self.enter_group(id / self.front.shape.group_size())?;
                }
                self.descend(enters, |_, head| head <= id)?;
            }
            self.step(id + 1 - self.next_id).map(drop)
        })
    }

    #[inline(always)]
    fn group_end(&self) -> u64 {
        self.next_id.next_multiple_of(self.front.shape.group_size())
    }

    /// Moves to the first term at or after `key`: forwards, or else from the search of the heads.
    fn go_to_key(&mut self, key: &[u8], forwards: bool) -> Option<()> {
        dispatch!(|_| {
            let passed = |head: &[u8], _| is_at_most(head, key);
            let enters =
                !forwards || self.next_head_id != NONE && passed(self.next_head.as_slice(), 0);
            if enters {
                let found = self
                    .front
                    .heads
                    .find(self.file, key)
                    .map_or(0, |found| found.group);
                let least = if forwards {
                    self.next_head_id / self.front.shape.group_size()
                } else {
                    0
                };
                self.enter_group(found.max(least))?;
            }
            self.descend(enters, passed)?;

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

#[inline(always)]
fn is_at_most(term: &[u8], key: &[u8]) -> bool {
    let same = common_prefix(term, key);
    term.get(same) <= key.get(same)
}

impl<'a, R: super::piece::Run<'a>> Lane<R> {
    #[inline(always)]
    fn step(&mut self, stride: u64) -> Option<()> {
        if self.left == 0 {
            self.id = NONE;
            return Some(());
        }
        let mut run = self.run;
        self.term.apply::<true>(&mut run, 1)?;
        (self.run, self.id, self.left, self.index) =
            (run, self.id + stride, self.left - 1, self.index + 1);
        Some(())
    }
}

impl<C: Codec> FrontCursor<'_, C> {
    /// Starts a move, which lowers `shared` with each byte that it changes.
    #[inline(always)]
    fn start_move(&mut self) {
        self.shared = if self.block_end > 0 {
            self.term.as_slice().len()
        } else {
            0
        };
    }
}

impl<C: Codec> TermCursor for FrontCursor<'_, C> {
    fn seek_id(&mut self, id: u64) -> bool {
        self.start_move();
        let moved = self.go_to_id(id);
        self.settle(moved)
    }

    fn seek(&mut self, key: &[u8]) -> bool {
        self.start_move();
        let moved = self.go_to_key(key, false);
        self.settle(moved)
    }

    #[inline]
    fn advance(&mut self) -> bool {
        if self.next_id >= self.block_end {
            return self.seek_id(self.next_id);
        }
        self.shared = usize::MAX;
        let moved = self.step(1).map(drop);
        self.settle(moved)
    }

    fn advance_to(&mut self, key: &[u8]) -> bool {
        if self.block_end == 0 {
            return self.next_id == 0 && self.seek(key);
        }
        self.start_move();
        let moved = self.go_to_key(key, true);
        self.settle(moved)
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
