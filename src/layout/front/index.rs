//! Finding a group, in either version of the format.

use super::codec::alphabet::Alphabet;
use super::codec::{Codec, Group, TermBuffer};
use super::page::Directory;
use super::v1;
use crate::bits::{Cpu, Key};
use crate::format::pages::{Page, Pages};

pub(super) enum Index {
    Paged(Paged),
    V1(v1::Heads),
}

/// Past this size, a page is unlikely to be in a near cache. A lookup would then wait for its
/// directory and again for the term, so it guesses where that lies and asks for both at once.
const CACHED_BYTES: u64 = 384 << 10;

/// The index of format 2.
pub(super) struct Paged {
    pub(super) pages: Pages,
    is_large: bool,
    /// The bytes that keys are drawn from, if that may tell where in a large file's page one lies.
    digits: Option<Box<Alphabet>>,
}

impl Paged {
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
pub(super) struct InPage<'a> {
    page: Directory<'a>,
    first_id: u64,
    number: usize,
}

impl<'a> InPage<'a> {
    /// The last group whose separator is not greater than `key`, and the bytes that the two share.
    #[inline(always)]
    pub(super) fn by_key(
        cpu: impl Cpu,
        index: &Paged,
        file: &'a [u8],
        key: &Key,
    ) -> Option<(Self, usize)> {
        let (page, around) = index.pages.by_key(cpu, file, key)?;
        let first = Self::first(index, file, page)?;
        if let Some(digits) = &index.digits {
            first.page.prefetch_near(digits.interpolate(around), 3);
        }
        let (number, matched) = first.page.by_key(cpu, key)?;
        if index.is_large {
            first.page.prefetch_group(number);
        }
        Some((Self { number, ..first }, matched))
    }

    /// Like `by_key`, and quicker if `key` is in this page. It must not be in an earlier one.
    #[inline(always)]
    pub(super) fn onwards(
        self,
        cpu: impl Cpu,
        index: &Paged,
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
        index: &Paged,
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
        if index.is_large {
            first.page.prefetch_group(number);
        }
        first.page.separator(cpu, number, term)?;
        Some(Self { number, ..first })
    }

    /// The ID of the group's first term, and the group.
    #[inline(always)]
    pub(super) fn group(&self) -> Option<(u64, Group<'a>)> {
        let (first, group) = self.page.group(self.number)?;
        Some((self.first_id + first, group))
    }

    #[inline(always)]
    fn first(index: &Paged, file: &'a [u8], page: Page) -> Option<Self> {
        let directory = Directory::parse(
            index.pages.bytes(file, &page)?,
            page.end_id.checked_sub(page.first_id)?,
        )?;
        if index.is_large {
            directory.prefetch();
        }
        Some(Self {
            page: directory,
            first_id: page.first_id,
            number: 0,
        })
    }
}

/// Where a group is, for a cursor. The moves here keep the group's separator in `term`.
#[derive(Clone, Copy)]
pub(super) enum Place<'a, R> {
    Paged(&'a Paged, InPage<'a>),
    V1(v1::Place<'a, R>),
}

impl Index {
    /// The group with this ID, which must be below the number of terms.
    #[inline(always)]
    pub(super) fn by_id<'a, C: Codec>(
        &'a self,
        cpu: impl Cpu,
        codec: &'a C,
        file: &'a [u8],
        id: u64,
        term: &mut TermBuffer,
    ) -> Option<Place<'a, C::Run<'a>>> {
        match self {
            Self::Paged(pages) => {
                InPage::by_id(cpu, pages, file, id, term).map(|place| Place::Paged(pages, place))
            }
            Self::V1(heads) => heads.place_of(cpu, codec, file, id, term).map(Place::V1),
        }
    }

    /// The group after the one at `place`, if there is one among `len` terms.
    #[inline(always)]
    pub(super) fn after<'a, C: Codec>(
        &'a self,
        cpu: impl Cpu,
        codec: &'a C,
        file: &'a [u8],
        len: u64,
        place: &Place<'a, C::Run<'a>>,
        term: &mut TermBuffer,
    ) -> Option<Place<'a, C::Run<'a>>> {
        let id = match *place {
            Place::Paged(pages, place) if place.number + 1 < place.page.groups() => {
                let number = place.number + 1;
                return place
                    .page
                    .separator(cpu, number, term)
                    .map(|()| Place::Paged(pages, InPage { number, ..place }));
            }
            Place::Paged(_, place) => place.first_id + place.page.len(),
            Place::V1(place) => match place.next_in_group(cpu, term) {
                Some(next) => return Some(Place::V1(next)),
                None => place.end_id(),
            },
        };
        self.by_id(cpu, codec, file, Some(id).filter(|&id| id < len)?, term)
    }
}

impl<'a, R> Place<'a, R> {
    /// The ID of the group's first term, and the group.
    #[inline(always)]
    pub(super) fn group<C: Codec>(&self) -> Option<(u64, Group<'a>)> {
        match self {
            Self::Paged(_, place) => place.group(),
            Self::V1(place) => place
                .block::<C>()
                .map(|(first, block)| (first, Group::Lone(block))),
        }
    }
}
