//! Finding phrases within edits.
//!
//! A *phrase* is a long string that recurs all over the list, such as an ID or a message. A symbol
//! has at most 16 bytes, so a phrase is a chain of symbols, its *links*. Each link predicts the next,
//! which therefore gets a code of one bit. Links are counted off from a phrase's end, since an edit
//! often shares the start with the term before.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::layout::front::codec::piece::PIECE_LEN;

/// A shorter link would turn up by chance, and so counts only just before a longer one.
pub(crate) const MIN_PHRASE_LEN: usize = 8;
const FILTER_BITS: u32 = 17;

/// A hash of the first [`MIN_PHRASE_LEN`] bytes of `text`, with so many bits.
#[inline]
pub(crate) fn hash_start(text: &[u8], bits: u32) -> usize {
    let word = text
        .first_chunk()
        .map_or(0, |&word| u64::from_le_bytes(word));
    (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - bits)) as usize
}

/// A symbol within a phrase.
#[derive(Clone, Copy)]
pub(crate) struct Link<T> {
    pub(crate) text: T,
    /// Whether it ends the edit, and so fits only at the end of a term.
    pub(crate) ends: bool,
}

/// A link within a term.
pub(crate) struct Found {
    pub(crate) bytes: Range<usize>,
    pub(crate) link: usize,
    pub(crate) ends: bool,
}

/// The links of all phrases. Phrases that have a link in common share it.
#[derive(Clone, Default)]
pub(crate) struct Phrases {
    links: Vec<Link<Box<[u8]>>>,
    /// The number of each link: those that go on, and those that end.
    numbers: [FxHashMap<Box<[u8]>, usize>; 2],
    /// By the hash of their last bytes, a bit for each length that links have, from [`MIN_PHRASE_LEN`] on.
    lengths: Vec<u16>,
    record_bytes: usize,
}

impl Phrases {
    /// The links that `phrase` is made of, the last first.
    pub(crate) fn links_of(phrase: &[u8], ends: bool) -> impl Iterator<Item = Link<&[u8]>> + Clone {
        let link = move |(nth, text)| Link {
            text,
            ends: ends && nth == 0,
        };
        phrase.rchunks(PIECE_LEN).enumerate().map(link)
    }

    pub(crate) fn number_of(&self, link: Link<&[u8]>) -> Option<usize> {
        self.numbers[usize::from(link.ends)].get(link.text).copied()
    }

    pub(crate) fn add(&mut self, link @ Link { text, ends }: Link<&[u8]>) {
        if self.number_of(link).is_some() {
            return;
        }
        self.numbers[usize::from(ends)].insert(text.into(), self.links.len());
        self.links.push(Link {
            text: text.into(),
            ends,
        });
        self.record_bytes += 1 + text.len();
        self.lengths.resize(1 << FILTER_BITS, 0);
        if let Some(extra) = text.len().checked_sub(MIN_PHRASE_LEN) {
            self.lengths[hash_start(&text[extra..], FILTER_BITS)] |= 1 << extra;
        }
    }

    pub(crate) fn links(&self) -> &[Link<Box<[u8]>>] {
        &self.links
    }

    /// What the links add to the section of symbols.
    pub(crate) fn record_bytes(&self) -> usize {
        self.record_bytes
    }

    /// The links in a term from byte `start` on, in order.
    ///
    /// From the term's end backwards, it takes the longest link that ends there, or else steps back
    /// by a byte. The filter spares most bytes any search of the map.
    #[inline]
    pub(crate) fn find(&self, term: &[u8], start: usize) -> Vec<Found> {
        let (mut found, mut end) = (Vec::<Found>::new(), term.len());
        while !self.links.is_empty() && end > start {
            let text = &term[start..end];
            let mut lengths = text.len().checked_sub(MIN_PHRASE_LEN).map_or(0, |last| {
                u32::from(self.lengths[hash_start(&text[last..], FILTER_BITS)]) << MIN_PHRASE_LEN
            });
            if found
                .last()
                .is_some_and(|next| next.bytes == (end..end + PIECE_LEN))
            {
                lengths |= (1 << MIN_PHRASE_LEN) - 2;
            }
            let ending = (end == term.len()).then(|| self.longest_at_end(text, lengths, true));
            match ending
                .flatten()
                .or_else(|| self.longest_at_end(text, lengths, false))
            {
                Some((len, link)) => {
                    let ends = self.links[link].ends;
                    found.push(Found {
                        bytes: end - len..end,
                        link,
                        ends,
                    });
                    end -= len;
                }
                None => end -= 1,
            }
        }
        found.reverse();
        found
    }

    /// The length and number of the longest link that `text` ends in, of those with a bit in `lengths`.
    #[inline]
    fn longest_at_end(&self, text: &[u8], mut lengths: u32, ends: bool) -> Option<(usize, usize)> {
        loop {
            let len = lengths.checked_ilog2()? as usize;
            let tail = text.len().checked_sub(len).map(|start| &text[start..]);
            if let Some(link) = tail.and_then(|text| self.number_of(Link { text, ends })) {
                return Some((len, link));
            }
            lengths ^= 1 << len;
        }
    }
}

/// The ranges of `within` before each of the `links`, and after the last unless it ends the edit.
pub(crate) fn gaps(links: &[Found], within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let starts = [within.start]
        .into_iter()
        .chain(links.iter().map(|found| found.bytes.end));
    let last_end = (!links.last().is_some_and(|found| found.ends)).then_some(within.end);
    let ends = links.iter().map(|found| found.bytes.start).chain(last_end);
    starts.zip(ends).map(|(start, end)| start..end)
}
