//! The bytes of a group of numbers.

use std::ops::Range;

use crate::bits::{BitArray, BitWriter};
use crate::layout::front::codec::alphabet::{Alphabet, FIELD_LEN};
use crate::layout::front::codec::numbers::{
    DENSE, FIXED, HEADER_LEN, LEAD_BITS, LOW_WIDTH_SHIFT, MARK, RAGGED,
};
use crate::layout::front::write::terms::Terms;

/// The lead is long enough once no more than one term in this many ties with the one before.
const TIE_SHARE: usize = 8;
/// A lookup compares all the terms that tie.
const MOST_TIES: usize = 16;
const MAX_UNARY_BITS: u64 = 8 * u8::MAX as u64;

/// Some positions with one alphabet, by its number, or with none if they are fixed.
type Stretch = (Option<u8>, Range<usize>);

pub(crate) struct NumberGroup<'a> {
    terms: &'a Terms,
    range: Range<usize>,
    alphabets: &'a [Alphabet],
    /// The group's header and shapes.
    start: Vec<u8>,
    prefix_len: usize,
    /// Each less the least.
    leads: Vec<u64>,
    rest: Vec<Stretch>,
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
        let counts = (prefix_len..shape.len()).scan(1, |count, at| {
            *count *= alphabet(at).map_or(1, Alphabet::radix);
            (*count <= 1 << LEAD_BITS).then_some(())
        });
        let mut lead_end = prefix_len + counts.count();
        if lead_end < shape.len() {
            let mut shared = terms.shared[range.start + 1..range.end].to_vec();
            let (_, &mut enough, _) =
                shared.select_nth_unstable(range.len() - 2 - range.len() / TIE_SHARE);
            lead_end = lead_end.min(usize::from(enough) + 1);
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

        let [lead, rest] =
            [prefix_len..lead_end, lead_end..shape.len()].map(|part| stretches(&shape, part));
        let digits = rest
            .iter()
            .filter_map(|(_, range)| Some(alphabet(range.start)?.bits_for(range.len())));
        let record_bits = u64::from(low_width) + digits.sum::<u64>();
        let [lead_shape, rest_shape] =
            [&lead, &rest].map(|stretches| shape_bytes(stretches, first));
        let is_ragged = range
            .clone()
            .any(|index| terms.get(index).len() != shape.len());

        let mut start = vec![
            MARK | u8::from(is_ragged) * RAGGED
                | u8::from(is_dense) * DENSE
                | (low_width << LOW_WIDTH_SHIFT) as u8,
        ];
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
            alphabets,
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
            for (number, range) in self
                .rest
                .iter()
                .filter_map(|(number, range)| Some(((*number)?, range)))
            {
                let alphabet = &self.alphabets[usize::from(number)];
                for field in filled[range.clone()].chunks(alphabet.field_len()) {
                    records.write(alphabet.pack(field), alphabet.width(field.len()));
                }
            }
        }
        [&self.start[..], &unary.finish(), &records.finish()].concat()
    }
}

fn padded(term: &[u8], at: usize) -> u8 {
    term.get(at).copied().unwrap_or(0)
}

/// Joins the positions in `part` that are alike, as far as a count can tell.
fn stretches(shape: &[Option<u8>], part: Range<usize>) -> Vec<Stretch> {
    let mut at = part.start;
    let alike = shape[part].chunk_by(Option::eq);
    let short = alike.flat_map(|alike| {
        alike.chunks(if alike[0].is_some() {
            u8::MAX.into()
        } else {
            FIELD_LEN
        })
    });
    short
        .map(|alike| {
            at += alike.len();
            (alike[0], at - alike.len()..at)
        })
        .collect()
}

fn shape_bytes(stretches: &[Stretch], first: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (number, range) in stretches {
        bytes.extend([number.unwrap_or(FIXED), range.len() as u8]);
        bytes.extend(
            range
                .clone()
                .filter(|_| number.is_none())
                .map(|at| padded(first, at)),
        );
    }
    bytes
}
