//! Magic numbers of files that are no list at all.

use anyhow::{Result, bail};
use dictc::{Dictionary, Error};

use super::lookahead::Lookahead;

/// Whether a file that starts with these bytes is a dictionary, if perhaps a damaged one.
pub fn is_dictionary(start: &[u8]) -> bool {
    start.len() >= 8
        && !matches!(
            Dictionary::from_bytes(start.to_vec()),
            Err(Error::NotADictionary)
        )
}

/// Stops at files that would otherwise be blamed on their encoding, or be taken `--verbatim`.
pub fn refuse_other_formats(bytes: &mut Lookahead) -> Result<()> {
    let start = bytes.peek(512);
    match start {
        _ if is_dictionary(start) => {
            bail!("this is a dictionary already; `dictc merge` rebuilds one")
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            bail!("this is a zip archive or a workbook; unpack it, or save the sheet as CSV")
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => bail!("this is xz; pipe it through `xz -dc`"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] => {
            bail!("this is bzip2; pipe it through `bzip2 -dc`")
        }
        [4, 0x22, 0x4d, 0x18, ..] => bail!("this is lz4; pipe it through `lz4 -dc`"),
        [b'7', b'z', 0xbc, 0xaf, ..] => bail!("this is a 7z archive; unpack it first"),
        // The byte after the magic number tells it from a list that starts with the gene PAR1.
        [b'P', b'A', b'R', b'1', 0x15 | 0x19, ..] => {
            bail!("this is a Parquet file; export its columns as CSV or JSON Lines")
        }
        // A file, its forerunner Feather, and a stream, whose first message has a small length.
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..]
        | [b'F', b'E', b'A', b'1', 0, 0, 0, 0, ..]
        | [0xff, 0xff, 0xff, 0xff, _, _, _, 0, _, 0, 0, 0, ..] => {
            bail!("this is an Arrow file; export its columns as CSV or JSON Lines")
        }
        _ if start.starts_with(b"SQLite format 3\0") => {
            bail!("this is an SQLite database; pipe a query through `sqlite3 -csv`")
        }
        _ if start.starts_with(b"We love Marisa.\0") => {
            bail!("this is a marisa-trie file; pipe it through `marisa-dump`")
        }
        _ if start.get(257..263) == Some(b"ustar\0")
            || start.get(257..265) == Some(b"ustar  \0") =>
        {
            bail!("this is a tar archive; unpack it first")
        }
        _ => Ok(()),
    }
}
