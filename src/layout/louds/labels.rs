//! The labels of nodes 1, 2, 3...
//!
//! The upper levels are on every path and hold few of the nodes, so they can afford
//! to be quick: there, the first byte of each label is stored as it is, and one
//! comparison searches 32 siblings. What follows it, and all of each label further
//! down, is a coded string. With the coding `plain`, every level is an upper one.

use std::ops::Range;

use super::coded::CodedStrings;
use super::key::Key;
use super::{CODED, LONG, PLAIN, Parameters, open_sections};
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, RankSelect, peek_wide, prefetch_bit, with_window};
use crate::error::Result;
use crate::format::{Coding, Contents};
use crate::huffman::CodeTable;

pub(super) struct Labels {
    /// The last node of the upper levels.
    upper: u64,
    /// Where their first bytes start in the file.
    first_bytes: usize,
    /// Which of their labels have more bytes, if any do, and how many.
    long: Option<RankSelect>,
    long_count: u64,
    coded: Option<CodedStrings>,
    coded_count: u64,
}

/// The position of the first coded string from some node on, if it is known.
///
/// Whoever reads the labels of a level in turn keeps one, and is spared the index.
pub(super) type Bookmark = Option<u64>;

impl Labels {
    /// `parameters.nodes` must be known to fit the file.
    pub(super) fn open(file: &[u8], contents: &Contents, parameters: &Parameters) -> Result<Self> {
        let &Parameters {
            nodes,
            long_count,
            index_shift,
            ..
        } = parameters;
        let coding = contents.header.coding;
        let plain = open_sections(contents, [PLAIN], |[at]| {
            let lower = (nodes - 1).checked_sub(at.len() as u64)?;
            let is_allowed = (coding == Coding::Multi || long_count == 0)
                && (coding != Coding::Plain || lower == 0 && index_shift == 0);
            is_allowed.then_some(at)
        })?;
        let upper = plain.len() as u64;
        let open_long = |at| RankSelect::open(file, at, upper, long_count);
        let long = (long_count > 0).then(|| open_sections(contents, LONG, open_long));
        let long = long.transpose()?;
        let coded_count = long_count + (nodes - 1 - upper);
        let open_coded = |at| CodedStrings::open(file, at, coded_count, index_shift);
        let coded = (coding != Coding::Plain).then(|| open_sections(contents, CODED, open_coded));
        Ok(Self {
            upper,
            first_bytes: plain.start,
            long,
            long_count,
            coded: coded.transpose()?,
            coded_count,
        })
    }

    /// Appends the label of `node` to `term`, and moves `bookmark` from that node to the next.
    ///
    /// `None` if the term grows too long, which only damage can cause.
    #[inline(always)]
    pub(super) fn append(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        node: u64,
        bookmark: &mut Bookmark,
        term: &mut Vec<u8>,
    ) -> Option<()> {
        if node <= self.upper {
            self.append_first_byte(file, node, term)?;
            if !self.is_long(file, node) {
                return Some(());
            }
        }
        let coded = self.coded.as_ref()?;
        let position = match *bookmark {
            Some(position) => position,
            None => coded.locate(cpu, file, self.string_of(file, node)),
        };
        *bookmark = Some(coded.append(file, position, term)?);
        Some(())
    }

    /// Like [`append`](Self::append), with the label's last byte first.
    #[inline(always)]
    pub(super) fn append_reversed(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        node: u64,
        term: &mut Vec<u8>,
    ) -> Option<()> {
        if node > self.upper || self.is_long(file, node) {
            let coded = self.coded.as_ref()?;
            let position = coded.locate(cpu, file, self.string_of(file, node));
            coded.append_reversed(file, position, term)?;
        }
        if node <= self.upper {
            self.append_first_byte(file, node, term)?;
        }
        Some(())
    }

    /// The first of `siblings` whose label starts with `byte` or a greater one.
    /// `bookmark` is that of the first sibling, and is returned for the one found.
    #[inline(always)]
    pub(super) fn find(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        siblings: Range<u64>,
        bookmark: Bookmark,
        byte: u8,
    ) -> Option<(u64, Bookmark)> {
        if siblings.start <= self.upper {
            let node = self.find_upper(file, &siblings, byte)?;
            return Some((node, bookmark.filter(|_| node == siblings.start)));
        }
        let (node, position) = self.find_lower(cpu, file, &siblings, bookmark, byte)?;
        Some((node, Some(position)))
    }

    /// The one of `siblings` whose label starts `key`, and what is left of `key` after it.
    #[inline(always)]
    pub(super) fn follow<'k>(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        siblings: Range<u64>,
        key: Key<'k>,
    ) -> Option<(u64, Key<'k>)> {
        let (byte, rest) = key.split_first()?;
        let (node, position, key) = if siblings.start <= self.upper {
            let node = self.match_upper(cpu, file, &siblings, byte)?;
            if !self.is_long(file, node) {
                return Some((node, rest));
            }
            let string = self.string_of(file, node);
            (node, self.coded.as_ref()?.locate(cpu, file, string), rest)
        } else {
            let (node, position) = self.find_lower(cpu, file, &siblings, None, byte)?;
            (node, position, key)
        };
        Some((node, self.coded.as_ref()?.strip(cpu, file, position, key)?))
    }

    /// Where the label of `node` starts in `key`, if the key's first `len` bytes end with it.
    #[inline(always)]
    pub(super) fn start_in(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        node: u64,
        key: Key,
        mut len: usize,
    ) -> Option<usize> {
        if node > self.upper || self.is_long(file, node) {
            let coded = self.coded.as_ref()?;
            let position = coded.locate(cpu, file, self.string_of(file, node));
            len = coded.start_in(cpu, file, position, key, len)?;
        }
        if node <= self.upper {
            len = len.checked_sub(1)?;
            return (key.rest.get(len) == self.first_byte(file, node)).then_some(len);
        }
        Some(len)
    }

    /// Starts to fetch the label of `node`, which is not the root.
    #[inline(always)]
    pub(super) fn prefetch(&self, file: &[u8], node: u64) {
        match &self.coded {
            Some(coded) if node > self.upper => coded.prefetch(file, self.string_of(file, node)),
            _ => {
                prefetch_bit(file, (self.first_bytes as u64 + node - 1) << 3);
                if let Some(long) = &self.long {
                    long.prefetch(file, node);
                }
            }
        }
    }

    /// Whether some of `siblings` are in the upper levels and some are not.
    pub(super) fn splits(&self, siblings: &Range<u64>) -> bool {
        siblings.contains(&self.upper) && siblings.contains(&(self.upper + 1))
    }

    /// The name of a section that disagrees with its index.
    pub(super) fn inconsistent_section(&self, file: &[u8]) -> Option<&'static str> {
        let long = self
            .long
            .as_ref()
            .filter(|long| !long.is_consistent(file, self.long_count));
        let coded = self
            .coded
            .as_ref()
            .filter(|coded| !coded.is_consistent(file, self.coded_count));
        long.map(|_| LONG[0]).or(coded.map(|_| CODED[0]))
    }

    pub(super) fn code_table(&self, file: &[u8]) -> Option<CodeTable> {
        self.coded.as_ref()?.code_table(file)
    }

    #[inline(always)]
    fn first_byte<'f>(&self, file: &'f [u8], node: u64) -> Option<&'f u8> {
        file.get(self.first_bytes + node as usize - 1)
    }

    #[inline(always)]
    fn append_first_byte(&self, file: &[u8], node: u64, term: &mut Vec<u8>) -> Option<()> {
        let byte = *self.first_byte(file, node)?;
        (term.len() < MAX_TERM_LEN).then(|| term.push(byte))
    }

    #[inline(always)]
    fn is_long(&self, file: &[u8], node: u64) -> bool {
        self.long
            .as_ref()
            .is_some_and(|long| long.get(file, node - 1))
    }

    /// The number of the coded string of `node`.
    #[inline(always)]
    fn string_of(&self, file: &[u8], node: u64) -> u64 {
        match &self.long {
            Some(long) if node <= self.upper => long.rank1(file, node - 1),
            _ => (node - 1 + self.long_count).wrapping_sub(self.upper),
        }
    }

    /// The one of `siblings` whose first byte is `byte`.
    #[inline(always)]
    fn match_upper(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        siblings: &Range<u64>,
        byte: u8,
    ) -> Option<u64> {
        let mut node = siblings.start;
        loop {
            let bytes = with_window(file, self.first_bytes + node as usize - 1, |bytes| *bytes);
            let equal = cpu.equal_bytes::<32>(&bytes, byte);
            node += u64::from(equal.trailing_zeros());
            if node >= siblings.end {
                return None;
            } else if equal != 0 {
                return Some(node);
            }
        }
    }

    #[inline(always)]
    fn find_upper(&self, file: &[u8], siblings: &Range<u64>, byte: u8) -> Option<u64> {
        let mut node = siblings.start;
        loop {
            let position = (self.first_bytes as u64 + node - 1) * 8;
            let bytes = peek_wide(file, position);
            let (low, high) = (
                bytes_at_least(bytes as u64, byte),
                bytes_at_least((bytes >> 64) as u64, byte),
            );
            let at_least = u128::from(high) << 64 | u128::from(low);
            node += u64::from(at_least.trailing_zeros() / 8);
            if node >= siblings.end {
                return None;
            } else if at_least != 0 {
                return Some(node);
            }
        }
    }

    #[inline(always)]
    fn find_lower(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        siblings: &Range<u64>,
        bookmark: Bookmark,
        byte: u8,
    ) -> Option<(u64, u64)> {
        let first = siblings.start - 1 - self.upper + self.long_count;
        let strings = first
            ..first
                + siblings
                    .end
                    .checked_sub(siblings.start)
                    .filter(|&n| n > 0)?;
        let (string, position) = self
            .coded
            .as_ref()?
            .find(cpu, file, strings, bookmark, byte)?;
        Some((siblings.start + (string - first), position))
    }
}

/// The top bit of each byte of `word` that is `byte` or more.
#[inline(always)]
fn bytes_at_least(word: u64, byte: u8) -> u64 {
    const TOP: u64 = u64::from_le_bytes([0x80; 8]);
    let limit = u64::from_le_bytes([byte; 8]);
    let low_bits_reach = (word | TOP) - (limit & !TOP);
    (word & !limit | !(word ^ limit) & low_bits_reach) & TOP
}
