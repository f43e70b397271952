//! How many terms make a block, and how many blocks a group.

use crate::Coding;
use crate::spool::Spool;

/// The most heads that a run spans.
const MAX_HEAD_FANOUT: u32 = 64;

/// One level of runs within a group.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    /// The terms that a run spans: the one that it starts from, and one for each edit.
    pub(super) fanout: u64,
    /// How far apart their IDs are.
    pub(super) stride: u64,
    /// How many runs the levels above have.
    pub(super) first_run: u64,
}

/// The levels of a group.
#[derive(Clone)]
pub(super) struct Shape {
    fanouts: [u32; 3],
    levels: [Level; 3],
    /// Levels of heads with a fanout of 1 have no runs, and are left out.
    head_levels: usize,
    runs: u64,
    group_size: u64,
}

impl Shape {
    /// `None` if a fanout is out of range.
    pub(super) fn new(fanouts: [u32; 3]) -> Option<Self> {
        let [upper, lower, block_size] = fanouts;
        if fanouts.contains(&0) || upper.max(lower) > MAX_HEAD_FANOUT {
            return None;
        }
        let group_size = fanouts.map(u64::from).iter().product();
        let mut shape = Self {
            fanouts,
            levels: Default::default(),
            head_levels: 0,
            runs: 0,
            group_size,
        };
        let mut span = group_size;
        let used = [upper, lower]
            .into_iter()
            .filter(|&fanout| fanout > 1)
            .chain([block_size]);
        for (depth, fanout) in used.map(u64::from).enumerate() {
            shape.levels[depth] = Level {
                fanout,
                stride: span / fanout,
                first_run: shape.runs,
            };
            shape.head_levels = depth;
            shape.runs += group_size / span;
            span /= fanout;
        }
        Some(shape)
    }

    pub(super) fn choose(_terms: &Spool, _coding: Coding, block_size: Option<u32>) -> Self {
        let mut fanouts = [1, 8, block_size.unwrap_or(16)];
        if let Ok(text) = std::env::var("SHAPE") {
            fanouts = text
                .split(',')
                .map(|n| n.parse().unwrap())
                .collect::<Vec<u32>>()
                .try_into()
                .unwrap();
        }
        Self::new(fanouts).expect("the fanouts are in range")
    }

    pub(super) fn fanouts(&self) -> [u32; 3] {
        self.fanouts
    }

    pub(super) fn block_size(&self) -> u32 {
        self.fanouts[2]
    }

    /// The number of terms in a group.
    #[inline(always)]
    pub(super) fn group_size(&self) -> u64 {
        self.group_size
    }

    /// The number of runs in a group.
    #[inline(always)]
    pub(super) fn runs(&self) -> u64 {
        self.runs
    }

    /// All the levels, from the top down to the blocks.
    pub(super) fn levels(&self) -> &[Level] {
        &self.levels[..=self.head_levels]
    }

    /// The levels of heads, from the top.
    #[inline(always)]
    pub(super) fn head_levels(&self) -> &[Level] {
        &self.levels[..self.head_levels.min(2)]
    }

    /// The level of blocks.
    #[inline(always)]
    pub(super) fn blocks(&self) -> &Level {
        &self.levels[self.head_levels.min(2)]
    }
}
