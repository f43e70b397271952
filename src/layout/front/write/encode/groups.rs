//! Dividing terms into blocks, and blocks into groups.
//!
//! A block's key must reach from the group's prefix to the byte at which the block differs from
//! the one before. So a boundary is cheapest where neighbouring terms share least. Both divisions
//! are a [`cheapest_partition`]: first of the terms, and then of the blocks.

use std::ops::Range;

use super::partition::cheapest_partition;
use crate::layout::front::codec::blocks::{MAX_BLOCKS, MAX_KEY_LEN};
use crate::layout::front::codec::piece::{Edit, Start};
use crate::layout::front::write::terms::Terms;

/// What a block costs against a byte of its key, in any unit. Half or twice this ratio moves sizes by 1%.
const BLOCK_PRICE: u32 = 400;
const KEY_PRICE: u32 = 70;
/// The same for a byte of a separator, and the most terms in a block, where blocks are elastic.
const SEPARATOR_PRICE: u32 = 45;
const LONGEST_ELASTIC: usize = 200;
/// The blocks on one side of a boundary that its group is likely to take in.
const GROUP_REACH: usize = 3;
/// About the bits of a group, with its separator, and of a byte of a key, less what that spares the run.
const GROUP_BITS: u32 = 170;
const KEY_BYTE_BITS: u32 = 6;
/// About the bits of a block besides its key: a rank, an offset, and a first symbol with no context.
const BLOCK_BITS: u32 = 24;
/// The most new bytes in the terms of several blocks, so that their group fits a page once coded.
const MAX_SUFFIX_BYTES: usize = 5000;

/// The most bytes of a prefix that no separator needs. They are stored raw, and perhaps in the index too.
const SPARE_PREFIX: usize = 32;

/// How many terms a block should have.
#[derive(Clone, Copy)]
pub(crate) enum BlockSize {
    About(u32),
    /// As `About`, but far longer where that keeps separators short. It is for lists in which terms
    /// extend each other, as deep paths do: a separator repeats all that the block before it added.
    Elastic(u32),
    /// The user's choice.
    Exactly(u32),
}

impl BlockSize {
    /// Where nothing speaks for another.
    pub(crate) const USUAL: Self = Self::About(8);

    pub(crate) fn terms(self) -> u32 {
        let (Self::About(terms) | Self::Elastic(terms) | Self::Exactly(terms)) = self;
        terms
    }
}

/// A group of blocks.
pub(crate) struct BlockGroup<'t, 'a> {
    terms: &'t Terms,
    /// The first term of each block, and the one after the last.
    pub(crate) starts: &'a [usize],
    pub(crate) prefix_len: usize,
    pub(crate) key_len: usize,
}

impl<'t> BlockGroup<'t, '_> {
    pub(crate) fn blocks(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn separator(&self) -> &'t [u8] {
        self.terms.separator(self.starts[0], self.prefix_len)
    }

    /// About the bits that the group takes besides its runs.
    pub(crate) fn overhead_bits(&self) -> u32 {
        let keys = (self.blocks() - 1) * self.key_len;
        GROUP_BITS
            + 8 * (self.separator().len() - self.prefix_len) as u32
            + KEY_BYTE_BITS * keys as u32
            + BLOCK_BITS * self.blocks() as u32
    }

    /// The bytes that its runs hold, and that the next group's separator holds again.
    pub(crate) fn repeated_bytes(&self) -> usize {
        let at_end = self.terms.shared.get(self.starts[self.blocks()]);
        at_end.map_or(0, |&shared| {
            usize::from(shared).saturating_sub(self.prefix_len)
        })
    }

    /// A block's key: as much of its first term as there is room for.
    #[inline]
    pub(crate) fn key(&self, block: usize) -> &'t [u8] {
        let term = self.terms.get(self.starts[block]);
        let least = if block == 0 {
            self.prefix_len
        } else {
            self.terms.shared(self.starts[block]) + 1
        };
        let most = if block == 0 {
            least
        } else {
            term.len().min(self.prefix_len + self.key_len)
        };
        // It cannot end in a zero, and should not end within a character of UTF-8, as few symbols start there.
        let is_good_end = |&end: &usize| {
            term[end - 1] != 0 && term.get(end).is_none_or(|next| next & 0xC0 != 0x80)
        };
        &term[self.prefix_len..(least + 1..=most).rfind(is_good_end).unwrap_or(least)]
    }

    /// The edits in the run of a block.
    #[inline]
    pub(crate) fn edits(&self, block: usize) -> impl Iterator<Item = (Edit<'t>, Start)> {
        let (first, mut before) = (self.starts[block], self.prefix_len + self.key(block).len());
        (first..self.starts[block + 1]).map(move |index| {
            let term = self.terms.get(index);
            let (keep, start) = if index == first {
                (before, Start::Head)
            } else {
                (self.terms.shared(index), Start::Term)
            };
            let drop = std::mem::replace(&mut before, term.len()) - keep;
            (Edit { keep, drop, term }, start)
        })
    }
}

/// Visits the groups that the terms in `range` are divided into.
pub(crate) fn for_each_group<'t>(
    terms: &'t Terms,
    range: Range<usize>,
    size: BlockSize,
    mut visit: impl FnMut(&BlockGroup<'t, '_>),
) {
    let starts: Vec<usize> = match size {
        BlockSize::Exactly(size) => range
            .clone()
            .step_by(size as usize)
            .chain([range.end])
            .collect(),
        BlockSize::About(size) => block_starts(terms, range, size as usize, false),
        BlockSize::Elastic(size) => block_starts(terms, range, size as usize, true),
    };
    let blocks: Vec<Summary> = starts
        .windows(2)
        .map(|pair| Summary::of(terms, pair[0]..pair[1]))
        .collect();
    let groups = cheapest_partition(blocks.len(), |end, offer| {
        let mut group = Summary::NONE;
        for first in (end.saturating_sub(MAX_BLOCKS)..end).rev() {
            let Some(wider) = blocks[first]
                .followed_by(group)
                .filter(|_| starts[end - 1] - starts[first] <= u8::MAX.into())
            else {
                break;
            };
            group = wider;
            // A separator holds what its first boundary shares beyond the prefix, and the first run repeats it.
            let beyond = blocks[first].at_start.saturating_sub(group.prefix_len) as u32;
            offer.make(
                first,
                GROUP_BITS
                    + 8 * beyond
                    + KEY_BYTE_BITS * (group.key_len() * (end - first - 1)) as u32,
            );
        }
    });
    for group in groups.windows(2) {
        let whole = blocks[group[0]..group[1]]
            .iter()
            .rev()
            .try_fold(Summary::NONE, |rest, block| block.followed_by(rest));
        let whole = whole.expect("only such groups were offered");
        let starts = &starts[group[0]..=group[1]];
        let mut prefix_len = whole.prefix_len;
        if let &[_, end] = starts {
            // A lone block has no keys, so its prefix need only be what a separator holds anyway.
            let at_end = terms.shared.get(end).map_or(0, |&shared| shared.into());
            prefix_len = prefix_len.min(whole.at_start.max(at_end) + SPARE_PREFIX);
        }
        visit(&BlockGroup {
            terms,
            starts,
            prefix_len,
            key_len: whole.key_len(),
        });
    }
}

/// What decides whether blocks can be one group.
#[derive(Clone, Copy)]
struct Summary {
    /// The bytes that the first term shares with the one before.
    at_start: usize,
    /// Whether a key can tell the two apart. It cannot if it would have to end in a zero.
    has_key: bool,
    prefix_len: usize,
    /// How far the keys must reach.
    keys_end: usize,
    suffix_bytes: usize,
}

impl Summary {
    const NONE: Self = Self {
        at_start: usize::MAX,
        has_key: true,
        prefix_len: usize::MAX,
        keys_end: 0,
        suffix_bytes: 0,
    };

    fn of(terms: &Terms, range: Range<usize>) -> Self {
        let at_start = terms.shared(range.start);
        Self {
            at_start,
            has_key: terms
                .get(range.start)
                .get(at_start)
                .is_some_and(|&byte| byte != 0),
            prefix_len: terms.common_len(range.clone()),
            keys_end: 0,
            suffix_bytes: terms.suffix_bytes(range),
        }
    }

    #[inline]
    fn followed_by(self, rest: Self) -> Option<Self> {
        if rest.at_start == Self::NONE.at_start {
            return Some(self);
        }
        let both = Self {
            prefix_len: self.prefix_len.min(rest.at_start).min(rest.prefix_len),
            keys_end: rest.keys_end.max(rest.at_start + 1),
            suffix_bytes: self.suffix_bytes + rest.suffix_bytes,
            ..self
        };
        (rest.has_key && both.key_len() <= MAX_KEY_LEN && both.suffix_bytes <= MAX_SUFFIX_BYTES)
            .then_some(both)
    }

    #[inline]
    fn key_len(self) -> usize {
        self.keys_end.saturating_sub(self.prefix_len).max(1)
    }
}

/// The first term of each block of about `size`, and the end.
///
/// A block costs its price, the time to walk it, and the length of the key that the boundary after it is
/// likely to need. An elastic one also costs what it adds to the next separator.
fn block_starts(terms: &Terms, range: Range<usize>, size: usize, is_elastic: bool) -> Vec<usize> {
    // Of every few terms, only the boundary that shares least is tried.
    let stride = (size / 4).max(1);
    let shallowest = |first: usize| {
        (first..range.end.min(first + stride))
            .min_by_key(|&index| terms.shared[index])
            .unwrap_or(first)
    };
    let inner = (range.start + 1..range.end).step_by(stride).map(shallowest);
    let candidates: Vec<usize> = [range.start]
        .into_iter()
        .chain(inner)
        .chain([range.end])
        .collect();
    let depths: Vec<u16> = candidates
        .iter()
        .map(|&start| {
            if start < range.end {
                terms.shared[start]
            } else {
                0
            }
        })
        .collect();

    let (longest, reach) = ((5 * size / 2).max(2 * stride), GROUP_REACH * size / stride);
    let (longest, separator_price) = if is_elastic {
        (LONGEST_ELASTIC, SEPARATOR_PRICE)
    } else {
        (longest, 0)
    };
    let costs: Vec<u32> = (0..=longest)
        .map(|len| BLOCK_PRICE + BLOCK_PRICE * (len * len) as u32 / (size * size) as u32)
        .collect();
    let chosen = cheapest_partition(candidates.len() - 1, |end, offer| {
        // The block may join a group on either side, whose prefix is what is shared least there.
        let least = |side: Range<usize>| depths[side].iter().copied().min().unwrap_or(0);
        let prefix_len = least(end.saturating_sub(reach)..end + 1)
            .max(least(end..depths.len().min(end + reach + 1)));
        let key_price = KEY_PRICE * u32::from(depths[end] - prefix_len).min(MAX_KEY_LEN as u32);
        for (first, start) in candidates[..end].iter().enumerate().rev() {
            let Some(cost) = costs.get(candidates[end] - start) else {
                break;
            };
            let added = u32::from(depths[end].saturating_sub(depths[first]));
            offer.make(first, cost + key_price + separator_price * added);
        }
    });
    chosen.into_iter().map(|index| candidates[index]).collect()
}
