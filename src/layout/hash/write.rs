//! Writing a hash index.
//!
//! One pass over the terms deals their entries into parts, each for a stretch of the directory.
//! The parts are then put in buckets one at a time, in a table that fits a cache, and sent out.

use std::io::{Read, Seek, Write};
use std::iter::repeat_n;
use std::path::Path;

use tempfile::SpooledTempFile;

use super::parts::Parts;
use super::{
    BUCKETS, BUCKETS_PER_WORD, DIRECTORY, FULL, Geometry, MAX_TERMS, SIZE_BITS, SIZES_BITS,
    TERMS_PER_WORD, home,
};
use crate::error::{Error, Result};
use crate::format::Sections;
use crate::layout::spool::Spool;

/// The table of a part takes 3 MiB, and a billion terms make 10,000 parts.
const PART_WORDS: u64 = if cfg!(test) { 16 } else { 4096 };
const PER_WORD: usize = BUCKETS_PER_WORD as usize;
/// An entry in a part is a number: its fingerprint, then its bucket in the part, then its ID.
const BUCKET_SHIFT: u32 = 8;
const ID_SHIFT: u32 = BUCKET_SHIFT + u16::BITS;

#[derive(Clone, Copy, Default)]
struct Bucket {
    size: usize,
    entries: [u64; FULL as usize],
}

/// Adds the sections of the index of `terms`. What exceeds `memory` waits in `temp_dir`.
pub(crate) fn write(
    terms: &Spool,
    memory: usize,
    temp_dir: &Path,
    sections: &mut Sections,
) -> Result<()> {
    if terms.len() > MAX_TERMS {
        return Err(Error::invalid_options(
            "a hash index takes at most 2^39 terms",
        ));
    }
    let in_temp_dir = Error::at(temp_dir);
    let geometry = Geometry::of(terms.len());
    let mut parts = deal(terms, geometry, memory / 2, temp_dir)?;
    // The two sections are made together, so the smaller has to wait for the other to go out.
    let mut directory = tempfile::spooled_tempfile_in(memory / 4, temp_dir);

    sections.stream(BUCKETS, false, |out| {
        let (mut table, mut slots) = (Vec::new(), 0);
        for (part, first) in (0..geometry.words).step_by(PART_WORDS as usize).enumerate() {
            table.clear();
            table.resize(
                PART_WORDS.min(geometry.words - first) as usize * PER_WORD,
                Bucket::default(),
            );
            let place = |entry| table[usize::from((entry >> BUCKET_SHIFT) as u16)].offer(entry);
            parts.drain(part, place).map_err(&in_temp_dir)?;

            let encoded = Encoded::new(&table, geometry, first, &mut slots);
            directory
                .write_all(&encoded.directory)
                .map_err(&in_temp_dir)?;
            out.write_all(&encoded.buckets)?;
        }
        Ok(())
    })?;
    sections.stream(DIRECTORY, true, |out| send(directory, temp_dir, out))
}

/// Like `io::copy`, but an error tells which side failed.
fn send(mut waiting: SpooledTempFile, temp_dir: &Path, out: &mut dyn Write) -> Result<()> {
    waiting.rewind().map_err(Error::at(temp_dir))?;
    let mut bytes = vec![0; 1 << 16];
    loop {
        match waiting.read(&mut bytes).map_err(Error::at(temp_dir))? {
            0 => return Ok(()),
            len => out.write_all(&bytes[..len])?,
        }
    }
}

fn deal(terms: &Spool, geometry: Geometry, memory: usize, temp_dir: &Path) -> Result<Parts> {
    let count = geometry.words.div_ceil(PART_WORDS) as usize;
    // One more for each word is a dozen standard deviations above what a whole part gets.
    let most = (geometry.words.min(PART_WORDS) * (TERMS_PER_WORD + 1)) as usize + 1;
    let mut parts = Parts::new(count, most, memory, temp_dir);
    let (mut reader, mut id) = (terms.read(0..terms.len()), 0);
    while let Some((term, _)) = reader.next()? {
        let address = geometry.address(term);
        let bucket = address.word % PART_WORDS * PER_WORD as u64 + u64::from(address.bucket);
        let entry = id << ID_SHIFT | bucket << BUCKET_SHIFT | u64::from(address.fingerprint);
        let part = (address.word / PART_WORDS) as usize;
        parts
            .push(part, entry)
            .map_err(|error| Error::at(temp_dir)(error))?;
        id += 1;
    }
    Ok(parts)
}

impl Bucket {
    /// Takes `entry`, unless it is full.
    #[inline]
    fn offer(&mut self, entry: u64) {
        if let Some(free) = self.entries.get_mut(self.size) {
            (*free, self.size) = (entry, self.size + 1);
        }
    }
}

/// One part's share of each section.
#[derive(Default)]
struct Encoded {
    directory: Vec<u8>,
    buckets: Vec<u8>,
}

impl Encoded {
    /// The part that starts at `first_word`. It adds to the `slots` that earlier parts have taken.
    fn new(table: &[Bucket], geometry: Geometry, first_word: u64, slots: &mut u64) -> Self {
        let mut part = Self::default();
        for (number, buckets) in (first_word..).zip(table.chunks(PER_WORD)) {
            let gap = home(number).saturating_sub(*slots);
            part.buckets
                .extend(repeat_n(0, gap as usize * geometry.slot_len()));
            *slots += gap;
            let mut word = *slots << SIZES_BITS;
            for (number, bucket) in (0..).zip(buckets) {
                word |= (bucket.size as u64) << (number * SIZE_BITS);
                *slots += bucket.size as u64;
                let entries = &bucket.entries[..bucket.size];
                part.buckets
                    .extend(entries.iter().map(|&entry| entry as u8));
                for entry in entries {
                    part.buckets
                        .extend(&(entry >> ID_SHIFT).to_le_bytes()[..geometry.id_bytes]);
                }
            }
            part.directory.extend(word.to_le_bytes());
        }
        part
    }
}
