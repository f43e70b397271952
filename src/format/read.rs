//! Checking a file's frame and finding its sections.

use std::ops::Range;

use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

use super::header::{Directory, Header, from_postcard};
use super::pages::Pages;
use super::trailer::Trailer;
use super::{MAGIC, PRELUDE_LEN, VERSION, v1};
use crate::bits::load_u64;
use crate::error::{Error, Result};

/// Where a section lies. Readers keep these, and are handed the file with each call.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

impl Span {
    #[inline(always)]
    pub(crate) fn start(self) -> usize {
        self.start
    }

    #[cfg(test)]
    pub(crate) fn new(bytes: Range<usize>) -> Self {
        Self {
            start: bytes.start,
            end: bytes.end,
        }
    }

    #[cfg(test)]
    pub(crate) fn whole(file: &[u8]) -> Self {
        Self::new(0..file.len())
    }

    #[inline(always)]
    pub(crate) fn of(self, file: &[u8]) -> &[u8] {
        file.get(self.start..self.end).unwrap_or_default()
    }

    /// The section and all that follows it, so that loading 8 bytes near its end needs no slow path.
    #[inline(always)]
    pub(crate) fn onwards(self, file: &[u8]) -> &[u8] {
        file.get(self.start..).unwrap_or_default()
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }
}

/// A named part of a dictionary file.
#[derive(Clone, Debug)]
pub struct Section {
    name: String,
    span: Span,
}

impl Section {
    /// What the section holds.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its length in bytes.
    pub fn size(&self) -> u64 {
        self.span.len() as u64
    }
}

/// A file's header and table of sections.
pub(crate) struct Contents {
    pub(crate) version: u32,
    pub(crate) header: Header,
    pub(crate) sections: Vec<Section>,
}

impl Contents {
    /// Reads the frame of a whole file, and checks its checksum if asked to.
    pub(crate) fn read(file: &[u8], checksum: bool) -> Result<Self> {
        let version = version_of(file)?;
        let directory = if version == 1 {
            v1::check_len(file)?;
            v1::directory(file)
        } else {
            let trailer = Trailer::of(file)?;
            let directory = trailer.directory(file).and_then(from_postcard);
            directory.zip(Some(PRELUDE_LEN as u64..trailer.directory_start()))
        };
        let contents = directory
            .ok_or_else(Directory::unreadable)
            .and_then(|(directory, body)| Self::new(version, directory, body));
        match &contents {
            Ok(contents) if checksum => contents.check_file(file)?,
            Err(_) if checksum && !matches_checksum(file) => return Err(mismatch()),
            _ => {}
        }
        contents
    }

    /// The sections must lie in order within `body`.
    pub(super) fn new(version: u32, directory: Directory, body: Range<u64>) -> Result<Self> {
        let header = directory.header.understand(version)?;
        let mut previous_end = body.start;
        let sections = directory.sections.into_iter().map(|(name, start, len)| {
            let end = start.saturating_add(len);
            if start < previous_end || end > body.end {
                return Err(Error::damaged(format!("section {name:?} is out of place")));
            }
            previous_end = end;
            let span = Span {
                start: start as usize,
                end: end as usize,
            };
            Ok(Section {
                name: name.to_owned(),
                span,
            })
        });
        Ok(Self {
            version,
            header,
            sections: sections.collect::<Result<_>>()?,
        })
    }

    /// Checks the checksum of the whole file. If it differs, those of the parts tell where.
    pub(crate) fn check_file(&self, file: &[u8]) -> Result<()> {
        if matches_checksum(file) {
            return Ok(());
        }
        self.check_parts(file).and(Err(mismatch()))
    }

    /// Checks the checksums of the tail and of every page.
    pub(crate) fn check_parts(&self, file: &[u8]) -> Result<()> {
        if self.version > 1 {
            Trailer::of(file)?.check_tail(file)?;
            Pages::check_all(self, file)?;
        }
        Ok(())
    }

    /// The section called `name`, if the file has one.
    pub(crate) fn find(&self, name: &str) -> Option<Span> {
        self.sections
            .iter()
            .find(|section| section.name == name)
            .map(|section| section.span)
    }

    /// The section called `name`, which the file must have.
    pub(crate) fn section(&self, name: &str) -> Result<Span> {
        self.find(name)
            .ok_or_else(|| Error::damaged(format!("section {name:?} is missing")))
    }

    /// Reads what [`Sections::add_parameters`](super::Sections::add_parameters) wrote.
    pub(crate) fn parameters<T: DeserializeOwned>(&self, name: &str, file: &[u8]) -> Result<T> {
        from_postcard(self.section(name)?.of(file))
            .ok_or_else(|| Error::damaged(format!("section {name:?} is unreadable")))
    }
}

/// The version of the file that starts with these bytes, if this release reads it.
pub(crate) fn version_of(file: &[u8]) -> Result<u32> {
    if file.is_empty() || !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
        return Err(Error::NotADictionary);
    }
    // No version has a smaller file.
    if file.len() < Trailer::LEN {
        return Err(Error::Truncated {
            expected: Trailer::LEN as u64,
            found: file.len() as u64,
        });
    }
    match load_u64(file, MAGIC.len()) as u32 {
        0 => Err(Error::damaged("the format version is zero")),
        version @ ..=VERSION => Ok(version),
        found => Err(Error::NewerVersion {
            found,
            supported: VERSION,
            unknown: None,
        }),
    }
}

fn matches_checksum(file: &[u8]) -> bool {
    (file.split_last_chunk())
        .is_some_and(|(body, stored)| xxh3_64(body) == u64::from_le_bytes(*stored))
}

fn mismatch() -> Error {
    Error::damaged("the checksum does not match")
}
