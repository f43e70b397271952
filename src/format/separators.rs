//! Sorted strings, searched a word at a time whatever they have in common.
//!
//! They form a trie whose edges are seven bytes long. Each *fork* skips what all its strings share,
//! and then tells them apart by sort keys. Strings whose keys tie go on to a fork of their own.
//!
//! ```text
//! fork: prefix length (2) | number of keys (RANK) | prefix | keys (8 each) | ends | links
//! ```
//!
//! A key's *end*, of `RANK` bytes, is the number of strings up to the last that has it. Its *link*, of
//! `PLACE` bytes, is how far past the first end their fork lies.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

use crate::bits::{
    Cpu, Key, chunk_at, common_prefix, last_of_16, low_bits, narrow_to_16, rarely, sort_key,
};

const KEY_TEXT: usize = 7;
/// The bytes that 16 keys and their ends can reach. One check for so many covers a page's fork.
const SMALL_FORK: usize = 16 * 9 + 4;

/// A trie whose ends and links have these sizes in bytes. The slack of a page must follow it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Separators<'a, const RANK: usize, const PLACE: usize> {
    pub(crate) bytes: &'a [u8],
    /// The number of strings.
    pub(crate) len: usize,
}

/// The strings that are not greater than a key.
#[derive(Clone, Copy, Default)]
pub(crate) struct UpTo {
    pub(crate) count: usize,
    /// The bytes that the last of them shares with the key.
    pub(crate) matched: usize,
    /// The sort keys of that string, of the key and of the next string, where they part.
    pub(crate) around: [u64; 3],
}

struct Fork<'a, const RANK: usize, const PLACE: usize> {
    /// The trie from the prefix on, and from the keys on.
    prefix: &'a [u8],
    keys: &'a [u8],
    prefix_len: usize,
    /// The number of keys.
    len: usize,
}

/// The bytes of its string that a key holds.
#[inline(always)]
fn text_len(key: u64) -> usize {
    usize::from(key as u8).min(KEY_TEXT)
}

/// Whether strings with this key have bytes that it does not hold.
#[inline(always)]
fn goes_on(key: u64) -> bool {
    usize::from(key as u8) > KEY_TEXT
}

impl<'a, const RANK: usize, const PLACE: usize> Separators<'a, RANK, PLACE> {
    /// Encodes strings that never fall.
    pub(crate) fn encode(strings: &[impl AsRef<[u8]>], out: &mut Vec<u8>) {
        // The strings of a fork, the bytes that lead to it, and the link that waits for it with its origin.
        let mut forks = VecDeque::from([(0..strings.len(), 0, None::<(usize, usize)>)]);
        while let Some((range, depth, link)) = forks.pop_front().filter(|_| !strings.is_empty()) {
            if let Some((link, origin)) = link {
                let distance = (out.len() - origin).to_le_bytes();
                out[link..][..PLACE].copy_from_slice(&distance[..PLACE]);
            }
            let [first, last] =
                [range.start, range.end - 1].map(|index| &strings[index].as_ref()[depth..]);
            let prefix = &first[..common_prefix(first, last)];
            let depth = depth + prefix.len();
            let keys = strings[range.clone()]
                .iter()
                .map(|string| sort_key::<KEY_TEXT>(&string.as_ref()[depth..]) as u64);
            let keys: Vec<u64> = keys.filter(|_| first != last).collect();
            let ties = keys.chunk_by(u64::eq);

            out.extend((prefix.len() as u16).to_le_bytes());
            out.extend(&ties.clone().count().to_le_bytes()[..RANK]);
            out.extend(prefix);
            out.extend(ties.clone().flat_map(|tie| tie[0].to_le_bytes()));
            let (origin, mut end, mut children) = (out.len(), range.start, Vec::new());
            for tie in ties {
                end += tie.len();
                out.extend(&end.to_le_bytes()[..RANK]);
                children.push(goes_on(tie[0]).then(|| end - tie.len()..end));
            }
            for child in children {
                forks.extend(
                    child.map(|strings| (strings, depth + KEY_TEXT, Some((out.len(), origin)))),
                );
                out.extend([0; PLACE]);
            }
        }
    }

    /// The strings that are not greater than `key`.
    ///
    /// ```text
    /// from the root on:
    ///     if the key parts from the fork's prefix, it is below or above all the fork's strings
    ///     find the last of the fork's keys that is not greater than the key's next seven bytes
    ///     if the two are equal and go on, follow its link; otherwise its end is the answer
    /// ```
    #[inline(always)]
    pub(crate) fn search(self, cpu: impl Cpu, key: &Key) -> Option<UpTo> {
        let mut descent = Descent {
            bytes: self.bytes,
            depth: 0,
            above: self.len,
            below: UpTo::default(),
        };
        // Most searches end in the first fork, which is quicker without the loop's variables.
        if let Break(up_to) = descent.step::<RANK, PLACE>(cpu, key)? {
            return Some(up_to);
        }
        rarely();
        loop {
            if let Break(up_to) = descent.step::<RANK, PLACE>(cpu, key)? {
                return Some(up_to);
            }
        }
    }
}

/// A search that has come to a fork.
struct Descent<'a> {
    /// The trie from the fork on, and the bytes of the key that lead there.
    bytes: &'a [u8],
    depth: usize,
    /// The count if the key is above all the fork's strings, and the answer if it is below them.
    above: usize,
    below: UpTo,
}

impl Descent<'_> {
    /// Finds the answer in this fork, or moves on to the next. `None` for damage.
    #[inline(always)]
    fn step<const RANK: usize, const PLACE: usize>(
        &mut self,
        cpu: impl Cpu,
        key: &Key,
    ) -> Option<ControlFlow<UpTo>> {
        let fork = Fork::<RANK, PLACE>::parse(self.bytes)?;
        // An index's root seldom has a prefix. Whether a page has one is unpredictable.
        let is_bare = RANK > 1 && fork.prefix_len == 0;
        let window = fork.prefix.first_chunk()?;
        if fork.len == 0 || !(is_bare || key.surely_has(cpu, self.depth, window, fork.prefix_len)) {
            rarely();
            let (same, is_below) = key.compare(cpu, self.depth, fork.prefix, fork.prefix_len)?;
            if is_below {
                return Some(Break(self.below));
            } else if same < fork.prefix_len || fork.len == 0 {
                return Some(Break(UpTo {
                    count: self.above,
                    matched: self.depth + same,
                    around: [0; 3],
                }));
            }
        }
        let depth = self.depth + fork.prefix_len;
        let wanted = key.sort_key_at(depth);
        let (place, found) = fork.last_up_to(wanted)?;
        if found > wanted {
            return Some(Break(self.below));
        }
        // Both are equal and go on. As two conditions, the second would be unpredictable.
        if found != wanted & !0xFF | (KEY_TEXT as u64 + 1) {
            return fork.up_to(place, found, depth, wanted).map(Break);
        }
        if let Some(before) = place.checked_sub(1) {
            self.below = fork.up_to(before, fork.key(before)?, depth, wanted)?;
        }
        (self.above, self.bytes) = (fork.end(place)?, fork.link(place)?);
        self.depth = depth + KEY_TEXT;
        Some(Continue(()))
    }
}

/// A trie of at most 16 strings.
impl<const PLACE: usize> Separators<'_, 1, PLACE> {
    /// Appends string `number` to `out`.
    #[inline(always)]
    pub(crate) fn append_to(
        self,
        cpu: impl Cpu,
        number: usize,
        out: &mut impl Appender,
    ) -> Option<()> {
        let mut bytes = self.bytes;
        loop {
            let fork = Fork::<1, PLACE>::parse(bytes)?;
            out.append(fork.prefix, fork.prefix_len)?;
            let Some(last) = fork.len.checked_sub(1) else {
                return Some(());
            };
            let ends = chunk_at::<16>(fork.keys, 8 * fork.len)?;
            let place = cpu.count_up_to(ends, last as u8, number as u16) % 16;
            let key = fork.key(place)?;
            out.append_word(key, text_len(key))?;
            if !goes_on(key) {
                return Some(());
            }
            bytes = fork.link(place)?;
        }
    }
}

impl<'a, const RANK: usize, const PLACE: usize> Fork<'a, RANK, PLACE> {
    #[inline(always)]
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let header = u32::from_le_bytes(*bytes.first_chunk()?);
        let (prefix, prefix_len) = (&bytes[2 + RANK..], usize::from(header as u16));
        let (keys, len) = (prefix.get(prefix_len..)?, header as usize >> 16);
        keys.first_chunk::<SMALL_FORK>()?;
        let len = if RANK == 1 { len & 0xFF } else { len };
        (RANK > 1 || len <= 16).then_some(Self {
            prefix,
            keys,
            prefix_len,
            len,
        })
    }

    /// The place and value of the last key that is not greater than `wanted`, or else of the first.
    #[inline(always)]
    fn last_up_to(&self, wanted: u64) -> Option<(usize, u64)> {
        let near = narrow_to_16(
            self.keys.get(..8 * self.len)?.as_chunks().0,
            #[inline(always)]
            move |&key| u64::from_le_bytes(key) <= wanted,
        );
        let keys: &[[u8; 8]; 16] = self.keys.as_chunks().0.get(near.start..)?.first_chunk()?;
        let place = last_of_16(
            (near.end - near.start).wrapping_sub(1) % 16,
            #[inline(always)]
            move |place| u64::from_le_bytes(keys[place]) <= wanted,
        );
        Some((
            usize::from((near.start + place) as u16),
            u64::from_le_bytes(keys[place]),
        ))
    }

    /// The strings up to the last with the key `found`, which is at `place` and not above `wanted`.
    #[inline(always)]
    fn up_to(&self, place: usize, found: u64, depth: usize, wanted: u64) -> Option<UpTo> {
        let same = (found ^ wanted).leading_zeros() as usize / 8;
        let next = self.key((place + 1).min(self.len - 1));
        Some(UpTo {
            count: self.end(place)?,
            matched: depth + same.min(text_len(found)),
            around: [found, wanted, next.unwrap_or(0)],
        })
    }

    #[inline(always)]
    fn key(&self, place: usize) -> Option<u64> {
        Some(u64::from_le_bytes(*chunk_at(self.keys, 8 * place)?))
    }

    #[inline(always)]
    fn end(&self, place: usize) -> Option<usize> {
        self.number::<RANK>(RANK * place)
    }

    /// The trie from the fork of the key at `place` on. That is always later, so every walk ends.
    #[inline(always)]
    fn link(&self, place: usize) -> Option<&'a [u8]> {
        let distance = self.number::<PLACE>(RANK * self.len + PLACE * place)?;
        self.keys.get(8 * self.len + distance..)
    }

    /// The number of `LEN` bytes that lies `at` bytes past the keys.
    #[inline(always)]
    fn number<const LEN: usize>(&self, at: usize) -> Option<usize> {
        let word = u32::from_le_bytes(*chunk_at(self.keys, 8 * self.len + at)?);
        Some(low_bits(word.into(), 8 * LEN as u32) as usize)
    }
}

/// Something that a string is decoded into. It fails once the string is too long for a term.
pub(crate) trait Appender {
    /// Appends the first `len` bytes of `text`.
    fn append(&mut self, text: &[u8], len: usize) -> Option<()>;

    /// Appends the highest `len` bytes of `word`.
    fn append_word(&mut self, word: u64, len: usize) -> Option<()>;
}
