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

use crate::bits::{Cpu, Key, common_prefix, last_where, low_bits, sort_key};

const KEY_TEXT: usize = 7;

/// A trie whose ends and links have these sizes in bytes. A window must follow it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Separators<'a, const RANK: usize, const PLACE: usize> {
    pub(crate) bytes: &'a [u8],
    /// The number of strings.
    pub(crate) len: usize,
}

/// The strings that are not greater than a key.
#[derive(Clone, Copy)]
pub(crate) struct UpTo {
    pub(crate) count: usize,
    /// The bytes that the last of them shares with the key.
    pub(crate) matched: usize,
    /// The sort keys of that string, of the key and of the next string, where they part.
    pub(crate) around: [u64; 3],
}

struct Fork<'a> {
    prefix_len: usize,
    /// The bytes from the prefix on, and from the ends on.
    prefix: &'a [u8],
    keys: &'a [[u8; 8]],
    ends: &'a [u8],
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

    /// Searches for `key`. No fork has more than `most` keys, if that is given.
    #[inline(always)]
    pub(crate) fn up_to(self, cpu: impl Cpu, key: &Key, most: Option<usize>) -> Option<UpTo> {
        let (mut bytes, mut depth, mut count) = (self.bytes, 0, self.len);
        // The answer if the key is below all of a fork.
        let mut below = UpTo {
            count: 0,
            matched: 0,
            around: [0; 3],
        };
        loop {
            let fork = Self::fork(bytes)?;
            let same = key.common_prefix(cpu, depth, fork.prefix, fork.prefix_len)?;
            if same < fork.prefix_len || fork.keys.is_empty() {
                let is_below =
                    same < fork.prefix_len && key.bytes.get(depth + same) < fork.prefix.get(same);
                return Some(if is_below {
                    below
                } else {
                    UpTo {
                        count,
                        matched: depth + same,
                        around: [0; 3],
                    }
                });
            }
            depth += fork.prefix_len;
            let wanted = key.sort_key_at(depth)?;
            let key_at = |place: usize| u64::from_le_bytes(fork.keys[place]);
            let place = last_where(
                fork.keys.len() - 1,
                most.unwrap_or(fork.keys.len()),
                #[inline(always)]
                |place| key_at(place) <= wanted,
            );
            let up_to = |place: usize| {
                let same = (key_at(place) ^ wanted).leading_zeros() as usize / 8;
                Some(UpTo {
                    count: Self::end(&fork, place)?,
                    matched: depth + same.min(text_len(key_at(place))),
                    around: [
                        key_at(place),
                        wanted,
                        key_at((place + 1).min(fork.keys.len() - 1)),
                    ],
                })
            };
            if key_at(place) > wanted {
                return Some(below);
            }
            // One branch, since whether the key goes on is unpredictable by itself.
            if (key_at(place) != wanted) | !goes_on(wanted) {
                return up_to(place);
            }
            if place > 0 {
                below = up_to(place - 1)?;
            }
            (count, bytes) = (Self::end(&fork, place)?, Self::link(&fork, place)?);
            depth += KEY_TEXT;
        }
    }

    #[inline(always)]
    fn fork(bytes: &'a [u8]) -> Option<Fork<'a>> {
        let header = u32::from_le_bytes(*bytes.first_chunk()?);
        let (prefix_len, keys) = (
            usize::from(header as u16),
            low_bits((header >> 16).into(), 8 * RANK as u32) as usize,
        );
        let prefix = &bytes[2 + RANK..];
        let (keys, ends) = prefix.get(prefix_len..)?.split_at_checked(8 * keys)?;
        Some(Fork {
            prefix_len,
            prefix,
            keys: keys.as_chunks().0,
            ends,
        })
    }

    #[inline(always)]
    fn end(fork: &Fork, place: usize) -> Option<usize> {
        number_at::<RANK>(fork.ends, RANK * place)
    }

    /// The bytes from the fork of the key at `place` on.
    #[inline(always)]
    fn link(fork: &Fork<'a>, place: usize) -> Option<&'a [u8]> {
        fork.ends
            .get(number_at::<PLACE>(fork.ends, RANK * fork.keys.len() + PLACE * place)?..)
    }
}

/// A trie of at most 16 strings.
impl<const PLACE: usize> Separators<'_, 1, PLACE> {
    /// Appends string `number` to `out`.
    #[inline(always)]
    pub(crate) fn spell(self, cpu: impl Cpu, number: usize, out: &mut impl Appender) -> Option<()> {
        let mut bytes = self.bytes;
        loop {
            let fork = Self::fork(bytes)?;
            out.append(fork.prefix, fork.prefix_len)?;
            let Some(last) = fork.keys.len().checked_sub(1) else {
                return Some(());
            };
            let place = cpu
                .count_up_to::<16>(fork.ends.first_chunk()?, last as u8, number as u16)
                .min(last);
            let key = u64::from_le_bytes(fork.keys[place]);
            out.append_word(key, text_len(key))?;
            if !goes_on(key) {
                return Some(());
            }
            bytes = Self::link(&fork, place)?;
        }
    }
}

#[inline(always)]
fn number_at<const LEN: usize>(bytes: &[u8], at: usize) -> Option<usize> {
    let word = u32::from_le_bytes(*bytes.get(at..at + 4)?.first_chunk()?);
    Some(low_bits(word.into(), 8 * LEN as u32) as usize)
}

/// Something that a string is spelled into. It fails once the string is too long for a term.
pub(crate) trait Appender {
    /// Appends the first `len` bytes of `text`.
    fn append(&mut self, text: &[u8], len: usize) -> Option<()>;

    /// Appends the highest `len` bytes of `word`.
    fn append_word(&mut self, word: u64, len: usize) -> Option<()>;
}
