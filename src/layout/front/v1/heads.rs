//! The first term of each group, stored so that a search can find it.
//!
//! A head is the prefix that all terms share, then a *key*, then a *tail*. A
//! key is one word: the next seven bytes, highest first and padded with zeros,
//! and in the low byte how many are left of the head, or 8 for more than seven.
//! Keys compare as their heads do and lie side by side, so most of a search
//! touches nothing else. Tails settle ties, and lie at the start of their groups.

use std::hint::select_unpredictable;

use super::Front;
use super::group::Group;
use super::piece::{Codec, TermBuffer};
use crate::bits::{Cpu, Key, common_prefix, sort_key};

const KEY_TEXT: usize = 7;

/// The key and the tail of a term without the prefix.
#[inline(always)]
pub(super) fn split(rest: &[u8]) -> (u64, &[u8]) {
    (
        sort_key::<KEY_TEXT>(rest) as u64,
        &rest[rest.len().min(KEY_TEXT)..],
    )
}

/// The bytes of its head that a key holds.
#[inline(always)]
fn text_len(key: u64) -> usize {
    usize::from(key as u8).min(KEY_TEXT)
}

/// The group where a term would be.
pub(super) struct Found {
    pub(super) number: usize,
    /// The length of its head, less the tail.
    pub(super) before_tail: usize,
    /// The bytes that the head and the term share.
    pub(super) matched: usize,
}

impl<C: Codec> Front<C> {
    /// The last group whose head is not greater than `term`, if there is one.
    #[inline(always)]
    pub(super) fn find_group(&self, cpu: impl Cpu, file: &[u8], term: &Key) -> Option<Found> {
        let prefix_len = self.prefix.len();
        let found = |number, key, matched| {
            Some(Found {
                number,
                before_tail: prefix_len + text_len(key),
                matched,
            })
        };
        if prefix_len > 0 {
            let (same, greater) = term.compare(cpu, 0, self.prefix.onwards(file), prefix_len)?;
            if same < prefix_len {
                let last = self.keys.len().checked_sub(1).filter(|_| !greater)?;
                return found(last, self.keys.get(file, last)?, same);
            }
        }
        let (key, tail) = split(&term.bytes[prefix_len..]);
        let leaf = self.keys.leaf_for(cpu, file, key + 1)?;
        self.group_starts.prefetch(file, leaf as u64 + 4);
        let mut end = self.keys.count_from(cpu, file, leaf, key + 1)?;
        let mut head_key = self.keys.get(file, end.checked_sub(1)?)?;
        if head_key == key && !tail.is_empty() {
            let start = self.keys.first_equal(cpu, file, key, end)?;
            let in_tail;
            (end, in_tail) = self.bisect_tails(cpu, file, start, end, term)?;
            if end > start {
                return found(end - 1, key, prefix_len + KEY_TEXT + in_tail);
            }
            head_key = self.keys.get(file, end.checked_sub(1)?)?;
        }
        let same = (key ^ head_key).leading_zeros() as usize / 8;
        found(
            end - 1,
            head_key,
            prefix_len + same.min(text_len(key)).min(text_len(head_key)),
        )
    }

    /// Among the heads with the key of `term`: the end of those not greater than it,
    /// and how much of its tail the last of those shares.
    #[inline(always)]
    fn bisect_tails(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        start: usize,
        end: usize,
        term: &Key,
    ) -> Option<(usize, usize)> {
        let at = self.prefix.len() + KEY_TEXT;
        let (mut low, mut size) = (start, end.checked_sub(start)?);
        let mut probe = self.tail(file, low + size / 2)?;
        while size > 1 {
            let middle = low + size / 2;
            size -= size / 2;
            // Both of the next probes are fetched while this one is compared.
            let (left, right) = (
                self.tail(file, low + size / 2)?,
                self.tail(file, middle + size / 2)?,
            );
            let (_, greater) = term.compare(cpu, at, file.get(probe.start..)?, probe.len)?;
            low = select_unpredictable(greater, low, middle);
            probe.start = select_unpredictable(greater, left.start, right.start);
            probe.len = select_unpredictable(greater, left.len, right.len);
        }
        let (shares, greater) = term.compare(cpu, at, file.get(probe.start..)?, probe.len)?;
        Some((low + usize::from(!greater), shares))
    }

    /// Whether there is such a group, and `term` is at or past its head.
    #[inline(always)]
    pub(super) fn reaches(&self, file: &[u8], number: usize, term: &[u8]) -> bool {
        let Some(head_key) = self.keys.get(file, number) else {
            return false;
        };
        let prefix = self.prefix.of(file);
        let same = common_prefix(prefix, term);
        if same < prefix.len() {
            return term.get(same) > prefix.get(same);
        }
        let (key, tail) = split(&term[same..]);
        let head_tail = || {
            let tail = self.tail(file, number)?;
            file.get(tail.start..tail.start + tail.len)
        };
        key > head_key || key == head_key && Some(tail) >= head_tail()
    }

    /// Puts the head of a group in `term`, and returns the group.
    #[inline(always)]
    pub(super) fn load_head(
        &self,
        file: &[u8],
        number: usize,
        term: &mut TermBuffer,
    ) -> Option<Group> {
        let (key, group) = (self.keys.get(file, number)?, self.group(file, number)?);
        let prefix_len = self.prefix.len();
        if prefix_len > 0 {
            term.splice(0, self.prefix.onwards(file), prefix_len)?;
        }
        term.splice(
            prefix_len,
            &u128::from(key.swap_bytes()).to_le_bytes(),
            text_len(key),
        )?;
        term.splice(
            prefix_len + text_len(key),
            file.get(group.tail.start..)?,
            group.tail.len,
        )?;
        Some(group)
    }
}
