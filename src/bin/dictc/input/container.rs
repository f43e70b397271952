//! What a file's magic number says: compressed, or not a list at all.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use dictc::{Dictionary, Error};
use flate2::bufread::MultiGzDecoder;

use super::lookahead::Lookahead;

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
            Decompressed::wrap("gzip", MultiGzDecoder::new(bytes))
        }
        // A frame, or the skippable frame that parallel compressors put first.
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            Decompressed::wrap("zstd", zstd::Decoder::with_buffer(bytes)?)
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
        _ if start.get(257..263) == Some(b"ustar\0")
            || start.get(257..265) == Some(b"ustar  \0") =>
        {
            bail!("this is a tar archive; unpack it first")
        }
        _ => Ok(()),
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
            _ => io::Error::other(format!("the {format} stream is damaged: {error}")),
        })
    }
}
