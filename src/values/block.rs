//! Up to 128 values, any one of which can be read without the others.
//!
//! A block holds each value's distance from the least of them, split in two. The low bits are
//! packed at one width. What becomes of the high bits depends on the [`Scheme`]:
//!
//! ```text
//! packed   tag | low bits
//! rising   tag | low bits | each high part's gap from the one before, in unary
//! skewed   tag | low bits | each high part's length, in unary | ... its digits, from the end back
//! ```
//!
//! The second is Elias-Fano. The third is an Elias gamma code with the lengths set apart from
//! the digits. In both, the place of the i-th one in the unary part tells the sum of the numbers
//! before it, which is all that a reader needs, and the unary part is at most eight words long.

use crate::bits::{BitWriter, Cpu, bit_width, load_u64, low_bits, read_bits};

const MAX_UNARY_WORDS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scheme {
    /// For values of similar size.
    Packed,
    /// For values that never fall, such as offsets.
    Rising,
    /// For many small values and a few large ones, such as frequencies.
    Skewed,
}

/// How one block is coded.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    scheme: Scheme,
    /// The number of low bits: at most 64 if packed, and otherwise at most 63.
    width: u32,
}

impl Shape {
    /// The shape that takes the fewest bits for `deltas`, the values less their minimum.
    pub(super) fn choose(deltas: &[u64]) -> Self {
        let count = deltas.len() as u64;
        let largest = deltas.iter().copied().max().unwrap_or(0);
        let shape = |scheme, width| Shape { scheme, width };
        let candidate = |shape: Shape| Some((shape.bits(deltas)?, shape));

        let packed = shape(Scheme::Packed, bit_width(largest));
        let mut best = (count * u64::from(packed.width), packed);
        if let Some(rising) = candidate(shape(Scheme::Rising, bit_width(largest / count / 2))) {
            return if rising.0 < best.0 { rising.1 } else { packed };
        }
        // The best width is at or a little below that of a typical value.
        let typical = deltas.iter().map(|&delta| bit_width(delta)).sum::<u32>() / count as u32;
        for width in (typical.saturating_sub(2)..=typical.min(63)).rev() {
            match candidate(shape(Scheme::Skewed, width)) {
                Some(skewed) if skewed.0 < best.0 => best = skewed,
                _ => {}
            }
        }
        best.1
    }

    /// The bits that `deltas` take, tag and padding aside, or `None` if they do not fit this shape.
    pub(super) fn bits(self, deltas: &[u64]) -> Option<u64> {
        let count = deltas.len() as u64;
        let (unary, digits) = match self.scheme {
            Scheme::Packed => deltas
                .iter()
                .all(|&d| bit_width(d) <= self.width)
                .then_some((0, 0))?,
            Scheme::Rising if !deltas.is_sorted() => return None,
            Scheme::Rising => (count.saturating_add(deltas.last()? >> self.width), 0),
            Scheme::Skewed => {
                let digits = deltas.iter().try_fold(0, |digits, delta| {
                    Some(digits + u64::from((delta >> self.width).checked_add(1)?.ilog2()))
                })?;
                (count + digits, digits)
            }
        };
        (unary <= 64 * MAX_UNARY_WORDS as u64)
            .then(|| count * u64::from(self.width) + unary + digits)
    }

    /// Appends the block of `deltas`, which must fit this shape.
    pub(super) fn write(self, deltas: &[u64], out: &mut BitWriter) {
        out.write(self.tag().into(), 8);
        for &delta in deltas {
            let low = if self.width == 64 {
                delta
            } else {
                low_bits(delta, self.width)
            };
            out.write(low, self.width);
        }
        out.align();
        let highs = deltas.iter().map(|delta| delta >> self.width);
        match self.scheme {
            Scheme::Packed => {}
            Scheme::Rising => {
                let mut previous = 0;
                for high in highs {
                    write_unary(high - previous, out);
                    previous = high;
                }
                out.align();
            }
            Scheme::Skewed => {
                let numbers = highs.map(|high| (high + 1, (high + 1).ilog2()));
                let mut digits = 0;
                for (_, len) in numbers.clone() {
                    write_unary(len.into(), out);
                    digits += u64::from(len);
                }
                out.write(0, ((out.len() + digits).wrapping_neg() % 8) as u32);
                numbers
                    .rev()
                    .for_each(|(number, len)| out.write(low_bits(number, len), len));
            }
        }
    }

    pub(super) fn tag(self) -> u8 {
        let scheme = match self.scheme {
            Scheme::Packed => 0,
            Scheme::Rising => 128,
            Scheme::Skewed => 192,
        };
        scheme + self.width as u8
    }

    #[inline(always)]
    fn from_tag(tag: u8) -> Self {
        let (scheme, width) = match tag {
            ..128 => (Scheme::Packed, tag.min(64)),
            128..192 => (Scheme::Rising, tag - 128),
            192.. => (Scheme::Skewed, tag - 192),
        };
        Shape {
            scheme,
            width: width.into(),
        }
    }
}

fn write_unary(mut zeros: u64, out: &mut BitWriter) {
    while zeros >= 64 {
        out.write(0, 64);
        zeros -= 64;
    }
    out.write(1 << zeros, zeros as u32 + 1);
}

/// A block, read in place. Arithmetic wraps, so that damage gives wrong values and nothing worse.
pub(super) struct Block<'a> {
    /// From after the tag to the end of the column, so that word loads stay on their fast path.
    body: &'a [u8],
    /// The bytes of `body` that are this block's.
    size: usize,
    count: usize,
    pub(super) shape: Shape,
}

impl<'a> Block<'a> {
    /// The block of `count` values that lies at `start..end` in `blocks`.
    #[inline(always)]
    pub(super) fn new(blocks: &'a [u8], start: u64, end: u64, count: usize) -> Self {
        let rest = blocks.get(start as usize..).unwrap_or_default();
        let (&tag, body) = rest.split_first().unwrap_or((&0, &[]));
        let size = (end.wrapping_sub(start).wrapping_sub(1) as usize).min(body.len());
        Block {
            body,
            size,
            count,
            shape: Shape::from_tag(tag),
        }
    }

    /// The delta at `index`.
    #[inline(always)]
    pub(super) fn get(&self, cpu: impl Cpu, index: usize) -> u64 {
        let low = self.low(index);
        let high = match self.shape.scheme {
            Scheme::Packed => return low,
            Scheme::Rising => self.select(cpu, index).wrapping_sub(index as u64),
            Scheme::Skewed => {
                let start = match index {
                    0 => 0,
                    _ => self.select(cpu, index - 1) + 1,
                };
                let len = self.zeros_at(start);
                self.skewed_high(start.wrapping_sub(index as u64), len)
            }
        };
        high << self.shape.width | low
    }

    /// The deltas at `index` and after it. In a rising block, one search finds both.
    #[inline(always)]
    pub(super) fn pair(&self, cpu: impl Cpu, index: usize) -> [u64; 2] {
        if self.shape.scheme != Scheme::Rising {
            return [self.get(cpu, index), self.get(cpu, index + 1)];
        }
        let one = self.select(cpu, index);
        let high = one.wrapping_sub(index as u64);
        let next_high = high.wrapping_add(self.zeros_at(one + 1).into());
        [
            high << self.shape.width | self.low(index),
            next_high << self.shape.width | self.low(index + 1),
        ]
    }

    /// Fills the start of `out` with all the deltas, and returns that part.
    pub(super) fn decode<'o>(&self, out: &'o mut [u64]) -> &'o mut [u64] {
        let out = &mut out[..self.count];
        for (index, delta) in out.iter_mut().enumerate() {
            *delta = self.low(index);
        }
        if self.shape.scheme != Scheme::Packed {
            let mut zeros_before = 0;
            for (index, (delta, one)) in (0..).zip(out.iter_mut().zip(self.ones())) {
                let zeros = one - index;
                let high = match self.shape.scheme {
                    Scheme::Skewed => self.skewed_high(zeros_before, (zeros - zeros_before) as u32),
                    _ => zeros,
                };
                *delta |= high << self.shape.width;
                zeros_before = zeros;
            }
        }
        out
    }

    #[inline(always)]
    fn low(&self, index: usize) -> u64 {
        read_wide(
            self.body,
            index as u64 * u64::from(self.shape.width),
            self.shape.width,
        )
    }

    /// The byte at which the unary part starts.
    #[inline(always)]
    fn unary_start(&self) -> usize {
        (self.count * self.shape.width as usize).div_ceil(8)
    }

    #[inline(always)]
    fn unary_word(&self, word: usize) -> u64 {
        load_u64(self.body, self.unary_start() + 8 * word)
    }

    /// The place in the unary part of the one that has `rank` ones before it.
    #[inline(always)]
    fn select(&self, cpu: impl Cpu, rank: usize) -> u64 {
        let mut rank = rank as u32;
        for at in 0..MAX_UNARY_WORDS {
            let word = self.unary_word(at);
            if rank < word.count_ones() {
                return 64 * at as u64 + u64::from(cpu.select_in_word(word, rank));
            }
            rank -= word.count_ones();
        }
        0
    }

    /// The places of the ones in the unary part, and of whatever follows it.
    fn ones(&self) -> impl Iterator<Item = u64> {
        let (mut at, mut word) = (0, self.unary_word(0));
        std::iter::from_fn(move || {
            while word == 0 {
                at += 1;
                word = (at < MAX_UNARY_WORDS).then(|| self.unary_word(at))?;
            }
            let one = 64 * at as u64 + u64::from(word.trailing_zeros());
            word &= word - 1;
            Some(one)
        })
    }

    /// The length of the run of zeros at `place` in the unary part.
    #[inline(always)]
    fn zeros_at(&self, place: u64) -> u32 {
        let place = 8 * self.unary_start() as u64 + place;
        let mut zeros = 0;
        loop {
            let word = read_bits(self.body, place + u64::from(zeros), 56);
            if word != 0 || zeros >= 64 * MAX_UNARY_WORDS as u32 {
                return zeros + word.trailing_zeros();
            }
            zeros += 56;
        }
    }

    /// The high part whose `len` digits follow `digits_before` others.
    #[inline(always)]
    fn skewed_high(&self, digits_before: u64, len: u32) -> u64 {
        let len = len % 64;
        let place = (8 * self.size as u64).saturating_sub(digits_before.saturating_add(len.into()));
        (1 << len | read_wide(self.body, place, len)) - 1
    }
}

/// Like `read_bits`, for up to 64 bits.
#[inline(always)]
fn read_wide(bytes: &[u8], position: u64, count: u32) -> u64 {
    if count <= 56 {
        read_bits(bytes, position, count)
    } else {
        read_bits(bytes, position, 32) | read_bits(bytes, position + 32, count - 32) << 32
    }
}
