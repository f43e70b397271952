//! Arrays of fixed-width integers.

use std::io::{self, Write};

use tantivy_bitpacker::{BitPacker, BitUnpacker, compute_num_bits};

use super::{bits_from, low_bits, prefetch_bit};

/// An array read in place: one byte that gives the width, then the values.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'a> {
    unpacker: BitUnpacker,
    values: &'a [u8],
}

impl<'a> Packed<'a> {
    /// Packs `values` at the width of the largest.
    pub(crate) fn encode(values: &[u64]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let largest = values.iter().copied().max().unwrap_or(0);
        let written = PackedWriter::new(&mut bytes, largest).and_then(|mut writer| {
            values.iter().try_for_each(|&value| writer.push(value))?;
            writer.finish()
        });
        written.expect("writing to a Vec cannot fail");
        bytes
    }

    #[inline(always)]
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let (&width, values) = bytes.split_first().unwrap_or((&0, &[]));
        // The unpacker panics on the widths that the packer never writes.
        let unpacker = BitUnpacker::new(if width > 56 { 64 } else { width });
        Self { unpacker, values }
    }

    /// The value at `index`, or zero past the end.
    #[inline(always)]
    pub(crate) fn get(&self, index: u64) -> u64 {
        // The unpacker's index is a `u32`, so step over whole bytes here: eight values fill `width`.
        let width = usize::from(self.unpacker.bit_width());
        let skipped = ((index / 8) as usize).wrapping_mul(width);
        let within = (index % 8) as usize;
        match self.values.get(skipped..) {
            Some(rest) if within * width / 8 + 8 <= rest.len() => {
                self.unpacker.get(within as u32, rest)
            }
            _ => 0,
        }
    }
}

/// Sends a [`Packed`] array out as its values come.
pub(crate) struct PackedWriter<W> {
    out: W,
    packer: BitPacker,
    width: u8,
}

impl<W: Write> PackedWriter<W> {
    pub(crate) fn new(mut out: W, largest: u64) -> io::Result<Self> {
        let (packer, width) = (BitPacker::new(), compute_num_bits(largest));
        out.write_all(&[width])?;
        Ok(Self { out, packer, width })
    }

    pub(crate) fn push(&mut self, value: u64) -> io::Result<()> {
        self.packer.write(value, self.width, &mut self.out)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.packer.close(&mut self.out)?;
        // Lets the last values take the unpacker's fast path.
        self.out.write_all(&[0; 7])
    }
}

/// A packed array whose place and width are known ahead, for the hottest paths:
/// a value then costs one bounds check and one load.
#[derive(Clone, Copy)]
pub(crate) struct PackedInFile {
    first_bit: u64,
    width: u32,
}

impl PackedInFile {
    /// The array that starts at byte `start`, of values below `2^56`.
    pub(crate) fn new(file: &[u8], start: usize) -> Self {
        let width = file.get(start).map_or(0, |&width| width.min(56));
        Self {
            first_bit: (start as u64 + 1) * 8,
            width: width.into(),
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch(self, file: &[u8], index: u64) {
        prefetch_bit(file, self.first_bit + index * u64::from(self.width));
    }

    #[inline(always)]
    pub(crate) fn get(self, file: &[u8], index: u64) -> Option<u64> {
        let bits = bits_from(file, self.first_bit + index * u64::from(self.width))?;
        Some(low_bits(bits, self.width))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_round_trips() {
        let mut rng = fastrand::Rng::with_seed(2);
        for width in 0..=64 {
            let largest = u64::MAX.checked_shr(64 - width).unwrap_or(0);
            let values: Vec<u64> = (0..rng.usize(1..40)).map(|_| rng.u64(..=largest)).collect();
            let bytes = Packed::encode(&values);
            let packed = Packed::new(&bytes);
            for (index, &value) in (0..).zip(&values) {
                assert_eq!(packed.get(index), value);
                if (1..=56).contains(&width) {
                    assert_eq!(PackedInFile::new(&bytes, 0).get(&bytes, index), Some(value));
                }
            }
            assert_eq!(packed.get(1 << 40), 0);
        }
    }
}
