//! The tables that decode the symbols of strings, and step over whole strings.

use super::alphabet::Alphabet;
use crate::bits::{low_bits, read_bits};
use crate::huffman::{Decoder, Entry};

const ROOT_BITS: u32 = 11;
const ROOT_SLOTS: usize = 1 << ROOT_BITS;
/// As many as `Stride::ends` has room for.
const STRIDE_STRINGS: u8 = 4;

#[derive(Clone, Copy)]
pub(super) struct Symbol {
    /// Where its bytes are among those of all symbols.
    pub(super) offset: u32,
    pub(super) size: u8,
    pub(super) first_byte: u8,
    /// Whether its string ends with it.
    pub(super) is_last: bool,
    pub(super) code_len: u8,
}

/// All the codes that the next bits settle, for stepping over them at once.
#[derive(Clone, Copy, Default)]
pub(super) struct Stride {
    /// Their total length; zero if not even one is settled.
    pub(super) bits: u8,
    /// How many of them end a string.
    pub(super) strings: u8,
    /// The last bit of each of those, in four bits each.
    ends: u16,
}

impl Stride {
    #[inline(always)]
    fn push(&mut self, symbol: Symbol) {
        self.bits += symbol.code_len;
        if symbol.is_last {
            self.ends |= u16::from(self.bits - 1) << (4 * self.strings);
            self.strings += 1;
        }
    }

    /// The length of its first `strings` strings.
    #[inline(always)]
    pub(super) fn bits_of(self, strings: u32) -> u32 {
        (u32::from(self.ends) << 4 >> (4 * strings) & 0xF) + u32::from(strings > 0)
    }
}

/// The symbols whose codes start with one slot's bits; a mask of the bits that tell them apart.
#[derive(Clone, Copy, Default)]
struct Candidates {
    first: u16,
    mask: u16,
}

/// The project's [`Decoder`], laid out so that long codes and short take the same two loads:
/// with thousands of symbols, a branch between the two would be a coin toss.
pub(super) struct SymbolDecoder {
    candidates: Box<[Candidates; ROOT_SLOTS]>,
    symbols: Box<[Symbol]>,
    strides: Box<[Stride; ROOT_SLOTS]>,
}

impl SymbolDecoder {
    pub(super) fn new(alphabet: &Alphabet, symbol_bytes: &[u8]) -> Option<Self> {
        let (mut symbols, mut offset) = (Vec::new(), 0);
        for (&size, &code_len) in alphabet.sizes.iter().zip(&alphabet.code_lens) {
            symbols.push(Symbol {
                offset,
                size,
                first_byte: *symbol_bytes.get(offset as usize)?,
                is_last: symbols.len() >= alphabet.unfinished,
                code_len,
            });
            offset += u32::from(size);
        }
        if symbols.is_empty() {
            symbols.push(Symbol {
                offset,
                size: 1,
                first_byte: 0,
                is_last: true,
                code_len: 1,
            });
        }

        let decoder = Decoder::new(&alphabet.code_lens, ROOT_BITS as u8)?;
        let (root, longer) = decoder.entries().split_at(ROOT_SLOTS);
        // Short codes share one entry each, and the second tables follow.
        let mut table = Vec::new();
        let mut places = vec![None; symbols.len()];
        let mut candidates = Box::new([Candidates::default(); ROOT_SLOTS]);
        for (slot, &entry) in candidates.iter_mut().zip(root) {
            let next = u16::try_from(table.len()).ok()?;
            match entry {
                Entry::Symbol { symbol, .. } => {
                    slot.first = *places[usize::from(symbol)].get_or_insert_with(|| {
                        table.push(symbols[usize::from(symbol)]);
                        next
                    });
                }
                Entry::Longer { half_start, width } => {
                    (slot.first, slot.mask) = (next, (1 << width) - 1);
                    let start = usize::from(half_start) * 2 - ROOT_SLOTS;
                    for &entry in &longer[start..][..1 << width] {
                        let Entry::Symbol { symbol, .. } = entry else {
                            return None;
                        };
                        table.push(symbols[usize::from(symbol)]);
                    }
                }
            }
        }
        let mut decoder = Self {
            candidates,
            symbols: table.into(),
            strides: Box::new([Stride::default(); ROOT_SLOTS]),
        };
        for slot in 0..ROOT_SLOTS {
            decoder.strides[slot] = decoder.settled_by(slot);
        }
        Some(decoder)
    }

    /// The symbol whose code starts `bits`.
    #[inline(always)]
    pub(super) fn symbol(&self, bits: u64) -> Symbol {
        let Candidates { first, mask } = self.candidates[low_bits(bits, ROOT_BITS) as usize];
        self.symbols[usize::from(first) + usize::from((bits >> ROOT_BITS) as u16 & mask)]
    }

    /// One or more codes from the start of `bits`, at most 16 bits in all.
    #[inline(always)]
    pub(super) fn stride(&self, bits: u64) -> Stride {
        let mut stride = self.strides[low_bits(bits, ROOT_BITS) as usize];
        if stride.bits == 0 {
            stride.push(self.symbol(bits));
        }
        stride
    }

    /// The bit where each string of `stream` starts, and that after the last.
    pub(super) fn starts(&self, stream: &[u8]) -> impl Iterator<Item = u64> + Clone {
        std::iter::successors(Some(0), move |&start| {
            let mut position = start;
            loop {
                let symbol = self.symbol(read_bits(stream, position, 32));
                position += u64::from(symbol.code_len);
                if position > stream.len() as u64 * 8 {
                    return None;
                } else if symbol.is_last {
                    return Some(position);
                }
            }
        })
    }

    fn settled_by(&self, slot: usize) -> Stride {
        let mut stride = Stride::default();
        let Candidates { first, mask } = self.candidates[slot];
        let alike = &self.symbols[first.into()..][..=mask.into()];
        let kind = |symbol: &Symbol| (symbol.code_len, symbol.is_last);
        if alike.iter().any(|symbol| kind(symbol) != kind(&alike[0])) {
            return stride;
        }
        // A code may be longer than the slot, as long as its length and kind are known.
        stride.push(alike[0]);
        loop {
            let next = self.symbol(slot as u64 >> stride.bits);
            if u32::from(stride.bits + next.code_len) > ROOT_BITS
                || stride.strings == STRIDE_STRINGS
            {
                return stride;
            }
            stride.push(next);
        }
    }
}
