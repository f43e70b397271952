//! Rank and select on bits that lie in a file.
//!
//! The index is three [`Monotone`] lists: the ones before every 256th bit, the
//! position of every 64th zero, and that of every 64th one. Either query reads
//! one entry and then one window of 256 bits, with no branch that depends on
//! the bits. Only where the wanted bit is rarer than one in four can select
//! miss its window; it then tries the next few, and at last bisects the ranks.

#[cfg(test)]
mod tests;

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{
    Cpu, Monotone, Portable, load_u64, low_bits, peek_bits, prefetch_bit, rarely, with_window,
};

pub(super) const WINDOW: u64 = 256;
const SAMPLE: u64 = 64;
/// Reading this many windows in a row takes about as long as bisecting.
const NEAR_WINDOWS: usize = 5;

/// Where a bit vector and its index lie in a file.
///
/// Ranks and positions count from zero. A query out of range, like any on a
/// damaged index, has an arbitrary answer below 2^58.
pub(crate) struct RankSelect {
    first_bit: u64,
    len: u64,
    ranks: Monotone,
    /// Of the zeros, and of the ones.
    samples: [Monotone; 2],
}

impl RankSelect {
    /// The index of the first `len` of `bits`.
    pub(crate) fn encode_index(bits: &[u8], len: u64) -> Vec<u8> {
        let mut index = Monotone::encode(ranks(bits, len));
        for bit in [false, true] {
            index.extend(Monotone::encode(samples(bits, len, bit)));
        }
        index
    }

    /// Finds `len` bits with so many `ones`; `None` unless they and their index fill their ranges.
    pub(crate) fn open(
        file: &[u8],
        [bits, index]: [Range<usize>; 2],
        len: u64,
        ones: u64,
    ) -> Option<Self> {
        let ranks = Monotone::open(file, index.start, len / WINDOW + 1)?;
        let zeros = Monotone::open(file, ranks.end(), len.checked_sub(ones)?.div_ceil(SAMPLE))?;
        let ones = Monotone::open(file, zeros.end(), ones.div_ceil(SAMPLE))?;
        (len.div_ceil(8) == bits.len() as u64 && ones.end() == index.end).then_some(Self {
            first_bit: bits.start as u64 * 8,
            len,
            ranks,
            samples: [zeros, ones],
        })
    }

    /// The bits from `position` on, of which at least 57 are read.
    #[inline(always)]
    pub(crate) fn peek(&self, file: &[u8], position: u64) -> u64 {
        peek_bits(file, self.first_bit.wrapping_add(position))
    }

    #[inline(always)]
    pub(crate) fn get(&self, file: &[u8], position: u64) -> bool {
        let byte = file.get(self.byte_of(position));
        byte.is_some_and(|byte| byte >> (position % 8) & 1 == 1)
    }

    /// The number of ones before `position`.
    #[inline(always)]
    pub(crate) fn rank1(&self, file: &[u8], position: u64) -> u64 {
        self.rough_rank1(file, position) + self.rest_of_rank1(file, position).0
    }

    /// The number of ones before the window of `position`, which takes only the index.
    #[inline(always)]
    pub(crate) fn rough_rank1(&self, file: &[u8], position: u64) -> u64 {
        self.ranks.get(file, position / WINDOW)
    }

    /// The ones that [`rough_rank1`](Self::rough_rank1) leaves out, and the bit at `position`.
    #[inline(always)]
    pub(crate) fn rest_of_rank1(&self, file: &[u8], position: u64) -> (u64, bool) {
        with_window(
            file,
            self.byte_of(position / WINDOW * WINDOW),
            #[inline(always)]
            |window| {
                let (last, at) = ((position % WINDOW / 64) as usize, position as u32 % 64);
                let word = load_u64(window, last * 8);
                let within = ones_before_words(window, 0)[last] + low_bits(word, at).count_ones();
                (within.into(), word >> at & 1 == 1)
            },
        )
    }

    /// The position of the `bit` that has `rank` like it before it.
    #[inline(always)]
    pub(crate) fn select(&self, cpu: impl Cpu, file: &[u8], bit: bool, rank: u64) -> u64 {
        let sample = self.samples[usize::from(bit)].get(file, rank / SAMPLE);
        match self.select_from(cpu, file, bit, sample, (rank % SAMPLE) as u32) {
            Ok(position) => position,
            Err(left) => {
                // Out of line, this loop takes no registers from the callers' own.
                rarely();
                cpu.run(
                    #[inline(always)]
                    move |cpu| self.select_far(cpu, file, bit, rank, sample, left),
                )
            }
        }
    }

    /// Starts to fetch the bits around `position`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, file: &[u8], position: u64) {
        prefetch_bit(file, self.first_bit.wrapping_add(position));
    }

    /// Starts to fetch the window that [`select`](Self::select) will read, and guesses
    /// its answer from the index alone.
    #[inline(always)]
    pub(crate) fn prefetch_select(&self, file: &[u8], bit: bool, rank: u64) -> u64 {
        let sample = self.samples[usize::from(bit)].get(file, rank / SAMPLE);
        self.prefetch(file, sample);
        self.prefetch(file, sample + WINDOW);
        sample + 2 * (rank % SAMPLE)
    }

    /// Whether there are so many `ones`, the padding is zeros, and the index fits the bits.
    pub(crate) fn is_consistent(&self, file: &[u8], ones: u64) -> bool {
        let (bits, len) = (
            &file[(self.first_bit / 8) as usize..][..self.len.div_ceil(8) as usize],
            self.len,
        );
        self.ranks.holds(file, ranks(bits, len))
            && self.samples[0].holds(file, samples(bits, len, false))
            && self.samples[1].holds(file, samples(bits, len, true))
            && self.rank1(file, len) == ones
            && load_u64(bits, (len / 8) as usize) >> (len % 8) == 0
    }

    /// Goes on with a select that has `left` of its `rank` after the window at `sample`.
    #[inline(always)]
    fn select_far(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        bit: bool,
        rank: u64,
        sample: u64,
        mut left: u32,
    ) -> u64 {
        let mut start = sample / 8 * 8;
        for window in 1..=NEAR_WINDOWS {
            start += WINDOW;
            if window == NEAR_WINDOWS {
                (start, left) = self.find_window(file, bit, rank, sample);
            }
            match self.select_from(cpu, file, bit, start, left) {
                Ok(position) => return position,
                Err(beyond) => left = beyond,
            }
        }
        self.len
    }

    /// Selects within the window that starts in the byte of `start`, counting from `start`.
    /// Fails with the rank that is left after the window.
    #[inline(always)]
    fn select_from(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        bit: bool,
        start: u64,
        rank: u32,
    ) -> Result<u64, u32> {
        let flip = u64::from(bit).wrapping_sub(1);
        with_window(
            file,
            self.byte_of(start),
            #[inline(always)]
            |window| {
                let skipped = low_bits(load_u64(window, 0) ^ flip, start as u32 % 8);
                let rank = rank.wrapping_add(skipped.count_ones());
                let before = ones_before_words(window, flip);
                let is_past = |word: usize| usize::from(rank >= before[word]);
                let at = is_past(1) + is_past(2) + is_past(3);
                let (word, rank) = (load_u64(window, at * 8) ^ flip, rank - before[at]);
                match rank.checked_sub(word.count_ones()) {
                    None => Ok(start / 8 * 8
                        + at as u64 * 64
                        + u64::from(cpu.select_in_word(word, rank))),
                    Some(beyond) => Err(beyond),
                }
            },
        )
    }

    /// The start of the aligned window that holds the `bit` of `rank`, and its rank within that.
    #[inline(always)]
    fn find_window(&self, file: &[u8], bit: bool, rank: u64, sample: u64) -> (u64, u32) {
        let rank_at = |window: u64| match self.ranks.get(file, window) {
            ones if bit => ones,
            ones => (window * WINDOW).wrapping_sub(ones),
        };
        let (samples, next) = (&self.samples[usize::from(bit)], rank / SAMPLE + 1);
        let limit = match next < samples.len() {
            true => samples.get(file, next),
            false => self.len,
        };
        let mut window = sample / WINDOW;
        let mut candidates = (limit / WINDOW).saturating_sub(window) + 1;
        while candidates > 1 {
            let middle = window + candidates / 2;
            window = select_unpredictable(rank_at(middle) <= rank, middle, window);
            candidates -= candidates / 2;
        }
        (window * WINDOW, rank.wrapping_sub(rank_at(window)) as u32)
    }

    #[inline(always)]
    fn byte_of(&self, position: u64) -> usize {
        (self.first_bit.wrapping_add(position) / 8) as usize
    }
}

/// The ones before each word of `window`, once the bits of `flip` are flipped in all.
#[inline(always)]
fn ones_before_words(window: &[u8; WINDOW as usize / 8], flip: u64) -> [u32; 4] {
    let ones = |word: usize| (load_u64(window, word * 8) ^ flip).count_ones();
    [0, ones(0), ones(0) + ones(1), ones(0) + ones(1) + ones(2)]
}

/// The ones before each window, up to the one that position `len` is in.
fn ranks(bits: &[u8], len: u64) -> impl Iterator<Item = u64> + Clone {
    (0..=len / WINDOW).scan(0, move |ones, window| {
        let before = *ones;
        for word in 0..4 {
            *ones += u64::from(load_u64(bits, window as usize * 32 + word * 8).count_ones());
        }
        Some(before)
    })
}

/// The position of every 64th `bit`, from the first on. A word holds at most one of them.
fn samples(bits: &[u8], len: u64, bit: bool) -> impl Iterator<Item = u64> + Clone {
    let mut seen = 0u64;
    (0..len.div_ceil(64)).filter_map(move |index| {
        let word = load_u64(bits, index as usize * 8);
        let word = if bit { word } else { !word };
        let until_sample = seen.wrapping_neg() % SAMPLE;
        seen += u64::from(word.count_ones());
        let within = Portable.select_in_word(word, until_sample as u32);
        Some(index * 64 + u64::from(within)).filter(|&position| within < 64 && position < len)
    })
}
