//! Gathering groups into pages.

use crate::bits::common_prefix;
use crate::error::Result;
use crate::format::pages::PageWriter;
use crate::layout::front::page::{ENTRY_LEN, MAX_GROUPS, PageSeparators};

/// About the most bytes in a page of several groups: what a remote reader fetches for one lookup.
pub(crate) const PAGE_BYTES: usize = 4090;
/// About what the directory takes for a group, besides the new bytes of its separator.
const DIRECTORY_BYTES: usize = 16;

#[derive(Default)]
pub(crate) struct PageBuilder {
    separators: Vec<Vec<u8>>,
    /// The terms and the bytes before each group but the first.
    entries: Vec<[u16; 2]>,
    groups: Vec<u8>,
    len: usize,
    /// About the size of the directory, and how much of it all the separators share.
    directory: usize,
    shared: usize,
}

impl PageBuilder {
    /// Adds a group of `len` terms, after sending out the page so far if it has no room.
    pub(crate) fn push(
        &mut self,
        separator: &[u8],
        len: usize,
        bytes: &[u8],
        pages: &mut PageWriter,
    ) -> Result<()> {
        let keep = self
            .separators
            .last()
            .map_or(0, |last| common_prefix(last, separator));
        let (directory, shared) = (
            self.directory + DIRECTORY_BYTES + separator.len() - keep,
            self.shared.min(keep),
        );
        // A very long shared start does not count, or each group would repeat it in a page of its own.
        let size =
            directory - shared.saturating_sub(PAGE_BYTES / 8) + self.groups.len() + bytes.len();
        match u16::try_from(self.len) {
            Ok(rank @ 1..) if self.separators.len() < MAX_GROUPS && size <= PAGE_BYTES => {
                self.entries.push([rank, self.groups.len() as u16]);
                (self.directory, self.shared) = (directory, shared);
            }
            _ => {
                self.flush(pages)?;
                (self.directory, self.shared) =
                    (DIRECTORY_BYTES + separator.len(), separator.len());
            }
        }
        self.separators.push(separator.to_vec());
        self.groups.extend_from_slice(bytes);
        self.len += len;
        Ok(())
    }

    /// Sends out the page so far, if there is one.
    pub(crate) fn flush(&mut self, pages: &mut PageWriter) -> Result<()> {
        let Self {
            separators,
            entries,
            groups,
            len,
            ..
        } = std::mem::take(self);
        let Some(first) = separators.first() else {
            return Ok(());
        };
        let mut page = vec![0; ENTRY_LEN];
        for column in 0..2 {
            page.extend(entries.iter().flat_map(|entry| entry[column].to_le_bytes()));
        }
        PageSeparators::encode(&separators, &mut page);
        let header = (page.len() << 8 | separators.len()) as u32;
        page[..ENTRY_LEN].copy_from_slice(&header.to_le_bytes());
        page.extend(groups);
        pages.push(first, len as u64, &page)
    }
}
