//! From a file's encoding to UTF-8, strictly: no byte is ever replaced.

use std::io::{self, BufRead, Read};

use chardetng::EncodingDetector;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::iscii::Iscii;
use crate::input::advice::{self, Finding};
use crate::input::bytes::lookahead::Lookahead;

#[derive(Clone, Copy, PartialEq)]
pub enum Charset {
    /// One of those that browsers know.
    Web(&'static Encoding),
    Iscii,
}

impl Charset {
    pub fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::Iscii => "ISCII",
        }
    }

    pub fn decode<'a>(self, bytes: impl BufRead + 'a) -> Lookahead<'a> {
        match self {
            Self::Web(encoding) => Lookahead::new(Decoded::new(bytes, encoding)),
            Self::Iscii => Lookahead::new(Iscii(Lookahead::new(bytes))),
        }
    }
}

/// Consumes the byte-order mark, if there is one, and returns the encoding that it marks.
pub fn take_bom(bytes: &mut Lookahead) -> Option<&'static Encoding> {
    let marks = [
        (&b"\xef\xbb\xbf"[..], UTF_8),
        (b"\xff\xfe", UTF_16LE),
        (b"\xfe\xff", UTF_16BE),
    ];
    let (mark, encoding) = marks
        .into_iter()
        .find(|(mark, _)| bytes.starts_with(mark))?;
    bytes.consume(mark.len());
    Some(encoding)
}

/// Yields UTF-8 up to the first malformed byte, and then fails. Reads need room for a character.
struct Decoded<R> {
    source: R,
    decoder: encoding_rs::Decoder,
    state: State,
}

enum State {
    Decoding,
    Finished,
    /// With the encoding that the bytes around the fault suggest.
    Failed(&'static Encoding),
}

impl<R: BufRead> Decoded<R> {
    fn new(source: R, encoding: &'static Encoding) -> Self {
        Self {
            source,
            decoder: encoding.new_decoder_without_bom_handling(),
            state: State::Decoding,
        }
    }
}

impl<R: BufRead> Read for Decoded<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match &self.state {
                State::Decoding => {}
                State::Finished => return Ok(0),
                State::Failed(likely) => {
                    return Err(io::Error::other(malformed(self.decoder.encoding(), likely)));
                }
            }
            let bytes = self.source.fill_buf()?;
            let is_last = bytes.is_empty();
            let (result, read, written) = self
                .decoder
                .decode_to_utf8_without_replacement(bytes, out, is_last);
            match result {
                DecoderResult::Malformed(..) => {
                    self.state = State::Failed(detect(self.decoder.encoding(), bytes, read));
                }
                DecoderResult::InputEmpty if is_last => self.state = State::Finished,
                DecoderResult::InputEmpty | DecoderResult::OutputFull => {}
            }
            self.source.consume(read);
            if written > 0 {
                return Ok(written);
            }
        }
    }
}

/// The likely encoding of text that is not in the `expected` one just before `bytes[position]`.
fn detect(expected: &'static Encoding, bytes: &[u8], position: usize) -> &'static Encoding {
    const EVIDENCE_LEN: usize = 16 << 10;
    let line_start = memchr::memrchr2(b'\n', b'\r', &bytes[..position]).unwrap_or(0);
    let evidence = &bytes[line_start..bytes.len().min(position + EVIDENCE_LEN)];
    if evidence.iter().filter(|&&byte| byte == 0).count() > evidence.len() / 4 {
        return UTF_16LE;
    }
    let mut detector = EncodingDetector::new();
    detector.feed(evidence, false);
    detector.guess(None, expected != UTF_8)
}

fn malformed(expected: &'static Encoding, likely: &'static Encoding) -> Finding {
    let fact = format!("not valid {}", expected.name());
    if expected == UTF_16LE || expected == UTF_16BE {
        return Finding::new(fact + ": the file is damaged or cut short");
    }
    Finding::new(fact)
        .advise([likely, WINDOWS_1252].map(advice::encoding))
        .advise(advice::raw_bytes())
}
