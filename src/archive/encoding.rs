//! Telling UTF-16 from UTF-8.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The number of bytes that is enough for a guess.
pub(super) const SAMPLE_LEN: usize = 4096;

/// The encoding of text that starts with `sample`. Whatever is not clearly UTF-16 is UTF-8.
pub(super) fn guess(sample: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(sample) {
        return marked;
    }
    if memchr::memchr(0, sample).is_none() {
        return UTF_8;
    }
    let (encoding, unit): (_, fn([u8; 2]) -> u16) = if variety(sample, 1) <= variety(sample, 0) {
        (UTF_16LE, u16::from_le_bytes)
    } else {
        (UTF_16BE, u16::from_be_bytes)
    };
    let units = sample.as_chunks().0.iter().map(|&pair| unit(pair));
    let (mut oddities, mut newlines) = (0, 0);
    for character in char::decode_utf16(units) {
        oddities += usize::from(character.as_ref().map_or(true, |&c| is_odd(c)));
        newlines += usize::from(character == Ok('\n'));
    }
    // Nearly any bytes are valid UTF-16. So the 0x0A bytes must be newlines in it too, and the
    // bytes must make poor UTF-8.
    let is_clear = oddities <= sample.len() / 256
        && newlines * 8 >= memchr::memchr_iter(b'\n', sample).count()
        && !has_ascii_words(sample)
        && 3 * oddities_as_utf8(sample) >= sample.len();
    if is_clear { encoding } else { UTF_8 }
}

/// The number of distinct bytes at even or odd offsets. In UTF-16, the high bytes vary less.
fn variety(sample: &[u8], parity: usize) -> usize {
    let mut seen = [false; 256];
    for &byte in sample.iter().skip(parity).step_by(2) {
        seen[usize::from(byte)] = true;
    }
    // Zero is not counted, so that the high bytes of even one ASCII letter vary less.
    seen[1..].iter().filter(|&&seen| seen).count()
}

fn is_odd(character: char) -> bool {
    character.is_control() && !character.is_whitespace() && character != '\x1b'
}

/// Whether many units are two ASCII letters, which few characters of UTF-16 are.
fn has_ascii_words(sample: &[u8]) -> bool {
    let is_wordy = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b' ';
    let units = sample.as_chunks::<2>().0;
    3 * units
        .iter()
        .filter(|unit| unit.iter().all(is_wordy))
        .count()
        > units.len()
}

/// Counts control characters, and each invalid byte as three: Chinese in UTF-16 has few of either.
fn oddities_as_utf8(sample: &[u8]) -> usize {
    let chunks = sample.utf8_chunks();
    chunks
        .map(|chunk| 3 * chunk.invalid().len() + chunk.valid().matches(is_odd).count())
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_byte_order_without_a_mark() {
        let texts = [
            "hi",
            "one line\r\nand another\r\n",
            "床前明月光，疑是地上霜。\n一行白鹭上青天。\n",
            "Все счастливые семьи\nпохожи друг на друга",
        ];
        for text in texts {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert_eq!(guess(text.as_bytes()), UTF_8, "{text}");
            assert_eq!(guess(&little), UTF_16LE, "{text}");
            assert_eq!(guess(&big), UTF_16BE, "{text}");
        }
    }

    #[test]
    fn stray_bytes_do_not_make_utf16() {
        let mut rng = fastrand::Rng::with_seed(1);
        let noise: Vec<u8> = (0..SAMPLE_LEN).map(|_| rng.u8(..)).collect();
        for bytes in [
            &b"key \xff\0\xfe word\n"[..],
            b"a name\0another name\0",
            b"line\n\0\xff\xfe needle\n",
            b"1024\x002048\x004096\0",
            &noise,
        ] {
            assert_eq!(guess(bytes), UTF_8, "{}", bytes.escape_ascii());
        }
    }
}
