//! A bucket's list of runs, in the binary interpolative code of Moffat and Stuiver.
//!
//! The middle number is written first, in as few bits as its bounds allow, and it then bounds both
//! halves. Sorted terms put a gram in many runs on end, and such a stretch takes no bits at all.

use std::ops::Range;

use crate::bits::{BitReader, BitWriter, bit_width, low_bits};

/// The order of the Golomb code of a list's length.
const LEN_ORDER: u32 = 2;

/// Appends ascending `list`, whose numbers are below `runs`. An empty one takes no bits.
pub(super) fn write(list: &[u16], runs: u32, out: &mut BitWriter) {
    if let Some(more) = list.len().checked_sub(1) {
        out.write_golomb(more as u32, LEN_ORDER);
        write_within(list, 0..runs, out);
    }
}

fn write_within(mut list: &[u16], mut bounds: Range<u32>, out: &mut BitWriter) {
    while !list.is_empty() && list.len() < bounds.len() {
        let before = list.len() / 2;
        let middle = u32::from(list[before]);
        let code = Truncated::new((bounds.len() - list.len()) as u32 + 1);
        code.write(middle - bounds.start - before as u32, out);
        if before > 0 {
            write_within(&list[..before], bounds.start..middle, out);
        }
        (list, bounds.start) = (&list[before + 1..], middle + 1);
    }
}

/// Passes `visit` the numbers of the list in `bits`, in order and as ranges. It may leave out those
/// from `end` on. Returns the bit where it stopped, or `None` if the list is malformed.
#[inline]
pub(super) fn read(
    bytes: &[u8],
    bits: Range<u64>,
    (runs, end): (u32, u32),
    mut visit: impl FnMut(Range<u32>),
) -> Option<u64> {
    if bits.is_empty() {
        return Some(bits.start);
    }
    let mut reader = BitReader::new(bytes, bits.start);
    let mut len = reader.read_golomb(LEN_ORDER).filter(|&more| more < runs)? + 1;
    // For each middle number that waits for its first half: it, the second half's length and end.
    let (mut waiting, mut depth) = ([(0, 0, 0); u32::BITS as usize], 0);
    let (mut low, mut high) = (0, runs);
    while low < end {
        while len > 0 && len < high - low {
            let before = len / 2;
            let middle = low + before + Truncated::new(high - low - len + 1).read(&mut reader);
            waiting[depth] = (middle, len - before - 1, high);
            (len, high, depth) = (before, middle, depth + 1);
        }
        if len > 0 {
            visit(low..high);
        }
        let Some(outer) = depth.checked_sub(1) else {
            break;
        };
        let (middle, after, limit) = waiting[outer];
        visit(middle..middle + 1);
        (len, low, high, depth) = (after, middle + 1, limit, outer);
    }
    Some(reader.position())
}

/// A truncated binary code: the lower values take `width` bits, and the others one more.
struct Truncated {
    width: u32,
    short_values: u32,
}

impl Truncated {
    #[inline(always)]
    fn new(values: u32) -> Self {
        let width = bit_width(values.into()) - 1;
        let short_values = (2 << width) - values;
        Self {
            width,
            short_values,
        }
    }

    #[inline(always)]
    fn write(self, value: u32, out: &mut BitWriter) {
        let is_long = value >= self.short_values;
        let code = match value >> self.width {
            0 => value,
            _ => value + self.short_values,
        };
        out.write(code.into(), self.width + u32::from(is_long));
    }

    #[inline(always)]
    fn read(self, reader: &mut BitReader) -> u32 {
        reader.refill();
        let low = low_bits(reader.peek(), self.width) as u32;
        let is_long = u32::from(low >= self.short_values);
        let top = (reader.peek() >> self.width) as u32 & is_long;
        reader.consume(self.width + is_long);
        low + top * ((1 << self.width) - self.short_values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_of_every_density_read_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for runs in [1, 2, 3, 7, 100, 1 << 16] {
            for density in [0.0, 0.01, 0.5, 0.99, 1.0] {
                let list = Vec::from_iter((0..runs).filter(|_| rng.f64() < density));
                let mut out = BitWriter::default();
                write(
                    &Vec::from_iter(list.iter().map(|&run| run as u16)),
                    runs,
                    &mut out,
                );
                let (bits, bytes, mut found) = (out.len(), out.finish(), Vec::new());
                let end = read(&bytes, 0..bits, (runs, runs), |some| found.extend(some));
                assert_eq!((end, found), (Some(bits), list));
            }
        }
    }
}
