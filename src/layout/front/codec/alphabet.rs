//! Bytes as the digits of a number.
//!
//! Where the bytes of a term are drawn evenly from a small set, no code beats packing them. Up to a
//! piece of such digits make a *field*. It holds their number as a binary fraction of the greatest
//! that they could make, rounded up, so that each digit comes out by a multiplication.

use super::piece::PIECE_LEN;
use crate::bits::{Cpu, bit_width, load_u64};

pub(crate) const MAX_ALPHABETS: usize = 32;
/// The most digits in a field: as many as one vector holds.
pub(crate) const FIELD_LEN: usize = 16;
const _: () = assert!(FIELD_LEN <= PIECE_LEN);

/// A bit for each byte.
pub(crate) type ByteSet = [u64; 4];

/// Two or more bytes, whose ranks are their values as digits.
#[derive(Clone)]
pub(crate) struct Alphabet {
    bytes: [u8; 256],
    digits: [u8; 256],
    radix: u64,
    /// The bits of a field of each length; zero past 64.
    widths: [u8; FIELD_LEN + 1],
    /// The length of the field that wastes least.
    field_len: u8,
    /// The bits of a digit, if they are whole and at most four; otherwise zero.
    digit_bits: u8,
}

impl Alphabet {
    pub(crate) fn new(set: ByteSet) -> Option<Self> {
        let (mut bytes, mut digits, mut radix) = ([0; 256], [0; 256], 0);
        for byte in (0..256).filter(|byte| set[byte / 64] >> (byte % 64) & 1 == 1) {
            (bytes[radix], digits[byte], radix) = (byte as u8, radix as u8, radix + 1);
        }
        let widths: [u8; FIELD_LEN + 1] = std::array::from_fn(|len| {
            let greatest = (radix as u128)
                .checked_pow(len as u32)
                .and_then(|count| u64::try_from(count.checked_sub(1)?).ok());
            greatest.map_or(0, |greatest| bit_width(greatest) as u8)
        });
        let longest = widths.iter().rposition(|&width| width > 0)?;
        // The common multiple of the lengths, so that widths for each digit compare exactly.
        let bits_each = |&len: &usize| usize::from(widths[len]) * 720_720 / len;
        let field_len = (longest - longest / 4..=longest)
            .rev()
            .min_by_key(bits_each)? as u8;
        Some(Self {
            bytes,
            digits,
            radix: radix as u64,
            widths,
            field_len,
            digit_bits: if radix.is_power_of_two() && radix <= 16 {
                radix.ilog2() as u8
            } else {
                0
            },
        })
    }

    /// The alphabets of a file, each stored as its set.
    pub(crate) fn read_all(bytes: &[u8]) -> Option<Vec<Self>> {
        let (sets, rest) = bytes.as_chunks::<32>();
        let read = |set: &[u8; 32]| Self::new(std::array::from_fn(|word| load_u64(set, 8 * word)));
        (rest.is_empty() && sets.len() <= MAX_ALPHABETS).then(|| sets.iter().map(read).collect())?
    }

    pub(crate) fn to_bytes(&self) -> [u8; 32] {
        let mut set = [0; 32];
        self.bytes()
            .iter()
            .for_each(|&byte| set[usize::from(byte / 8)] |= 1 << (byte % 8));
        set
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.radix as usize]
    }

    #[inline(always)]
    pub(crate) fn radix(&self) -> u64 {
        self.radix
    }

    /// The digit of `byte`, and whether it is one.
    #[inline(always)]
    pub(crate) fn digit(&self, byte: u8) -> (u64, bool) {
        let digit = self.digits[usize::from(byte)];
        (digit.into(), self.bytes[usize::from(digit)] == byte)
    }

    /// The length of the fields that a longer stretch is cut into.
    #[inline(always)]
    pub(crate) fn field_len(&self) -> usize {
        self.field_len.into()
    }

    /// The bits in a field of `len` digits; zero if there is no such field.
    #[inline(always)]
    pub(crate) fn width(&self, len: usize) -> u32 {
        self.widths.get(len).map_or(0, |&width| width.into())
    }

    /// The bits in the fields for `len` digits.
    pub(crate) fn bits_for(&self, len: usize) -> u64 {
        (len / self.field_len()) as u64 * u64::from(self.width(self.field_len()))
            + u64::from(self.width(len % self.field_len()))
    }

    /// The field of `text`, which must fit one.
    #[inline]
    pub(crate) fn pack(&self, text: &[u8]) -> u64 {
        let number = text
            .iter()
            .fold(0, |number, &byte| number * self.radix + self.digit(byte).0);
        if self.radix.is_power_of_two() {
            return number;
        }
        let count = u128::from(self.radix).pow(text.len() as u32);
        (u128::from(number) << self.width(text.len())).div_ceil(count) as u64
    }

    /// The text of the field of `len` digits at bit `position`, and then anything.
    #[inline(always)]
    pub(crate) fn unpack(
        &self,
        cpu: impl Cpu,
        bytes: &[u8],
        position: u64,
        len: usize,
    ) -> Option<[u8; PIECE_LEN]> {
        let at = usize::try_from(position / 8).ok()?;
        let bits = u128::from_le_bytes(*bytes.get(at..at.checked_add(16)?)?.first_chunk()?)
            >> (position % 8);
        let mut fraction = (bits as u64).wrapping_shl(self.width(len).wrapping_neg());
        let mut text = [0; PIECE_LEN];
        *text.first_chunk_mut()? = if self.digit_bits > 0 {
            cpu.unpack_digits(fraction, self.digit_bits.into(), self.bytes.first_chunk()?)
        } else {
            // Gathered in a register: a wide load would have to wait for single bytes to be stored.
            let word = (0..len).fold(0, |word: u128, _| {
                word >> 8 | u128::from(self.next_byte(&mut fraction)) << 120
            });
            word.wrapping_shr((8 * len as u32).wrapping_neg())
                .to_le_bytes()
        };
        Some(text)
    }

    /// Where `wanted` lies between two others, in 256ths, if all are words of evenly drawn digits.
    #[inline(always)]
    pub(crate) fn interpolate(&self, [low, wanted, high]: [u64; 3]) -> u64 {
        let same = (low ^ high).leading_zeros() / 8 * 8;
        let number = |word: u64| {
            let bytes = (word.wrapping_shl(same) >> 32) as u32;
            bytes
                .to_be_bytes()
                .iter()
                .fold(0, |number, &byte| number * self.radix + self.digit(byte).0)
        };
        (number(wanted).wrapping_sub(number(low)) << 8)
            / number(high).wrapping_sub(number(low)).max(1)
    }

    /// The alphabet of the bytes in any of `alphabets`, but for a zero.
    pub(crate) fn union(alphabets: &[Self]) -> Option<Self> {
        let mut set = [0; 4];
        for &byte in alphabets
            .iter()
            .flat_map(Self::bytes)
            .filter(|&&byte| byte > 0)
        {
            set[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        Self::new(set)
    }

    /// Takes the first digit off `fraction`.
    #[inline(always)]
    pub(super) fn next_byte(&self, fraction: &mut u64) -> u8 {
        let product = u128::from(*fraction) * u128::from(self.radix);
        *fraction = product as u64;
        self.bytes[usize::from((product >> 64) as u8)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::{BitWriter, Portable, dispatch};

    #[test]
    fn fields_of_every_radix_and_length_give_back_their_text() {
        let mut rng = fastrand::Rng::with_seed(1);
        for radix in 2..=256 {
            let mut set = [0; 4];
            for byte in rng.choose_multiple(0..256, radix) {
                set[byte / 64] |= 1 << (byte % 64);
            }
            let alphabet = Alphabet::new(set).unwrap();
            assert_eq!(
                Alphabet::read_all(&alphabet.to_bytes()).unwrap()[0].bytes(),
                alphabet.bytes()
            );
            for len in 1..=alphabet.field_len() {
                for digits in [0..1, radix - 1..radix, 0..radix] {
                    let text: Vec<u8> = (0..len)
                        .map(|_| alphabet.bytes()[rng.usize(digits.clone())])
                        .collect();
                    let mut writer = BitWriter::default();
                    writer.write(0b111, 3);
                    writer.write(alphabet.pack(&text), alphabet.width(len));
                    let bytes = [writer.finish(), vec![0xFF; 16]].concat();
                    assert_eq!(
                        alphabet.unpack(Portable, &bytes, 3, len).unwrap()[..len],
                        text
                    );
                    assert_eq!(
                        dispatch!(|cpu| alphabet.unpack(cpu, &bytes, 3, len)).unwrap()[..len],
                        text
                    );
                }
            }
        }
        assert!(Alphabet::new([0; 4]).is_none() && Alphabet::new([4, 0, 0, 0]).is_none());
    }
}
