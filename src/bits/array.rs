//! Bits that are written in any order, and then become a section.

use sucds::bit_vectors::BitVector;

use super::bit_width;

/// A fixed number of bits, all zero at first.
pub(crate) struct BitArray(BitVector);

impl BitArray {
    pub(crate) fn new(len: u64) -> Self {
        Self(BitVector::from_bit(false, len as usize))
    }

    pub(crate) fn len(&self) -> u64 {
        self.0.len() as u64
    }

    /// Writes `bits`, up to their highest one, from `position` on.
    #[inline]
    pub(crate) fn set(&mut self, position: u64, bits: u64) {
        self.0
            .set_bits(position as usize, bits, bit_width(bits) as usize)
            .expect("the bits are within the array");
    }

    /// The bits, padded with zeros to whole bytes.
    pub(crate) fn finish(self) -> Vec<u8> {
        /// The words are given back a mebibyte at a time, so that they are never held twice.
        const STEP: usize = 1 << 17;
        let (len, mut words) = (self.0.len().div_ceil(8), self.0.into_words());
        let mut bytes = vec![[0; 8]; words.len()];
        for (step, bytes) in bytes.chunks_mut(STEP).enumerate().rev() {
            for (bytes, word) in bytes.iter_mut().zip(words.drain(step * STEP..)) {
                *bytes = word.to_le_bytes();
            }
            words.shrink_to_fit();
        }
        let mut bytes = bytes.into_flattened();
        bytes.truncate(len);
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::read_bits;

    #[test]
    fn a_long_array_keeps_its_fields_in_place() {
        let (len, stride) = (20_000_003, 9973);
        let mut array = BitArray::new(len);
        let positions = (0..len - 40).step_by(stride);
        positions.clone().for_each(|at| array.set(at, at));
        let bytes = array.finish();
        assert_eq!(bytes.len() as u64, len.div_ceil(8));
        positions.for_each(|at| assert_eq!(read_bits(&bytes, at, 40), at));
    }
}
