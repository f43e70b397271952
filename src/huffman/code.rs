//! Canonical codes, and the stored form of their lengths.

use super::MAX_CODE_LEN;
use crate::bits::{BitReader, BitWriter, bit_width};

/// One symbol's code, with its first bit lowest. An unused symbol's has no bits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Codeword {
    pub(crate) bits: u32,
    pub(crate) len: u8,
}

impl Codeword {
    #[inline]
    pub(crate) fn write(self, writer: &mut BitWriter) {
        writer.write(self.bits.into(), self.len.into());
    }
}

/// The canonical code with these lengths: codes are handed out in ascending order, to the symbols
/// sorted by length and then by number.
///
/// `None` if no prefix code has such lengths.
pub(crate) fn canonical_codes(lengths: &[u8]) -> Option<Vec<Codeword>> {
    let mut next_of_len = [0u32; MAX_CODE_LEN as usize + 1];
    for &len in lengths {
        *next_of_len.get_mut(usize::from(len))? += 1;
    }
    let mut free = 0u32;
    for (len, next) in next_of_len.iter_mut().enumerate().skip(1) {
        let first = free * 2;
        free = first.checked_add(*next).filter(|&end| end <= 1 << len)?;
        *next = first;
    }
    let codes = lengths.iter().map(|&len| {
        if len == 0 {
            return Codeword::default();
        }
        let next = &mut next_of_len[usize::from(len)];
        let bits = next.reverse_bits() >> (32 - len);
        *next += 1;
        Codeword { bits, len }
    });
    Some(codes.collect())
}

/// Stores the lengths of the symbols that have a code, given in ascending order of symbol.
fn write_lengths(writer: &mut BitWriter, coded: &[(u32, u8)]) {
    writer.write_golomb(coded.len() as u32, 2);
    let Some(longest) = coded.iter().map(|&(_, len)| len).max() else {
        return;
    };
    let mut next = 0;
    let gaps: Vec<u32> = coded
        .iter()
        .map(|&(symbol, _)| symbol - std::mem::replace(&mut next, symbol + 1))
        .collect();
    let shortfalls: Vec<u32> = coded
        .iter()
        .map(|&(_, len)| u32::from(longest - len))
        .collect();
    writer.write(longest.into(), 5);
    write_numbers(writer, &gaps);
    write_numbers(writer, &shortfalls);
}

/// Reads what [`write_lengths`] wrote, for symbols below `alphabet`; `None` if it is damaged.
pub(crate) fn read_lengths(reader: &mut BitReader, alphabet: usize) -> Option<Vec<(u32, u8)>> {
    let count = reader.read_golomb(2)? as usize;
    if count == 0 || count > alphabet {
        return (count == 0).then(Vec::new);
    }
    let longest = Some(reader.read(5) as u32).filter(|&len| len <= MAX_CODE_LEN.into())?;
    let gaps = read_numbers(reader, count)?;
    let shortfalls = read_numbers(reader, count)?;
    let mut next = 0u32;
    let coded = gaps.into_iter().zip(shortfalls).map(|(gap, shortfall)| {
        let symbol = next
            .checked_add(gap)
            .filter(|&symbol| (symbol as usize) < alphabet)?;
        next = symbol + 1;
        (shortfall < longest).then(|| (symbol, (longest - shortfall) as u8))
    });
    coded.collect()
}

/// Like [`write_lengths`], for the length of every symbol, which is zero if it has no code.
pub(crate) fn write_all_lengths(writer: &mut BitWriter, lengths: &[u8]) {
    let numbered = (0..).zip(lengths.iter().copied());
    write_lengths(
        writer,
        &Vec::from_iter(numbered.filter(|&(_, len)| len > 0)),
    );
}

/// Reads what [`write_all_lengths`] wrote for `N` symbols; `None` if it is damaged.
pub(crate) fn read_all_lengths<const N: usize>(reader: &mut BitReader) -> Option<[u8; N]> {
    let mut lengths = [0; N];
    for (symbol, len) in read_lengths(reader, N)? {
        lengths[symbol as usize] = len;
    }
    Some(lengths)
}

/// Writes small numbers in an exponential Golomb code, of the order that takes the fewest bits.
fn write_numbers(writer: &mut BitWriter, numbers: &[u32]) {
    let bits_at = |order: u32| -> u32 {
        let widths = numbers
            .iter()
            .map(|&n| bit_width(u64::from(n) + (1 << order)));
        widths.map(|width| 2 * width - 1 - order).sum()
    };
    let largest = numbers.iter().copied().max().unwrap_or(0);
    let order = (0..=bit_width(largest.into()).min(15)).min_by_key(|&order| bits_at(order));
    let order = order.unwrap_or(0);
    writer.write(order.into(), 4);
    numbers
        .iter()
        .for_each(|&number| writer.write_golomb(number, order));
}

fn read_numbers(reader: &mut BitReader, count: usize) -> Option<Vec<u32>> {
    let order = reader.read(4) as u32;
    (0..count).map(|_| reader.read_golomb(order)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_count_upwards_by_length_then_symbol() {
        let codes = canonical_codes(&[2, 1, 0, 3, 3]).unwrap();
        let bits: Vec<u32> = codes.iter().map(|code| code.bits).collect();
        assert_eq!(bits, [0b01, 0b0, 0, 0b011, 0b111]);
    }

    #[test]
    fn impossible_lengths_are_refused() {
        assert_eq!(canonical_codes(&[1, 1, 1]), None);
        assert_eq!(canonical_codes(&[MAX_CODE_LEN + 1]), None);
    }

    #[test]
    fn lengths_round_trip() {
        for coded in [vec![], vec![(0, 1)], vec![(3, 18), (4, 1), (900, 7)]] {
            let mut writer = BitWriter::default();
            write_lengths(&mut writer, &coded);
            let bytes = writer.finish();
            let read = |alphabet| read_lengths(&mut BitReader::new(&bytes, 0), alphabet);
            assert_eq!(read(900).is_some(), coded.len() < 3);
            assert_eq!(read(901), Some(coded));
        }
    }
}
