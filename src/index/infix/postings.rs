//! The lists of one part: gathering them from terms, and encoding them.

use super::grams::{Grams, TermReader};
use super::list;
use crate::bits::{BitWriter, Monotone};

/// Gathers which buckets each run has, from terms in order.
pub(super) struct Postings {
    reader: TermReader,
    run_len: u32,
    /// The runs begun, and the terms that the last has room for.
    runs: u32,
    room: u32,
    /// For each bucket, `runs` as it was when the bucket last got a posting.
    stamps: Vec<u32>,
    /// A bucket and a run each, by run.
    postings: Vec<(u16, u16)>,
}

impl Postings {
    pub(super) fn new(grams: Grams, run_len: u32) -> Self {
        Self {
            reader: TermReader::new(grams),
            run_len,
            runs: 0,
            room: 0,
            stamps: vec![0; grams.buckets as usize],
            postings: Vec::new(),
        }
    }

    /// Adds a term whose first `shared` bytes are as in the last.
    pub(super) fn add(&mut self, term: &[u8], mut shared: usize) {
        if self.room == 0 {
            (self.runs, self.room, shared) = (self.runs + 1, self.run_len, 0);
        }
        self.room -= 1;
        let (runs, stamps, postings) = (self.runs, &mut self.stamps[..], &mut self.postings);
        self.reader.read(term, shared, |bucket| {
            // Pushing and taking back is quicker than a branch that nothing can predict.
            let is_repeat = std::mem::replace(&mut stamps[bucket as usize], runs) == runs;
            postings.push((bucket as u16, (runs - 1) as u16));
            postings.truncate(postings.len() - usize::from(is_repeat));
        });
    }

    pub(super) fn len(&self) -> usize {
        self.postings.len()
    }

    /// Sorts the postings so far by bucket, and forgets them.
    pub(super) fn take_lists(&mut self) -> Lists {
        let mut ends = vec![0; self.stamps.len()];
        for &(bucket, _) in &self.postings {
            ends[usize::from(bucket)] += 1;
        }
        let mut total = 0;
        for end in &mut ends {
            (*end, total) = (total, total + *end);
        }
        let mut entries = vec![0; self.postings.len()];
        for (bucket, run) in std::mem::take(&mut self.postings) {
            let end = &mut ends[usize::from(bucket)];
            entries[*end as usize] = run;
            *end += 1;
        }
        Lists {
            runs: self.runs,
            ends,
            entries,
        }
    }
}

/// The ascending runs of each bucket.
pub(super) struct Lists {
    runs: u32,
    ends: Vec<u32>,
    entries: Vec<u16>,
}

impl Lists {
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u16]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        (starts.zip(&self.ends)).map(|(&start, &end)| &self.entries[start as usize..end as usize])
    }

    /// The lists that runs `factor` times as long would have given.
    pub(super) fn with_longer_runs(&self, factor: u32) -> Lists {
        let longer = Vec::from_iter((0..self.runs).map(|run| (run / factor) as u16));
        let (mut ends, mut entries, mut merged) = (Vec::new(), Vec::new(), Vec::new());
        for list in self.iter() {
            merged.extend(list.iter().map(|&run| longer[usize::from(run)]));
            merged.dedup();
            entries.append(&mut merged);
            ends.push(entries.len() as u32);
        }
        Lists {
            runs: self.runs.div_ceil(factor),
            ends,
            entries,
        }
    }

    /// The bytes of a part: where each list starts, and then the lists.
    pub(super) fn encode(&self) -> Vec<u8> {
        let (mut bits, mut starts) = (BitWriter::default(), vec![0]);
        for list in self.iter() {
            list::write(list, self.runs, &mut bits);
            starts.push(bits.len());
        }
        [Monotone::encode(starts.into_iter()), bits.finish()].concat()
    }
}
