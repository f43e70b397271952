//! The end of a file, read without the rest.

use std::ops::Range;

use super::header::{Directory, from_postcard};
use super::read::Contents;
use super::trailer::Trailer;
use super::{PRELUDE_LEN, VERSION};
use crate::error::{Error, Result};

/// The most bytes in a tail and its trailer.
pub(crate) const MAX_TAIL: u64 = 4 << 20;

/// The directory and the resident sections of a file of format 2.
pub(crate) struct Tail<'a> {
    /// The header and the resident sections, as if `bytes` were the file.
    pub(crate) contents: Contents,
    pub(crate) bytes: &'a [u8],
    /// Where every section lies in the file, which may be larger than memory can address.
    places: Vec<(&'a str, u64, u64)>,
    file_len: u64,
}

impl<'a> Tail<'a> {
    /// Checks and reads `bytes`, which are the file from the start of its tail on.
    pub(crate) fn read(trailer: &Trailer, bytes: &'a [u8]) -> Result<Self> {
        trailer.check_tail(bytes)?;
        let directory = trailer.directory(bytes).and_then(from_postcard);
        let Directory { header, sections } = directory.ok_or_else(Directory::unreadable)?;
        let first = trailer.tail_start();
        let resident = (sections.iter())
            .filter_map(|&(name, start, len)| Some((name, start.checked_sub(first)?, len)));
        let resident = Directory {
            header,
            sections: resident.collect(),
        };
        Ok(Self {
            contents: Contents::new(VERSION, resident, 0..trailer.directory_start() - first)?,
            bytes,
            places: sections,
            file_len: first + bytes.len() as u64,
        })
    }

    /// The bytes of the file that the section `name` takes.
    pub(crate) fn place(&self, name: &str) -> Result<Range<u64>> {
        (self.places.iter().find(|place| place.0 == name))
            .map(|&(_, start, len)| start..start.saturating_add(len))
            .filter(|place| place.start >= PRELUDE_LEN as u64 && place.end <= self.file_len)
            .ok_or_else(|| Error::damaged(format!("section {name:?} is missing or out of place")))
    }
}
