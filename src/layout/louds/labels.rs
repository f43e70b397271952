//! The labels of nodes 1, 2, 3...
//!
//! The upper levels are on every path and hold few of the nodes, so they can afford
//! to be quick: there, the first byte of each label is stored as it is, and one
//! comparison searches 32 siblings. What follows it, and all of each label further
//! down, is a coded string. With the coding `plain`, every level is an upper one.

use std::ops::Range;

use super::coded::{CodedStrings, Start};
use super::first_bytes::FirstBytes;
use super::{CODED, LONG, PLAIN, Parameters, open_sections};
use crate::MAX_TERM_LEN;
use crate::bits::{Cpu, Key, RankSelect};
use crate::error::Result;
use crate::format::{Coding, Contents};
use crate::huffman::CodeTable;

pub(super) struct Labels {
    /// The last node of the upper levels.
    upper: u64,
    first_bytes: FirstBytes,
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
            first_bytes: FirstBytes(plain.start),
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
        file: &[u8],
        node: u64,
        bookmark: &mut Bookmark,
        term: &mut Vec<u8>,
    ) -> Option<()> {
        if node <= self.upper {
            let byte = self.first_bytes.get(file, node)?;
            (term.len() < MAX_TERM_LEN).then(|| term.push(byte))?;
            if !self.is_long(file, node) {
                return Some(());
            }
        }
        let position = match *bookmark {
            Some(position) => position,
            None => self.locate(file, node)?,
        };
        *bookmark = Some(self.coded.as_ref()?.append(file, position, term)?);
        Some(())
    }

    /// The first of `siblings` whose label starts with `byte` or a greater one.
    /// `bookmark` is that of the first sibling, and is returned for the one found.
    #[inline(always)]
    pub(super) fn find(
        &self,
        file: &[u8],
        siblings: Range<u64>,
        bookmark: Bookmark,
        byte: u8,
    ) -> Option<(u64, Bookmark)> {
        if siblings.start <= self.upper {
            let node = self.first_bytes.find_at_least(file, &siblings, byte)?;
            return Some((node, bookmark.filter(|_| node == siblings.start)));
        }
        let (node, start) = self.find_lower(file, &siblings, bookmark, byte)?;
        Some((node, Some(start.position)))
    }

    /// The one of `siblings` whose label is in `key` from `at` on, and where it ends there.
    #[inline(always)]
    pub(super) fn follow(
        &self,
        cpu: impl Cpu,
        file: &[u8],
        siblings: Range<u64>,
        key: &Key,
        at: usize,
    ) -> Option<(u64, usize)> {
        let byte = *key.bytes.get(at)?;
        let (node, start, at) = if siblings.start <= self.upper {
            let node = self.first_bytes.find(cpu, file, &siblings, byte)?;
            if !self.is_long(file, node) {
                return Some((node, at + 1));
            }
            (node, self.start(file, node)?, at + 1)
        } else {
            let (node, start) = self.find_lower(file, &siblings, None, byte)?;
            (node, start, at)
        };
        Some((node, self.coded.as_ref()?.strip(cpu, file, start, key, at)?))
    }

    /// Starts to fetch the label of `node`, which is not the root.
    #[inline(always)]
    pub(super) fn prefetch(&self, file: &[u8], node: u64) {
        match &self.coded {
            Some(coded) if node > self.upper => coded.prefetch(file, self.string_of(file, node)),
            _ => {
                self.first_bytes.prefetch(file, node);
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

    /// The position of the coded string of `node`.
    #[inline(always)]
    fn locate(&self, file: &[u8], node: u64) -> Option<u64> {
        Some(
            self.coded
                .as_ref()?
                .locate(file, self.string_of(file, node)),
        )
    }

    #[inline(always)]
    fn start(&self, file: &[u8], node: u64) -> Option<Start> {
        Some(
            self.coded
                .as_ref()?
                .start_at(file, self.locate(file, node)?),
        )
    }

    #[inline(always)]
    fn find_lower(
        &self,
        file: &[u8],
        siblings: &Range<u64>,
        bookmark: Bookmark,
        byte: u8,
    ) -> Option<(u64, Start)> {
        if siblings.is_empty() {
            return None;
        }
        let first = siblings.start - 1 - self.upper + self.long_count;
        let strings = first..first + (siblings.end - siblings.start);
        let (string, start) = self.coded.as_ref()?.find(file, strings, bookmark, byte)?;
        Some((siblings.start + (string - first), start))
    }
}
