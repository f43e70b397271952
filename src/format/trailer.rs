//! The last bytes of a file, which lead to all the others.
//!
//! ```text
//! directory length (4) | tail length (4) | tail checksum (4) | end mark (4) | file length (8) | checksum (8)
//! ```

use super::{CHECKSUM_LEN, PRELUDE_LEN, short_checksum};
use crate::bits::load_u64;
use crate::error::{Error, Result};

const END_MARK: [u8; 4] = *b"\x89END";
const MARK_AT: usize = 12;

/// What the end of a file of format 2 says.
#[derive(Clone, Copy)]
pub(crate) struct Trailer {
    directory_len: usize,
    /// The resident sections and the directory.
    tail_len: usize,
    tail_checksum: u32,
    file_len: u64,
}

impl Trailer {
    pub(crate) const LEN: usize = 32;

    /// The trailer without its last field, the file's checksum. `tail` starts at byte `start`.
    pub(super) fn encode(tail: &[u8], directory_len: usize, start: u64) -> Vec<u8> {
        let fields = [
            directory_len as u32,
            tail.len() as u32,
            short_checksum(tail),
        ];
        let file_len = start + (tail.len() + Self::LEN) as u64;
        [
            fields.map(u32::to_le_bytes).as_flattened(),
            &END_MARK,
            &file_len.to_le_bytes(),
        ]
        .concat()
    }

    /// The trailer that `bytes` end in, if they are the end of a file of `file_len` bytes.
    pub(crate) fn at_end_of(bytes: &[u8], file_len: u64) -> Option<Self> {
        let bytes: &[u8; Self::LEN] = bytes.last_chunk()?;
        let field = |index: usize| load_u64(bytes, 4 * index) as u32;
        let is_trailer = bytes[MARK_AT..].starts_with(&END_MARK)
            && load_u64(bytes, Self::LEN - CHECKSUM_LEN - 8) == file_len
            && field(0) <= field(1)
            && u64::from(field(1)) + (PRELUDE_LEN + Self::LEN) as u64 <= file_len;
        is_trailer.then(|| Self {
            directory_len: field(0) as usize,
            tail_len: field(1) as usize,
            tail_checksum: field(2),
            file_len,
        })
    }

    /// The trailer of a whole file.
    pub(super) fn of(file: &[u8]) -> Result<Self> {
        let found = file.len() as u64;
        Self::at_end_of(file, found).ok_or_else(|| {
            let end = memchr::memmem::rfind_iter(file, &END_MARK)
                .map(|mark| mark + Self::LEN - MARK_AT)
                .find(|&end| {
                    file.get(..end)
                        .is_some_and(|start| Self::at_end_of(start, end as u64).is_some())
                });
            let is_marked = (file.last_chunk::<{ Self::LEN - MARK_AT }>())
                .is_some_and(|end| end.starts_with(&END_MARK));
            let has_len = load_u64(file, file.len().wrapping_sub(CHECKSUM_LEN + 8)) == found;
            match end {
                Some(end) => Error::overlong(end as u64, found),
                None if is_marked || has_len => Error::damaged("its trailer does not fit it"),
                // The file's length was in the lost trailer.
                None => Error::Truncated {
                    expected: found + 1,
                    found,
                },
            }
        })
    }

    /// The byte of the file at which the tail starts.
    pub(crate) fn tail_start(&self) -> u64 {
        self.file_len - self.tail_len as u64 - Self::LEN as u64
    }

    /// The byte of the file at which the directory starts.
    pub(super) fn directory_start(&self) -> u64 {
        self.file_len - (self.directory_len + Self::LEN) as u64
    }

    /// The directory, given the end of the file.
    pub(super) fn directory<'a>(&self, end: &'a [u8]) -> Option<&'a [u8]> {
        before_trailer(end, self.directory_len)
    }

    /// Checks the tail, given the end of the file.
    pub(crate) fn check_tail(&self, end: &[u8]) -> Result<()> {
        if before_trailer(end, self.tail_len).map(short_checksum) == Some(self.tail_checksum) {
            Ok(())
        } else {
            Err(Error::damaged(
                "the directory and tables at its end do not match their checksum",
            ))
        }
    }
}

fn before_trailer(end: &[u8], len: usize) -> Option<&[u8]> {
    let trailer = end.len().checked_sub(Trailer::LEN)?;
    end.get(trailer.checked_sub(len)?..trailer)
}
