//! One block: terms that are each an edit of the one before.

use std::hint::select_unpredictable;

use super::piece::Run;
use crate::bits::{Cpu, Key, rarely};

/// A block, before its first edit. That edit completes the block's *head*, which the group holds.
pub(crate) struct Block<R> {
    /// The number of the group's terms before it, and of its own.
    pub(crate) first: u64,
    pub(crate) len: u64,
    pub(crate) run: R,
}

/// How a term compares with a key that is not below it. A search needs no more of the term.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    /// The term's length, and the bytes that it shares with the key.
    pub(crate) len: usize,
    pub(crate) matched: usize,
}

impl<R: Run> Block<R> {
    /// The number in the group of the term `key`, which compares so with the `head`.
    ///
    /// The plain way is to rebuild each term and compare it with the key. But the terms ascend, so
    /// what an edit keeps tells nearly all:
    ///
    /// ```text
    /// for each edit:
    ///     keep < matched   a byte that matched has grown, so the key is absent
    ///     keep > matched   the byte that was too small is still there
    ///     keep = matched   matched += what the new bytes share with the rest of the key
    ///     if all of the key is matched, this term is the key or is above it
    /// ```
    ///
    /// The rules hold for each piece of an edit too, so there is one loop. Which rule applies is
    /// unpredictable, so every piece is compared, and the result is dropped if it does not count.
    #[inline(always)]
    pub(crate) fn find(self, cpu: impl Cpu, head: Comparison, key: &Key) -> Option<u64> {
        let key = *key;
        if !self.run.has_fields() {
            return self.scan::<false>(cpu, head, key);
        }
        // Few files have fields, so their loop stays out of line.
        rarely();
        cpu.run(
            #[inline(always)]
            move |cpu| self.scan::<true>(cpu, head, key),
        )
    }

    /// Its exits are marked as rare, since only then does the compiler give the loop its registers.
    #[inline(always)]
    fn scan<const FIELDS: bool>(
        mut self,
        cpu: impl Cpu,
        Comparison {
            mut len,
            mut matched,
        }: Comparison,
        key: Key,
    ) -> Option<u64> {
        let mut left = self.len;
        while left > 0 {
            let mut piece = self.run.next::<FIELDS>(cpu, len, matched)?;
            if piece.keep < matched {
                rarely();
                break;
            }
            let same = cpu.common_prefix(&piece.text, key.chunk_at(piece.keep), piece.len as u8);
            matched = select_unpredictable(
                piece.keep == matched,
                piece.keep.wrapping_add(same),
                matched,
            );
            len = piece.keep.wrapping_add(piece.len);
            if matched >= key.len() {
                rarely();
                // The term starts with the key. It is the key if the edit ends with no more text.
                while !piece.ends && len == key.len() {
                    piece = self.run.next::<FIELDS>(cpu, len, 0)?;
                    len = piece.keep.wrapping_add(piece.len);
                }
                return (len == key.len()).then_some(self.first + self.len - left);
            }
            left -= u64::from(piece.ends);
        }
        None
    }
}
