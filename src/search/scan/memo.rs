//! What a scanner remembers of its lookups.

use crate::bits::{load_short, load_u64};

/// A memo starts small, so that a short text costs little, and ends at 2 MiB.
const MIN_SLOTS: usize = 1 << 6;
const MAX_SLOTS: usize = 1 << 16;
const FILTER_WORDS: usize = 1 << 15;

/// A few bytes and their number. It is never all zeros, as that of an empty slot is.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Key([u64; 2]);

impl Key {
    pub(super) const MAX_LEN: usize = 15;

    /// The first `len` bytes of `text`.
    #[inline(always)]
    pub(super) fn new(text: &[u8], len: usize) -> Self {
        /// From `MAX_LEN - len` on, `len` bytes of ones and then zeros.
        const MASKS: [u8; 32] = *b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\
                                   \0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
        let [low, high] = match text.first_chunk::<16>() {
            Some(bytes) => {
                let masks = &MASKS[(Self::MAX_LEN - len) % 16..];
                [0, 8].map(|at| load_u64(bytes, at) & load_u64(masks, at))
            }
            None => [&text[..len.min(8)], &text[len.min(8)..len]].map(load_short),
        };
        Self([low, high | (len as u64) << 56])
    }

    #[inline(always)]
    fn hash(self) -> usize {
        const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
        let [low, high] = self.0;
        let product = u128::from(low ^ high.wrapping_mul(GOLDEN_RATIO)) * u128::from(GOLDEN_RATIO);
        (product >> 64 ^ product >> 32) as usize
    }

    /// A word of the filter, and two of its bits.
    #[inline(always)]
    fn in_filter(self) -> (usize, u64) {
        let hash = self.hash();
        (
            hash % FILTER_WORDS,
            1 << (hash >> 20 & 63) | 1 << (hash >> 26 & 63),
        )
    }
}

/// What the terms say about a key.
#[derive(Clone, Copy, Default)]
pub(super) struct Answer {
    /// Means nothing unless it `is_term`. An `Option` would make a slot larger.
    pub(super) id: u64,
    pub(super) is_term: bool,
    /// The least byte that follows the key in any term.
    pub(super) next_byte: Option<u8>,
    pub(super) children: Children,
    /// How many of its children have had to be sought.
    pub(super) misses: u16,
}

/// What is known of a key's *children*: the starts of terms that are one token longer.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Children {
    #[default]
    Unknown,
    /// Reading them will be worth its time after this many misses.
    Due(u16),
    /// The filter has them all.
    Filtered,
}

#[derive(Clone)]
pub(super) struct Memo {
    /// Whether some term starts with each byte, where that is known.
    pub(super) first_bytes: [Option<bool>; 256],
    /// A key has one slot, and takes it from whichever was there.
    slots: Vec<(Key, Answer)>,
    inserted: usize,
    /// A Bloom filter of keys.
    filter: Vec<u64>,
}

impl Default for Memo {
    fn default() -> Self {
        Self {
            first_bytes: [None; 256],
            slots: Vec::new(),
            inserted: 0,
            filter: Vec::new(),
        }
    }
}

impl Memo {
    #[inline(always)]
    fn place(&self, key: Key) -> usize {
        key.hash() & self.slots.len().wrapping_sub(1)
    }

    #[inline(always)]
    pub(super) fn get(&mut self, key: Key) -> Option<&mut Answer> {
        let place = self.place(key);
        let (known, answer) = self.slots.get_mut(place)?;
        (*known == key).then_some(answer)
    }

    pub(super) fn insert(&mut self, key: Key, answer: Answer) {
        self.inserted += 1;
        if 4 * self.inserted > self.slots.len() && self.slots.len() < MAX_SLOTS {
            let larger = vec![Default::default(); MIN_SLOTS.max(4 * self.slots.len())];
            for slot in std::mem::replace(&mut self.slots, larger) {
                let place = self.place(slot.0);
                self.slots[place] = slot;
            }
        }
        let place = self.place(key);
        self.slots[place] = (key, answer);
    }

    #[inline]
    pub(super) fn add_to_filter(&mut self, key: Key) {
        if self.filter.is_empty() {
            self.filter = vec![0; FILTER_WORDS];
        }
        let (word, bits) = key.in_filter();
        self.filter[word] |= bits;
    }

    #[inline(always)]
    pub(super) fn passes_filter(&self, key: Key) -> bool {
        let (word, bits) = key.in_filter();
        self.filter
            .get(word)
            .is_some_and(|word| word & bits == bits)
    }
}
