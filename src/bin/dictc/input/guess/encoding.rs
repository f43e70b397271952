//! The encoding of a file that has no byte-order mark, and the line ends of any file.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::input::bytes::lookahead::SAMPLE_LEN;
use crate::input::flags::Format;
use crate::input::text::encoding::Charset::{self, Web};

/// The encoding that `--encoding` names, or else the bytes show, with a note if it may surprise.
/// A Hunspell file may have its encoding `declared` in its `.aff` file.
pub fn choose(
    sample: &[u8],
    declared: Option<Charset>,
    format: &Format,
) -> (Charset, Option<String>) {
    let may_guess = format.encoding.is_none_or(|named| named.is_order_open) && !format.null;
    // The sample may end inside a character.
    let valid = &sample[..Encoding::utf8_valid_up_to(sample)];
    let cut_len = if sample.len() == SAMPLE_LEN { 3 } else { 0 };
    let looks_like_utf8 = valid.len() + cut_len >= sample.len() && !valid.is_ascii();

    let (encoding, reason) = if may_guess && let Some(encoding) = utf16_order(sample) {
        (Web(encoding), "though it has no byte-order mark")
    } else {
        match (format.encoding, declared) {
            (Some(named), _) if !looks_like_utf8 => return (Web(named.encoding), None),
            (Some(named), _) => (Web(named.encoding), "as asked, but it looks like UTF-8"),
            (None, Some(declared)) if !looks_like_utf8 => (declared, "as its .aff file says"),
            (None, _) => return (Web(UTF_8), None),
        }
    };
    let note = format!("read as {}, {reason}", encoding.name());
    (encoding, (encoding != Web(UTF_8)).then_some(note))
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

/// Whether lines end in LF or CRLF, rather than in a lone CR.
pub fn has_lf_lines(decoded: &[u8]) -> bool {
    let is_lone = |&at: &usize| decoded.get(at + 1) != Some(&b'\n');
    let lone_crs = memchr::memchr_iter(b'\r', decoded).filter(is_lone).count();
    lone_crs <= memchr::memchr_iter(b'\n', decoded).count()
}
