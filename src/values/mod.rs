//! Named columns, one value for each term.
//!
//! A column is cut into blocks of 128 values, each coded in the way that suits it ([`block`]).
//! Two packed arrays give every block's offset and least value, so a read by ID touches one block
//! and decodes one value.
//!
//! A third array is a tree of maxima: the greatest value in each block, then in each 16 blocks,
//! and so on. [`best`] descends it to find the highest values in a range of IDs. A column that
//! never falls does without, since the maximum of any range is its last value.

mod any;
mod best;
mod block;
mod cells;
mod column;
mod field;
mod read;
mod row;
mod value;
mod write;

use std::iter;
use std::ops::{Bound, Range, RangeBounds};

pub use any::AnyColumn;
pub use column::{Column, ColumnType};
pub(crate) use field::{Field, check_names, place_of};
pub(crate) use read::Columns;
pub(crate) use row::Row;
pub use value::{MAX_TEXT_LEN, Value, ValueType};
pub(crate) use value::{float_of, int_of, key_of_float, key_of_int};
pub(crate) use write::ColumnsWriter;

const BLOCK_LEN: usize = 128;
/// A node in the tree of maxima has `1 << FANOUT_BITS` children.
const FANOUT_BITS: u32 = 4;
const TYPES_SECTION: &str = "values.types";
/// The section that lists the columns' names. A file with no columns has none.
const NAMES_SECTION: &str = "values";
/// What a column is made of. Each part is a section.
const PARTS: [&str; 4] = ["blocks", "offsets", "bases", "maxima"];

fn section_name(column: &str, part: &str) -> String {
    format!("{NAMES_SECTION}.{column}.{part}")
}

fn block_count(values: u64) -> u64 {
    values.div_ceil(BLOCK_LEN as u64)
}

/// Where each level of the tree lies in the array of maxima, from the blocks up to the root.
fn tree_levels(blocks: u64) -> impl Iterator<Item = Range<u64>> {
    iter::successors(Some(0..blocks), |below| {
        let nodes = below.end - below.start;
        (nodes > 1).then(|| below.end..below.end + nodes.div_ceil(1 << FANOUT_BITS))
    })
}

/// The part of `ids` that is below `len`; empty if it ends before it starts.
pub(crate) fn clamp_ids(ids: impl RangeBounds<u64>, len: u64) -> Range<u64> {
    let start = match ids.start_bound() {
        Bound::Included(&id) => id,
        Bound::Excluded(&id) => id.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match ids.end_bound() {
        Bound::Included(&id) => id.saturating_add(1),
        Bound::Excluded(&id) => id,
        Bound::Unbounded => len,
    };
    start.min(len)..end.max(start).min(len)
}
