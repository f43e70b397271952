//! Walking the terms of a file of format 1.

use std::ops::Range;

use super::Format1;
use super::group::Group;
use super::run::AnyRun;
use crate::bits::{Cpu, Key, Portable, common_prefix, dispatch};
use crate::layout::cursor::TermCursor;
use crate::layout::front::codec::{Comparison, TermBuffer};

#[derive(Clone)]
pub(crate) struct Format1Cursor<'a> {
    reader: &'a Format1,
    file: &'a [u8],
    term: TermBuffer,
    /// The ID after the current term's: zero at first, and above the number of terms at the end.
    next_id: u64,
    shared: usize,
    /// The current block's IDs, which are none when the cursor is on no term, and its edits to come.
    ids: Range<u64>,
    run: AnyRun<'a>,
    /// Its group, its number there, its head, and the edits that make the later heads.
    group: Option<Group<'a>>,
    block: u64,
    head: TermBuffer,
    heads: AnyRun<'a>,
}

impl Format1 {
    pub(crate) fn cursor<'a>(&'a self, file: &'a [u8]) -> Format1Cursor<'a> {
        Format1Cursor {
            reader: self,
            file,
            term: TermBuffer::default(),
            next_id: 0,
            shared: 0,
            ids: 0..0,
            run: AnyRun::default(),
            group: None,
            block: 0,
            head: TermBuffer::default(),
            heads: AnyRun::default(),
        }
    }
}

impl Format1Cursor<'_> {
    /// Makes a move, which lowers `shared` with each byte that it changes. One that fails,
    /// for lack of terms or by damage, leaves the cursor at the end.
    #[inline(always)]
    fn make(&mut self, movement: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        self.shared = if self.ids.is_empty() {
            0
        } else {
            self.term.as_slice().len()
        };
        let moved = movement(self).is_some();
        if !moved {
            (self.next_id, self.shared) = (self.reader.terms + 1, 0);
            (self.ids, self.group) = (0..0, None);
        }
        moved
    }

    #[inline]
    fn go_to_id(&mut self, id: u64) -> Option<()> {
        if !(self.id()..self.ids.end).contains(&id) {
            self.enter_block_of(id)?;
        }
        let kept = self
            .term
            .apply(Portable, &mut self.run, id + 1 - self.next_id)?;
        (self.next_id, self.shared) = (id + 1, self.shared.min(kept));
        Some(())
    }

    /// Moves to the first term of the block with this ID.
    fn enter_block_of(&mut self, id: u64) -> Option<()> {
        let (number, block) = self.reader.block_of(id)?;
        dispatch!(|cpu| {
            let group = match self.group {
                Some(group) if id >= self.ids.end && group.number == number => group,
                _ => {
                    let group = self.reader.group(self.file, number)?;
                    self.reader.load_head(self.file, number, &mut self.head)?;
                    (self.group, self.block, self.heads) = (Some(group), 0, group.heads()?);
                    group
                }
            };
            self.head.apply(cpu, &mut self.heads, block - self.block)?;
            (self.ids, self.run) = group.block(block)?;
            let kept = common_prefix(self.term.as_slice(), self.head.as_slice());
            (self.block, self.next_id) = (block, self.ids.start + 1);
            self.shared = self.shared.min(kept);
            self.term.copy_from(&self.head, kept)
        })
    }

    /// Moves to the first term at or after `key`. With `is_forward`, the current term is below the key.
    fn go_to_key(&mut self, key: &[u8], is_forward: bool) -> Option<()> {
        let before = if is_forward { self.next_id } else { 0 };
        let first = Key::with(key, |key| {
            dispatch!(|cpu| {
                match if is_forward {
                    self.near_block_for(cpu, key)
                } else {
                    None
                } {
                    None => Some(self.reader.block_for(cpu, self.file, key)?.0.start),
                    near => near,
                }
            })
        });
        let first = first.unwrap_or(0);
        if !is_forward || first != self.ids.start {
            self.go_to_id(first)?;
        }
        dispatch!(|cpu| {
            let mut same = 0;
            while let Some(byte) = self.term.lacks(key, &mut same) {
                let edits = self.ids.end - self.next_id;
                if edits == 0 {
                    return self.go_to_id(self.ids.end);
                }
                let (applied, kept) = self.term.skip_to(cpu, &mut self.run, edits, (same, byte))?;
                (self.next_id, self.shared, same) =
                    (self.next_id + applied, self.shared.min(kept), kept);
            }
            self.shared = self.shared.min(same);
            Some(())
        })?;
        self.shared = self.shared.min(self.term.as_slice().len());
        // Damage could have led backwards.
        (self.next_id > before).then_some(())
    }

    /// The first ID of the last block whose head is not greater than `key`, if this group tells.
    #[inline(always)]
    fn near_block_for(&self, cpu: impl Cpu, key: &Key) -> Option<u64> {
        let (head, later) = (self.head.as_slice(), self.group?.last - self.block);
        let mut head = Comparison {
            len: head.len(),
            matched: common_prefix(head, key.bytes),
        };
        let passed = self.heads.count_up_to(cpu, later, &mut head, key)?;
        (passed < later).then(|| self.ids.start + passed * self.reader.block_size)
    }
}

impl TermCursor for Format1Cursor<'_> {
    fn seek_id(&mut self, id: u64) -> bool {
        self.make(|cursor| cursor.go_to_id(id))
    }

    fn seek(&mut self, key: &[u8]) -> bool {
        self.make(|cursor| cursor.go_to_key(key, false))
    }

    fn advance(&mut self) -> bool {
        self.seek_id(self.next_id)
    }

    fn advance_to(&mut self, key: &[u8]) -> bool {
        if self.ids.is_empty() {
            return self.next_id == 0 && self.seek(key);
        }
        self.make(|cursor| match cursor.term.as_slice() < key {
            true => cursor.go_to_key(key, true),
            false => Some(()),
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
