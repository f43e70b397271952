//! A group whose terms are numbers in disguise: digests, counters, k-mers.
//!
//! After a prefix of the separator, all its terms have one *shape*: in each position either one
//! fixed byte or a digit of some [`Alphabet`]. The first few positions make a number below 2^32,
//! the *lead*. Leads never fall, so they are stored as by Elias and Fano: their high bits in unary,
//! and their low bits in each term's *record*, which also has the other digits. A lookup decodes no
//! term but its own.
//!
//! ```text
//! flags and low width | prefix length (2) | lengths of the lead's shape, the rest's
//! shape and the unary bits | record bits (2) | least lead (4) | shapes | unary bits | records
//! ```
//!
//! A shape is pairs of an alphabet's number and a count, or of [`FIXED`] and a count before the bytes.

use super::TermBuffer;
use super::alphabet::Alphabet;
use crate::bits::{Cpu, Key, bits_from, load_u64, low_bits};

/// Set in the first byte of these groups alone.
pub(crate) const MARK: u8 = 1;
/// Shorter terms are filled up with zeros, in which no term ends.
pub(crate) const RAGGED: u8 = 2;
/// Leads are distinct and have no low bits, so each is one bit of a bitmap.
pub(crate) const DENSE: u8 = 4;
pub(crate) const LOW_WIDTH_SHIFT: u32 = 3;
pub(crate) const FIXED: u8 = u8::MAX;
pub(crate) const HEADER_LEN: usize = 12;
pub(crate) const LEAD_BITS: u32 = 32;

#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    header: &'a [u8; HEADER_LEN],
    /// All that follows the header.
    body: &'a [u8],
    len: u64,
}

/// Some positions of a shape.
enum Stretch<'a> {
    /// These bytes start with the fixed ones.
    Fixed(&'a [u8]),
    Digits(&'a Alphabet),
}

impl<'a> Numbers<'a> {
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: u64) -> Option<Self> {
        let (header, body) = bytes.split_first_chunk()?;
        Some(Self { header, body, len })
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub(super) fn prefix_len(&self) -> usize {
        u16::from_le_bytes([self.header[1], self.header[2]]).into()
    }

    /// The place in the group of `key`, which must have the prefix.
    #[inline(always)]
    pub(super) fn find(&self, cpu: impl Cpu, alphabets: &[Alphabet], key: Key) -> Option<u64> {
        let (mut at, mut lead, mut fits) = (self.prefix_len(), 0u64, true);
        self.for_each_stretch(
            alphabets,
            0,
            #[inline(always)]
            |stretch, count| {
                for offset in 0..count {
                    let [byte] = *key.chunk_at(at + offset)?;
                    let (digit, is_one, radix) = match stretch {
                        Stretch::Fixed(text) => (0, *text.get(offset)? == byte, 1),
                        Stretch::Digits(alphabet) => {
                            let (digit, is_one) = alphabet.digit(byte);
                            (digit, is_one, alphabet.radix())
                        }
                    };
                    (lead, fits) = (lead.wrapping_mul(radix).wrapping_add(digit), fits & is_one);
                }
                at += count;
                Some(())
            },
        )?;
        let lead = lead.checked_sub(self.least_lead()).filter(|_| fits)?;
        let high = lead >> self.low_width();

        let (unary, words) = self.unary()?;
        let is_set = |bit: u64| {
            bit / 8 < words.len() as u64
                && load_u64(unary, (bit / 8) as usize) >> (bit % 8) & 1 == 1
        };
        if self.has(DENSE) {
            let index = is_set(high).then(|| ones_before(unary, high))?;
            return self
                .is_rest(cpu, alphabets, index, key, at)?
                .then_some(index);
        }
        let mut bit = select(cpu, unary, words.len(), high, !0)? + 1;
        while is_set(bit) {
            let index = bit - high - 1;
            let low = bits_from(self.body, self.record(index))?;
            if low_bits(low ^ lead, self.low_width()) == 0
                && self.is_rest(cpu, alphabets, index, key, at)?
            {
                return Some(index);
            }
            bit += 1;
        }
        None
    }

    /// Whether `key` goes on from byte `at` as the term number `index` does after its lead.
    #[inline(always)]
    fn is_rest(
        &self,
        cpu: impl Cpu,
        alphabets: &[Alphabet],
        index: u64,
        key: Key,
        mut at: usize,
    ) -> Option<bool> {
        let mut differs = false;
        self.for_each_piece(
            cpu,
            alphabets,
            index,
            #[inline(always)]
            |text, len| {
                differs |= cpu.common_prefix(&text, key.chunk_at(at)?, len as u8) != len;
                at += len;
                Some(())
            },
        )?;
        let len = key.bytes.len();
        let fits = if self.has(RAGGED) {
            len <= at && (len == self.prefix_len() || key.bytes.last() != Some(&0))
        } else {
            len == at
        };
        Some(fits && !differs && index < self.len)
    }

    /// Makes the term number `index` of a `term` that starts with the prefix.
    #[inline(always)]
    pub(super) fn spell(
        &self,
        cpu: impl Cpu,
        alphabets: &[Alphabet],
        index: u64,
        term: &mut TermBuffer,
    ) -> Option<()> {
        let (unary, words) = self.unary()?;
        let bit = select(cpu, unary, words.len(), index, 0)?;
        let high = if self.has(DENSE) {
            bit
        } else {
            bit.wrapping_sub(index + 1)
        };
        let low = low_bits(bits_from(self.body, self.record(index))?, self.low_width());
        let lead = (high << self.low_width() | low).wrapping_add(self.least_lead());

        let mut leads = 1u64;
        self.for_each_stretch(
            alphabets,
            0,
            #[inline(always)]
            |stretch, count| {
                if let Stretch::Digits(alphabet) = stretch {
                    leads = (0..count).fold(leads, |leads, _| leads.wrapping_mul(alphabet.radix()));
                }
                Some(())
            },
        )?;
        let mut fraction =
            (lead < leads).then(|| (lead << LEAD_BITS).div_ceil(leads) << LEAD_BITS)?;
        term.truncate(self.prefix_len());
        self.for_each_stretch(
            alphabets,
            0,
            #[inline(always)]
            |stretch, count| {
                (0..count).try_for_each(
                    #[inline(always)]
                    |offset| {
                        let byte = match stretch {
                            Stretch::Fixed(text) => *text.get(offset)?,
                            Stretch::Digits(alphabet) => alphabet.next_byte(&mut fraction),
                        };
                        term.push([byte], 1)
                    },
                )
            },
        )?;
        self.for_each_piece(
            cpu,
            alphabets,
            index,
            #[inline(always)]
            |text, len| term.push(text, len),
        )?;
        if self.has(RAGGED) {
            let last = term.as_slice().iter().rposition(|&byte| byte != 0);
            term.truncate(last.map_or(0, |last| last + 1).max(self.prefix_len()));
        }
        Some(())
    }

    /// Visits the text of the term number `index` after its lead.
    #[inline(always)]
    fn for_each_piece(
        &self,
        cpu: impl Cpu,
        alphabets: &[Alphabet],
        index: u64,
        mut visit: impl FnMut([u8; super::piece::PIECE_LEN], usize) -> Option<()>,
    ) -> Option<()> {
        let mut position = self.record(index) + u64::from(self.low_width());
        self.for_each_stretch(
            alphabets,
            1,
            #[inline(always)]
            |stretch, mut count| {
                let alphabet = match stretch {
                    Stretch::Fixed(text) => return visit(*text.first_chunk()?, count),
                    Stretch::Digits(alphabet) => alphabet,
                };
                while count > 0 {
                    let len = count.min(alphabet.field_len());
                    visit(alphabet.unpack(cpu, self.body, position, len)?, len)?;
                    (position, count) = (position + u64::from(alphabet.width(len)), count - len);
                }
                Some(())
            },
        )
    }

    /// Visits the stretches of the lead's shape, which is `part` 0, or of the rest's, with their lengths.
    #[inline(always)]
    fn for_each_stretch(
        &self,
        alphabets: &[Alphabet],
        part: usize,
        mut visit: impl FnMut(Stretch, usize) -> Option<()>,
    ) -> Option<()> {
        let mut at = part * usize::from(self.header[3]);
        let end = at + usize::from(self.header[3 + part]);
        while at < end {
            let (&[kind, count], text) = self.body.get(at..)?.split_first_chunk()?;
            let count = usize::from(count);
            if kind == FIXED {
                visit(Stretch::Fixed(text), count.min(super::alphabet::FIELD_LEN))?;
                at += count;
            } else {
                visit(Stretch::Digits(alphabets.get(usize::from(kind))?), count)?;
            }
            at += 2;
        }
        Some(())
    }

    /// Whether the unary bits have a one for each term, and start as they must.
    pub(super) fn is_sound(&self) -> bool {
        self.unary().is_some_and(|(_, bytes)| {
            let starts_well = if self.has(DENSE) {
                self.low_width() == 0
            } else {
                bytes.first().is_some_and(|byte| byte & 1 == 0)
            };
            starts_well
                && bytes
                    .iter()
                    .map(|byte| u64::from(byte.count_ones()))
                    .sum::<u64>()
                    == self.len
        })
    }

    #[inline(always)]
    fn has(&self, flag: u8) -> bool {
        self.header[0] & flag != 0
    }

    #[inline(always)]
    fn low_width(&self) -> u32 {
        u32::from(self.header[0]) >> LOW_WIDTH_SHIFT
    }

    #[inline(always)]
    fn least_lead(&self) -> u64 {
        load_u64(self.header, HEADER_LEN - 8) >> 32
    }

    /// The unary bits with all that follows them, and alone.
    #[inline(always)]
    fn unary(&self) -> Option<(&'a [u8], &'a [u8])> {
        let onwards = self
            .body
            .get(usize::from(self.header[3]) + usize::from(self.header[4])..)?;
        Some((onwards, onwards.get(..self.header[5].into())?))
    }

    /// The bit of the body at which a record starts.
    #[inline(always)]
    fn record(&self, index: u64) -> u64 {
        let start: u64 = self.header[3..6].iter().map(|&len| u64::from(len)).sum();
        8 * start + index * u64::from(u16::from_le_bytes([self.header[6], self.header[7]]))
    }
}

/// The place in the first `len` of `bytes` of the one, or with `flip` the zero, that has `rank` before it.
/// It may lie in the word after them.
#[inline(always)]
fn select(cpu: impl Cpu, bytes: &[u8], len: usize, mut rank: u64, flip: u64) -> Option<u64> {
    for at in (0..len).step_by(8) {
        let word = load_u64(bytes, at) ^ flip;
        match rank.checked_sub(word.count_ones().into()) {
            Some(rest) => rank = rest,
            None => return Some(8 * at as u64 + u64::from(cpu.select_in_word(word, rank as u32))),
        }
    }
    None
}

#[inline(always)]
fn ones_before(bytes: &[u8], bit: u64) -> u64 {
    let word = |number: u64| load_u64(bytes, 8 * number as usize);
    let whole: u32 = (0..bit / 64).map(|number| word(number).count_ones()).sum();
    (whole + low_bits(word(bit / 64), bit as u32).count_ones()).into()
}
