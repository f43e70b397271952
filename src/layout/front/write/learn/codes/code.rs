//! One Huffman code, and the size of its decoding table.

use crate::huffman::{Decoder, MAX_CODE_LEN, code_lengths};
use crate::layout::front::codec::tables::{Entry, Tables};

/// The longest code, unless there are so many that rare ones would crowd out the common.
const CODE_LIMIT: u8 = 16;
const MANY_CODES: usize = 8192;
/// The most bits that a reader looks up at once.
const MAX_WIDTH: u8 = 11;
/// The most slots that a table has besides one for each code. The widest root always meets this.
const SPARE_SLOTS: usize = 4096;

/// A Huffman code, and the bits that a reader should look up at once.
pub(super) struct Code {
    pub(super) lengths: Vec<u8>,
    width: u8,
}

impl Code {
    /// The code for these counts, whose root is wide enough for all but a `long_share` of lookups.
    pub(super) fn new(counts: &[u64], long_share: f64) -> Self {
        let lengths = code_lengths(
            counts,
            if counts.len() > MANY_CODES {
                MAX_CODE_LEN
            } else {
                CODE_LIMIT
            },
        );
        let mut uses_of_len = [0; MAX_CODE_LEN as usize + 1];
        counts
            .iter()
            .zip(&lengths)
            .for_each(|(count, &len)| uses_of_len[usize::from(len)] += count);
        let longer = |width: u8| uses_of_len[usize::from(width) + 1..].iter().sum::<u64>() as f64;
        // Under a narrow root, one second table for a few very long codes could outgrow the format.
        let most_slots = lengths.iter().filter(|&&len| len > 0).count() + SPARE_SLOTS;
        let width = (1..MAX_WIDTH).find(|&width| {
            longer(width) <= longer(0) * long_share && Decoder::size(&lengths, width) <= most_slots
        });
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rare_codes_beside_a_common_one_take_about_a_slot_each() {
        for rare in [20, 3000, 30_000] {
            let falling = (0..rare).map(|nth| 1 + (1 << 20 >> nth.min(21)));
            let counts = Vec::from_iter([1 << 40].into_iter().chain(falling));
            assert!(Code::new(&counts, 0.03).slots() <= counts.len() + SPARE_SLOTS);
        }
    }
}
