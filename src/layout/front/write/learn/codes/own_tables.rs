//! Choosing the symbols that get a table of their own.
//!
//! A reader turns the tables into slots on its heap, so they compete for a fixed allowance: contexts
//! get tables in the order of the bits that each saves per slot.

use super::code::Code;
use crate::huffman::log2;
use crate::layout::front::codec::slots::{MAX_SLOTS, SLOT_BYTES};
use crate::layout::front::write::encode::contexts::Counts;
use crate::layout::front::write::learn::heap::heap_allowance;

/// About what storing a table and its bucket takes, and each of its entries.
const TABLE_BITS: f64 = 50.0;
const ENTRY_BITS: f64 = 14.0;
/// About the length of an escape's code.
const ESCAPE_BITS: f64 = 2.0;
/// The bits that it is worth to spare a reader the extra lookup of an escape.
const ESCAPE_STEP_BITS: f64 = 2.5;
/// The least share of the file that a slot must save; others only crowd the cache. A quarter of
/// this makes files 1% smaller, and lookups 4% slower.
const LEAST_GAIN_PER_SLOT: f64 = 4e-6;
/// The share of lookups that may need a second table.
const LONG_CODES: f64 = 0.1;
/// What a table of its own adds to the shared tables' slots.
const BUCKET_SLOTS: usize = 2;
/// Ample for the shared tables' roots and their other buckets, of the slots that the format allows.
const SHARED_SLOTS: usize = 24 << 10;

/// A table that a context could have.
pub(super) struct OwnTable {
    pub(super) context: usize,
    /// The successors that it has codes for. If it has one more, that is the escape.
    pub(super) counts: Counts,
    pub(super) code: Code,
    /// The bits that it saves on the whole file.
    gain: f64,
    slots: usize,
}

impl OwnTable {
    /// The best table for a context with these `successors`, if it beats their `shared_bits`.
    pub(super) fn propose(
        context: usize,
        successors: &[(u32, u64)],
        shared_bits: &[f64],
        scale: f64,
    ) -> Option<Self> {
        let total: u64 = successors.iter().map(|&(_, count)| count).sum();
        let saved = |&(symbol, count): &(u32, u64)| {
            count as f64 * (shared_bits[symbol as usize] - log2(total as f64 / count as f64))
        };
        let pays = |successor: &(u32, u64)| {
            successor.1 > 1
                && (saved(successor) + successor.1 as f64 * ESCAPE_BITS) * scale > ENTRY_BITS
        };
        let counts: Counts = successors.iter().copied().filter(pays).collect();
        // What the sample has not seen needs the escape too.
        let escapes =
            (total - counts.iter().map(|&(_, count)| count).sum::<u64>()).max((scale > 1.0).into());
        let overhead = escapes as f64 * ESCAPE_STEP_BITS * scale
            + TABLE_BITS
            + ENTRY_BITS * counts.len() as f64;
        if counts.iter().map(saved).sum::<f64>() * scale <= overhead {
            return None;
        }

        let without: f64 = counts
            .iter()
            .map(|&(symbol, count)| count as f64 * shared_bits[symbol as usize])
            .sum();
        let uses: Vec<u64> = counts
            .iter()
            .map(|&(_, count)| count)
            .chain((escapes > 0).then_some(escapes))
            .collect();
        let code = Code::new(&uses, LONG_CODES);
        let with: u64 = uses
            .iter()
            .zip(&code.lengths)
            .map(|(count, &len)| count * u64::from(len))
            .sum();
        let gain = (without - with as f64) * scale - overhead;
        (gain > 0.0).then(|| Self {
            context,
            counts,
            gain,
            slots: code.slots() + BUCKET_SLOTS,
            code,
        })
    }

    fn gain_per_slot(&self) -> f64 {
        self.gain / self.slots as f64
    }
}

/// Keeps the best of `tables` that fit beside the `taken` bytes, for a file of `bits` without them.
/// The heap may have `extra` bytes past its usual bound.
pub(super) fn choose(tables: &mut Vec<OwnTable>, mut bits: f64, mut taken: usize, extra: usize) {
    let mut slots = SHARED_SLOTS;
    // Phrases have many links, whose tables each save little and together much.
    let least_gain = bits * LEAST_GAIN_PER_SLOT / if extra > 0 { 4.0 } else { 1.0 };
    tables.sort_by(|a, b| b.gain_per_slot().total_cmp(&a.gain_per_slot()));
    tables.retain(|table| {
        let bytes = table.slots * SLOT_BYTES;
        let is_kept = table.gain_per_slot() >= least_gain
            && taken + bytes <= heap_allowance(bits - table.gain) + extra
            && slots + table.slots <= MAX_SLOTS;
        if is_kept {
            (bits, taken, slots) = (bits - table.gain, taken + bytes, slots + table.slots);
        }
        is_kept
    });
}
