//! The bound on the heap of an open dictionary.

use crate::layout::front::codec::slots::{MAX_SLOTS, SLOT_BYTES};
use crate::layout::front::write::encode::phrases::Phrases;

/// The bytes that a reader may hold for a file of at least `bits`: 128 KiB or a quarter of the
/// file, less a little for the rest of an open dictionary.
pub(super) fn heap_allowance(bits: f64) -> usize {
    ((bits / 8.0 / 4.0) as usize).clamp(128 << 10, MAX_SLOTS * SLOT_BYTES / 2) - (4 << 10)
}
/// The bytes that `phrases` may add to that: their records, and the slots of a table for each link.
pub(super) fn heap_for(phrases: &Phrases) -> usize {
    phrases.record_bytes() + phrases.links().len() * 5 * SLOT_BYTES
}
