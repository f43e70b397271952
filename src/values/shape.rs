//! Choosing how to code a [block](super::block), and writing it.

use crate::bits::{BitWriter, bit_width, low_bits};

pub(super) const MAX_UNARY_WORDS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scheme {
    /// For values of similar size.
    Packed,
    /// For values that never fall, such as offsets.
    Rising,
    /// For many small values and a few large ones, such as frequencies.
    Skewed,
}

/// The smallest block of `deltas`, of which there is at least one.
pub(super) fn encode_block(deltas: &[u64]) -> Vec<u8> {
    let mut out = BitWriter::default();
    Shape::choose(deltas).write(deltas, &mut out);
    out.finish()
}

/// How one block is coded.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) scheme: Scheme,
    /// The number of low bits: at most 64 if packed, and otherwise at most 63.
    pub(super) width: u32,
}

impl Shape {
    /// The shape that takes the fewest bits for `deltas`, the values less their minimum.
    fn choose(deltas: &[u64]) -> Self {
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
    pub(super) fn from_tag(tag: u8) -> Self {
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
