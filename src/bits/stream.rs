//! Bit streams, lowest bit first.

use super::{bit_width, load_u64, low_bits};

/// The `count` bits, at most 56, that start at bit `position`.
#[inline(always)]
pub(crate) fn read_bits(bytes: &[u8], position: u64, count: u32) -> u64 {
    low_bits(
        load_u64(bytes, (position / 8) as usize) >> (position % 8),
        count,
    )
}

/// At least 57 bits from bit `position` on; `None` within a word of the end.
#[inline(always)]
pub(crate) fn bits_from(bytes: &[u8], position: u64) -> Option<u64> {
    let at = usize::try_from(position / 8).ok()?;
    let word = bytes.get(at..at.checked_add(8)?)?.first_chunk()?;
    Some(u64::from_le_bytes(*word) >> (position % 8))
}

/// Like [`bits_from`], with zeros for `None`. Every section of a file has the
/// checksum after it, so only a damaged position gives those.
#[inline(always)]
pub(crate) fn peek_bits(file: &[u8], position: u64) -> u64 {
    #[cold]
    fn none() -> u64 {
        0
    }
    bits_from(file, position).unwrap_or_else(none)
}

/// The 16 bytes from bit `position`, a multiple of 8, in the manner of [`peek_bits`].
#[inline(always)]
pub(crate) fn peek_wide(file: &[u8], position: u64) -> u128 {
    u128::from(peek_bits(file, position.wrapping_add(64))) << 64
        | u128::from(peek_bits(file, position))
}

/// Appends bits to a growing buffer.
#[derive(Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    pending_len: u32,
}

impl BitWriter {
    /// The number of bits written.
    pub(crate) fn len(&self) -> u64 {
        self.bytes.len() as u64 * 8 + u64::from(self.pending_len)
    }

    /// Appends `value`, which must fit in `count` bits, at most 64.
    #[inline]
    pub(crate) fn write(&mut self, value: u64, count: u32) {
        debug_assert!(bit_width(value) <= count && count <= 64);
        self.pending |= value << self.pending_len;
        let room = 64 - self.pending_len;
        if count < room {
            self.pending_len += count;
        } else {
            self.bytes.extend_from_slice(&self.pending.to_le_bytes());
            self.pending = value.checked_shr(room).unwrap_or(0);
            self.pending_len = count - room;
        }
    }

    /// Appends `value` as an exponential Golomb code, short for values near `2^order` or below.
    pub(crate) fn write_golomb(&mut self, value: u32, order: u32) {
        let shifted = u64::from(value) + (1 << order);
        let width = bit_width(shifted) - 1;
        self.write(1 << (width - order), width - order + 1);
        self.write(low_bits(shifted, width), width);
    }

    /// Appends whole bytes.
    pub(crate) fn write_bytes(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words
            .iter()
            .for_each(|word| self.write(u64::from_le_bytes(*word), 64));
        rest.iter().for_each(|&byte| self.write(byte.into(), 8));
    }

    /// Appends all the bits of `other`, and empties it.
    pub(crate) fn append(&mut self, other: &mut Self) {
        self.write_bytes(&other.bytes);
        self.write(other.pending, other.pending_len);
        other.bytes.clear();
        (other.pending, other.pending_len) = (0, 0);
    }

    /// Appends zeros up to the next whole byte.
    pub(crate) fn align(&mut self) {
        self.write(0, self.pending_len.wrapping_neg() % 8);
    }

    /// The bits, padded with zeros to whole bytes.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        let used = self.pending_len.div_ceil(8) as usize;
        self.bytes
            .extend_from_slice(&self.pending.to_le_bytes()[..used]);
        self.bytes
    }
}

/// Reads bits through a buffer of one word. Past the end it reads zeros.
#[derive(Clone, Copy)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    /// The first byte that is not wholly in `buffer`.
    next: usize,
    buffer: u64,
    buffered: u32,
}

impl<'a> BitReader<'a> {
    /// A full reader at bit `position`.
    #[inline(always)]
    pub(crate) fn new(bytes: &'a [u8], position: u64) -> Self {
        let next = (position / 8).min(bytes.len() as u64 + 1) as usize;
        let skipped = (position % 8) as u32;
        let buffer = load_u64(bytes, next) >> skipped;
        Self {
            bytes,
            next: next + 7,
            buffer,
            buffered: 56 - skipped,
        }
    }

    /// Tops the buffer up to at least 56 bits. The load does not wait for the
    /// bits consumed since the last refill, which keeps it off a decoder's critical path.
    #[inline(always)]
    pub(crate) fn refill(&mut self) {
        self.buffer |= load_u64(self.bytes, self.next) << self.buffered;
        self.next += (63 - self.buffered as usize) / 8;
        self.buffered |= 56;
    }

    /// The buffered bits: at least 49 after `new`, and 56 after `refill`.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        self.buffer
    }

    /// Drops `count` buffered bits.
    #[inline(always)]
    pub(crate) fn consume(&mut self, count: u32) {
        self.buffer >>= count;
        self.buffered -= count;
    }

    /// Reads `count` bits, at most 56.
    #[inline(always)]
    pub(crate) fn read(&mut self, count: u32) -> u64 {
        self.refill();
        let value = low_bits(self.buffer, count);
        self.consume(count);
        value
    }

    /// Reads what [`BitWriter::write_golomb`] wrote; `None` if that is not there.
    pub(crate) fn read_golomb(&mut self, order: u32) -> Option<u32> {
        self.refill();
        let zeros = self.buffer.trailing_zeros();
        if zeros + order > 32 {
            return None;
        }
        self.consume(zeros + 1);
        let shifted = 1 << (zeros + order) | self.read(zeros + order);
        u32::try_from(shifted - (1 << order)).ok()
    }

    /// The position of the next bit.
    #[inline(always)]
    pub(crate) fn position(&self) -> u64 {
        self.next as u64 * 8 - u64::from(self.buffered)
    }

    /// Whether more bits were consumed than there are.
    #[inline(always)]
    pub(crate) fn overran(&self) -> bool {
        self.position() > self.bytes.len() as u64 * 8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_round_trip_from_any_position() {
        let mut rng = fastrand::Rng::with_seed(3);
        let (mut writer, mut part) = (BitWriter::default(), BitWriter::default());
        let mut fields = Vec::new();
        for _ in 0..1000 {
            let count = rng.u32(..=56);
            let value = low_bits(rng.u64(..), count);
            fields.push((writer.len() + part.len(), value, count));
            part.write(value, count);
            if rng.u8(..8) == 0 {
                writer.append(&mut part);
            }
        }
        writer.append(&mut part);
        let bytes = writer.finish();
        let mut reader = BitReader::new(&bytes, 0);
        for (position, value, count) in fields {
            assert_eq!(reader.position(), position);
            assert_eq!(reader.read(count), value);
            assert_eq!(BitReader::new(&bytes, position).read(count), value);
            assert_eq!(read_bits(&bytes, position, count), value);
        }
        assert!(!reader.overran());
        assert_eq!(reader.read(8), 0);
        assert!(reader.overran());
    }

    #[test]
    fn golomb_codes_round_trip() {
        for order in [0, 1, 7] {
            let values = [0, 1, 2, 127, 128, 70_000, u32::MAX];
            let mut writer = BitWriter::default();
            values
                .iter()
                .for_each(|&value| writer.write_golomb(value, order));
            let bytes = writer.finish();
            let mut reader = BitReader::new(&bytes, 0);
            assert_eq!(values.map(|_| reader.read_golomb(order)), values.map(Some));
            assert_eq!(reader.read_golomb(order), None);
        }
    }
}
