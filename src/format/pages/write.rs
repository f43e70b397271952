//! Sending pages out, and then their index.

use std::io::{self, BufReader, Read, Seek, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

use super::node::{self, Entry, MAX_CHILDREN, Page};
use crate::bits::common_prefix;
use crate::error::{Error, Result};
use crate::format::short_checksum;

/// The entries of a level go to a temporary file past this many bytes.
const ENTRIES_IN_MEMORY: usize = 4 << 20;
/// About the bytes in a node below the root. A remote lookup fetches one besides its page.
const INNER_BYTES: usize = 3500;
/// About what a node takes for a child, besides the new bytes of its separator.
const CHILD_BYTES: usize = 36;
/// The most bytes in all the separators of a node. Places within their trie have 24 bits.
const MAX_SEPARATOR_BYTES: usize = 8 << 20;

/// Takes the pages of one section, in order.
pub(crate) struct PageWriter<'a> {
    out: &'a mut dyn Write,
    temp_dir: &'a Path,
    level: Level,
    next_id: u64,
    bytes: u64,
}

impl<'a> PageWriter<'a> {
    pub(in crate::format) fn new(out: &'a mut dyn Write, temp_dir: &'a Path) -> Self {
        Self {
            out,
            temp_dir,
            level: Level::new(temp_dir),
            next_id: 0,
            bytes: 0,
        }
    }

    /// Adds the page for the next `ids` IDs, at least one. Pages that are found by ID alone have
    /// an empty `separator`.
    pub(crate) fn push(&mut self, separator: &[u8], ids: u64, bytes: &[u8]) -> Result<()> {
        let page = Page {
            first_id: self.next_id,
            end_id: self.next_id + ids,
            start: self.bytes,
            end: self.bytes + bytes.len() as u64,
        };
        self.out.write_all(bytes)?;
        (self.next_id, self.bytes) = (page.end_id, page.end);
        self.level
            .push(separator, &page, short_checksum(bytes))
            .map_err(Error::at(self.temp_dir))
    }

    pub(in crate::format) fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Adds levels of nodes until one of at most `root_limit` bytes covers all, and returns that.
    pub(in crate::format) fn finish(mut self, root_limit: usize) -> Result<Vec<u8>> {
        let failed = Error::at(self.temp_dir);
        let mut height = 0;
        loop {
            let mut level = std::mem::replace(&mut self.level, Level::new(self.temp_dir));
            let len = level.len;
            let entries = level
                .read()
                .and_then(|mut reader| reader.take(usize::MAX))
                .map_err(&failed)?;
            if entries.len() as u64 == len {
                let root = node::encode(height, &entries);
                if root.len() <= root_limit || len <= 2 {
                    return Ok(root);
                }
            }
            drop(entries);
            let mut reader = level.read().map_err(&failed)?;
            self.next_id = 0;
            while reader.left > 0 {
                let entries = reader.take(INNER_BYTES).map_err(&failed)?;
                let ids = entries[entries.len() - 1].page.end_id - self.next_id;
                self.push(&entries[0].separator, ids, &node::encode(height, &entries))?;
            }
            height += 1;
        }
    }
}

/// The entries for all the pages, or for all the nodes of one height.
struct Level {
    file: SpooledTempFile,
    len: u64,
}

impl Level {
    fn new(temp_dir: &Path) -> Self {
        Self {
            file: tempfile::spooled_tempfile_in(ENTRIES_IN_MEMORY, temp_dir),
            len: 0,
        }
    }

    fn push(&mut self, separator: &[u8], page: &Page, checksum: u32) -> io::Result<()> {
        let sizes = (separator.len() as u64) << 32 | u64::from(checksum);
        let words = [page.first_id, page.end_id, page.start, page.end, sizes].map(u64::to_le_bytes);
        self.len += 1;
        self.file
            .write_all(&[words.as_flattened(), separator].concat())
    }

    fn read(&mut self) -> io::Result<LevelReader<'_>> {
        self.file.rewind()?;
        Ok(LevelReader {
            file: BufReader::new(&mut self.file),
            left: self.len,
        })
    }
}

struct LevelReader<'a> {
    file: BufReader<&'a mut SpooledTempFile>,
    left: u64,
}

impl LevelReader<'_> {
    /// The next entries, for a node of about `room` bytes, but two if there are two.
    ///
    /// Each node repeats its first separator in full, so a long one earns it more room.
    fn take(&mut self, mut room: usize) -> io::Result<Vec<Entry>> {
        let (mut entries, mut bytes, mut size) = (Vec::<Entry>::new(), 0, 0);
        while self.left > 0
            && entries.len() < MAX_CHILDREN
            && (size < room && bytes < MAX_SEPARATOR_BYTES || entries.len() < 2)
        {
            let mut words = [[0; 8]; 5];
            self.file.read_exact(words.as_flattened_mut())?;
            let [first_id, end_id, start, end, sizes] = words.map(u64::from_le_bytes);
            let mut separator = vec![0; (sizes >> 32) as usize];
            self.file.read_exact(&mut separator)?;
            (self.left, bytes) = (self.left - 1, bytes + separator.len());
            match entries.last() {
                Some(last) => {
                    size +=
                        CHILD_BYTES + separator.len() - common_prefix(&last.separator, &separator)
                }
                None => room = room.max(8 * separator.len()),
            }
            entries.push(Entry {
                separator,
                page: Page {
                    first_id,
                    end_id,
                    start,
                    end,
                },
                checksum: sizes as u32,
            });
        }
        Ok(entries)
    }
}
