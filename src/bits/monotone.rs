//! Rising integers, read in constant time.
//!
//! ```text
//! base width (1 byte) | offset width (1 byte) | group | group | ...
//! group: its first value | the 15 others, each less the first
//! ```
//!
//! Elias-Fano would be smaller, but needs a select to read a value, and these
//! lists are what select is made of. Here both parts of a value are at known
//! places, nearly always in one cache line.

use std::hint::select_unpredictable;

use super::{BitWriter, bit_width, load_u64, low_bits, with_window};

const GROUP: u64 = 16;
const MAX_WIDTH: u8 = 56;
/// Every field of a group starts within this many bytes.
const GROUP_BYTES: usize = 128;

/// Where a list of rising integers lies in a file.
#[derive(Clone, Copy)]
pub(crate) struct Monotone {
    first_bit: u64,
    group_bits: u64,
    /// Where each value's field starts in its group.
    fields: [u16; GROUP as usize],
    base_mask: u64,
    offset_mask: u64,
    len: u64,
}

impl Monotone {
    /// Encodes values below 2^56 that never fall. They are gone through twice, and never held.
    pub(crate) fn encode(values: impl Iterator<Item = u64> + Clone) -> Vec<u8> {
        let fields = (0..).zip(values).scan(0, |base, (index, value)| {
            let is_base = index % GROUP == 0;
            let field = if is_base { value } else { value - *base };
            *base = if is_base { value } else { *base };
            Some((usize::from(!is_base), field))
        });
        let mut widths = [0; 2];
        for (kind, field) in fields.clone() {
            widths[kind] = bit_width(field).max(widths[kind]);
        }
        let mut writer = BitWriter::default();
        for width in widths {
            writer.write(width.into(), 8);
        }
        for (kind, field) in fields {
            writer.write(field, widths[kind]);
        }
        writer.finish()
    }

    /// Finds a list of `len` values at byte `start`. The caller checks where it [ends](Self::end).
    pub(crate) fn open(file: &[u8], start: usize, len: u64) -> Option<Self> {
        let &[base_width, offset_width] = file.get(start..)?.first_chunk()?;
        let sane = base_width.max(offset_width) <= MAX_WIDTH && len < 1 << MAX_WIDTH;
        let field = |index: usize| match index {
            0 => 0,
            _ => u16::from(base_width) + (index as u16 - 1) * u16::from(offset_width),
        };
        sane.then(|| Self {
            first_bit: (start as u64 + 2) * 8,
            group_bits: field(GROUP as usize).into(),
            fields: std::array::from_fn(field),
            base_mask: low_bits(u64::MAX, base_width.into()),
            offset_mask: low_bits(u64::MAX, offset_width.into()),
            len,
        })
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The byte after the list.
    pub(crate) fn end(&self) -> usize {
        let last_group = u64::from(self.fields[(self.len % GROUP) as usize]);
        let bits = self.len / GROUP * self.group_bits + last_group;
        (self.first_bit + bits).div_ceil(8) as usize
    }

    /// The value at `index`. Past the end it is arbitrary, but below 2^57.
    #[inline(always)]
    pub(crate) fn get(&self, file: &[u8], index: u64) -> u64 {
        let group = (index / GROUP).wrapping_mul(self.group_bits);
        let group = group.wrapping_add(self.first_bit);
        let field = (group % 8) as usize + usize::from(self.fields[(index % GROUP) as usize]);
        with_window(
            file,
            (group / 8) as usize,
            #[inline(always)]
            |bytes: &[u8; GROUP_BYTES + 8]| {
                let base = load_u64(bytes, 0) >> (group % 8) & self.base_mask;
                let offset =
                    load_u64(bytes, field / 8 % GROUP_BYTES) >> (field % 8) & self.offset_mask;
                base + select_unpredictable(index.is_multiple_of(GROUP), 0, offset)
            },
        )
    }

    /// Whether the list holds exactly `values`.
    pub(crate) fn holds(&self, file: &[u8], values: impl Iterator<Item = u64>) -> bool {
        (0..self.len).map(|index| self.get(file, index)).eq(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_back_its_values_at_any_offset() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in [0, 1, 15, 16, 17, 200] {
            for gap in [1, 3, 1000, 1 << 47] {
                let mut values: Vec<u64> = (0..len).map(|_| random.u64(..gap * len)).collect();
                values.sort_unstable();
                let file = [
                    vec![0xFF; 3],
                    Monotone::encode(values.iter().copied()),
                    vec![0xFF; 8],
                ]
                .concat();

                let list = Monotone::open(&file, 3, len).unwrap();
                assert_eq!(list.end(), file.len() - 8);
                let read: Vec<u64> = (0..len).map(|index| list.get(&file, index)).collect();
                assert_eq!(read, values);
                assert!(list.holds(&file, values.iter().copied()));
                assert!(!list.holds(&file, values.iter().copied().chain([u64::MAX])));
            }
        }
    }

    #[test]
    fn refuses_widths_that_cannot_be_read() {
        assert!(Monotone::open(&[57, 0, 0], 0, 1).is_none());
        assert!(Monotone::open(&[8], 0, 1).is_none());
    }
}
