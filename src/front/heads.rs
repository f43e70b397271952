//! The first term of each group, laid out for a binary search.
//!
//! A head is the prefix that all terms share, then a *key*, then a *tail*. A
//! key is one word: the next seven bytes, highest first and padded with zeros,
//! and in the low byte how many are left of the head, or 8 for more than seven.
//! Keys compare as their heads do and lie side by side, so most of a search
//! touches nothing else. Tails settle ties.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use super::piece::TermBuffer;
use crate::bits::{Packed, common_prefix};
use crate::format::{Contents, Sections, Span};
use crate::{Error, Result};

const PREFIX: &str = "front.prefix";
const KEYS: &str = "front.head_keys";
const TAIL_STARTS: &str = "front.head_tail_starts";
const TAILS: &str = "front.head_tails";

const KEY_TEXT: usize = 7;
const HAS_TAIL: u8 = 8;

/// The key and tail of a term without the prefix.
#[inline(always)]
fn split(rest: &[u8]) -> (u64, &[u8]) {
    if let Some(word) = rest.first_chunk() {
        return (
            u64::from_be_bytes(*word) & !0xFF | u64::from(HAS_TAIL),
            &rest[KEY_TEXT..],
        );
    }
    // Overlapping loads, since a loop would mispredict on the length.
    let len = rest.len();
    let text = match (rest.first_chunk(), rest.last_chunk()) {
        (Some(first), Some(last)) => {
            u64::from(u32::from_be_bytes(*first)) << 32
                | u64::from(u32::from_be_bytes(*last)) << (64 - 8 * len)
        }
        _ if len == 0 => 0,
        _ => [0, len / 2, len - 1]
            .iter()
            .fold(0, |text, &at| text | u64::from(rest[at]) << (56 - 8 * at)),
    };
    (text | len as u64, &[])
}

pub(super) struct HeadsWriter {
    prefix: Vec<u8>,
    keys: Vec<u8>,
    tail_starts: Vec<u64>,
    tails: Vec<u8>,
}

impl HeadsWriter {
    /// A writer for heads that all start with `prefix`.
    pub(super) fn new(prefix: &[u8]) -> Self {
        Self {
            prefix: prefix.to_vec(),
            keys: Vec::new(),
            tail_starts: vec![0],
            tails: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, head: &[u8]) {
        let (key, tail) = split(&head[self.prefix.len()..]);
        self.keys.extend(key.to_le_bytes());
        self.tails.extend_from_slice(tail);
        self.tail_starts.push(self.tails.len() as u64);
    }

    pub(super) fn finish(self, sections: &mut Sections) {
        sections.add(PREFIX, self.prefix);
        sections.add(KEYS, self.keys);
        sections.add(TAIL_STARTS, Packed::encode(&self.tail_starts));
        sections.add(TAILS, self.tails);
    }
}

/// The group where a term would be, and how its head compares.
pub(super) struct Found {
    pub(super) group: u64,
    pub(super) head_len: usize,
    /// The bytes that the head and the term share.
    pub(super) matched: usize,
}

pub(super) struct Heads {
    prefix: Span,
    keys: Span,
    tail_starts: Span,
    tails: Span,
}

impl Heads {
    pub(super) fn open(contents: &Contents, groups: u64) -> Result<Self> {
        let keys = contents.section(KEYS)?;
        if Some(keys.len() as u64) != groups.checked_mul(8) {
            return Err(Error::damaged(
                "the number of heads does not fit the number of terms",
            ));
        }
        Ok(Self {
            prefix: contents.section(PREFIX)?,
            keys,
            tail_starts: contents.section(TAIL_STARTS)?,
            tails: contents.section(TAILS)?,
        })
    }

    /// The last head that is not greater than `term`, if there is one.
    #[inline(always)]
    pub(super) fn find(&self, file: &[u8], term: &[u8]) -> Option<Found> {
        let (prefix, keys) = (self.prefix.of(file), self.keys(file));
        let in_prefix = common_prefix(prefix, term);
        if in_prefix < prefix.len() {
            let last = keys
                .len()
                .checked_sub(1)
                .filter(|_| term.get(in_prefix) > prefix.get(in_prefix))?;
            let head_len = self.len_of(file, last, u64::from_le_bytes(keys[last]));
            return Some(Found {
                group: last as u64,
                head_len,
                matched: in_prefix,
            });
        }
        let (key, tail) = split(&term[prefix.len()..]);
        let mut end = count_below(keys, key + 1);
        if !tail.is_empty() && keys.get(end.wrapping_sub(1)) == Some(&key.to_le_bytes()) {
            let start = count_below(keys, key);
            let in_tail;
            (end, in_tail) = self.bisect_tails(file, start, end, tail);
            if end > start {
                let head_len = self.len_of(file, end - 1, key);
                let matched = prefix.len() + KEY_TEXT + in_tail;
                return Some(Found {
                    group: end as u64 - 1,
                    head_len,
                    matched,
                });
            }
        }
        let group = end.checked_sub(1)?;
        let head_key = u64::from_le_bytes(*keys.get(group)?);
        let shorter = usize::from((key as u8).min(head_key as u8));
        let in_key = ((key ^ head_key).leading_zeros() as usize / 8).min(shorter);
        let head_len = self.len_of(file, group, head_key);
        Some(Found {
            group: group as u64,
            head_len,
            matched: prefix.len() + in_key,
        })
    }

    /// Among heads of one key, the end of those not greater than `tail`, and what the last shares with it.
    #[inline(always)]
    fn bisect_tails(
        &self,
        file: &[u8],
        mut low: usize,
        mut high: usize,
        tail: &[u8],
    ) -> (usize, usize) {
        let (mut low_shares, mut high_shares) = (0, 0);
        while low < high {
            let middle = low.midpoint(high);
            let (text, len) = self.tail(file, middle);
            let probe = text.get(..len).unwrap_or_default();
            // Whatever both bounds share with the term, so does every head between them.
            let known = low_shares.min(high_shares).min(probe.len());
            let shares = known + common_prefix(&probe[known..], &tail[known..]);
            match probe.get(shares).cmp(&tail.get(shares)) {
                Ordering::Greater => (high, high_shares) = (middle, shares),
                _ => (low, low_shares) = (middle + 1, shares),
            }
        }
        (low, low_shares)
    }

    /// Puts the head of `group` in `term`.
    #[inline(always)]
    pub(super) fn load(&self, file: &[u8], group: u64, term: &mut TermBuffer) -> Option<()> {
        let key = u64::from_le_bytes(*self.keys(file).get(group as usize)?);
        let (tail, tail_len) = self.tail(file, group as usize);
        let (prefix_len, key_len) = (self.prefix.len(), usize::from(key as u8).min(KEY_TEXT));
        term.splice(0, self.prefix.onwards(file), prefix_len)?;
        term.splice(
            prefix_len,
            &u128::from(key.swap_bytes()).to_le_bytes(),
            key_len,
        )?;
        term.splice(prefix_len + key_len, tail, tail_len)
    }

    /// Whether `head`, loaded from `group`, is stored as a writer would store it.
    pub(super) fn is_sound(&self, file: &[u8], group: u64, head: &[u8]) -> bool {
        let (key, tail) = split(&head[self.prefix.len()..]);
        self.keys(file)[group as usize] == key.to_le_bytes()
            && self.tail(file, group as usize).1 == tail.len()
    }

    pub(super) fn prefix<'a>(&self, file: &'a [u8]) -> &'a [u8] {
        self.prefix.of(file)
    }

    #[inline(always)]
    fn keys<'a>(&self, file: &'a [u8]) -> &'a [[u8; 8]] {
        self.keys.of(file).as_chunks().0
    }

    /// The file from a tail on, and the tail's length.
    #[inline(always)]
    fn tail<'a>(&self, file: &'a [u8], group: usize) -> (&'a [u8], usize) {
        let starts = Packed::new(self.tail_starts.of(file));
        let (start, end) = (starts.get(group as u64), starts.get(group as u64 + 1));
        let text = self
            .tails
            .onwards(file)
            .get(start as usize..)
            .unwrap_or_default();
        (text, usize::from(end.wrapping_sub(start) as u16))
    }

    #[inline(always)]
    fn len_of(&self, file: &[u8], group: usize, key: u64) -> usize {
        self.prefix.len() + usize::from(key as u8).min(KEY_TEXT) + self.tail(file, group).1
    }
}

/// The number of `keys` below `bound`, found without a branch on them.
#[inline(always)]
fn count_below(keys: &[[u8; 8]], bound: u64) -> usize {
    let below = |at: usize| u64::from_le_bytes(keys[at]) < bound;
    let (mut base, mut size) = (0, keys.len());
    // Three probes at once overlap their cache misses.
    while size > 3 {
        let quarter = size / 4;
        let passed: usize = (1..4)
            .map(|probe| usize::from(below(base + probe * quarter)))
            .sum();
        base += passed * quarter;
        size -= 3 * quarter;
    }
    base + (base..base + size)
        .map(|at| select_unpredictable(below(at), 1, 0))
        .sum::<usize>()
}
