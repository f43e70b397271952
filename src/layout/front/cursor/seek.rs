//! Moving a cursor to a key.
//!
//! The plain way is a lookup: index, page, group, block. But a search skips ahead thousands of times,
//! and seldom far. So a seek tries those in the opposite order, and starts from the first that has the
//! key. It decodes no separator, as the key has the group's prefix.

use super::FrontCursor;
use crate::bits::{Cpu, Key, common_prefix, dispatch};
use crate::layout::cursor::sibling;
use crate::layout::front::codec::blocks::Blocks;
use crate::layout::front::codec::{Codec, Group};
use crate::layout::front::index::GroupInPage;

impl<'a, C: Codec> FrontCursor<'a, C> {
    /// Moves to the first term that has the current one's first `depth` bytes and then `byte` or more,
    /// or is past all those. It may stop short, at the start of the next group.
    ///
    /// All the heads on the way have those first bytes too, so within a group nothing is compared.
    /// Where the terms with `byte` reach into a later block, or the group ends first, it is worth a
    /// longer key: see `TermCursor::advance_towards`.
    pub(super) fn go_to_sibling(
        &mut self,
        depth: usize,
        byte: u8,
        key: &mut Vec<u8>,
        extend: impl FnOnce(&mut Vec<u8>),
    ) -> Option<()> {
        if let Some(moved) = self.go_to_near_sibling(depth, byte) {
            return moved;
        }
        sibling(self.term.as_slice(), depth, byte, key);
        extend(key);
        self.go_to_key(key, Some(depth))
    }

    /// The outcome of the move, if the keys of this group's blocks narrow it down to one block.
    fn go_to_near_sibling(&mut self, depth: usize, byte: u8) -> Option<Option<()>> {
        dispatch!(|cpu| {
            let Some(Group::Blocks(blocks)) = self.group else {
                return None;
            };
            // The least and the greatest word that such a term can have after the prefix.
            let within = depth.checked_sub(blocks.prefix_len())?;
            let shift = 8 * within.min(8) as u32;
            let start = self.term.word_at(blocks.prefix_len()) & !u64::MAX.unbounded_shr(shift);
            let least = start | (u64::from(byte) << 56).unbounded_shr(shift);
            let number = blocks.by_word(least | u64::MAX.unbounded_shr(shift + 8));
            // Groups are cut where terms part early, so the next seldom has more than the prefix.
            if blocks.starts_above(number, least) | ((within == 0) & (number + 1 == blocks.count()))
            {
                return None;
            }
            let before = self.next_id;
            self.shared = self.shared.min(depth);
            let moved = self.search_siblings(cpu, &blocks, number, least, (depth, byte));
            Some(moved.and_then(|()| self.has_passed(before)))
        })
    }

    #[inline(always)]
    fn search_siblings(
        &mut self,
        cpu: impl Cpu,
        blocks: &Blocks<'a>,
        number: usize,
        wanted: u64,
        (depth, byte): (usize, u8),
    ) -> Option<()> {
        let has_arrived =
            |this: &Self| (this.shared < depth) | (this.term.as_slice().get(depth) >= Some(&byte));
        if number != self.block {
            self.enter_block(blocks, number)?;
            if has_arrived(self) {
                return self.step(cpu, 1);
            }
        }
        while self.next_id < self.run_end {
            self.run_up_to(cpu, (depth, byte))?;
            if has_arrived(self) {
                return Some(());
            }
        }
        self.leave_block(cpu, blocks, wanted)
    }

    /// Moves to the first term at or after `key`. With `same`, the current term is below the key
    /// and shares that many bytes with it.
    #[inline(never)]
    pub(super) fn go_to_key(&mut self, key: &[u8], same: Option<usize>) -> Option<()> {
        let before = same.map_or(0, |_| self.next_id);
        let known = same.unwrap_or_else(|| common_prefix(self.term.as_slice(), key));
        self.shared = self.shared.min(known);
        Key::with(
            key,
            #[inline(always)]
            |key| dispatch!(|cpu| self.search(cpu, key, same)),
        )?;
        self.has_passed(before)
    }

    /// Ends a seek, which damage could have led anywhere.
    #[inline(always)]
    fn has_passed(&mut self, next_id: u64) -> Option<()> {
        self.shared = self.shared.min(self.term.as_slice().len());
        (self.next_id > next_id).then_some(())
    }

    #[inline(always)]
    fn search(&mut self, cpu: impl Cpu, key: &Key, mut same: Option<usize>) -> Option<()> {
        if !self.is_surely_in_group(key, same) {
            let pages = &self.front.index;
            let found = match self.place.filter(|_| same.is_some()) {
                Some(place) => place.onwards(cpu, pages, self.file, key),
                None => cpu.run(
                    #[inline(always)]
                    |cpu| GroupInPage::by_key(cpu, pages, self.file, key),
                ),
            };
            let Some((place, matched)) = found else {
                return self.go_to_id(0);
            };
            let (first, next_id, run_end) = (self.first, self.next_id, self.run_end);
            let group = self.enter_group(place)?;
            let prefix_len = group.prefix_len();
            if matched < prefix_len {
                return self.go_to_id(self.end);
            }
            if same.is_some() && first == self.first {
                (self.next_id, self.run_end) = (next_id, run_end);
            } else {
                let start = match group {
                    Group::Blocks(_) => &mut self.term,
                    _ => &mut self.scratch,
                };
                start.splice(0, key.padded(), prefix_len)?;
                same = None;
            }
        }
        match self.group {
            Some(Group::Blocks(blocks)) => self.search_blocks(cpu, &blocks, key, same),
            _ => self.bisect_numbers(key.bytes),
        }
    }

    #[inline(always)]
    fn is_surely_in_group(&self, key: &Key, same: Option<usize>) -> bool {
        let (Some(Group::Blocks(blocks)), Some(same)) = (&self.group, same) else {
            return false;
        };
        let wanted = key.word_at(blocks.prefix_len());
        (same >= blocks.prefix_len()) & blocks.starts_above(blocks.count() - 1, wanted)
    }

    /// The term has the group's prefix, as does `key`. With `same`, it is one of the group's.
    #[inline(always)]
    fn search_blocks(
        &mut self,
        cpu: impl Cpu,
        blocks: &Blocks<'a>,
        key: &Key,
        same: Option<usize>,
    ) -> Option<()> {
        let wanted = key.word_at(blocks.prefix_len());
        let matched = match same.filter(|_| self.is_in_block(blocks, wanted)) {
            Some(same) => same,
            None => {
                let number = blocks.by_word(wanted);
                self.enter_block(blocks, number)?;
                self.step(cpu, 1)?;
                blocks.head(number, wanted).matched.min(key.bytes.len())
            }
        };
        match self.search_run(cpu, key.bytes, matched)? {
            true => Some(()),
            false => self.leave_block(cpu, blocks, wanted),
        }
    }

    /// Whether no later block is for a key that has `wanted` after the prefix.
    #[inline(always)]
    fn is_in_block(&self, blocks: &Blocks, wanted: u64) -> bool {
        (self.block + 1 == blocks.count()) | blocks.starts_above(self.block + 1, wanted)
    }

    /// Moves to the term after the current block, on the way to a key with `wanted`.
    #[inline(always)]
    fn leave_block(&mut self, cpu: impl Cpu, blocks: &Blocks<'a>, wanted: u64) -> Option<()> {
        let next = self.block + 1;
        if next == blocks.count() {
            return self.go_to_id(self.end);
        }
        self.enter_block(blocks, next)?;
        self.shared = self.shared.min(blocks.head(next, wanted).matched);
        self.step(cpu, 1)
    }

    /// Follows the run to a term that is not below `key`, and tells whether it has one.
    /// The current term shares at least `same` bytes with the key.
    #[inline(always)]
    fn search_run(&mut self, cpu: impl Cpu, key: &[u8], mut same: usize) -> Option<bool> {
        while let Some(byte) = self.term.lacks(key, &mut same) {
            if self.next_id >= self.run_end {
                return Some(false);
            }
            same = self.run_up_to(cpu, (same, byte))?;
        }
        self.shared = self.shared.min(same);
        Some(true)
    }

    /// Goes through edits of the current block until one may have reached `byte` at `depth`.
    /// Returns how many bytes up to there they left alone.
    #[inline(always)]
    fn run_up_to(&mut self, cpu: impl Cpu, goal: (usize, u8)) -> Option<usize> {
        let edits = self.run_end - self.next_id;
        let (applied, kept) = self.term.skip_to(cpu, self.run.as_mut()?, edits, goal)?;
        self.next_id += applied;
        self.shared = self.shared.min(kept);
        Some(kept)
    }

    fn bisect_numbers(&mut self, key: &[u8]) -> Option<()> {
        let (mut low, mut high) = (self.next_id - self.first, self.end - self.first);
        // The first steps are short, like most seeks.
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
