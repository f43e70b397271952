//! One Huffman code, and the size of its decoding table.

use crate::huffman::{Decoder, code_lengths};
use crate::layout::front::codec::tables::{Entry, Tables};

const CODE_LIMIT: u8 = 16;
/// The most bits that a reader looks up at once.
const MAX_WIDTH: u8 = 11;

/// A Huffman code, and the bits that a reader should look up at once.
pub(super) struct Code {
    pub(super) lengths: Vec<u8>,
    width: u8,
}

impl Code {
    /// The code for these counts, whose root is wide enough for all but a `long_share` of lookups.
    pub(super) fn new(counts: &[u64], long_share: f64) -> Self {
        let lengths = code_lengths(counts, CODE_LIMIT);
        let mut uses_of_len = [0; CODE_LIMIT as usize + 1];
        counts
            .iter()
            .zip(&lengths)
            .for_each(|(count, &len)| uses_of_len[usize::from(len)] += count);
        let longer = |width: u8| uses_of_len[usize::from(width) + 1..].iter().sum::<u64>() as f64;
        let width = (1..MAX_WIDTH).find(|&width| longer(width) <= longer(0) * long_share);
        Self {
            lengths,
            width: width.unwrap_or(MAX_WIDTH),
        }
    }

    pub(super) fn slots(&self) -> usize {
        Decoder::size(&self.lengths, self.width)
    }

    /// Adds the table in which the counts are those of these buckets and indexes.
    pub(super) fn add_to(&self, tables: &mut Tables, targets: impl Iterator<Item = (u16, u16)>) {
        let entries = targets
            .zip(&self.lengths)
            .map(|((bucket, index), &code_len)| Entry {
                code_len,
                bucket,
                index,
            });
        tables.add(self.width, entries.filter(|entry| entry.code_len > 0));
    }
}
