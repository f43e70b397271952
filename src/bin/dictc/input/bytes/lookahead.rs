//! A buffered reader that can look far into its stream before reading it.

use std::io::{self, BufRead, Read};

/// The bytes that guesses are made from: several times the longest term.
pub const SAMPLE_LEN: usize = 256 << 10;
/// Room past the sample, so that a decoder can always finish a character.
const SLACK: usize = 64;

pub struct Lookahead<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    total_read: u64,
    is_drained: bool,
    /// Held back until the bytes before it are consumed, so that it is reported at its place.
    failure: Option<io::Error>,
}

impl<'a> Lookahead<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        Self {
            source: Box::new(source),
            buffer: vec![0; SAMPLE_LEN + SLACK].into(),
            start: 0,
            end: 0,
            total_read: 0,
            is_drained: false,
            failure: None,
        }
    }

    /// The next `len` bytes, up to [`SAMPLE_LEN`], or fewer if the stream ends or fails first.
    pub fn peek(&mut self, len: usize) -> &[u8] {
        if self.start + len > SAMPLE_LEN {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let wanted = (self.start + len).min(SAMPLE_LEN);
        while self.end < wanted && !self.is_drained {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.is_drained = true,
                Ok(read) => {
                    self.end += read;
                    self.total_read += read as u64;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.failure, self.is_drained) = (Some(error), true),
            }
        }
        &self.buffer[self.start..self.end.min(wanted)]
    }

    pub fn sample(&mut self) -> &[u8] {
        self.peek(SAMPLE_LEN)
    }

    /// Whether the stream starts with `prefix`. Waits for no more bytes than it takes to know.
    pub fn starts_with(&mut self, prefix: &[u8]) -> bool {
        (1..=prefix.len()).all(|len| self.peek(len) == &prefix[..len])
    }

    /// Fails if looking ahead has run into an error.
    pub fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn total_read(&self) -> u64 {
        self.total_read
    }
}

impl BufRead for Lookahead<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end {
            (self.start, self.end) = (0, 0);
            if self.peek(1).is_empty() {
                self.check()?;
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn consume(&mut self, len: usize) {
        self.start += len;
    }
}

impl Read for Lookahead<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}
