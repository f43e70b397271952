//! Looking for a piece of text in one sorted term after another.
//!
//! ```text
//! if the last term had the text within the bytes that this one shares: it is there
//! else if the text's last three bytes end at none of the new bytes:    it is not
//! else:                                                                search
//! ```
//!
//! The second test looks at eight bytes at once, and settles nearly every term.

use memchr::memmem::Finder;

use crate::bits::load_short;

/// From this many new bytes on, a vector search is the quicker.
const LONG: usize = 32;
const ENDING_LEN: usize = 3;
const ONES: u64 = u64::MAX / 0xFF;
const HIGH_BITS: u64 = ONES * 0x80;
const CASE_BIT: u8 = 0x20;

/// Text that every match has.
#[derive(Clone)]
pub(crate) struct Needle {
    finder: Finder<'static>,
    /// Its last bytes from the end backwards, each eight times over, with the bits that count.
    ending: [(u64, u64); ENDING_LEN],
    /// Whether it ignores ASCII case, and takes any other character as a hit.
    is_loose: bool,
    /// Where its first hit in the last term ends.
    hit_end: Option<usize>,
}

impl Needle {
    /// `None` for the empty text, which rules nothing out.
    pub(crate) fn new(text: &[u8], is_loose: bool) -> Option<Self> {
        let bits = ONES * u64::from(if is_loose { !CASE_BIT } else { u8::MAX });
        let mut bytes = text
            .iter()
            .rev()
            .map(|&byte| (ONES * u64::from(byte), bits));
        (!text.is_empty()).then(|| Self {
            finder: Finder::new(text).into_owned(),
            ending: std::array::from_fn(|_| bytes.next().unwrap_or_default()),
            is_loose,
            hit_end: None,
        })
    }

    /// Whether it is in `term`, whose first `shared` bytes are as in the last.
    #[inline(always)]
    pub(crate) fn is_in(&mut self, term: &[u8], shared: usize) -> bool {
        if self.hit_end.is_none_or(|end| end > shared) {
            self.hit_end = match self.may_end_after(term, shared) {
                true => self.first_end_after(term, shared),
                false => None,
            };
        }
        self.hit_end.is_some()
    }

    #[inline(always)]
    fn may_end_after(&self, term: &[u8], shared: usize) -> bool {
        const STRIDE: usize = 8 - (ENDING_LEN - 1);
        if term.len() >= shared + LONG && !self.is_loose {
            return true;
        }
        let mut rest = term;
        while rest.len() > shared {
            // The last byte is the highest.
            let word = match rest.last_chunk() {
                Some(bytes) => u64::from_le_bytes(*bytes),
                None => load_short(rest) << (8 * (8 - rest.len())),
            };
            let differences = (0..)
                .zip(self.ending)
                .fold(0, |all, (back, (bytes, bits))| {
                    all | ((word << (8 * back)) ^ bytes) & bits
                });
            let hits = differences.wrapping_sub(ONES) & !differences;
            let hits = if self.is_loose { hits | word } else { hits };
            let new = HIGH_BITS << (8 * (8 - STRIDE.min(rest.len() - shared)));
            if hits & new != 0 {
                return true;
            }
            rest = &rest[..rest.len().saturating_sub(STRIDE)];
        }
        false
    }

    #[inline(never)]
    fn first_end_after(&self, term: &[u8], shared: usize) -> Option<usize> {
        let text = self.finder.needle();
        if self.is_loose {
            return (shared + 1..=term.len()).find(|&end| {
                !term[end - 1].is_ascii()
                    || term[end.saturating_sub(text.len())..end].eq_ignore_ascii_case(text)
            });
        }
        let start = (shared + 1).saturating_sub(text.len());
        Some(start + self.finder.find(&term[start..])? + text.len())
    }
}
