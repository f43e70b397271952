//! The bytes of a group of numbers.

use std::ops::Range;

use crate::bits::{BitArray, BitWriter};
use crate::layout::front::codec::alphabet::{Alphabet, MAX_ALPHABETS};
use crate::layout::front::codec::numbers::{
    DENSE, HEADER_LEN, LEAD_BITS, LOW_WIDTH_SHIFT, MARK, MAX_LEAD_LEN, RAGGED,
};
use crate::layout::front::codec::piece::PIECE_LEN;
use crate::layout::front::write::terms::Terms;

/// The lead is long enough once no more than one term in this many ties with the one before.
const TIE_SHARE: usize = 8;
/// A lookup compares all the terms that tie.
const MOST_TIES: usize = 16;
const MAX_UNARY_BITS: u64 = 8 * u8::MAX as u64;

/// Some positions with one alphabet.
type Digits<'a> = (&'a Alphabet, Range<usize>);

pub(crate) struct NumberGroup<'a> {
    terms: &'a Terms,
    range: Range<usize>,
    /// The group's header and shapes.
    start: Vec<u8>,
    prefix_len: usize,
    /// Each less the least.
    leads: Vec<u64>,
    rest: Vec<Digits<'a>>,
    low_width: u32,
    is_dense: bool,
    unary_bits: u64,
    record_bits: u64,
}

impl<'a> NumberGroup<'a> {
    /// The group of the terms in `range`, given the alphabet of each position that varies.
    /// `None` if the format cannot hold it, or it would be slow.
    pub(super) fn new(
        terms: &'a Terms,
        range: Range<usize>,
        alphabets: &'a [Alphabet],
        shape: Vec<Option<u8>>,
    ) -> Option<Self> {
        let (first, prefix_len) = (terms.get(range.start), terms.common_len(range.clone()));
        let alphabet = |at: usize| shape[at].map(|number| &alphabets[usize::from(number)]);
        let counts = (prefix_len..shape.len())
            .take(MAX_LEAD_LEN)
            .scan(1, |count, at| {
                *count *= alphabet(at).map_or(1, Alphabet::radix);
                // In the lead's shape, a low fixed byte would pass for an alphabet.
                let is_clear =
                    shape[at].is_some() || usize::from(padded(first, at)) >= MAX_ALPHABETS;
                (*count <= 1 << LEAD_BITS && is_clear).then_some(())
            });
        let mut lead_end = prefix_len + counts.count();
        if lead_end < shape.len() {
            let mut shared = terms.shared[range.start + 1..range.end].to_vec();
            let (_, &mut enough, _) =
                shared.select_nth_unstable(range.len() - 2 - range.len() / TIE_SHARE);
            lead_end = lead_end.min(usize::from(enough) + 1);
        }

        if lead_end == prefix_len {
            return None;
        }

        let lead_of = |index: usize| {
            let digits = (prefix_len..lead_end)
                .filter_map(|at| Some((alphabet(at)?, padded(terms.get(index), at))));
            digits.fold(0, |lead, (alphabet, byte)| {
                lead * alphabet.radix() + alphabet.digit(byte).0
            })
        };
        let least = lead_of(range.start);
        let leads: Vec<u64> = range.clone().map(|index| lead_of(index) - least).collect();
        let ties = leads
            .chunk_by(u64::eq)
            .map(<[u64]>::len)
            .max()
            .filter(|&ties| ties <= MOST_TIES)?;
        let (len, greatest) = (leads.len() as u64, leads[leads.len() - 1]);
        let low_width = (greatest / len).checked_ilog2().unwrap_or(0);
        let unary_bits = 1 + len + (greatest >> low_width);
        let is_dense =
            ties == 1 && greatest < (unary_bits + len * u64::from(low_width)).min(MAX_UNARY_BITS);
        let (low_width, unary_bits) = if is_dense {
            (0, greatest + 1)
        } else {
            (low_width, unary_bits)
        };

        let lead_shape: Vec<u8> = (prefix_len..lead_end)
            .map(|at| shape[at].unwrap_or(padded(first, at)))
            .collect();
        let (rest, rest_shape) = stretches(&shape, lead_end, first, alphabets);
        let digits = rest
            .iter()
            .map(|(alphabet, range)| alphabet.bits_for(range.len()));
        let record_bits = u64::from(low_width) + digits.sum::<u64>();
        let is_ragged = range
            .clone()
            .any(|index| terms.get(index).len() != shape.len());

        let flags = MARK | if is_ragged { RAGGED } else { 0 } | if is_dense { DENSE } else { 0 };
        let mut start = vec![flags | (low_width << LOW_WIDTH_SHIFT) as u8];
        start.extend((prefix_len as u16).to_le_bytes());
        for len in [
            lead_shape.len(),
            rest_shape.len(),
            unary_bits.div_ceil(8) as usize,
        ] {
            start.push(u8::try_from(len).ok()?);
        }
        start.extend(u16::try_from(record_bits).ok()?.to_le_bytes());
        start.extend((least as u32).to_le_bytes());
        debug_assert_eq!(start.len(), HEADER_LEN);
        start.extend([lead_shape, rest_shape].concat());
        Some(Self {
            terms,
            range,
            start,
            prefix_len,
            leads,
            rest,
            low_width,
            is_dense,
            unary_bits,
            record_bits,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.range.len()
    }

    pub(crate) fn separator(&self) -> &[u8] {
        self.terms.separator(self.range.start, self.prefix_len)
    }

    pub(super) fn bits(&self) -> u64 {
        8 * self.start.len() as u64 + self.unary_bits + self.len() as u64 * self.record_bits
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let (mut unary, mut records) = (BitArray::new(self.unary_bits), BitWriter::default());
        let mut filled = Vec::new();
        for (ones, (&lead, index)) in (1..).zip(self.leads.iter().zip(self.range.clone())) {
            let high = lead >> self.low_width;
            unary.set(if self.is_dense { high } else { high + ones }, 1);
            records.write(lead - (high << self.low_width), self.low_width);
            self.terms.get(index).clone_into(&mut filled);
            filled.resize(self.rest.last().map_or(0, |(_, range)| range.end), 0);
            for (alphabet, range) in &self.rest {
                for field in filled[range.clone()].chunks(alphabet.field_len()) {
                    records.write(alphabet.pack(field), alphabet.width(field.len()));
                }
            }
        }
        [&self.start[..], &unary.finish(), &records.finish()].concat()
    }
}

pub(super) fn padded(term: &[u8], at: usize) -> u8 {
    term.get(at).copied().unwrap_or(0)
}

/// The digits of `shape` from position `at` on, and the bytes of its stretches.
fn stretches<'a>(
    shape: &[Option<u8>],
    mut at: usize,
    first: &[u8],
    alphabets: &'a [Alphabet],
) -> (Vec<Digits<'a>>, Vec<u8>) {
    let (mut digits, mut bytes) = (Vec::new(), Vec::new());
    while at < shape.len() {
        let alike = |from: usize, kind, most| {
            shape[from..]
                .iter()
                .take(most)
                .take_while(|&&other| other == kind)
                .count()
        };
        let number = shape[at].unwrap_or(0);
        let (alphabet, count) = (
            &alphabets[usize::from(number)],
            alike(at, Some(number), u8::MAX.into()),
        );
        let in_last_field = count
            .checked_sub(1)
            .map_or(0, |before| before % alphabet.field_len() + 1);
        let fixed = at + count..at + count + alike(at + count, None, PIECE_LEN - in_last_field);
        digits.push((alphabet, at..fixed.start));
        bytes.extend([number, count as u8, fixed.len() as u8]);
        at = fixed.end;
        bytes.extend(fixed.map(|at| padded(first, at)));
    }
    (digits, bytes)
}
