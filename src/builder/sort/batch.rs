//! Sorting what fits in memory.
//!
//! Comparing terms where they lie would chase two pointers each time. Instead the sort moves
//! *keys*: integers that hold a few bytes of a term and its place. Only terms whose keys tie are
//! read again, for their next few bytes.

use super::run::{self, Run, Totals};
use crate::bits::{load_u64, sort_key};
use crate::builder::Options;
use crate::error::Result;

/// The bytes of a term that one key holds.
const STRIDE: usize = 11;

/// Records in the order of their arrival.
#[derive(Default)]
pub(super) struct Batch {
    records: Vec<u8>,
    len: usize,
}

impl Batch {
    pub(super) fn push(&mut self, term: &[u8], values: &[u64]) {
        run::write_record(&mut self.records, term, values).expect("a Vec takes any write");
        self.len += 1;
    }

    /// The bytes that the batch holds while it is sorted.
    pub(super) fn size(&self) -> usize {
        self.records.len() + self.len * size_of::<Key>()
    }

    pub(super) fn to_run(&self, options: &Options) -> Result<Run> {
        let columns = options.columns.len();
        let mut sorted = Vec::with_capacity(self.records.len());
        let mut totals = Totals::new(options, |term: &[u8], values: &[u64]| {
            Ok(run::write_record(&mut sorted, term, values)?)
        });
        let mut values = Vec::new();
        for key in self.sorted_keys(columns) {
            let (term, rest) = run::split_record(&self.records[key.place()..]);
            values.clear();
            values.extend((0..columns).map(|column| load_u64(rest, 8 * column)));
            totals.add(term, &values)?;
        }
        totals.finish()?;
        sorted.shrink_to_fit();
        Ok(Run::Memory(sorted))
    }

    fn sorted_keys(&self, columns: usize) -> Vec<Key> {
        let mut keys = Vec::with_capacity(self.len);
        let mut place = 0;
        for _ in 0..self.len {
            keys.push(self.key(place, 0));
            let (_, rest) = run::split_record(&self.records[place..]);
            place = self.records.len() - rest.len() + 8 * columns;
        }
        // Ranges of keys whose terms agree up to a depth. A stack, since terms can be long.
        let mut unsorted = vec![(0..keys.len(), 0)];
        while let Some((range, depth)) = unsorted.pop() {
            let mut start = range.start;
            let keys = &mut keys[range];
            keys.sort_unstable_by_key(|key| key.order());
            for tied in keys.chunk_by_mut(|a, b| a.order() == b.order()) {
                if tied.len() > 1 && tied[0].goes_on() {
                    for key in tied.iter_mut() {
                        *key = self.key(key.place(), depth + STRIDE);
                    }
                    unsorted.push((start..start + tied.len(), depth + STRIDE));
                }
                start += tied.len();
            }
        }
        keys
    }

    /// The key for the bytes from `depth` on of the term whose record is at `place`.
    #[inline]
    fn key(&self, place: usize, depth: usize) -> Key {
        let rest = &run::split_record(&self.records[place..]).0[depth..];
        Key(sort_key::<STRIDE>(rest) << 32 | place as u128)
    }
}

/// A [`sort_key`], above 32 bits for the record's place in the batch.
#[derive(Clone, Copy)]
struct Key(u128);

impl Key {
    fn order(self) -> u128 {
        self.0 >> 32
    }

    fn goes_on(self) -> bool {
        usize::from(self.order() as u8) > STRIDE
    }

    fn place(self) -> usize {
        self.0 as u32 as usize
    }
}
