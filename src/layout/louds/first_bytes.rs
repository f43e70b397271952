//! The first bytes of the labels of the upper levels, one for each node.

use std::ops::Range;

use crate::bits::{Cpu, peek_wide, prefetch, with_window};

/// Where the byte of node 1 is in the file.
pub(super) struct FirstBytes(pub(super) usize);

impl FirstBytes {
    #[inline(always)]
    pub(super) fn get(&self, file: &[u8], node: u64) -> Option<u8> {
        file.get(self.offset(node)).copied()
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, file: &[u8], node: u64) {
        prefetch(file, self.offset(node));
    }

    /// The one of `siblings` that has `byte`.
    #[inline(always)]
    pub(super) fn find(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        siblings: &Range<u64>,
        byte: u8,
    ) -> Option<u64> {
        first_hit(siblings, |node| {
            let bytes = with_window(file, self.offset(node), |bytes| *bytes);
            let equal = cpu.equal_bytes::<32>(&bytes, byte);
            (equal.trailing_zeros(), equal != 0)
        })
    }

    /// The first of `siblings` that has `byte` or a greater one.
    #[inline(always)]
    pub(super) fn find_at_least(
        &self,
        file: &[u8],
        siblings: &Range<u64>,
        byte: u8,
    ) -> Option<u64> {
        first_hit(siblings, |node| {
            let bytes = peek_wide(file, self.offset(node) as u64 * 8);
            let [low, high] = [bytes as u64, (bytes >> 64) as u64];
            let at_least = u128::from(bytes_at_least(high, byte)) << 64
                | u128::from(bytes_at_least(low, byte));
            (at_least.trailing_zeros() / 8, at_least != 0)
        })
    }

    #[inline(always)]
    fn offset(&self, node: u64) -> usize {
        self.0.wrapping_add(node as usize).wrapping_sub(1)
    }
}

/// `probe` tries several nodes from the given one on, and tells how many failed and whether the next did not.
#[inline(always)]
fn first_hit(siblings: &Range<u64>, probe: impl Fn(u64) -> (u32, bool)) -> Option<u64> {
    let mut node = siblings.start;
    loop {
        let (failed, is_hit) = probe(node);
        node += u64::from(failed);
        if node >= siblings.end {
            return None;
        } else if is_hit {
            return Some(node);
        }
    }
}

/// The top bit of each byte of `word` that is `byte` or more.
#[inline(always)]
fn bytes_at_least(word: u64, byte: u8) -> u64 {
    const TOP: u64 = u64::from_le_bytes([0x80; 8]);
    let limit = u64::from_le_bytes([byte; 8]);
    let low_bits_reach = (word | TOP) - (limit & !TOP);
    (word & !limit | !(word ^ limit) & low_bits_reach) & TOP
}
