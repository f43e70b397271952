//! The sorted terms of a dictionary being built, kept for the writer's passes over them.

use std::borrow::Cow;
use std::io;
use std::ops::Range;
use std::path::PathBuf;

use crate::MAX_TERM_LEN;
use crate::bits::common_prefix;
use crate::error::{Error, Result};
use crate::format::Overflow;

/// Small enough that starting to read in the middle of a chunk is cheap.
const CHUNK_BYTES: usize = 1 << 10;
/// Marks a length that follows in two bytes.
const LONG: u8 = u8::MAX;

/// Terms in front-coded chunks: in memory up to a budget, and before that in a temporary file.
pub(crate) struct Spool {
    /// The ID of each chunk's first term, and its offset in the file followed by `recent`.
    chunks: Vec<(u64, u64)>,
    recent: Vec<u8>,
    spilled: Overflow,
    memory: usize,
    last: Vec<u8>,
    len: u64,
    term_bytes: u64,
    suffix_bytes: u64,
    max_term_len: usize,
}

impl Spool {
    pub(crate) fn new(memory: usize, temp_dir: PathBuf) -> Self {
        Self {
            chunks: Vec::new(),
            recent: Vec::new(),
            spilled: Overflow::new(temp_dir),
            memory,
            last: Vec::new(),
            len: 0,
            term_bytes: 0,
            suffix_bytes: 0,
            max_term_len: 0,
        }
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The total length of the terms.
    pub(crate) fn term_bytes(&self) -> u64 {
        self.term_bytes
    }

    /// The bytes that terms do not share with the one before: the edges of their trie.
    pub(crate) fn suffix_bytes(&self) -> u64 {
        self.suffix_bytes
    }

    pub(crate) fn max_term_len(&self) -> usize {
        self.max_term_len
    }

    /// Appends a term greater than the last. After an error the spool is as it was.
    pub(crate) fn push(&mut self, term: &[u8]) -> Result<()> {
        if term.len() > MAX_TERM_LEN {
            return Err(Error::TermTooLong { len: term.len() });
        }
        let shared = common_prefix(&self.last, term);
        if self.len > 0 && term.get(shared) <= self.last.get(shared) {
            return Err(Error::OutOfOrder {
                previous: self.last.clone(),
                term: term.to_vec(),
            });
        }
        // Chunks grow with the spool, which keeps their index small.
        let end = self.end();
        let chunk_bytes = (end >> 16).max(CHUNK_BYTES.max(8 * shared) as u64);
        let starts_chunk = self
            .chunks
            .last()
            .is_none_or(|&(_, start)| end - start >= chunk_bytes);
        if starts_chunk {
            if self.recent.len() > self.memory {
                self.spill()?;
            }
            self.chunks.push((self.len, end));
        }
        for len in [shared, term.len() - shared] {
            match u8::try_from(len) {
                Ok(short) if short != LONG => self.recent.push(short),
                _ => self.recent.extend([LONG, len as u8, (len >> 8) as u8]),
            }
        }
        self.recent
            .extend_from_slice(if starts_chunk { term } else { &term[shared..] });
        self.last.clear();
        self.last.extend_from_slice(term);
        self.len += 1;
        self.term_bytes += term.len() as u64;
        self.suffix_bytes += (term.len() - shared) as u64;
        self.max_term_len = self.max_term_len.max(term.len());
        Ok(())
    }

    /// Splits the IDs into ranges of about `bytes` each, that start at multiples of `step` where it is small.
    pub(crate) fn stretches(&self, bytes: u64, step: u64) -> Vec<Range<u64>> {
        let (mut starts, mut next) = (Vec::new(), 0);
        for &(id, offset) in &self.chunks {
            if offset >= next {
                starts.push(if step <= bytes { id - id % step } else { id });
                next = offset + bytes;
            }
        }
        starts.push(self.len);
        starts.dedup();
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// Reads the terms with these IDs. Any number of threads may do so at once.
    pub(crate) fn read(&self, ids: Range<u64>) -> SpoolReader<'_> {
        let chunk = self
            .chunks
            .partition_point(|&(first, _)| first <= ids.start)
            .saturating_sub(1);
        SpoolReader {
            spool: self,
            next_chunk: chunk,
            bytes: Cow::Borrowed(&[]),
            at: 0,
            next_id: self.chunks.get(chunk).map_or(0, |&(first, _)| first),
            wanted: ids.start..ids.end.min(self.len),
            term: Vec::new(),
        }
    }

    fn end(&self) -> u64 {
        self.spilled.len() + self.recent.len() as u64
    }

    fn spill(&mut self) -> Result<()> {
        self.spilled.append(&self.recent)?;
        // What does not fit is read from the file anyway, so give the memory back.
        self.memory = self.memory.min(1 << 20);
        self.recent = Vec::new();
        Ok(())
    }

    fn chunk(&self, index: usize) -> io::Result<Cow<'_, [u8]>> {
        let start = self.chunks[index].1;
        let len = (self.chunks.get(index + 1).map_or(self.end(), |next| next.1) - start) as usize;
        if let Some(start) = start.checked_sub(self.spilled.len()) {
            return Ok(Cow::Borrowed(&self.recent[start as usize..][..len]));
        }
        let mut bytes = vec![0; len];
        self.spilled.read(start, &mut bytes)?;
        Ok(Cow::Owned(bytes))
    }
}

/// A pass over a range of a [`Spool`].
pub(crate) struct SpoolReader<'a> {
    spool: &'a Spool,
    next_chunk: usize,
    bytes: Cow<'a, [u8]>,
    at: usize,
    next_id: u64,
    wanted: Range<u64>,
    term: Vec<u8>,
}

impl SpoolReader<'_> {
    /// The next term, and how many bytes it shares with the one before it in the spool.
    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<(&[u8], usize)>> {
        while self.next_id < self.wanted.end {
            let starts_chunk = self.at == self.bytes.len();
            if starts_chunk {
                let chunk = self.spool.chunk(self.next_chunk);
                self.bytes = chunk.map_err(Error::at(self.spool.spilled.temp_dir()))?;
                (self.at, self.next_chunk) = (0, self.next_chunk + 1);
            }
            let (shared, added) = (self.read_len(), self.read_len());
            let kept = if starts_chunk { 0 } else { shared };
            let stored = shared + added - kept;
            self.term.truncate(kept);
            self.term
                .extend_from_slice(&self.bytes[self.at..][..stored]);
            self.at += stored;
            self.next_id += 1;
            if self.next_id > self.wanted.start {
                return Ok(Some((&self.term, shared)));
            }
        }
        Ok(None)
    }

    #[inline]
    fn read_len(&mut self) -> usize {
        let bytes = &self.bytes[self.at..];
        let (len, size) = match bytes[0] {
            LONG => (u16::from_le_bytes([bytes[1], bytes[2]]), 3),
            short => (short.into(), 1),
        };
        self.at += size;
        len.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_reads_back_from_memory_or_file() {
        let mut rng = fastrand::Rng::with_seed(8);
        let terms: std::collections::BTreeSet<Vec<u8>> = (0..2000)
            .map(|_| (0..rng.usize(..300)).map(|_| rng.u8(..2)).collect())
            .collect();
        let terms = Vec::from_iter(terms);
        for memory in [0, 100_000, usize::MAX] {
            let mut spool = Spool::new(memory, std::env::temp_dir());
            terms.iter().for_each(|term| spool.push(term).unwrap());
            assert_eq!(spool.spilled.len() > 0, memory != usize::MAX);
            for start in [0, 1, 700, terms.len()] {
                let mut reader = spool.read(start as u64..u64::MAX);
                for id in start..terms.len() {
                    let shared = if id == 0 {
                        0
                    } else {
                        common_prefix(&terms[id - 1], &terms[id])
                    };
                    assert_eq!(reader.next().unwrap(), Some((&terms[id][..], shared)));
                }
                assert_eq!(reader.next().unwrap(), None);
            }
        }
    }
}
