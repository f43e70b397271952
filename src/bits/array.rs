//! Bits that are written in any order.

/// A fixed number of bits, all zero at first.
pub(crate) struct BitArray {
    /// With a spare word, so that every write is of a whole word.
    bytes: Vec<u8>,
    len: u64,
}

impl BitArray {
    pub(crate) fn new(len: u64) -> Self {
        let bytes = vec![0; len.div_ceil(8) as usize + 8];
        Self { bytes, len }
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// Sets the ones of `bits`, which are at most 56 wide, from `position` on.
    #[inline]
    pub(crate) fn set(&mut self, position: u64, bits: u64) {
        let word = self.bytes[(position / 8) as usize..]
            .first_chunk_mut()
            .expect("the position is within the array");
        *word = (u64::from_le_bytes(*word) | bits << (position % 8)).to_le_bytes();
    }

    /// The bits, padded with zeros to whole bytes.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bytes.truncate(self.len.div_ceil(8) as usize);
        self.bytes
    }
}
