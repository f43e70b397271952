//! A group whose terms are numbers in disguise: digests, counters, k-mers.
//!
//! After a prefix of the separator, all its terms have one *shape*: in each position either one
//! fixed byte or a digit of some [`Alphabet`]. The first few positions make a number below 2^32,
//! the *lead*. Leads never fall, so they are stored as by Elias and Fano: their high bits in unary,
//! and their low bits in each term's *record*, which also has the other digits. A lookup decodes no
//! term but its own.
//!
//! ```text
//! flags and low width | prefix length (2) | the lengths of the three parts after the header
//! record bits (2) | least lead (4) | the lead's shape | the rest's shape | unary bits | records
//! ```
//!
//! The lead's shape has a byte for each position: an alphabet's number, or else the fixed byte. The
//! rest's has *stretches*: an alphabet's number, a count of its digits, a count of fixed bytes, and those.

use super::TermBuffer;
use super::alphabet::{Alphabet, FIELD_LEN};
use super::piece::PIECE_LEN;
use super::unary::Unary;
use crate::bits::{Cpu, Key, bits_from, chunk_at, load_u64, low_bits};

/// Set in the first byte of these groups alone.
pub(crate) const MARK: u8 = 1;
/// Shorter terms are filled up with zeros, in which no term ends.
pub(crate) const RAGGED: u8 = 2;
/// Leads are distinct and have no low bits, so each is one bit of a bitmap.
pub(crate) const DENSE: u8 = 4;
pub(crate) const LOW_WIDTH_SHIFT: u32 = 3;
pub(crate) const HEADER_LEN: usize = 12;
pub(crate) const LEAD_BITS: u32 = 32;
pub(crate) const MAX_LEAD_LEN: usize = FIELD_LEN;

#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    /// The group and its slack.
    bytes: &'a [u8],
    header: &'a [u8; HEADER_LEN + MAX_LEAD_LEN],
    len: u64,
}

impl<'a> Numbers<'a> {
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: u64) -> Option<Self> {
        Some(Self {
            bytes,
            header: bytes.first_chunk()?,
            len,
        })
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub(super) fn prefix_len(&self) -> usize {
        u16::from_le_bytes([self.header[1], self.header[2]]).into()
    }

    /// The number in the group of `key`, which must have the prefix.
    ///
    /// The key's first positions make its lead. The terms whose leads have the same high bits are a
    /// stretch of ones in the unary bits, found by a select. Each is then compared by its record.
    #[inline(always)]
    pub(super) fn find(&self, cpu: impl Cpu, alphabets: &[Alphabet], key: &Key) -> Option<u64> {
        let (mut lead, mut fits) = (0u64, true);
        for (&kind, &byte) in self
            .lead_shape()
            .iter()
            .zip(key.chunk_at::<MAX_LEAD_LEN>(self.prefix_len()))
        {
            let Some(alphabet) = alphabets.get(usize::from(kind)) else {
                fits &= byte == kind;
                continue;
            };
            let (digit, is_one) = alphabet.digit(byte);
            (lead, fits) = (
                lead.wrapping_mul(alphabet.radix()).wrapping_add(digit),
                fits & is_one,
            );
        }
        let lead = lead.checked_sub(self.least_lead()).filter(|_| fits)?;
        let (high, unary) = (lead >> self.low_width(), self.unary()?);
        if self.has(DENSE) {
            let index = unary.is_set(high).then(|| unary.ones_before(high))?;
            return self.has_rest(cpu, alphabets, index, key)?.then_some(index);
        }
        let mut bit = unary.select(cpu, high, !0)? + 1;
        while unary.is_set(bit) {
            let index = bit - high - 1;
            let low = bits_from(self.bytes, self.record(index))?;
            if low_bits(low ^ lead, self.low_width()) == 0
                && self.has_rest(cpu, alphabets, index, key)?
            {
                return Some(index);
            }
            bit += 1;
        }
        None
    }

    /// Whether `key` goes on after its lead as the term number `index` does.
    #[inline(always)]
    fn has_rest(
        &self,
        cpu: impl Cpu,
        alphabets: &[Alphabet],
        index: u64,
        key: &Key,
    ) -> Option<bool> {
        let (mut at, mut differs) = (self.prefix_len() + self.lead_shape().len(), 0);
        self.for_each_piece(
            cpu,
            alphabets,
            index,
            #[inline(always)]
            |text, len| {
                differs |= cpu.common_prefix(&text, key.chunk_at(at), len as u8) ^ len;
                at += len;
                Some(())
            },
        )?;
        let len = key.bytes.len();
        let fits = match self.has(RAGGED) {
            true => len <= at && (len == self.prefix_len() || key.bytes.last() != Some(&0)),
            false => len == at,
        };
        Some(fits && differs == 0 && index < self.len)
    }

    /// Makes the term number `index` of a `term` that starts with the prefix.
    #[inline(always)]
    pub(super) fn decode(
        &self,
        cpu: impl Cpu,
        alphabets: &[Alphabet],
        index: u64,
        term: &mut TermBuffer,
    ) -> Option<()> {
        let bit = self.unary()?.select(cpu, index, 0)?;
        let high = if self.has(DENSE) {
            bit
        } else {
            bit.wrapping_sub(index + 1)
        };
        let low = low_bits(bits_from(self.bytes, self.record(index))?, self.low_width());
        let lead = (high << self.low_width() | low).wrapping_add(self.least_lead());

        let shape = self.lead_shape();
        let alphabet = |kind: &u8| alphabets.get(usize::from(*kind));
        let leads = shape
            .iter()
            .filter_map(alphabet)
            .fold(1u64, |leads, alphabet| leads.wrapping_mul(alphabet.radix()));
        let mut fraction =
            (lead < leads).then(|| (lead << LEAD_BITS).div_ceil(leads) << LEAD_BITS)?;
        term.truncate(self.prefix_len());
        for (byte, kind) in term
            .extend_by::<MAX_LEAD_LEN>(shape.len())?
            .iter_mut()
            .zip(shape)
        {
            *byte = alphabet(kind).map_or(*kind, |alphabet| alphabet.next_byte(&mut fraction));
        }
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
        mut visit: impl FnMut([u8; PIECE_LEN], usize) -> Option<()>,
    ) -> Option<()> {
        let (mut at, mut position) = (
            self.part_start(1),
            self.record(index) + u64::from(self.low_width()),
        );
        while at < self.part_start(2) {
            let &[kind, digits, fixed] = self.bytes.get(at..at + 3)?.first_chunk()?;
            let (alphabet, mut digits, fixed) = (
                alphabets.get(usize::from(kind))?,
                usize::from(digits),
                usize::from(fixed),
            );
            while digits > alphabet.field_len() {
                let len = alphabet.field_len();
                visit(alphabet.unpack(cpu, self.bytes, position, len)?, len)?;
                (position, digits) = (position + u64::from(alphabet.width(len)), digits - len);
            }
            // The last field and the fixed bytes after it make one piece.
            let field = alphabet.unpack(cpu, self.bytes, position, digits)?;
            let after = chunk_at(self.bytes, (at + 3).checked_sub(digits)?)?;
            visit(blend(&field, after, digits)?, digits + fixed)?;
            (at, position) = (at + 3 + fixed, position + u64::from(alphabet.width(digits)));
        }
        Some(())
    }

    /// Whether the unary bits have a one for each term, and start as they must.
    pub(super) fn is_sound(&self) -> bool {
        self.unary().is_some_and(|unary| {
            let starts_well = if self.has(DENSE) {
                self.low_width() == 0
            } else {
                !unary.is_set(0)
            };
            starts_well && unary.ones() == self.len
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

    #[inline(always)]
    fn lead_shape(&self) -> &'a [u8] {
        &self.header[HEADER_LEN..][..usize::from(self.header[3]).min(MAX_LEAD_LEN)]
    }

    /// Where the lead's shape, the rest's, the unary bits or the records start.
    #[inline(always)]
    fn part_start(&self, part: usize) -> usize {
        HEADER_LEN
            + self.header[3..3 + part]
                .iter()
                .map(|&len| usize::from(len))
                .sum::<usize>()
    }

    #[inline(always)]
    fn unary(&self) -> Option<Unary<'a>> {
        Unary::new(self.bytes.get(self.part_start(2)..)?, self.header[5].into())
    }

    /// The bit at which a record starts.
    #[inline(always)]
    fn record(&self, index: u64) -> u64 {
        8 * self.part_start(3) as u64
            + index * u64::from(u16::from_le_bytes([self.header[6], self.header[7]]))
    }
}

/// The first `len` bytes of `start`, and the others of `rest`. A mask keeps this to one vector, where
/// a choice for each byte would be compiled byte by byte.
#[inline(always)]
fn blend(start: &[u8; PIECE_LEN], rest: &[u8; PIECE_LEN], len: usize) -> Option<[u8; PIECE_LEN]> {
    static MASKS: [[u8; PIECE_LEN]; 2] = [[0xFF; PIECE_LEN], [0; PIECE_LEN]];
    let mask: &[u8; PIECE_LEN] = chunk_at(MASKS.as_flattened(), PIECE_LEN.checked_sub(len)?)?;
    let mut text = *rest;
    for at in 0..PIECE_LEN {
        text[at] ^= (text[at] ^ start[at]) & mask[at];
    }
    Some(text)
}
