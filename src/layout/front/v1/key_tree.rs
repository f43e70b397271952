//! Sorted words, laid out so that a search reads one cache line per step.
//!
//! The keys lie in nodes of eight. Above them are layers of the same shape,
//! whose keys are the first of each node below, but for the first child of each
//! node: so a node has nine children. Short nodes are filled up with `u64::MAX`.

use crate::bits::Cpu;
use crate::format::Span;

const NODE_KEYS: usize = 8;
const NODE_BYTES: usize = 8 * NODE_KEYS;
const CHILDREN: usize = NODE_KEYS + 1;

/// Where each layer of a tree of `len` keys starts, from the keys up, and where the last ends.
fn layer_starts(len: usize) -> Vec<usize> {
    let mut nodes = len.div_ceil(NODE_KEYS);
    let mut starts = vec![0, nodes * NODE_BYTES];
    while nodes > 1 {
        nodes = nodes.div_ceil(CHILDREN);
        starts.push(starts[starts.len() - 1] + nodes * NODE_BYTES);
    }
    starts
}

/// Adds the upper layers to `bytes`, which hold sorted little-endian keys below `u64::MAX`.
fn add_layers(bytes: &mut Vec<u8>) {
    let len = bytes.len() / 8;
    let mut keys_per_child = NODE_KEYS;
    for &end in &layer_starts(len)[1..] {
        bytes.resize(end, u8::MAX);
        for child in (0..len.div_ceil(keys_per_child)).filter(|child| child % CHILDREN > 0) {
            let first = child * keys_per_child * 8;
            bytes.extend_from_within(first..first + 8);
        }
        keys_per_child *= CHILDREN;
    }
}

pub(super) struct KeyTree {
    len: usize,
    span: Span,
    /// Where in the file each upper layer starts, from the root down.
    upper_starts: Box<[usize]>,
}

impl KeyTree {
    /// `None` unless `span` has the size of a tree of `len` keys.
    pub(super) fn open(span: Span, len: usize) -> Option<Self> {
        let mut starts = layer_starts(len);
        starts.pop().filter(|&end| end == span.len())?;
        let upper_starts = starts[1..]
            .iter()
            .rev()
            .map(|start| span.start() + start)
            .collect();
        Some(Self {
            len,
            span,
            upper_starts,
        })
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn get(&self, file: &[u8], index: usize) -> Option<u64> {
        let at = (index < self.len).then(|| self.span.start() + index * 8)?;
        Some(u64::from_le_bytes(*file.get(at..at + 8)?.first_chunk()?))
    }

    /// The number of keys below `bound`, found without a branch on them.
    #[inline(always)]
    pub(super) fn count_below(&self, cpu: impl Cpu, file: &[u8], bound: u64) -> Option<usize> {
        self.count_from(cpu, file, self.leaf_for(cpu, file, bound)?, bound)
    }

    /// The first key of the node in which the keys below `bound` end.
    #[inline(always)]
    pub(super) fn leaf_for(&self, cpu: impl Cpu, file: &[u8], bound: u64) -> Option<usize> {
        let mut node = 0;
        for start in &self.upper_starts {
            node =
                node * CHILDREN + cpu.count_below(node_at(file, start + node * NODE_BYTES)?, bound);
        }
        Some(node * NODE_KEYS)
    }

    /// Like `count_below`, if the answer is within a node's length of key number `first`.
    #[inline(always)]
    pub(super) fn count_from(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        first: usize,
        bound: u64,
    ) -> Option<usize> {
        Some(first + cpu.count_below(node_at(file, self.span.start() + first * 8)?, bound))
    }

    /// Where the keys that equal `key` start, given that they stop at `end`.
    #[inline(always)]
    pub(super) fn first_equal(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        key: u64,
        end: usize,
    ) -> Option<usize> {
        let near = end.saturating_sub(NODE_KEYS);
        match self.count_from(cpu, file, near, key)? {
            start if start > near => Some(start),
            _ => self.count_below(cpu, file, key),
        }
    }

    /// Whether the upper layers are those of the keys.
    pub(super) fn is_sound(&self, file: &[u8]) -> bool {
        let mut bytes = self.span.of(file)[..self.len * 8].to_vec();
        add_layers(&mut bytes);
        bytes == self.span.of(file)
    }
}

#[inline(always)]
fn node_at(file: &[u8], at: usize) -> Option<&[u8; NODE_BYTES]> {
    file.get(at..at + NODE_BYTES)?.first_chunk()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::dispatch;

    #[test]
    fn counts_like_a_binary_search() {
        for len in [1, 7, 8, 9, 72, 73, 648, 649, 1000] {
            let keys: Vec<u64> = (0..len).map(|index| index / 3 * 2).collect();
            let mut bytes: Vec<u8> = keys.iter().flat_map(|key| key.to_le_bytes()).collect();
            add_layers(&mut bytes);
            let tree = KeyTree::open(Span::whole(&bytes), keys.len()).unwrap();
            for bound in (0..len).chain([u64::MAX]) {
                let expected = keys.partition_point(|&key| key < bound);
                assert_eq!(
                    dispatch!(|cpu| tree.count_below(cpu, &bytes, bound)),
                    Some(expected)
                );
            }
        }
    }
}
