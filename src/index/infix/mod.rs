//! The infix index: which stretches of terms may have some text in them.
//!
//! A *gram* is a few letters on end, usually three, and a *run* is a few dozen consecutive terms.
//! Grams are hashed into *buckets*, and each bucket lists the runs that have one of its grams. A
//! search reads only the runs that are on the lists of all the grams that it needs:
//!
//! ```text
//! *error*    err   1 2 . 4 . . 7 8
//!            rro   . 2 . 4 5 . 7 .
//!            ror   1 2 3 . . . 7 .
//!            read    2         7
//! ```
//!
//! Sorted neighbours share most of their grams, so lists of runs are far shorter than lists of
//! terms. The terms are cut into *parts*, each with lists of its own, so that neither the writer nor
//! a search holds more than one part's. `docs/format-infix.md` has the bytes.
//!
//! # Reading
//!
//! - Russ Cox, "Regular Expression Matching with a Trigram Index", 2012.
//! - Alistair Moffat and Lang Stuiver, "Binary Interpolative Coding for Effective Index
//!   Compression", 2000.

mod candidates;
mod grams;
mod letters;
mod list;
mod postings;
mod write;

use std::ops::Range;

pub(crate) use candidates::{Candidates, Clue};
pub(crate) use letters::Spelling;
pub(crate) use write::write;

use crate::bits::{Monotone, load_u64};
use crate::error::{Error, Result};
use crate::format::{Contents, Span};
use crate::layout::cursor::TermCursor;
use grams::{Grams, MAX_GRAM_LEN};
use postings::Postings;

const LISTS: &str = "infix.lists";
const PARTS: &str = "infix.parts";

const MIN_BUCKETS: u32 = 16;
/// A part numbers both in 16 bits.
const MAX_BUCKETS: u32 = 1 << 16;
const MAX_RUNS: u32 = 1 << 16;
/// A part's entry: the ID and the byte at which it ends.
const ENTRY_LEN: usize = 16;
/// How many postings `verify` gathers before it checks them.
const POSTINGS_PER_CHECK: usize = 1 << 22;

/// What the writer chose.
#[derive(Clone, Copy)]
struct Shape {
    grams: Grams,
    run_len: u32,
}

impl Shape {
    const LEN: usize = 12;

    fn encode(self) -> Vec<u8> {
        let fields = [self.grams.len, self.grams.buckets, self.run_len];
        fields.map(u32::to_le_bytes).concat()
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let [len, buckets, run_len] = [0, 4, 8].map(|at| load_u64(bytes, at) as u32);
        let is_sane = (1..=MAX_GRAM_LEN).contains(&len)
            && (MIN_BUCKETS..=MAX_BUCKETS).contains(&buckets)
            && run_len > 0;
        let grams = Grams { len, buckets };
        is_sane.then_some(Shape { grams, run_len })
    }
}

/// Where an infix index lies in a file.
pub(crate) struct InfixIndex {
    shape: Shape,
    lists: Span,
    parts: Span,
}

impl InfixIndex {
    /// The file's index, if it has one.
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Option<Self>> {
        let Some(parts) = contents.find(PARTS) else {
            return Ok(None);
        };
        let shape = Shape::decode(parts.of(file)).filter(|_| parts.len() % ENTRY_LEN == Shape::LEN);
        Ok(Some(Self {
            shape: shape.ok_or_else(|| Error::damaged("the infix index is unreadable"))?,
            lists: contents.section(LISTS)?,
            parts,
        }))
    }

    fn entries<'a>(&self, file: &'a [u8]) -> &'a [[u8; ENTRY_LEN]] {
        (self.parts.of(file).get(Shape::LEN..)).map_or(&[], |bytes| bytes.as_chunks().0)
    }

    /// The part that has the term `id`.
    fn part<'a>(&self, file: &'a [u8], id: u64) -> Option<Part<'a>> {
        let entries = self.entries(file);
        let number = entries.partition_point(|entry| load_u64(entry, 0) <= id);
        let before = number
            .checked_sub(1)
            .map_or(&[0; ENTRY_LEN], |n| &entries[n]);
        let entry = entries.get(number)?;
        let [ids, place] = [0, 8].map(|at| load_u64(before, at)..load_u64(entry, at));
        let place = usize::try_from(place.start).ok()?..usize::try_from(place.end).ok()?;
        let bytes = self.lists.of(file).get(place)?;
        let starts = Monotone::open(bytes, 0, u64::from(self.shape.grams.buckets) + 1)?;
        let runs = (ids.end.checked_sub(ids.start)?).div_ceil(self.shape.run_len.into());
        (ids.contains(&id) && runs <= u64::from(MAX_RUNS)).then_some(Part {
            ids,
            runs: runs as u32,
            bytes,
            starts,
            lists: bytes.get(starts.end()..)?,
        })
    }

    /// Checks that every gram of every term is on its list. `cursor` is before the first of `len`.
    pub(crate) fn verify(&self, file: &[u8], mut cursor: impl TermCursor, len: u64) -> Result<()> {
        let mut id = 0;
        while id < len {
            let part = self.part(file, id).filter(|part| part.ids.end <= len);
            let checked = part.filter(|part| self.covers(part, &mut cursor));
            let fault = || Error::damaged(format!("the infix index is wrong from term {id} on"));
            id = checked.ok_or_else(fault)?.ids.end;
        }
        Ok(())
    }

    fn covers(&self, part: &Part, cursor: &mut impl TermCursor) -> bool {
        let mut postings = Postings::new(self.shape.grams, self.shape.run_len);
        part.ids.clone().all(|id| {
            cursor.advance() && {
                postings.add(cursor.term(), cursor.shared());
                let is_due = id + 1 == part.ids.end || postings.len() >= POSTINGS_PER_CHECK;
                !is_due
                    || ((0..).zip(postings.take_lists().iter())).all(|(b, runs)| part.has(b, runs))
            }
        })
    }
}

/// The lists of a stretch of terms.
struct Part<'a> {
    ids: Range<u64>,
    runs: u32,
    bytes: &'a [u8],
    starts: Monotone,
    lists: &'a [u8],
}

impl Part<'_> {
    /// Where the list of `bucket` lies in `lists`.
    fn bits(&self, bucket: u32) -> Range<u64> {
        let start = |bucket: u32| self.starts.get(self.bytes, bucket.into());
        start(bucket)..start(bucket + 1)
    }

    /// Whether the list of `bucket` is well formed, and has all of ascending `runs`.
    fn has(&self, bucket: u32, runs: &[u16]) -> bool {
        let (bits, mut missing) = (self.bits(bucket), runs.iter().peekable());
        let end = list::read(self.lists, bits.clone(), (self.runs, u32::MAX), |listed| {
            while missing
                .next_if(|&&run| listed.contains(&run.into()))
                .is_some()
            {}
        });
        end == Some(bits.end) && bits.end <= 8 * self.lists.len() as u64 && missing.len() == 0
    }
}
