//! The tables as people read them.

use super::symbols::Action;
use super::tables::{SHARED, Tables};
use crate::huffman::{CodeTable, Codeword, printable};

const SHARED_NAMES: [&str; SHARED] = ["start of a head", "start of a term", "rest"];

impl Tables {
    /// Every symbol of every table, with the bits of its bucket and its index as one code.
    pub(crate) fn listing(&self) -> Vec<CodeTable> {
        let starts: Vec<usize> = self.record_starts().collect();
        let describe =
            |bucket: u16, index: u16| self.describe(&starts, bucket.into(), index.into());
        let owners = (0..)
            .zip(&self.buckets)
            .filter(|(_, bucket)| bucket.has_table);
        let own_names = owners.map(|(bucket, _)| format!("after {}", describe(bucket, 0)));
        let names = SHARED_NAMES.map(String::from).into_iter().chain(own_names);
        // Damage could repeat a large bucket without end.
        let most = self.entries.len() + (SHARED << 16);
        let list = |(number, (name, table))| {
            let symbols = self
                .codes(table)
                .into_iter()
                .flatten()
                .flat_map(|(entry, code)| {
                    let bucket = self
                        .buckets
                        .get(usize::from(entry.bucket))
                        .filter(|_| number < SHARED);
                    let (len, width) =
                        bucket.map_or((1, 0), |bucket| (bucket.len, bucket.index_width()));
                    (0..len).map(move |index| {
                        let bits = code.bits | u32::from(index) << code.len;
                        (
                            describe(entry.bucket, entry.index + index),
                            Codeword {
                                bits,
                                len: (code.len + width as u8).min(32),
                            },
                        )
                    })
                });
            CodeTable::new(name, symbols.take(most))
        };
        let tables = names.zip(&self.tables).enumerate().map(list);
        tables.collect()
    }

    /// A symbol for people, such as `drop 1 "ing" end`.
    fn describe(&self, starts: &[usize], bucket: usize, index: usize) -> String {
        let Some(kind) = self.buckets.get(bucket).map(|bucket| bucket.kind) else {
            return "escape".to_owned();
        };
        let record =
            &self.records[starts[bucket] + index * kind.record_len()..][..kind.record_len()];
        let (cut, text) = record.split_at(record.len().min(1));
        let action = match kind.action {
            Action::Append => None,
            Action::Drop => Some(format!("drop {}", cut[0])),
            Action::Keep => Some(format!("keep {}", cut[0])),
            Action::Unpack(alphabet) => {
                let bytes = self
                    .alphabets
                    .get(usize::from(alphabet))
                    .map(|alphabet| alphabet.bytes());
                Some(format!(
                    "{} of {}",
                    kind.len,
                    printable(bytes.unwrap_or_default())
                ))
            }
        };
        let words = [
            action,
            (!text.is_empty()).then(|| printable(text)),
            kind.ends.then(|| "end".to_owned()),
        ];
        Vec::from_iter(words.into_iter().flatten()).join(" ")
    }
}
