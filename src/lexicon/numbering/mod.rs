//! From a term's rank in its segment to its ID, and back.
//!
//! IDs here count from the segment's first. Two steps lie between a rank and an ID:
//!
//! ```text
//! term    ant bee cat dog eel
//! rank      0   1   2   3   4
//! run       0   1   0   1   0    the call that added it
//! place     0   3   1   4   2    its place among the IDs in use: a stable sort by run
//! ID        0   4   2   5   3    select(place) in the bits of the IDs in use, 101111
//! ```
//!
//! A call's IDs ascend with rank, so the sequence of runs is all that the first step needs. A
//! wavelet tree holds it in about its entropy. Where runs are too short to pay, two tables do.
//!
//! ```text
//! file: the bits in use | their index | the parts of the Order | Directory, in postcard | its length (1)
//! ```

mod write;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub(super) use write::NumberingWriter;

use crate::bits::{PackedInFile, RankSelect, Wavelet, WaveletSize, dispatch, last_where};
use crate::format::{Storage, from_postcard};

/// With more runs than this, tables are about as small and far quicker.
const MAX_RUNS: usize = 1 << 16;

#[derive(Serialize, Deserialize)]
struct Directory {
    order: StoredOrder,
    part_lens: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
enum StoredOrder {
    ByRank,
    Runs { count: u32, tree: WaveletSize },
    Tables,
}

/// From ranks to places, and back.
enum Order {
    ByRank,
    Runs {
        count: usize,
        first_places: PackedInFile,
        tree: Box<Wavelet>,
    },
    Tables {
        places: PackedInFile,
        ranks: PackedInFile,
    },
}

/// On damaged bytes its answers are arbitrary, so the caller checks their range.
pub(super) struct Numbering {
    storage: Storage,
    /// `None` if all are.
    in_use: Option<RankSelect>,
    order: Order,
}

impl Numbering {
    /// Reads the numbering of `len` terms among `id_count` IDs.
    pub(super) fn open(storage: Storage, len: u64, id_count: u64) -> Option<Self> {
        let (&directory_len, file) = storage.bytes().split_last()?;
        let parts_len = file.len().checked_sub(directory_len.into())?;
        let directory: Directory = from_postcard(&file[parts_len..])?;
        let (mut lens, mut end) = (directory.part_lens.into_iter(), 0usize);
        let mut part = || -> Option<Range<usize>> {
            let start = end;
            end = start.checked_add(lens.next()?.try_into().ok()?)?;
            (end <= parts_len).then_some(start..end)
        };
        let in_use = match len == id_count {
            true => None,
            false => Some(RankSelect::open(file, [part()?, part()?], id_count, len)?),
        };
        let order = match directory.order {
            StoredOrder::ByRank => Order::ByRank,
            StoredOrder::Runs { count, tree } => Order::Runs {
                count: Some(count as usize).filter(|count| (1..=MAX_RUNS).contains(count))?,
                first_places: PackedInFile::new(file, part()?.start),
                tree: Box::new(Wavelet::open(file, [part()?, part()?, part()?], tree)?),
            },
            StoredOrder::Tables => Order::Tables {
                places: PackedInFile::new(file, part()?.start),
                ranks: PackedInFile::new(file, part()?.start),
            },
        };
        Some(Self {
            storage,
            in_use,
            order,
        })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.storage.bytes()
    }

    pub(super) fn id(&self, rank: u64) -> Option<u64> {
        let file = self.bytes();
        dispatch!(|cpu| {
            let place = match &self.order {
                Order::ByRank => rank,
                Order::Runs { tree, .. } => tree.sort(file, rank),
                Order::Tables { places, .. } => places.get(file, rank)?,
            };
            Some(match &self.in_use {
                Some(in_use) => in_use.select(cpu, file, true, place),
                None => place,
            })
        })
    }

    /// `None` for an ID that is not in use.
    pub(super) fn rank(&self, id: u64) -> Option<u64> {
        let file = self.bytes();
        dispatch!(|cpu| {
            let place = match &self.in_use {
                Some(in_use) if !in_use.get(file, id) => return None,
                Some(in_use) => in_use.rank1(file, id).min(id),
                None => id,
            };
            match &self.order {
                Order::ByRank => Some(place),
                Order::Runs {
                    count,
                    first_places,
                    tree,
                } => {
                    let has_begun = |run| first_places.get(file, run as u64) <= Some(place);
                    let run = last_where(count - 1, *count, has_begun);
                    Some(tree.unsort(cpu, file, run, place))
                }
                Order::Tables { ranks, .. } => ranks.get(file, place),
            }
        })
    }
}
