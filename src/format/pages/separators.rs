//! Sorted strings, searched a word at a time whatever they have in common.
//!
//! They form a trie whose edges are seven bytes long. Each *fork* skips what all its strings share,
//! and then tells them apart by sort keys. Strings whose keys tie go on to a fork of their own.
//!
//! ```text
//! prefix length (2) | keys (2) | prefix | layers of keys (8 each) | links (5 each)
//! link: the number of strings up to the last with this key (2) | where their fork starts (3)
//! ```
//!
//! The last layer has all the keys, and each one before it has every eighth of the next, so that
//! one vector comparison takes a search down a layer.

use std::collections::VecDeque;

use crate::bits::{Cpu, Key, bit_width, common_prefix, sort_key};

const KEY_TEXT: usize = 7;
const LINK_LEN: usize = 5;
const FANOUT_BITS: u32 = 3;

/// Whether strings with this key have bytes that it does not hold.
#[inline(always)]
fn goes_on(key: u64) -> bool {
    usize::from(key as u8) > KEY_TEXT
}

/// Log2 of the step between keys in the top layer of `keys`, at least one.
#[inline(always)]
fn top_shift(keys: usize) -> u32 {
    bit_width((keys as u64 - 1) >> 1) / FANOUT_BITS * FANOUT_BITS
}

/// Encodes strings that never fall.
pub(super) fn encode(strings: &[&[u8]]) -> Vec<u8> {
    let mut out = Vec::new();
    // The strings of a fork, the bytes that lead to it, and the link that waits for its place.
    let mut forks = VecDeque::from([(0..strings.len(), 0, None)]);
    while let Some((range, depth, link)) = forks.pop_front().filter(|_| !strings.is_empty()) {
        if let Some(link) = link {
            let place = out.len().to_le_bytes();
            out[link..link + 3].copy_from_slice(&place[..3]);
        }
        let (first, last) = (
            &strings[range.start][depth..],
            &strings[range.end - 1][depth..],
        );
        let prefix = &first[..common_prefix(first, last)];
        let depth = depth + prefix.len();
        let key = |string: &[u8]| sort_key::<KEY_TEXT>(&string[depth..]) as u64;
        let ties = strings[range.clone()].chunk_by(|a, b| key(a) == key(b));
        let ties: Vec<_> = ties.filter(|_| first != last).collect();

        out.extend((prefix.len() as u16).to_le_bytes());
        out.extend((ties.len() as u16).to_le_bytes());
        out.extend(prefix);
        for shift in (0..=top_shift(ties.len().max(1)))
            .rev()
            .step_by(FANOUT_BITS as usize)
        {
            out.extend(
                ties.iter()
                    .step_by(1 << shift)
                    .flat_map(|tie| key(tie[0]).to_le_bytes()),
            );
        }
        let mut end = range.start;
        for tie in ties {
            end += tie.len();
            out.extend((end as u16).to_le_bytes());
            if goes_on(key(tie[0])) {
                forks.push_back((end - tie.len()..end, depth + KEY_TEXT, Some(out.len())));
            }
            out.extend([0; 3]);
        }
    }
    out
}

/// How many of the `len` strings in `trie` are not greater than `key`. A window must follow them.
#[inline(always)]
pub(super) fn count_up_to(cpu: impl Cpu, trie: &[u8], len: usize, key: &Key) -> Option<usize> {
    let (mut fork, mut depth, mut least, mut most) = (trie, 0, 0, len);
    loop {
        let (&[prefix_0, prefix_1, keys_0, keys_1], rest) = fork.split_first_chunk()?;
        let prefix_len = usize::from(u16::from_le_bytes([prefix_0, prefix_1]));
        let keys = usize::from(u16::from_le_bytes([keys_0, keys_1]));
        if prefix_len > 0 {
            let (same, greater) = key.compare(cpu, depth, rest, prefix_len)?;
            if same < prefix_len {
                return Some(if greater { least } else { most });
            }
            depth += prefix_len;
        }
        if keys == 0 {
            return Some(most);
        }
        let wanted = sort_key::<KEY_TEXT>(key.bytes.get(depth..)?) as u64;
        let (mut layer, mut shift, mut first) = (rest.get(prefix_len..)?, top_shift(keys), 0);
        let place = loop {
            let layer_len = ((keys - 1) >> shift) + 1;
            let below = cpu.words_below(layer.get(8 * first..)?.first_chunk()?, wanted + 1);
            let Some(place) = (first + below.trailing_ones() as usize)
                .min(layer_len)
                .checked_sub(1)
            else {
                return Some(least);
            };
            if shift == 0 {
                break place;
            }
            (layer, shift, first) = (
                layer.get(8 * layer_len..)?,
                shift - FANOUT_BITS,
                place << FANOUT_BITS,
            );
        };
        let word = |at: usize| Some(u64::from_le_bytes(*layer.get(at..)?.first_chunk()?));
        let link = word(8 * keys + LINK_LEN * place)?;
        most = usize::from(link as u16);
        if word(8 * place)? != wanted || !goes_on(wanted) {
            return Some(most);
        }
        if place > 0 {
            least = usize::from(word(8 * keys + LINK_LEN * (place - 1))? as u16);
        }
        (fork, depth) = (
            trie.get((link >> 16) as usize & 0xFF_FFFF..)?,
            depth + KEY_TEXT,
        );
    }
}
