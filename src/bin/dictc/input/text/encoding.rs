//! From a file's encoding to UTF-8, strictly: no byte is ever replaced.

use std::io::{self, BufRead, Read};

use anyhow::{Result, ensure};
use chardetng::EncodingDetector;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::input::bytes::lookahead::{Lookahead, SAMPLE_LEN};
use crate::input::entries::sink::Entries;
use crate::input::flags::Format;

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

/// Decodes as the byte-order mark says, or else `--encoding`, or else the bytes themselves.
/// Those that are not UTF-8 may have had their encoding `declared` elsewhere.
pub fn decode<'a, 'b>(
    bytes: &'a mut Lookahead<'b>,
    declared: Option<&'static Encoding>,
    format: &Format,
    entries: &mut Entries,
) -> Result<Decoded<&'a mut Lookahead<'b>>> {
    ensure!(
        !matches!(bytes.peek(4), b"\xff\xfe\0\0" | b"\0\0\xfe\xff"),
        "this is UTF-32; pipe it through `iconv -f UTF-32 -t UTF-8`"
    );
    let encoding =
        take_bom(bytes).unwrap_or_else(|| unmarked(bytes.sample(), declared, format, entries));
    Ok(Decoded::new(bytes, encoding))
}

fn unmarked(
    sample: &[u8],
    declared: Option<&'static Encoding>,
    format: &Format,
    entries: &mut Entries,
) -> &'static Encoding {
    let may_guess = format.encoding.is_none_or(|named| named.is_order_open) && !format.null;
    // The sample may end inside a character.
    let valid = &sample[..Encoding::utf8_valid_up_to(sample)];
    let cut_len = if sample.len() == SAMPLE_LEN { 3 } else { 0 };
    let looks_like_utf8 = valid.len() + cut_len >= sample.len() && !valid.is_ascii();

    let (encoding, reason) = if may_guess && let Some(encoding) = utf16_order(sample) {
        (encoding, "though it has no byte-order mark")
    } else {
        match (format.encoding, declared) {
            (Some(named), _) if !looks_like_utf8 => return named.encoding,
            (Some(named), _) => (named.encoding, "as asked, but it looks like UTF-8"),
            (None, Some(declared)) if !looks_like_utf8 => (declared, "as its .aff file says"),
            (None, _) => return UTF_8,
        }
    };
    if encoding != UTF_8 {
        entries.note(format!("read as {}, {reason}", encoding.name()));
    }
    encoding
}

/// Recognises UTF-16 by its line ends, or its spaces if it has no lines: each lies beside a zero
/// byte, in a unit of its own.
fn utf16_order(sample: &[u8]) -> Option<&'static Encoding> {
    let separator = b"\n\r "
        .iter()
        .copied()
        .find(|byte| sample.contains(byte))?;
    let occurrences = memchr::memchr_iter(separator, sample).count();
    let (units, odd_byte) = sample.as_chunks::<2>();
    let fits = |value: fn([u8; 2]) -> u16| {
        let units = units.iter().map(|&unit| value(unit));
        let separators = units
            .clone()
            .filter(|&unit| unit == u16::from(separator))
            .count();
        // The separator's byte also turns up as one half of other characters.
        separators * 3 >= occurrences * 2 && units.clone().all(|unit| unit >= 9)
    };
    match odd_byte {
        [] if fits(u16::from_le_bytes) => Some(UTF_16LE),
        [] if fits(u16::from_be_bytes) => Some(UTF_16BE),
        _ => None,
    }
}

/// Yields UTF-8 up to the first malformed byte, and then fails. Reads need room for a character.
pub struct Decoded<R> {
    source: R,
    decoder: encoding_rs::Decoder,
    state: State,
}

enum State {
    Decoding,
    Finished,
    Failed(String),
}

impl<R: BufRead> Decoded<R> {
    pub fn new(source: R, encoding: &'static Encoding) -> Self {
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
                State::Failed(message) => return Err(io::Error::other(message.clone())),
            }
            let bytes = self.source.fill_buf()?;
            let is_last = bytes.is_empty();
            let (result, read, written) = self
                .decoder
                .decode_to_utf8_without_replacement(bytes, out, is_last);
            match result {
                DecoderResult::Malformed(..) => {
                    self.state = State::Failed(complaint(self.decoder.encoding(), bytes, read));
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

/// Says what to do about a fault just before `bytes[position]`.
fn complaint(expected: &'static Encoding, bytes: &[u8], position: usize) -> String {
    const EVIDENCE_LEN: usize = 16 << 10;
    let name = expected.name();
    if expected == UTF_16LE || expected == UTF_16BE {
        return format!("not valid {name}: the file is damaged or cut short");
    }
    let line_start = memchr::memrchr2(b'\n', b'\r', &bytes[..position]).unwrap_or(0);
    let evidence = &bytes[line_start..bytes.len().min(position + EVIDENCE_LEN)];
    let likely = if evidence.iter().filter(|&&byte| byte == 0).count() > evidence.len() / 4 {
        UTF_16LE
    } else {
        let mut detector = EncodingDetector::new();
        detector.feed(evidence, false);
        detector.guess(None, expected != UTF_8)
    };
    format!(
        "not valid {name}; name the encoding, likely --encoding {}, \
         or take the lines as raw bytes with --verbatim",
        likely.name().to_lowercase()
    )
}
