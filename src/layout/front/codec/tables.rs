//! The symbols and Huffman tables of a file, as they are stored.
//!
//! Symbols of one kind and about one frequency share a *bucket*. A Huffman code names the bucket,
//! and plain bits after it the symbol. So there can be tens of thousands of symbols, while the
//! tables that a decoder waits for stay in the nearest cache, and opening does no work for a symbol.
//!
//! Three *shared* tables code buckets: at each [`Start`], and within an edit. A symbol that predicts
//! its successor well has a bucket and a table of its own, which codes single symbols and an escape
//! to the shared table.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::piece::{PIECE_LEN, Start};
use super::symbols::{Action, Kind};
use crate::bits::{BitReader, BitWriter, bit_width};
use crate::huffman::{Codeword, MAX_CODE_LEN};

/// The shared table within an edit. Those before it are for each [`Start`].
pub(crate) const REST: usize = 2;
pub(crate) const SHARED: usize = REST + 1;
/// Stands for the escape, in place of a bucket.
pub(crate) const ESCAPE: u16 = u16::MAX;
const MAX_ENTRIES: usize = 1 << 17;

/// The shared table for what follows a symbol in a block.
pub(crate) fn shared_after(kind: Kind) -> usize {
    if kind.ends {
        Start::Term as usize
    } else {
        REST
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Bucket {
    pub(crate) kind: Kind,
    /// The number of symbols, at least one.
    pub(crate) len: u16,
    /// Whether the next of the own tables is this bucket's.
    pub(crate) has_table: bool,
}

impl Bucket {
    /// The bits that tell its symbols apart.
    pub(crate) fn index_width(self) -> u32 {
        bit_width(u64::from(self.len) - 1)
    }
}

/// One Huffman code.
pub(crate) struct Table {
    /// The bits that a decoder looks up at once, 1 to 16.
    pub(crate) width: u8,
    pub(crate) entries: Range<usize>,
}

/// What has a code in a table. Entries are in the order of their codes, shortest first.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) code_len: u8,
    pub(crate) bucket: u16,
    /// The symbol within the bucket, in an own table.
    pub(crate) index: u16,
}

#[derive(Default)]
pub(crate) struct Tables {
    pub(crate) alphabets: Vec<Alphabet>,
    pub(crate) buckets: Vec<Bucket>,
    /// The records of each bucket's symbols, end to end.
    pub(crate) records: Vec<u8>,
    /// The shared tables, and then the own ones.
    pub(crate) tables: Vec<Table>,
    pub(crate) entries: Vec<Entry>,
}

impl Tables {
    /// Adds a table of `entries`, given in any order.
    pub(crate) fn add(&mut self, width: u8, entries: impl IntoIterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.entries[start..].sort_by_key(|entry| entry.code_len);
        self.tables.push(Table {
            width,
            entries: start..self.entries.len(),
        });
    }

    /// Each entry of a table with its code, longest first; `None` if no code has such lengths.
    pub(crate) fn codes(&self, table: &Table) -> Option<impl Iterator<Item = (Entry, Codeword)>> {
        let entries = &self.entries[table.entries.clone()];
        let share = |entry: &Entry| 1u64 << (MAX_CODE_LEN - entry.code_len);
        let mut end =
            Some(entries.iter().map(share).sum::<u64>()).filter(|&end| end <= 1 << MAX_CODE_LEN)?;
        Some(entries.iter().rev().map(move |&entry| {
            end -= share(&entry);
            let bits = (end as u32).reverse_bits() >> (u32::BITS - u32::from(MAX_CODE_LEN));
            (
                entry,
                Codeword {
                    bits,
                    len: entry.code_len,
                },
            )
        }))
    }

    /// Where the records of each bucket start.
    pub(crate) fn record_starts(&self) -> impl Iterator<Item = usize> {
        self.buckets.iter().scan(0, |next, bucket| {
            let len = usize::from(bucket.len) * bucket.kind.record_len();
            Some(std::mem::replace(next, *next + len))
        })
    }

    /// The buckets and the tables. Records and alphabets are stored as they are.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut out = BitWriter::default();
        out.write_golomb(self.buckets.len() as u32, 6);
        for &Bucket {
            kind,
            len,
            has_table,
        } in &self.buckets
        {
            match kind.action {
                Action::Append => out.write(0, 2),
                Action::Drop => out.write(1, 2),
                Action::Keep => out.write(2, 2),
                Action::Unpack(alphabet) => out.write(u64::from(alphabet) << 2 | 3, 7),
            }
            out.write(u64::from(kind.ends) | u64::from(has_table) << 1, 2);
            out.write_golomb(kind.len.into(), 1);
            out.write_golomb(u32::from(len) - 1, 0);
        }
        for (number, table) in self.tables.iter().enumerate() {
            let entries = &self.entries[table.entries.clone()];
            out.write(u64::from(table.width) - 1, 4);
            out.write_golomb(entries.len() as u32, 1);
            let mut code_len = 1;
            for entry in entries {
                out.write_golomb((entry.code_len - code_len).into(), 0);
                code_len = entry.code_len;
                out.write(entry.bucket.wrapping_add(1).into(), self.bucket_width());
                if number >= SHARED && entry.bucket != ESCAPE {
                    out.write(
                        entry.index.into(),
                        self.buckets[usize::from(entry.bucket)].index_width(),
                    );
                }
            }
        }
        out.finish()
    }

    /// `None` if the bytes are damaged.
    pub(crate) fn read(codes: &[u8], records: &[u8], alphabets: &[u8]) -> Option<Self> {
        let reader = &mut BitReader::new(codes, 0);
        let count = u16::try_from(reader.read_golomb(6)?)
            .ok()
            .filter(|&count| count < ESCAPE)?;
        let mut tables = Self {
            alphabets: Alphabet::read_all(alphabets)?,
            buckets: (0..count)
                .map(|_| read_bucket(reader))
                .collect::<Option<_>>()?,
            records: records.to_vec(),
            // An entry takes more than a byte, in all but the smallest files.
            entries: Vec::with_capacity(codes.len().min(MAX_ENTRIES)),
            ..Self::default()
        };
        let own = tables
            .buckets
            .iter()
            .filter(|bucket| bucket.has_table)
            .count();
        for number in 0..SHARED + own {
            tables.read_table(reader, number >= SHARED)?;
        }
        let record_bytes = tables
            .buckets
            .iter()
            .map(|bucket| usize::from(bucket.len) * bucket.kind.record_len());
        let is_whole = reader.position().div_ceil(8) == codes.len() as u64
            && record_bytes.sum::<usize>() == records.len();
        is_whole.then_some(tables)
    }

    fn read_table(&mut self, reader: &mut BitReader, is_own: bool) -> Option<()> {
        let (width, start, bucket_width) = (
            reader.read(4) as u8 + 1,
            self.entries.len(),
            self.bucket_width(),
        );
        let end = start
            .checked_add(reader.read_golomb(1)? as usize)
            .filter(|&end| end <= MAX_ENTRIES)?;
        let mut code_len = 1u32;
        for _ in start..end {
            code_len = code_len
                .checked_add(reader.read_golomb(0)?)
                .filter(|&len| len <= MAX_CODE_LEN.into())?;
            let bucket = (reader.read(bucket_width) as u16).wrapping_sub(1);
            let index = match self.buckets.get(usize::from(bucket)) {
                Some(bucket) if is_own => Some(reader.read(bucket.index_width()) as u16)
                    .filter(|&index| index < bucket.len)?,
                Some(_) => 0,
                None => (is_own && bucket == ESCAPE).then_some(0)?,
            };
            self.entries.push(Entry {
                code_len: code_len as u8,
                bucket,
                index,
            });
        }
        self.tables.push(Table {
            width,
            entries: start..end,
        });
        Some(())
    }

    fn bucket_width(&self) -> u32 {
        bit_width(self.buckets.len() as u64)
    }
}

fn read_bucket(reader: &mut BitReader) -> Option<Bucket> {
    let action = match reader.read(2) {
        0 => Action::Append,
        1 => Action::Drop,
        2 => Action::Keep,
        _ => Action::Unpack(reader.read(5) as u8),
    };
    let flags = reader.read(2);
    let len = Some(reader.read_golomb(1)?).filter(|&len| len as usize <= PIECE_LEN)? as u8;
    Some(Bucket {
        kind: Kind {
            action,
            len,
            ends: flags & 1 != 0,
        },
        len: u16::try_from(reader.read_golomb(0)?).ok()?.checked_add(1)?,
        has_table: flags & 2 != 0,
    })
}
