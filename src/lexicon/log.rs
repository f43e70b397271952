//! The commits since the manifest was written, one record each.
//!
//! ```text
//! log:    mark (8) | its checksum (8) | records
//! record: length (4) | Changes, in postcard | checksum (8)
//! ```
//!
//! The *mark* is the offset at which the committed records end. It moves only once a record is
//! synced. So a reader that stops there sees nothing that a crash could take back, and a bad record
//! before it is damage, and never a torn write. Each record's checksum is seeded with the one
//! before, and the first with the manifest's, so that no record fits in another place.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::folder::{Folder, Name, OpenFile};
use crate::error::{Error, Result};
use crate::format::{from_postcard, to_postcard};

pub(super) const HEADER_LEN: u64 = 16;

/// One commit. Its terms take the next IDs, and then its removals are made.
#[derive(Serialize, Deserialize)]
pub(super) struct Changes<'a> {
    #[serde(borrow)]
    pub(super) added: Vec<&'a Bytes>,
    pub(super) removed: Vec<u64>,
}

/// The end of a record, or of the header. Through its checksum it stands for all that came before.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Position {
    offset: u64,
    checksum: u64,
}

/// Which log is meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct LogId {
    pub(super) number: u64,
    pub(super) manifest_checksum: u64,
}

impl LogId {
    pub(super) fn name(self) -> Name {
        Name::Log(self.number)
    }

    pub(super) fn start(self) -> Position {
        Position {
            offset: HEADER_LEN,
            checksum: self.manifest_checksum,
        }
    }

    fn header(self, mark: u64) -> Vec<u8> {
        let checksum = xxh3_64_with_seed(&mark.to_le_bytes(), self.manifest_checksum);
        [mark, checksum].map(u64::to_le_bytes).concat()
    }
}

pub(super) struct LogReader<'a> {
    folder: &'a Folder,
    id: LogId,
    file: File,
    mark: u64,
}

impl<'a> LogReader<'a> {
    pub(super) fn open(folder: &'a Folder, id: LogId) -> Result<Self> {
        let path = folder.path_of(id.name());
        let file = File::open(&path).map_err(Error::at(&path))?;
        let mut log = Self {
            folder,
            id,
            file,
            mark: 0,
        };
        // A read that meets the writer's move of the mark may get half of each.
        for _ in 0..100 {
            let header = log.read(0, HEADER_LEN)?;
            log.mark = header.first_chunk().copied().map_or(0, u64::from_le_bytes);
            if header == id.header(log.mark) {
                return Ok(log);
            }
            std::thread::yield_now();
        }
        Err(folder.damaged(id.name(), "its header does not match its checksum"))
    }

    /// Whether a record of this log ends at `position`.
    pub(super) fn has(&self, position: Position) -> Result<bool> {
        Ok(position == self.id.start()
            || self.read(position.offset.saturating_sub(8), 8)? == position.checksum.to_le_bytes())
    }

    /// Passes each commit after `position` to `apply`, which says whether it makes sense.
    ///
    /// It stops at the mark, or if it `recovers`, at the first record after that which is not
    /// whole. Returns whether there are any bytes after the mark.
    pub(super) fn replay(
        &self,
        position: &mut Position,
        recovers: bool,
        mut apply: impl FnMut(Changes) -> bool,
    ) -> Result<bool> {
        let bytes = self.read(position.offset, u64::MAX)?;
        let (mut rest, len) = (&bytes[..], position.offset + bytes.len() as u64);
        while position.offset < self.mark || recovers {
            let at = position.offset;
            let fault = |what| {
                self.folder
                    .damaged(self.id.name(), format!("the record at byte {at} {what}"))
            };
            let Some((body, end)) = split_record(&mut rest, *position) else {
                if at < self.mark {
                    return Err(fault("is cut short, or does not match its checksum"));
                }
                break;
            };
            if !from_postcard(body).is_some_and(&mut apply) {
                return Err(fault("does not fit the terms before it"));
            }
            *position = end;
        }
        Ok(len > self.mark)
    }

    /// Up to `len` bytes.
    fn read(&self, offset: u64, len: u64) -> Result<Vec<u8>> {
        let (mut file, mut bytes) = (&self.file, Vec::new());
        let read = (file.seek(SeekFrom::Start(offset)))
            .and_then(|_| file.take(len).read_to_end(&mut bytes));
        let at_path = |error: io::Error| Error::at(&self.folder.path_of(self.id.name()))(error);
        read.map(|_| bytes).map_err(at_path)
    }
}

/// Takes the record after `start` off `bytes`, and returns its body and its end.
fn split_record<'a>(bytes: &mut &'a [u8], start: Position) -> Option<(&'a [u8], Position)> {
    let len = u32::from_le_bytes(*bytes.first_chunk()?) as usize;
    let (checked, rest) = bytes.split_at_checked(len.checked_add(4)?)?;
    let (stored, rest) = rest.split_first_chunk()?;
    let end = end_of(checked, start);
    *bytes = rest;
    (end.checksum == u64::from_le_bytes(*stored)).then_some((&checked[4..], end))
}

/// The end of a record that has this length and body.
fn end_of(checked: &[u8], start: Position) -> Position {
    Position {
        offset: start.offset + checked.len() as u64 + 8,
        checksum: xxh3_64_with_seed(checked, start.checksum),
    }
}

pub(super) struct LogWriter {
    file: OpenFile,
    id: LogId,
    end: Position,
}

impl LogWriter {
    pub(super) fn create(folder: &Folder, id: LogId) -> Result<Self> {
        let mut log = Self::open(folder, id, id.start())?;
        log.move_mark(id.start()).map(|()| log)
    }

    pub(super) fn open(folder: &Folder, id: LogId, end: Position) -> Result<Self> {
        let file = folder.edit(id.name())?;
        Ok(Self { file, id, end })
    }

    pub(super) fn end(&self) -> Position {
        self.end
    }

    /// Commits the whole records that a dead writer left after the mark, and cuts off the rest.
    pub(super) fn recover(&mut self, folder: &Folder) -> Result<()> {
        let log = LogReader::open(folder, self.id)?;
        // After a failed sync, bytes may be readable and yet never reach the disk unless rewritten.
        let records = log.read(log.mark, self.end.offset.saturating_sub(log.mark))?;
        self.file.write_at(log.mark, &records)?;
        self.file.truncate(self.end.offset)?;
        self.file.sync()?;
        self.move_mark(self.end)
    }

    /// Commits `changes`, with two syncs.
    pub(super) fn append(&mut self, changes: &Changes) -> Result<()> {
        let body = to_postcard(changes);
        let mut record = [&(body.len() as u32).to_le_bytes(), &body[..]].concat();
        let end = end_of(&record, self.end);
        record.extend(end.checksum.to_le_bytes());
        let written = self.file.write_at(self.end.offset, &record);
        // No one has seen the record, so it is best that a failed commit leaves none.
        (written.and_then(|()| self.file.sync()))
            .inspect_err(|_| _ = self.file.truncate(self.end.offset))?;
        self.move_mark(end)
    }

    fn move_mark(&mut self, end: Position) -> Result<()> {
        self.end = end;
        self.file.write_at(0, &self.id.header(end.offset))?;
        self.file.sync()
    }
}
