//! Decoding by table.

use super::{Codeword, MAX_CODE_LEN, canonical_codes};
use crate::bits::{BitReader, low_bits};

/// One slot of a table, which is indexed by the next bits of the input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Entry {
    /// A code ends here, after `len` of the bits.
    Symbol { symbol: u16, len: u8 },
    /// The code is longer. Its next `width` bits index a second table, which starts at slot
    /// `2 * half_start`: halving lets 16 bits reach twice as far.
    Longer { half_start: u16, width: u8 },
}

/// A root table indexed by the next `width` bits, with second tables for longer codes.
///
/// Bits that are no code decode as symbol 0, so every step consumes something.
pub(crate) struct Decoder {
    entries: Box<[Entry]>,
    width: u32,
}

impl Decoder {
    /// A decoder for the canonical code of `lengths`, with a root table of `width` bits.
    ///
    /// `None` if there is no such code, or its tables would be too large.
    pub(crate) fn new(lengths: &[u8], width: u8) -> Option<Self> {
        const NO_CODE: Entry = Entry::Symbol { symbol: 0, len: 1 };
        if lengths.len() > 1 << 16 || !(1..=16).contains(&width) {
            return None;
        }
        let codes = canonical_codes(lengths)?;
        let root_slot = |code: &Codeword| low_bits(code.bits.into(), width.into()) as usize;

        let mut second_widths = vec![0; 1 << width];
        for code in codes.iter().filter(|code| code.len > width) {
            let second_width = &mut second_widths[root_slot(code)];
            *second_width = (code.len - width).max(*second_width);
        }
        let mut entries = vec![NO_CODE; 1 << width];
        for (slot, &width) in second_widths
            .iter()
            .enumerate()
            .filter(|(_, width)| **width > 0)
        {
            let half_start = u16::try_from(entries.len() / 2).ok()?;
            entries[slot] = Entry::Longer { half_start, width };
            entries.resize(entries.len() + (1 << width), NO_CODE);
        }

        for (symbol, code) in (0..=u16::MAX).zip(&codes).filter(|(_, code)| code.len > 0) {
            let (table, bits, len) = match entries[root_slot(code)] {
                Entry::Longer {
                    half_start,
                    width: second_width,
                } => (
                    &mut entries[usize::from(half_start) * 2..][..1 << second_width],
                    code.bits >> width,
                    code.len - width,
                ),
                Entry::Symbol { .. } => (&mut entries[..1 << width], code.bits, code.len),
            };
            for entry in table[bits as usize..].iter_mut().step_by(1 << len) {
                *entry = Entry::Symbol { symbol, len };
            }
        }
        Some(Self {
            entries: entries.into(),
            width: width.into(),
        })
    }

    /// The number of slots that `new` would make for the valid `lengths`.
    pub(crate) fn size(lengths: &[u8], width: u8) -> usize {
        // Long codes lie in order of length, so each root slot's last code is its longest.
        let mut longer: Vec<u8> = lengths
            .iter()
            .filter_map(|len| len.checked_sub(width + 1))
            .collect();
        longer.sort_unstable();
        let (mut slots, mut filled) = (1 << width, 0u32);
        for (index, &extra) in longer.iter().enumerate() {
            filled = (filled + (1 << (MAX_CODE_LEN - extra - 1))) % (1 << MAX_CODE_LEN);
            if filled == 0 || index + 1 == longer.len() {
                slots += 2 << extra;
            }
        }
        slots
    }

    /// All the slots, the root table first, for callers that derive tables of their own.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Decodes one symbol. The reader must have a whole code buffered.
    #[inline(always)]
    pub(crate) fn decode(&self, reader: &mut BitReader) -> u16 {
        let mut slot = low_bits(reader.peek(), self.width) as usize;
        loop {
            match self.entries[slot] {
                Entry::Symbol { symbol, len } => {
                    reader.consume(len.into());
                    return symbol;
                }
                Entry::Longer { half_start, width } => {
                    reader.consume(self.width);
                    slot = usize::from(half_start) * 2;
                    slot += low_bits(reader.peek(), width.into()) as usize;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::BitWriter;
    use crate::huffman::code_lengths;

    #[test]
    fn decodes_what_was_encoded_at_any_root_width() {
        let mut rng = fastrand::Rng::with_seed(5);
        let counts: Vec<u64> = (0..700).map(|_| 1 << rng.u32(..24)).collect();
        let lengths = code_lengths(&counts, MAX_CODE_LEN);
        let mut writer = BitWriter::default();
        canonical_codes(&lengths)
            .unwrap()
            .iter()
            .for_each(|code| code.write(&mut writer));
        let bytes = writer.finish();
        for width in [4, 9, 16] {
            let decoder = Decoder::new(&lengths, width).unwrap();
            assert_eq!(decoder.entries().len(), Decoder::size(&lengths, width));
            let mut reader = BitReader::new(&bytes, 0);
            for symbol in 0..700 {
                reader.refill();
                assert_eq!(decoder.decode(&mut reader), symbol);
            }
        }
    }
}
