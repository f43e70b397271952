//! The tables that decode the symbols of labels, and step over whole labels.

use super::alphabet::{Alphabet, MAX_CODE_LEN};
use crate::bits::{Cpu, low_bits};
use crate::huffman::{Decoder, Entry};

const ROOT_BITS: u32 = 11;
const ROOT_SLOTS: usize = 1 << ROOT_BITS;

/// One decoded symbol, in 32 bits so that the table stays in the cache.
#[derive(Clone, Copy)]
pub(super) struct Symbol(u32);

impl Symbol {
    fn new(offset: u32, size: u8, ends_label: bool, code_len: u8) -> Self {
        let small_fields = u32::from(size) << 6 | u32::from(ends_label) << 5 | u32::from(code_len);
        Self(offset << 11 | small_fields)
    }

    /// Where its bytes are among those of all symbols.
    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        self.0 as usize >> 11
    }

    #[inline(always)]
    pub(super) fn size(self) -> usize {
        self.0 as usize >> 6 & 31
    }

    #[inline(always)]
    pub(super) fn ends_label(self) -> bool {
        self.0 & 32 != 0
    }

    #[inline(always)]
    pub(super) fn code_len(self) -> u32 {
        self.0 & 31
    }
}

/// All the codes that the next bits settle, for stepping over them at once.
#[derive(Clone, Copy, Default)]
pub(super) struct Stride {
    /// Their total length; zero if not even one is settled.
    pub(super) bits: u8,
    /// How many of them end a label.
    pub(super) labels: u8,
    /// A one at the last bit of each of those.
    label_ends: u16,
}

impl Stride {
    fn push(&mut self, symbol: Symbol) {
        self.bits += symbol.code_len() as u8;
        self.labels += u8::from(symbol.ends_label());
        self.label_ends |= u16::from(symbol.ends_label()) << (self.bits - 1);
    }

    /// The length of its first `labels` labels, at least one.
    #[inline(always)]
    pub(super) fn bits_of(self, cpu: impl Cpu, labels: u32) -> u32 {
        cpu.select_in_word(self.label_ends.into(), labels - 1) + 1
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
    pub(super) fn new(alphabet: &Alphabet) -> Option<Self> {
        let (mut symbols, mut offset) = (Vec::new(), 0);
        for (number, (&size, &len)) in alphabet.sizes.iter().zip(&alphabet.code_lens).enumerate() {
            symbols.push(Symbol::new(
                offset,
                size,
                number >= alphabet.unfinished,
                len,
            ));
            offset += u32::from(size);
        }
        if symbols.is_empty() {
            symbols.push(Symbol::new(0, 1, true, 1));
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

    /// One or more codes from the start of `bits`, at most [`MAX_CODE_LEN`] bits in all.
    #[inline(always)]
    pub(super) fn stride(&self, bits: u64) -> Stride {
        let mut stride = self.strides[low_bits(bits, ROOT_BITS) as usize];
        if stride.bits == 0 {
            stride.push(self.symbol(bits));
        }
        stride
    }

    fn settled_by(&self, slot: usize) -> Stride {
        let mut stride = Stride::default();
        let Candidates { first, mask } = self.candidates[slot];
        let alike = &self.symbols[first.into()..][..=mask.into()];
        let kind = |symbol: &Symbol| (symbol.code_len(), symbol.ends_label());
        if alike.iter().any(|symbol| kind(symbol) != kind(&alike[0])) {
            return stride;
        }
        // A code may be longer than the slot, as long as its length and kind are known.
        stride.push(alike[0]);
        loop {
            let next = self.symbol(slot as u64 >> stride.bits);
            if u32::from(stride.bits) + next.code_len() > ROOT_BITS {
                debug_assert!(stride.bits <= MAX_CODE_LEN);
                return stride;
            }
            stride.push(next);
        }
    }
}
