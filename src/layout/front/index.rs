//! Finding a group: the index of pages leads to a page, and the page's directory to the group.

use super::codec::alphabet::Alphabet;
use super::codec::{Group, TermBuffer};
use super::page::Directory;
use crate::bits::{Cpu, Key, rarely};
use crate::format::pages::{Page, Pages};

/// Past this size, a page is unlikely to be in a near cache. A lookup would then wait for its
/// directory and again for the term, so it guesses where that lies and asks for both at once.
const CACHED_BYTES: u64 = 384 << 10;

pub(super) struct Index {
    pub(super) pages: Pages,
    is_large: bool,
    /// The bytes that keys are drawn from, if that may tell where in a large file's page one lies.
    digits: Option<Box<Alphabet>>,
}

impl Index {
    pub(super) fn new(pages: Pages, alphabets: &[Alphabet]) -> Self {
        let is_large = pages.size() > CACHED_BYTES;
        Self {
            pages,
            is_large,
            digits: Alphabet::union(alphabets)
                .filter(|_| is_large)
                .map(Box::new),
        }
    }
}

/// A group in a page.
#[derive(Clone, Copy)]
pub(super) struct GroupInPage<'a> {
    page: Directory<'a>,
    first_id: u64,
    number: usize,
}

impl<'a> GroupInPage<'a> {
    /// The last group whose separator is not greater than `key`, and the bytes that the two share.
    #[inline(always)]
    pub(super) fn by_key(
        cpu: impl Cpu,
        index: &Index,
        file: &'a [u8],
        key: &Key,
    ) -> Option<(Self, usize)> {
        let first = match &index.digits {
            None => Self::first(index, file, index.pages.by_key(cpu, file, key)?.0)?,
            Some(digits) => {
                rarely();
                let (page, around) = index.pages.by_key(cpu, file, key)?;
                let first = Self::first(index, file, page)?;
                first.page.prefetch_near(digits.interpolate(around), 3);
                first
            }
        };
        let (number, matched) = first.page.by_key(cpu, key)?;
        first.page.prefetch_group(number);
        Some((Self { number, ..first }, matched))
    }

    /// Like `by_key`, and quicker if `key` is in this page. It must not be in an earlier one.
    #[inline(always)]
    pub(super) fn onwards(
        self,
        cpu: impl Cpu,
        index: &Index,
        file: &'a [u8],
        key: &Key,
    ) -> Option<(Self, usize)> {
        match self.page.by_key(cpu, key)? {
            (number, matched) if number + 1 < self.page.groups() => {
                Some((Self { number, ..self }, matched))
            }
            _ => cpu.run(
                #[inline(always)]
                |cpu| Self::by_key(cpu, index, file, key),
            ),
        }
    }

    /// The group with this ID. Puts its separator in `term`.
    #[inline(always)]
    pub(super) fn by_id(
        cpu: impl Cpu,
        index: &Index,
        file: &'a [u8],
        id: u64,
        term: &mut TermBuffer,
    ) -> Option<Self> {
        let first = Self::first(index, file, index.pages.by_id(file, id)?)?;
        let within = id.checked_sub(first.first_id)?;
        if index.is_large {
            first
                .page
                .prefetch_near((within << 8) / first.page.len().max(1), 1);
        }
        let number = first.page.by_index(cpu, within);
        first.page.prefetch_group(number);
        first.page.separator(cpu, number, term)?;
        Some(Self { number, ..first })
    }

    /// The next group, if it is in this page. Puts its separator in `term`.
    #[inline(always)]
    pub(super) fn next(self, cpu: impl Cpu, term: &mut TermBuffer) -> Option<Self> {
        let number = Some(self.number + 1).filter(|&number| number < self.page.groups())?;
        self.page.separator(cpu, number, term)?;
        Some(Self { number, ..self })
    }

    /// The ID of the group's first term, and the group.
    #[inline(always)]
    pub(super) fn group(&self) -> Option<(u64, Group<'a>)> {
        let (first, group) = self.page.group(self.number)?;
        Some((self.first_id + first, group))
    }

    #[inline(always)]
    fn first(index: &Index, file: &'a [u8], page: Page) -> Option<Self> {
        let directory = Directory::parse(
            index.pages.bytes(file, &page)?,
            page.end_id.checked_sub(page.first_id)?,
        )?;
        Some(Self {
            page: directory,
            first_id: page.first_id,
            number: 0,
        })
    }
}
