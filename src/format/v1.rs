//! The frame of format 1, which has its directory in front.
//!
//! ```text
//! magic (8) | version (4) | header length (4) | file length (8)
//! header: postcard (layout, coding, number of terms, section names)
//! table: offset (8) and length (8) of each section
//! sections | checksum (8)
//! ```

use super::CHECKSUM_LEN;
use super::header::{Directory, StoredHeader, from_postcard};
use crate::bits::load_u64;
use crate::error::{Error, Result};

const HEADER_START: usize = 24;
const TABLE_ENTRY_LEN: usize = 16;

pub(super) fn check_len(file: &[u8]) -> Result<()> {
    let (expected, found) = (load_u64(file, 16), file.len() as u64);
    if found < expected {
        Err(Error::Truncated { expected, found })
    } else if found > expected {
        Err(Error::overlong(expected, found))
    } else {
        Ok(())
    }
}

/// The directory, and the bytes of the file in which sections may lie.
pub(super) fn directory(file: &[u8]) -> Option<(Directory<'_>, std::ops::Range<u64>)> {
    let (header_len, body_end) = (
        load_u64(file, 12) as u32 as usize,
        file.len() - CHECKSUM_LEN,
    );
    let (header, rest) = file
        .get(HEADER_START..body_end)?
        .split_at_checked(header_len)?;
    let (header, names): (StoredHeader, Vec<&str>) = from_postcard(header)?;
    let table = rest.get(..names.len() * TABLE_ENTRY_LEN)?;
    let sections = (names.into_iter().zip(table.chunks(TABLE_ENTRY_LEN)))
        .map(|(name, entry)| (name, load_u64(entry, 0), load_u64(entry, 8)))
        .collect();
    let body_start = HEADER_START + header_len + table.len();
    Some((
        Directory { header, sections },
        body_start as u64..body_end as u64,
    ))
}
