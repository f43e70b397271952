//! Checking a file's frame and finding its sections.

use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

use super::{CHECKSUM_LEN, Header, MAGIC, PRELUDE_LEN, TABLE_ENTRY_LEN, VERSION};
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
    pub(crate) fn whole(file: &[u8]) -> Self {
        Self {
            start: 0,
            end: file.len(),
        }
    }

    #[inline(always)]
    pub(crate) fn of(self, file: &[u8]) -> &[u8] {
        file.get(self.start..self.end).unwrap_or_default()
    }

    /// The section and the rest of the file, so that word loads near its end stay fast.
    #[inline(always)]
    pub(crate) fn onwards(self, file: &[u8]) -> &[u8] {
        file.get(self.start..).unwrap_or_default()
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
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
    pub(crate) header: Header,
    pub(crate) sections: Vec<Section>,
}

impl Contents {
    pub(crate) fn read(file: &[u8], checksum: bool) -> Result<Self> {
        let header_len = check_prelude(file)?;
        if checksum {
            verify_checksum(file)?;
        }
        let body_end = file.len() - CHECKSUM_LEN;
        let unreadable = || Error::damaged("the header is unreadable");
        let (header, rest) = file[PRELUDE_LEN..body_end]
            .split_at_checked(header_len)
            .ok_or_else(unreadable)?;
        let (header, names): (Header, Vec<&str>) = from_postcard(header).ok_or_else(unreadable)?;
        let table = rest
            .get(..names.len() * TABLE_ENTRY_LEN)
            .ok_or_else(unreadable)?;

        let mut previous_end = (PRELUDE_LEN + header_len + table.len()) as u64;
        let sections = names
            .into_iter()
            .zip(table.chunks(TABLE_ENTRY_LEN))
            .map(|(name, entry)| {
                let start = load_u64(entry, 0);
                let end = start.saturating_add(load_u64(entry, 8));
                if start < previous_end || end > body_end as u64 {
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
            header,
            sections: sections.collect::<Result<_>>()?,
        })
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

fn from_postcard<'a, T: serde::Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    let (value, rest) = postcard::take_from_bytes(bytes).ok()?;
    rest.is_empty().then_some(value)
}

/// Checks the magic number, version and length, and returns the header's length.
fn check_prelude(file: &[u8]) -> Result<usize> {
    if file.is_empty() || !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
        return Err(Error::NotADictionary);
    }
    let found = file.len() as u64;
    let least = (PRELUDE_LEN + CHECKSUM_LEN) as u64;
    if found < least {
        return Err(Error::Truncated {
            expected: least,
            found,
        });
    }
    let (version, header_len) = (load_u64(file, 8) as u32, load_u64(file, 12) as u32);
    let expected = load_u64(file, 16);
    match version {
        0 => Err(Error::damaged("the format version is zero")),
        VERSION if found < expected => Err(Error::Truncated { expected, found }),
        VERSION if found > expected => Err(Error::damaged(format!(
            "it has {found} bytes, but says that it ends after {expected}"
        ))),
        VERSION => Ok(header_len as usize),
        _ => Err(Error::NewerVersion {
            found: version,
            supported: VERSION,
        }),
    }
}

pub(crate) fn verify_checksum(file: &[u8]) -> Result<()> {
    match file.split_last_chunk() {
        Some((body, stored)) if xxh3_64(body) == u64::from_le_bytes(*stored) => Ok(()),
        _ => Err(Error::damaged("the checksum does not match")),
    }
}
