//! Reading through gzip and zstd.

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;
use zstd::stream::raw::{self, Operation};

use super::lookahead::Lookahead;

/// zstd's own default. A window is held whole, whatever `--memory` says.
const MAX_WINDOW: u64 = 128 << 20;
/// No zstd writes a larger window, so a header that asks for one is damaged.
const MAX_WRITTEN_WINDOW: u64 = 2 << 30;
const MAX_FRAME_HEADER_LEN: usize = 18;

/// `words.txt` for `words.txt.gz`.
pub fn uncompressed_name(path: &Path) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("gz" | "zst" | "zstd") => path.with_extension(""),
        _ => path.to_owned(),
    }
}

pub fn decompress(mut bytes: Lookahead<'_>) -> io::Result<Lookahead<'_>> {
    Ok(match bytes.peek(4) {
        [0x1f, 0x8b] | [0x1f, 0x8b, 8, ..] => {
            Decompressed::wrap("gzip", Gzip(Some(GzDecoder::new(bytes))))
        }
        // A frame, or the skippable frame that parallel compressors put first.
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            let frames = Zstd {
                bytes,
                decoder: raw::Decoder::new()?,
                is_between_frames: true,
            };
            Decompressed::wrap("zstd", frames)
        }
        _ => bytes,
    })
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

/// Zstd frames one after the other. The library would refuse a large window without giving its size.
struct Zstd<'a> {
    bytes: Lookahead<'a>,
    decoder: raw::Decoder<'static>,
    is_between_frames: bool,
}

impl Read for Zstd<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if self.is_between_frames {
                if self.bytes.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                check_window(self.bytes.peek(MAX_FRAME_HEADER_LEN))?;
            }
            let step = self.decoder.run_on_buffers(self.bytes.fill_buf()?, out)?;
            self.bytes.consume(step.bytes_read);
            self.is_between_frames = step.remaining == 0;
            match (step.bytes_read, step.bytes_written) {
                (_, written @ 1..) => return Ok(written),
                (0, _) if !self.is_between_frames => {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
                _ => {}
            }
        }
    }
}

fn check_window(frame: &[u8]) -> io::Result<()> {
    let is_too_large = |&window: &u64| MAX_WINDOW < window && window <= MAX_WRITTEN_WINDOW;
    let Some(window) = window_of(frame).filter(is_too_large) else {
        return Ok(());
    };
    let message = format!(
        "the zstd stream has a window of {} MiB, above the limit of {} MiB; pipe it through \
         `zstd -dc --long={}`",
        window.div_ceil(1 << 20),
        MAX_WINDOW >> 20,
        window.next_power_of_two().ilog2()
    );
    Err(io::Error::new(io::ErrorKind::OutOfMemory, message))
}

/// The bytes that a frame may refer back to: all of it, or what its window descriptor says.
fn window_of(frame: &[u8]) -> Option<u64> {
    const SINGLE_SEGMENT: u8 = 1 << 5;
    let &[0x28, 0xb5, 0x2f, 0xfd, flags, descriptor, ..] = frame else {
        return None;
    };
    if flags & SINGLE_SEGMENT != 0 {
        return zstd::zstd_safe::get_frame_content_size(frame).ok()?;
    }
    Some((8 + u64::from(descriptor % 8)) << (7 + descriptor / 8))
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
            io::ErrorKind::OutOfMemory => error,
            _ => io::Error::other(format!("the {format} stream is damaged: {error}")),
        })
    }
}
