//! Sorting what fits in memory.
//!
//! Comparing terms where they lie would chase two pointers each time. Instead the sort moves
//! *keys*: integers that hold a few bytes of a term and its place. Only terms whose keys tie are
//! read again, for their next few bytes.

use super::run::{self, Repeats, Run};
use crate::bits::sort_key;
use crate::builder::combine::Combine;
use crate::error::Result;
use crate::values::{Field, Row};

/// The bytes of a term that one key holds.
const STRIDE: usize = 11;

/// Records in the order of their arrival.
#[derive(Default)]
pub(super) struct Batch {
    records: Vec<u8>,
    /// Where each record starts.
    places: Vec<u32>,
}

impl Batch {
    pub(super) fn push(&mut self, term: &[u8], row: &Row) {
        self.places.push(self.records.len() as u32);
        run::write_record(&mut self.records, term, row).expect("a Vec takes any write");
    }

    /// The bytes that the batch holds while it is sorted.
    pub(super) fn size(&self) -> usize {
        self.records.len() + self.places.len() * (size_of::<u32>() + size_of::<Key>())
    }

    pub(super) fn to_run(&self, fields: &[Field], rules: &[Combine]) -> Result<Run> {
        let mut sorted = Vec::with_capacity(self.records.len());
        let mut repeats = Repeats::early(fields, rules, |term: &[u8], row: &Row| {
            Ok(run::write_record(&mut sorted, term, row)?)
        });
        let mut row = Row::default();
        for key in self.sorted_keys(!fields.is_empty()) {
            let (term, mut rest) = run::split_record(&self.records[key.place()..]);
            run::read_row(&mut rest, fields, &mut row)?;
            repeats.add(term, &row)?;
        }
        repeats.finish()?;
        sorted.shrink_to_fit();
        Ok(Run::Memory(sorted))
    }

    /// If `is_stable`, repeats stay in the order of their arrival.
    fn sorted_keys(&self, is_stable: bool) -> Vec<Key> {
        let mut keys = Vec::from_iter(self.places.iter().map(|&place| self.key(place as usize, 0)));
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
                } else if is_stable {
                    tied.sort_unstable_by_key(|key| key.place());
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
