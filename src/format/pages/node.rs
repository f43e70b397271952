//! One node of the index: where its children lie, and which IDs and terms each serves.
//!
//! ```text
//! children (2) | height | bytes of an ID | bytes of a place | hint shift | hints (2)
//! the first ID and the place of each child, and of the end
//! hints (2 each) | checksums (4 each) | separators | slack
//! ```
//!
//! Hint `h` is the child that serves the node's first ID plus `h << shift`.

use std::ops::Range;

use super::SLACK;
use crate::bits::{BitWriter, Cpu, Key, bit_width, chunk_at, load_u64, low_bits};
use crate::format::separators::{Separators, UpTo};

pub(super) const MAX_CHILDREN: usize = u16::MAX as usize;
const HEADER_LEN: usize = 8;
const MAX_NUMBER_LEN: u8 = 7;

type NodeSeparators<'a> = Separators<'a, 2, 3>;

/// The IDs that a page or node serves, and its bytes within the section.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Page {
    pub(crate) first_id: u64,
    pub(crate) end_id: u64,
    pub(crate) start: u64,
    pub(crate) end: u64,
}

impl Page {
    /// Names the page in a message, given the byte of the file that its place counts from.
    pub(crate) fn describe(&self, origin: u64) -> String {
        let (start, last_id) = (origin + self.start, self.end_id.saturating_sub(1));
        format!(
            "the page at byte {start} (IDs {} to {last_id})",
            self.first_id
        )
    }
}

/// What a node says of a child.
pub(super) struct Entry {
    /// Above the terms of all earlier children, and not above any of this one's.
    pub(super) separator: Vec<u8>,
    pub(super) page: Page,
    pub(super) checksum: u32,
}

/// Where the parts of a node lie. Its methods take the bytes from which it was parsed.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    len: u16,
    height: u8,
    /// The bytes of an ID and of a place.
    id_len: u8,
    place_len: u8,
    hint_shift: u8,
    hints: u32,
    checksums: u32,
    first_id: u64,
}

impl Node {
    #[inline]
    pub(crate) fn parse(bytes: &[u8]) -> Option<Self> {
        let &[
            len_0,
            len_1,
            height,
            id_len,
            place_len,
            hint_shift,
            hints_0,
            hints_1,
        ] = bytes.first_chunk()?;
        let len = u16::from_le_bytes([len_0, len_1]);
        let hints =
            HEADER_LEN as u32 + (u32::from(len) + 1) * (u32::from(id_len) + u32::from(place_len));
        let checksums = hints + 2 * u32::from(u16::from_le_bytes([hints_0, hints_1]));
        let first_id = low_bits(load_u64(bytes, HEADER_LEN), 8 * u32::from(id_len));
        let node = Self {
            len,
            height,
            id_len,
            place_len,
            hint_shift,
            hints,
            checksums,
            first_id,
        };
        let is_sane =
            id_len.max(place_len) <= MAX_NUMBER_LEN && hint_shift.max(height) <= 8 * MAX_NUMBER_LEN;
        (is_sane && node.separators() + SLACK <= bytes.len()).then_some(node)
    }

    /// Parses a node that should be a child of this one.
    #[inline(always)]
    pub(crate) fn parse_child(&self, bytes: &[u8]) -> Option<Self> {
        Self::parse(bytes).filter(|child| child.height + 1 == self.height)
    }

    /// The number of children.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len.into()
    }

    /// Zero if the children are pages.
    #[inline(always)]
    pub(crate) fn height(&self) -> u8 {
        self.height
    }

    pub(crate) fn ids(&self, bytes: &[u8]) -> Option<Range<u64>> {
        Some(self.first_id..self.entry(bytes, self.len())?.first_id)
    }

    #[inline(always)]
    pub(crate) fn child(&self, bytes: &[u8], number: usize) -> Option<Page> {
        if number >= self.len() {
            return None;
        }
        self.entry(bytes, number)
    }

    pub(crate) fn checksum(&self, bytes: &[u8], number: usize) -> Option<u32> {
        let bytes = bytes.get(self.checksums as usize + 4 * number..)?;
        Some(u32::from_le_bytes(*bytes.first_chunk()?))
    }

    /// The child that serves `id`, which the node must serve, and its number.
    #[inline(always)]
    pub(crate) fn child_with_id(&self, bytes: &[u8], id: u64) -> Option<(usize, Page)> {
        let hint = id.checked_sub(self.first_id)? >> self.hint_shift;
        let hint = chunk_at(bytes, self.hints as usize + 2 * usize::from(hint as u16))?;
        let mut number = usize::from(u16::from_le_bytes(*hint));
        // One step is common and a second is rare, so only that gets a branch.
        number += usize::from(self.entry(bytes, number)?.end_id <= id);
        match self.child(bytes, number)? {
            child if id < child.end_id => Some((number, child)),
            _ => self.later_child_with_id(bytes, id, number),
        }
    }

    #[cold]
    #[inline(never)]
    fn later_child_with_id(&self, bytes: &[u8], id: u64, after: usize) -> Option<(usize, Page)> {
        let mut later = (after + 1..).map_while(|it| Some((it, self.child(bytes, it)?)));
        later.find(|(_, child)| id < child.end_id)
    }

    /// The number of the last child whose separator is not greater than `key`.
    #[inline(always)]
    pub(crate) fn child_for(&self, cpu: impl Cpu, bytes: &[u8], key: &Key) -> Option<usize> {
        self.search(cpu, bytes, key)?.count.checked_sub(1)
    }

    #[inline(always)]
    pub(super) fn search(&self, cpu: impl Cpu, bytes: &[u8], key: &Key) -> Option<UpTo> {
        let separators = NodeSeparators {
            bytes: bytes.get(self.separators()..)?,
            len: self.len(),
        };
        separators.search(cpu, key)
    }

    #[inline(always)]
    fn separators(&self) -> usize {
        self.checksums as usize + 4 * self.len()
    }

    #[inline(always)]
    fn entry(&self, bytes: &[u8], number: usize) -> Option<Page> {
        // The masks change nothing, but show that one check covers all four numbers.
        let (id_len, place_len) = (
            usize::from(self.id_len & MAX_NUMBER_LEN),
            usize::from(self.place_len & MAX_NUMBER_LEN),
        );
        let at = HEADER_LEN + number * (id_len + place_len);
        let window: &[u8; 32] = bytes.get(at..at + 32)?.first_chunk()?;
        let read = |at: usize, len: usize| {
            Some(low_bits(
                u64::from_le_bytes(*window[at..].first_chunk()?),
                8 * len as u32,
            ))
        };
        Some(Page {
            first_id: read(0, id_len)?,
            start: read(id_len, place_len)?,
            end_id: read(id_len + place_len, id_len)?,
            end: read(2 * id_len + place_len, place_len)?,
        })
    }
}

/// The node of these children, which lie end to end.
pub(super) fn encode(height: u8, entries: &[Entry]) -> Vec<u8> {
    let first = entries
        .first()
        .map_or_else(Page::default, |entry| entry.page);
    let last = entries.last().map_or(first, |entry| entry.page);
    let [id_len, place_len] = [last.end_id, last.end].map(|end| bit_width(end).div_ceil(8));
    // One or two hints for each child.
    let most_hints = (2 * entries.len()).clamp(1, MAX_CHILDREN) as u64;
    let hint_shift = bit_width((last.end_id - first.first_id).saturating_sub(1) / most_hints);
    let hints = (last.end_id - first.first_id).div_ceil(1 << hint_shift);

    let mut out = BitWriter::default();
    out.write(entries.len() as u64, 16);
    for byte in [height.into(), id_len, place_len, hint_shift] {
        out.write(byte.into(), 8);
    }
    out.write(hints, 16);
    let records = entries
        .iter()
        .map(|entry| (entry.page.first_id, entry.page.start));
    for (id, place) in records.chain([(last.end_id, last.end)]) {
        out.write(id, 8 * id_len);
        out.write(place, 8 * place_len);
    }
    for id in (0..hints).map(|hint| first.first_id + (hint << hint_shift)) {
        out.write(
            entries.partition_point(|entry| entry.page.end_id <= id) as u64,
            16,
        );
    }
    entries
        .iter()
        .for_each(|entry| out.write(entry.checksum.into(), 32));
    let mut bytes = out.finish();
    let separators: Vec<&[u8]> = entries.iter().map(|entry| &entry.separator[..]).collect();
    NodeSeparators::encode(&separators, &mut bytes);
    bytes.extend([0; SLACK]);
    bytes
}
