//! A page: some groups, and a directory of their separators.
//!
//! ```text
//! groups | where the first starts (3) | ranks of the others (2 each) | their offsets (2 each) | separators | groups
//! ```
//!
//! A rank is the number of the page's terms before a group, and an offset counts from the first group.

use std::hint::select_unpredictable;

use super::codec::{Check, Codec, Group, LastTerm, TermBuffer};
use crate::bits::{Cpu, Key, Portable, load_u64, prefetch};
use crate::format::pages::SLACK;
use crate::format::separators::Separators;

/// The format allows no more.
pub(super) const MAX_GROUPS: usize = 16;
pub(super) const ENTRY_LEN: usize = 4;

pub(super) type PageSeparators<'a> = Separators<'a, 1, 2>;

/// The directory of a page.
#[derive(Clone, Copy)]
pub(super) struct Directory<'a> {
    /// The page and its slack.
    bytes: &'a [u8],
    /// Its start, as far as ranks and offsets could reach.
    halves: &'a [[u8; 2]; 2 * MAX_GROUPS + 2],
    len: u64,
}

impl<'a> Directory<'a> {
    /// The directory of the page in `bytes`, which has `len` terms and is followed by slack.
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: u64) -> Option<Self> {
        // A search would fetch the lines of the directory one after the other.
        (1..4).for_each(|line| prefetch(bytes, 64 * line));
        Some(Self {
            bytes,
            halves: bytes.as_chunks().0.first_chunk()?,
            len,
        })
    }

    /// The number of terms.
    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub(super) fn groups(&self) -> usize {
        usize::from(self.halves[0][0].wrapping_sub(1)) % MAX_GROUPS + 1
    }

    /// The last group whose separator is not greater than `key`, and the bytes that the two share.
    #[inline(always)]
    pub(super) fn by_key(&self, cpu: impl Cpu, key: &Key) -> Option<(usize, usize)> {
        let up_to = self.separators().search(cpu, key)?;
        Some((up_to.count.checked_sub(1)?, up_to.matched))
    }

    /// The group with the page's term number `index`.
    #[inline(always)]
    pub(super) fn by_index(&self, cpu: impl Cpu, index: u64) -> usize {
        let ranks = self.halves[2..]
            .as_flattened()
            .first_chunk()
            .unwrap_or(&[0; 2 * MAX_GROUPS]);
        cpu.count_up_to(
            ranks,
            self.groups() as u8 - 1,
            index.min(u16::MAX.into()) as u16,
        )
    }

    /// The number of the page's terms before a group, and the group.
    #[inline(always)]
    pub(super) fn group(&self, number: usize) -> Option<(u64, Group<'a>)> {
        let ([first, end], [start, after]) = (self.ranks(number), self.places(number));
        let is_last = number + 1 == self.groups();
        let end = select_unpredictable(is_last, self.len, end);
        let bytes = self
            .bytes
            .get(start..select_unpredictable(is_last, self.bytes.len(), after + SLACK))?;
        Some((first, Group::parse(bytes, end.checked_sub(first)?)?))
    }

    /// Asks for the first lines of a group, so that its run arrives along with its directory.
    #[inline(always)]
    pub(super) fn prefetch_group(&self, number: usize) {
        let [start, _] = self.places(number);
        (0..4).for_each(|line| prefetch(self.bytes, start + 64 * line));
    }

    /// Asks for so many lines on either side of a place among the terms, in 256ths.
    #[inline(always)]
    pub(super) fn prefetch_near(&self, place: u64, lines: usize) {
        // Directories come first, and seldom take less than this.
        const START: usize = 128;
        let middle = START
            + (self.bytes.len() - SLACK).saturating_sub(START) * place.min(256) as usize / 256;
        for line in 0..=2 * lines {
            prefetch(self.bytes, (middle + 64 * line).wrapping_sub(64 * lines));
        }
    }

    /// Puts the separator of a group in `term`.
    #[inline(always)]
    pub(super) fn separator(
        &self,
        cpu: impl Cpu,
        number: usize,
        term: &mut TermBuffer,
    ) -> Option<()> {
        term.truncate(0);
        self.separators().append_to(cpu, number, term)
    }

    #[inline(always)]
    pub(super) fn separators(&self) -> PageSeparators<'a> {
        Separators {
            bytes: &self.bytes[ENTRY_LEN * self.groups()..],
            len: self.groups(),
        }
    }

    /// The number of the page's terms before a group, and before the next if there is one.
    #[inline(always)]
    fn ranks(&self, number: usize) -> [u64; 2] {
        self.entries(2, number).map(u64::from)
    }

    /// Where a group starts, and the next if there is one.
    #[inline(always)]
    fn places(&self, number: usize) -> [usize; 2] {
        let first = load_u64(self.halves.as_flattened(), 0) as u32 as usize >> 8;
        let [start, next] = self.entries(self.groups() + 1, number);
        [first + usize::from(start), first + usize::from(next)]
    }

    /// The entries for a group and the next, in the column that starts at `halves[column]`.
    /// The first group's is zero, and is not stored.
    #[inline(always)]
    fn entries(&self, column: usize, number: usize) -> [u16; 2] {
        let entry =
            |next: usize| u16::from_le_bytes(self.halves[column - 1 + number % MAX_GROUPS + next]);
        [select_unpredictable(number == 0, 0, entry(0)), entry(1)]
    }
}

/// Checks a page of `len` terms, and returns its first separator.
pub(super) fn verify<C: Codec>(
    codec: &C,
    bytes: &[u8],
    len: u64,
    last: &mut LastTerm,
) -> Check<Vec<u8>> {
    const MALFORMED: &str = "its directory is malformed";
    let page = Directory::parse(bytes, len).ok_or(MALFORMED)?;
    let (mut separator, mut separators) = (TermBuffer::default(), Vec::new());
    for number in 0..page.groups() {
        page.separator(Portable, number, &mut separator)
            .ok_or(MALFORMED)?;
        let (_, group) = page.group(number).ok_or(MALFORMED)?;
        group.verify(codec, separator.as_slice(), last)?;
        separators.push(separator.as_slice().to_vec());
    }
    let mut expected = Vec::new();
    PageSeparators::encode(&separators, &mut expected);
    page.separators()
        .bytes
        .starts_with(&expected)
        .then(|| separators.swap_remove(0))
        .ok_or(MALFORMED)
}
