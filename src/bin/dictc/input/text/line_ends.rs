//! Giving text one kind of line end, and stopping at what text never holds.

use std::io::{self, Read};

/// Turns CRLF and CR into LF. Yields the text up to the first NUL, and then fails.
pub struct PlainText<R> {
    source: R,
    after_cr: bool,
    found_nul: bool,
}

impl<R: Read> PlainText<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            after_cr: false,
            found_nul: false,
        }
    }

    /// Rewrites `text` in place and returns its new length.
    fn unify_line_ends(&mut self, text: &mut [u8]) -> usize {
        if !self.after_cr && memchr::memchr(b'\r', text).is_none() {
            return text.len();
        }
        let mut len = 0;
        for position in 0..text.len() {
            let byte = text[position];
            text[len] = if byte == b'\r' { b'\n' } else { byte };
            len += usize::from(!(self.after_cr && byte == b'\n'));
            self.after_cr = byte == b'\r';
        }
        len
    }
}

impl<R: Read> Read for PlainText<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.found_nul {
            let read = self.source.read(out)?;
            let nul = memchr::memchr(0, &out[..read]);
            self.found_nul = nul.is_some();
            let len = self.unify_line_ends(&mut out[..nul.unwrap_or(read)]);
            if len > 0 || read == 0 {
                return Ok(len);
            }
        }
        Err(io::Error::other(
            "a NUL byte is not text; use -0 if NUL ends each term, --encoding utf-16le or \
             utf-16be if this is UTF-16, or --verbatim to keep it",
        ))
    }
}
