//! Giving text one kind of line end, and stopping at NUL, which text never holds.

use std::io::{self, BufRead, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};

use crate::input::advice::{self, Finding};
use crate::input::bytes::lookahead::Lookahead;

/// Turns CRLF into LF. Yields the text up to the first NUL, and then fails.
///
/// A lone CR becomes LF too, unless the file's lines end in LF. There it stays, and readers take it
/// for the end of a term but count no line: a vocabulary's line numbers are its IDs.
pub struct PlainText<'a> {
    source: Lookahead<'a>,
    has_lf_lines: bool,
    /// The lines that end above the first lone CR, or so far if there is none.
    lines: u64,
    has_lone_cr: bool,
}

impl<'a> PlainText<'a> {
    pub fn new(source: Lookahead<'a>, has_lf_lines: bool) -> Self {
        Self {
            source,
            has_lf_lines,
            lines: 0,
            has_lone_cr: false,
        }
    }

    /// The line of the first CR that stayed.
    pub fn first_lone_cr(&self) -> Option<u64> {
        self.has_lone_cr.then_some(self.lines + 1)
    }
}

impl Read for PlainText<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut len = 0;
        while len == 0 && !self.source.fill_buf()?.is_empty() {
            let text = self.source.peek(out.len() + 1);
            // The last byte waits for the next, unless none follows: it may be half of a CRLF.
            let ready = &text[..(text.len() - 1).max(1)];
            let ready = match memchr::memchr(0, ready) {
                Some(0) => return Err(io::Error::other(nul())),
                Some(end) => &ready[..end],
                None => ready,
            };
            let (mut start, mut lone_cr) = (0, None);
            for end in memchr::memchr_iter(b'\r', ready).chain([ready.len()]) {
                out[len..][..end - start].copy_from_slice(&ready[start..end]);
                len += end - start;
                if end < ready.len() && text.get(end + 1) != Some(&b'\n') {
                    out[len] = if self.has_lf_lines { b'\r' } else { b'\n' };
                    lone_cr.get_or_insert(len);
                    len += 1;
                }
                start = end + 1;
            }
            if self.has_lf_lines && !self.has_lone_cr {
                let above = &out[..lone_cr.unwrap_or(len)];
                self.lines += memchr::memchr_iter(b'\n', above).count() as u64;
                self.has_lone_cr = lone_cr.is_some();
            }
            let taken = ready.len();
            self.source.consume(taken);
        }
        Ok(len)
    }
}

fn nul() -> Finding {
    Finding::new("a NUL byte is not text")
        .advise([advice::null()])
        .advise([UTF_16LE, UTF_16BE].map(advice::encoding))
        .advise(advice::raw_bytes())
}
