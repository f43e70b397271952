//! Writing entries.

use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::path::Path;

use tar::{EntryType, Header};

use super::{Attributes, MAX_NAME_LEN, NANOSECONDS, PIECE, path_to_bytes};

const PIECE_LEN: u64 = 4 << 20;

/// Writes the headers of one entry, and its contents.
pub(in crate::archive) struct EntryWriter<'a> {
    pub(in crate::archive) out: &'a mut dyn Write,
    pub(in crate::archive) name: &'a Path,
    pub(in crate::archive) attributes: Attributes,
}

impl EntryWriter<'_> {
    pub(in crate::archive) fn folder(mut self) -> io::Result<()> {
        self.append(EntryType::Directory, b"", 0, io::empty())
    }

    pub(in crate::archive) fn link(mut self, target: &Path) -> io::Result<()> {
        self.append(EntryType::Symlink, &path_to_bytes(target), 0, io::empty())
    }

    /// `contents` must have exactly `size` bytes.
    pub(in crate::archive) fn file(mut self, size: u64, contents: impl Read) -> io::Result<()> {
        self.append(EntryType::Regular, b"", size, contents)
    }

    /// A header gives the size first, so contents of unknown size are written in pieces.
    pub(in crate::archive) fn stream(mut self, mut contents: impl Read) -> io::Result<()> {
        let mut piece = Vec::new();
        while contents.by_ref().take(PIECE_LEN).read_to_end(&mut piece)? as u64 == PIECE_LEN {
            self.append(EntryType::new(PIECE), b"", PIECE_LEN, &piece[..])?;
            piece.clear();
        }
        self.file(piece.len() as u64, &piece[..])
    }

    fn append(
        &mut self,
        kind: EntryType,
        target: &[u8],
        size: u64,
        data: impl Read,
    ) -> io::Result<()> {
        // A dropped builder would write the end marker. This one owns nothing.
        let mut tar = ManuallyDrop::new(tar::Builder::new(&mut *self.out));
        let mut header = Header::new_gnu();
        // The crate's own setters would tidy a link's target, which must come back as it was.
        let tar::OldHeader { name, linkname, .. } = header.as_old_mut();
        for (field, long_kind, bytes) in [
            (name, EntryType::GNULongName, &*path_to_bytes(self.name)),
            (linkname, EntryType::GNULongLink, target),
        ] {
            if bytes.len() as u64 >= MAX_NAME_LEN {
                return Err(io::Error::other("a name is past the limit of 65,535 bytes"));
            } else if bytes.len() > field.len() {
                let long = sealed(Header::new_gnu(), long_kind, bytes.len() as u64 + 1);
                tar.append(&long, bytes.chain(&[0][..]))?;
            } else {
                field[..bytes.len()].copy_from_slice(bytes);
            }
        }
        let Attributes { mode, modified } = self.attributes;
        header.set_mode(mode);
        header.set_mtime(modified.unix_seconds() as u64);
        header.as_mut_bytes()[NANOSECONDS].copy_from_slice(&modified.nanoseconds().to_le_bytes());
        tar.append(&sealed(header, kind, size), data)
    }
}

fn sealed(mut header: Header, kind: EntryType, size: u64) -> Header {
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_cksum();
    header
}
