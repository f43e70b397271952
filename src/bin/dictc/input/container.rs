//! What a file's magic number says: compressed, or not a list at all.

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use dictc::{Dictionary, Error};
use flate2::bufread::GzDecoder;

use super::lookahead::Lookahead;

/// zstd's own default, 128 MiB. A window is held whole, whatever `--memory` says.
const MAX_WINDOW_LOG: u32 = 27;

/// `words.txt` for `words.txt.gz`.
pub fn uncompressed_name(path: &Path) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("gz" | "zst" | "zstd") => path.with_extension(""),
        _ => path.to_owned(),
    }
}

/// Whether a file that starts with these bytes is a dictionary, if perhaps a damaged one.
pub fn is_dictionary(start: &[u8]) -> bool {
    start.len() >= 8
        && !matches!(
            Dictionary::from_bytes(start.to_vec()),
            Err(Error::NotADictionary)
        )
}

pub fn decompress(mut bytes: Lookahead<'_>) -> io::Result<Lookahead<'_>> {
    Ok(match bytes.peek(4) {
        [0x1f, 0x8b] | [0x1f, 0x8b, 8, ..] => {
            Decompressed::wrap("gzip", Gzip(Some(GzDecoder::new(bytes))))
        }
        // A frame, or the skippable frame that parallel compressors put first.
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            let mut decoder = zstd::Decoder::with_buffer(bytes)?;
            decoder.window_log_max(MAX_WINDOW_LOG)?;
            Decompressed::wrap("zstd", decoder)
        }
        _ => bytes,
    })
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

/// Gzip members one after the other, and the zeros that a tape or a block device pads them with.
struct Gzip<'a>(Option<GzDecoder<Lookahead<'a>>>);

impl Read for Gzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.0.take() {
            let read = member.read(out);
            if !matches!(read, Ok(0)) {
                self.0 = Some(member);
                return read;
            }
            let mut rest = member.into_inner();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            if !rest.fill_buf()?.is_empty() {
                self.0 = Some(GzDecoder::new(rest));
            }
        }
        Ok(0)
    }
}

/// A decompressor whose errors say which format is at fault.
struct Decompressed<R> {
    format: &'static str,
    decoder: R,
}

impl<R: Read> Decompressed<R> {
    fn wrap<'a>(format: &'static str, decoder: R) -> Lookahead<'a>
    where
        R: 'a,
    {
        Lookahead::new(Self { format, decoder })
    }
}

impl<R: Read> Read for Decompressed<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let format = self.format;
        self.decoder.read(out).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            io::ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the {format} stream is cut short"))
            }
            // The zstd crate passes on the library's words, and not its code.
            _ if error.to_string().contains("too much memory") => io::Error::other(format!(
                "the zstd stream has a window above the limit of {} MiB, as `zstd --long` makes; \
                 pipe it through `zstd -dc --long=31`",
                1 << (MAX_WINDOW_LOG - 20)
            )),
            _ => io::Error::other(format!("the {format} stream is damaged: {error}")),
        })
    }
}
