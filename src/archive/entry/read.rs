//! Reading entries.

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use filetime::FileTime;
use tar::{EntryType, Header};

use super::{Attributes, EntryKind, MAX_NAME_LEN, NANOSECONDS, PIECE, bytes_to_path, is_contained};
use crate::archive::stream::BlockReader;
use crate::archive::{from_io, into_io};
use crate::bits::load_u64;
use crate::error::{Error, Result};

/// A file, folder or link in an archive. Reading it gives a file's contents.
///
/// See [`Archive::for_each`](crate::archive::Archive::for_each).
pub struct Entry<'a> {
    path: PathBuf,
    kind: EntryKind,
    pub(in crate::archive) attributes: Attributes,
    contents: &'a mut dyn Read,
}

impl Entry<'_> {
    /// Its name in the archive, which is relative and has no `..`.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What it is.
    pub fn kind(&self) -> &EntryKind {
        &self.kind
    }
}

impl Read for Entry<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.contents.read(buffer)
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("path", &self.path)
            .field("kind", &self.kind)
            .finish_non_exhaustive()
    }
}

/// Visits the entries in `blocks`, and checks that the archive ends after them.
pub(in crate::archive) fn for_each_entry(
    blocks: BlockReader,
    mut visit: impl FnMut(&mut Entry) -> Result<()>,
) -> Result<()> {
    let mut tar = tar::Archive::new(Tagged(blocks));
    // The last block ends the archive. tar's own end mark, a run of zeros, must not end it early.
    tar.set_ignore_zeros(true);
    // Raw, because the crate would read a long name of any length into memory.
    let mut records = Records(tar.entries()?.raw(true));
    while let Some(Named {
        record,
        name,
        target,
    }) = records.next().map_err(classify)?
    {
        let path = bytes_to_path(name);
        if !is_contained(&path) {
            return Err(Error::UnsafeEntry { path });
        }
        let header = record.header();
        let kind = match header.entry_type() {
            EntryType::Directory => EntryKind::Folder,
            EntryType::Symlink => EntryKind::Link(bytes_to_path(target)),
            kind if kind.is_file() || kind.as_byte() == PIECE => EntryKind::File,
            _ => return Err(Error::damaged(format!("{path:?} has an unknown type"))),
        };
        let attributes = read_attributes(header)
            .ok_or_else(|| Error::damaged(format!("{path:?} has an invalid mode or time")))?;
        let contents = &mut Contents {
            left: record.size(),
            record,
            records: &mut records,
        };
        let visited = visit(&mut Entry {
            path,
            kind,
            attributes,
            contents,
        });
        visited.map_err(|error| match error {
            Error::Io(error) => from_io(error),
            error => error,
        })?;
        io::copy(contents, &mut io::sink()).map_err(from_io)?;
    }
    Ok(())
}

fn read_attributes(header: &Header) -> Option<Attributes> {
    let nanoseconds = load_u64(&header.as_bytes()[NANOSECONDS], 0) as u32;
    let seconds = header.mtime().ok()? as i64;
    let mode = header.mode().ok()?;
    (nanoseconds < 1_000_000_000).then(|| Attributes {
        mode,
        modified: FileTime::from_unix_time(seconds, nanoseconds),
    })
}

type Record<'a, R> = tar::Entry<'a, R>;

/// A tar record, with the long names that came before it.
struct Named<'a, R: Read> {
    record: Record<'a, R>,
    name: Vec<u8>,
    target: Vec<u8>,
}

struct Records<'a, R: Read>(tar::Entries<'a, R>);

impl<'a, R: Read> Records<'a, R> {
    fn next(&mut self) -> io::Result<Option<Named<'a, R>>> {
        let (mut name, mut target) = (None, None);
        for record in &mut self.0 {
            let mut record = record?;
            let long = match record.header().entry_type() {
                EntryType::GNULongName => name.insert(Vec::new()),
                EntryType::GNULongLink => target.insert(Vec::new()),
                _ => {
                    let header = record.header();
                    let name = name.unwrap_or_else(|| header.path_bytes().into());
                    let target = target.or_else(|| header.link_name_bytes().map(Vec::from));
                    let target = target.unwrap_or_default();
                    return Ok(Some(Named {
                        record,
                        name,
                        target,
                    }));
                }
            };
            record.by_ref().take(MAX_NAME_LEN).read_to_end(long)?;
            if long.len() as u64 != record.size() || long.pop() != Some(0) {
                return Err(io::Error::other("a long name is invalid"));
            }
        }
        match name.or(target) {
            Some(_) => Err(io::Error::other("a long name has no entry")),
            None => Ok(None),
        }
    }
}

/// The contents of an entry, across its pieces.
struct Contents<'r, 'a, R: Read> {
    record: Record<'a, R>,
    left: u64,
    records: &'r mut Records<'a, R>,
}

impl<R: Read> Contents<'_, '_, R> {
    fn read_pieces(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let cut_short = || io::Error::other("the last file is cut short");
        while self.left == 0 && self.record.header().entry_type().as_byte() == PIECE {
            self.record = self.records.next()?.ok_or_else(cut_short)?.record;
            self.left = self.record.size();
        }
        if self.left == 0 || buffer.is_empty() {
            return Ok(0);
        }
        let read = self.record.read(buffer)?;
        self.left -= read as u64;
        if read == 0 {
            Err(cut_short())
        } else {
            Ok(read)
        }
    }
}

impl<R: Read> Read for Contents<'_, '_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_pieces(buffer)
            .map_err(|error| into_io(classify(error)))
    }
}

/// Wraps every error of the blocks as an [`Error`], which tells them from those of the tar crate.
struct Tagged<'a>(BlockReader<'a>);

impl Read for Tagged<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .map_err(|error| io::Error::other(from_io(error)))
    }
}

fn classify(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|fault| {
        let fault = fault.to_string();
        Error::damaged(format!("in the tar stream, {}", fault.escape_debug()))
    })
}
