//! A Bloom filter whose blocks are single words (Putze, Sanders and Singler, 2007).
//!
//! A term's hash picks one word, and five bits in it. So a test is one load, and a processor goes on
//! with the lookup while it waits for that. A binary fuse filter would be a fifth smaller, but takes
//! three loads, and cannot be built a part at a time.

use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::parts::Parts;
use super::word_of;
use crate::bits::load_u64;
use crate::error::{Error, Result};
use crate::format::{Contents, Sections, Span};
use crate::layout::spool::Spool;

pub(super) const SECTION: &str = "hash.filter";
/// With so many bits for each term, setting five lets the fewest absent terms through: about 1.2%.
const BITS_PER_TERM: u64 = 12;
const BITS_SET: u32 = 5;
/// The words that are filled at once. They take 512 KiB, and a billion terms make 2,900 such parts.
const PART_WORDS: u64 = if cfg!(test) { 64 } else { 1 << 16 };

/// Where the words of a filter lie in a file.
pub(crate) struct Filter(Span);

impl Filter {
    pub(super) fn open(contents: &Contents) -> Result<Option<Self>> {
        match contents.find(SECTION) {
            Some(words) if words.len() == 0 || words.len() % 8 != 0 => Err(Error::damaged(
                format!("section {SECTION:?} is not made of whole words"),
            )),
            words => Ok(words.map(Self)),
        }
    }

    #[inline(always)]
    pub(super) fn may_contain(&self, file: &[u8], hash: u64) -> bool {
        let word = word_of(hash, self.0.len() as u64 / 8) as usize;
        bits_of(hash) & !load_u64(file, self.0.start() + 8 * word) == 0
    }

    /// Checks that each of `terms`, an ID and a hash, gets through.
    pub(super) fn verify(
        &self,
        file: &[u8],
        mut terms: impl Iterator<Item = (u64, u64)>,
    ) -> Result<()> {
        match terms.find(|&(_, hash)| !self.may_contain(file, hash)) {
            Some((id, _)) => Err(Error::damaged(format!(
                "section {SECTION:?} turns term {id} away"
            ))),
            None => Ok(()),
        }
    }
}

/// The bits that a hash sets in its word. They come from its low bits, six for each.
#[inline(always)]
fn bits_of(hash: u64) -> u64 {
    (0..BITS_SET).fold(0, |bits, number| bits | 1 << (hash >> (6 * number) & 63))
}

/// Adds the filter of `terms`. What exceeds `memory` waits in `temp_dir`.
///
/// The filter may be larger than memory. So one pass deals the hashes into parts, each for a stretch
/// of the words, and the stretches are then filled and sent out in turn.
pub(crate) fn write(
    terms: &Spool,
    memory: usize,
    temp_dir: &Path,
    sections: &mut Sections,
) -> Result<()> {
    let in_temp_dir = Error::at(temp_dir);
    let words = (terms.len() * BITS_PER_TERM).div_ceil(64).max(1);
    // Rounding up adds an eighth, which is far more than chance adds to a whole part.
    let most = words.min(PART_WORDS) * 64u64.div_ceil(BITS_PER_TERM) + 1;
    let count = words.div_ceil(PART_WORDS) as usize;
    let mut parts = Parts::new(count, most as usize, memory / 2, temp_dir);
    let mut reader = terms.read(0..terms.len());
    while let Some((term, _)) = reader.next()? {
        let hash = xxh3_64(term);
        let part = word_of(hash, words) / PART_WORDS;
        parts.push(part as usize, hash).map_err(&in_temp_dir)?;
    }

    sections.stream(SECTION, true, |out| {
        for (part, first) in (0..words).step_by(PART_WORDS as usize).enumerate() {
            let mut stretch = vec![[0; 8]; PART_WORDS.min(words - first) as usize];
            let insert = |hash| {
                let word = &mut stretch[(word_of(hash, words) - first) as usize];
                *word = (u64::from_le_bytes(*word) | bits_of(hash)).to_le_bytes();
            };
            parts.drain(part, insert).map_err(&in_temp_dir)?;
            out.write_all(stretch.as_flattened())?;
        }
        Ok(())
    })
}
