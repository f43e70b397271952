//! The first term of each group, stored so that a search can find it.
//!
//! A head is the prefix that all terms share, then a *key*, then a *tail*. A
//! key is one word: the next seven bytes, highest first and padded with zeros,
//! and in the low byte how many are left of the head, or 8 for more than seven.
//! Keys compare as their heads do and lie side by side, so most of a search
//! touches nothing else. Tails settle ties, and lie at the start of their groups.

use std::hint::select_unpredictable;

use super::Format1;
use crate::bits::{Cpu, Key, sort_key};
use crate::format::separators::Appender;
use crate::layout::front::codec::{Comparison, TermBuffer};

const KEY_TEXT: usize = 7;

/// The key and the tail of a term without the prefix.
#[inline(always)]
fn split(rest: &[u8]) -> (u64, &[u8]) {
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

impl Format1 {
    /// The last group whose head is not greater than `term`, and how that compares with it.
    #[inline(always)]
    pub(super) fn by_key(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        term: &Key,
    ) -> Option<(usize, Comparison)> {
        let prefix_len = self.prefix.len();
        let found = |number, key, matched| {
            let len = prefix_len + text_len(key) + self.tail(file, number)?.len;
            Some((number, Comparison { len, matched }))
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

    /// Puts the head of a group in `term`.
    #[inline(always)]
    pub(super) fn load_head(
        &self,
        file: &[u8],
        number: usize,
        term: &mut TermBuffer,
    ) -> Option<()> {
        let (key, tail) = (self.keys.get(file, number)?, self.tail(file, number)?);
        term.splice(0, self.prefix.onwards(file), self.prefix.len())?;
        term.append_word(key, text_len(key))?;
        term.splice(
            self.prefix.len() + text_len(key),
            file.get(tail.start..)?,
            tail.len,
        )
    }

    /// Whether the key and the tail of a group are those of its `head`.
    pub(super) fn is_split_rightly(&self, file: &[u8], number: usize, head: &[u8]) -> bool {
        let (key, tail) = split(&head[self.prefix.len()..]);
        self.keys.get(file, number) == Some(key)
            && self.tail(file, number).map(|tail| tail.len) == Some(tail.len())
    }
}
