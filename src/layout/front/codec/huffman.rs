//! Reading Huffman-coded edits, one table lookup to a piece.
//!
//! The plain way is to decode a bucket, read an index after it, look up that symbol, and then choose
//! the table for the next. Here all the tables lie in one array of slots. A slot tells how many bits
//! the code and the index take together, and which table comes next, so the way to the next slot does
//! not wait for the symbol. A long code or an escape is an empty piece that leads to another table,
//! which leaves no special case to branch on.

use std::hint::select_unpredictable;

use super::alphabet::Alphabet;
use super::piece::{Codec, PIECE_LEN, Piece, Run, Start};
use super::slots::{Slot, SlotTable};
use super::tables::REST;
use crate::bits::{Cpu, bits_from};

/// The `huffman` and `multi` codings.
pub(crate) struct Huffman {
    pub(super) slots: Box<[Slot]>,
    pub(super) records: Box<[u8]>,
    pub(super) alphabets: Box<[Alphabet]>,
    pub(super) starts: [SlotTable; REST],
    pub(super) has_fields: bool,
}

impl Huffman {
    /// The run at bit `position` of `bytes`, whose first edit is of the kind `start`.
    #[inline(always)]
    pub(crate) fn run_from<'a>(
        &'a self,
        bytes: &'a [u8],
        position: u64,
        start: Start,
    ) -> Option<HuffmanRun<'a>> {
        Some(HuffmanRun {
            codec: self,
            bytes,
            position,
            slot: self.starts[start as usize].slot_for(bits_from(bytes, position)?),
        })
    }
}

impl Codec for Huffman {
    const ALIGNMENT: u64 = 1;
    type Run<'a> = HuffmanRun<'a>;

    #[inline(always)]
    fn run<'a>(&'a self, bytes: &'a [u8], position: u64) -> Option<HuffmanRun<'a>> {
        self.run_from(bytes, position, Start::Head)
    }

    #[inline(always)]
    fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }
}

#[derive(Clone, Copy)]
pub(crate) struct HuffmanRun<'a> {
    codec: &'a Huffman,
    bytes: &'a [u8],
    /// The bit where the next code starts, and its slot.
    position: u64,
    slot: usize,
}

impl<'a> HuffmanRun<'a> {
    /// The run's bytes, and the bit at which its next code starts.
    #[inline(always)]
    pub(crate) fn position(&self) -> (&'a [u8], u64) {
        (self.bytes, self.position)
    }
}

impl Run for HuffmanRun<'_> {
    #[inline(always)]
    fn next<const FIELDS: bool>(
        &mut self,
        cpu: impl Cpu,
        term_len: usize,
        needed: usize,
    ) -> Option<Piece> {
        // These two loads do not wait for each other, and the next slot needs only them.
        let bits = bits_from(self.bytes, self.position)?;
        // SAFETY: the slot is one of a table that `take_slots` has made within `slots`. Checks here
        // and below would slow lookups by 10%.
        let slot = unsafe { self.codec.slots.get_unchecked(self.slot) };
        let (effect, len) = (slot.effect, slot.effect.len());
        self.position += u64::from(slot.bits);

        let (keep, text, first, after) = if FIELDS && effect.is_field() {
            let (field, alphabets) = (self.position, &self.codec.alphabets);
            self.position += effect.field_width();
            let text = match term_len <= needed {
                true => alphabets
                    .get(effect.alphabet())?
                    .unpack(cpu, self.bytes, field, len)?,
                false => [0; PIECE_LEN],
            };
            let after = bits_from(self.bytes, self.position)?;
            (term_len, text, u8::MAX, after)
        } else {
            let at = effect.record(cpu.low_bits(bits, slot.bits));
            // SAFETY: `Huffman::new` has made the records reach a whole piece past the last index of
            // each bucket.
            let record = unsafe { self.codec.records.get_unchecked(at..at + 1 + PIECE_LEN) };
            let (cut, text) = (usize::from(record[0]), &record[1..]);
            let keep = select_unpredictable(effect.keeps(), cut, term_len.wrapping_sub(cut));
            let after = bits.wrapping_shr(slot.bits.into());
            (keep, *text.first_chunk()?, text[0], after)
        };
        self.slot = usize::from(slot.half_start) * 2 + cpu.low_bits(after, slot.width) as usize;
        Some(Piece {
            keep,
            len,
            text,
            first,
            ends: effect.ends(),
        })
    }

    #[inline(always)]
    fn has_fields(&self) -> bool {
        self.codec.has_fields
    }
}
