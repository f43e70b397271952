//! Named columns, one value for each term.
//!
//! A column of numbers is cut into blocks of 128, each coded in the way that suits it ([`block`]).
//! A packed array gives every block's offset, so a read by ID touches one block and decodes one
//! value. The blocks are also gathered into pages, as [`texts`] are, so that a reader of byte ranges
//! needs one small request.
//!
//! A second array is a tree of maxima: the greatest value in each block, then in each 16 blocks,
//! and so on. [`best`] descends it to find the highest values in a range of IDs. A column that
//! never falls does without, since the maximum of any range is its last value.

mod any;
mod best;
mod block;
mod cells;
mod column;
mod field;
mod keys;
mod lone_page;
mod read;
mod row;
mod shape;
mod texts;
mod value;
mod verify;
mod write;

use std::iter;
use std::ops::{Bound, Range, RangeBounds};

pub use any::AnyColumn;
pub(crate) use best::Scores;
pub use column::{Column, ColumnType};
pub(crate) use field::{Field, check_names, place_of};
pub(crate) use lone_page::ColumnCodec;
pub(crate) use read::Columns;
pub(crate) use row::{Row, RowReader};
pub use value::{MAX_TEXT_LEN, Value, ValueType};
pub(crate) use value::{float_of, int_of, key_of_float, key_of_int};
pub(crate) use write::ColumnsWriter;

const BLOCK_LEN: usize = 128;
/// A node in the tree of maxima has `1 << FANOUT_BITS` children.
const FANOUT_BITS: u32 = 4;
/// The section that lists the columns. A file with no columns has none.
const LIST_SECTION: &str = "values";

/// What columns are made of. Each part is a section.
#[derive(Clone, Copy)]
enum Part {
    Blocks,
    Offsets,
    Maxima,
    Text,
    /// In format 1 only.
    Bases,
}

impl Part {
    /// The name of the section.
    fn of(self, column: &Field) -> String {
        let part = match self {
            Self::Blocks => "blocks",
            Self::Offsets => "offsets",
            Self::Maxima => "maxima",
            Self::Text => "text",
            Self::Bases => "bases",
        };
        format!("{LIST_SECTION}.{}.{part}", column.name)
    }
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
