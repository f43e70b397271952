//! Reading Huffman-coded edits, one table lookup to a piece.
//!
//! All the decoding tables lie in one array, and each slot holds both its piece
//! and the table to use next. A long code or an escape is an empty piece that
//! leads to another table, so decoding has no special cases to branch on.

use std::hint::select_unpredictable;

use super::CODES;
use super::piece::{Codec, PIECE_LEN, Piece, Run};
use super::symbols::{DROP, KEEP, Symbol};
use super::tables::{HEAD_START, TERM_START, Table, Tables, shared_after};
use crate::bits::{bits_from, low_bits};
use crate::error::{Error, Result};
use crate::format::Contents;
use crate::huffman::{CodeTable, Entry};

pub(super) const MAX_SLOTS: usize = 1 << 17;
pub(super) const SLOT_BYTES: usize = size_of::<Slot>();
/// The most bytes that all the symbols may hold.
pub(super) const MAX_TEXT: usize = u16::MAX as usize;

const LEN: u8 = 0x1F;
const KEEPS: u8 = 0x40;
const ENDS: u8 = 0x80;

#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Slot {
    /// The bits to consume.
    bits: u8,
    /// The next table: `2^width` slots, from twice `half_start`.
    width: u8,
    half_start: u16,
    text: u16,
    /// The bytes to drop, or with `KEEPS` to keep.
    cut: u8,
    /// The length of the text, and the flags.
    kind: u8,
}

#[derive(Clone, Copy, Default)]
struct Place {
    half_start: u16,
    width: u8,
}

impl Slot {
    fn leading_to(self, Place { half_start, width }: Place) -> Self {
        Self {
            half_start,
            width,
            ..self
        }
    }
}

/// The `huffman` and `multi` codings.
pub(crate) struct Machine {
    slots: Box<[Slot]>,
    text: Box<[u8]>,
    head_start: Place,
    term_start: Place,
}

impl Machine {
    fn new(tables: &Tables) -> Option<Self> {
        let mut len = 0;
        let mut decoders = Vec::new();
        let mut place = |table: &Table| {
            let decoder = table.decoder()?;
            let place = Place {
                half_start: (len / 2) as u16,
                width: table.width,
            };
            len += decoder.entries().len();
            decoders.push((decoder, place));
            (len <= MAX_SLOTS).then_some(place)
        };
        let shared = tables
            .shared
            .iter()
            .map(&mut place)
            .collect::<Option<Vec<_>>>()?;

        // What each symbol does, whichever table it is in.
        let mut text = Vec::new();
        let mut effects = Vec::with_capacity(tables.symbols.len());
        let mut with_escapes: Vec<_> = tables
            .shared
            .iter()
            .map(|table| (table, Place::default()))
            .collect();
        for (tokens, own) in tables.symbols.iter().zip(&tables.own) {
            let mut next = shared[shared_after(tokens)];
            if let Some(table) = own {
                with_escapes.push((table, next));
                next = place(table)?;
            }
            effects.push(effect(&Symbol::new(tokens)?, &mut text)?.leading_to(next));
        }
        text.extend([0; PIECE_LEN]);

        let mut slots = Vec::with_capacity(len);
        for ((decoder, place), (table, escape)) in decoders.iter().zip(with_escapes) {
            slots.extend(decoder.entries().iter().map(|&entry| match entry {
                Entry::Symbol { symbol, len } => {
                    let symbol = table.coded.get(usize::from(symbol));
                    let effect = symbol.and_then(|&(symbol, _)| effects.get(symbol as usize));
                    Slot {
                        bits: len,
                        ..*effect.unwrap_or(&Slot::default().leading_to(escape))
                    }
                }
                Entry::Longer { half_start, width } => Slot {
                    bits: place.width,
                    width,
                    half_start: place.half_start + half_start,
                    ..Slot::default()
                },
            }));
        }
        let in_bounds =
            |half_start: u16, width: u8| usize::from(half_start) * 2 + (1 << width) <= slots.len();
        let is_sound = shared
            .iter()
            .all(|place| in_bounds(place.half_start, place.width))
            && slots.iter().all(|slot| {
                in_bounds(slot.half_start, slot.width)
                    && usize::from(slot.text) + PIECE_LEN <= text.len()
            });
        is_sound.then(|| Self {
            slots: slots.into(),
            text: text.into(),
            head_start: shared[HEAD_START],
            term_start: shared[TERM_START],
        })
    }
}

/// The slot that makes the piece of `symbol`, whose text it adds to `text`.
fn effect(symbol: &Symbol, text: &mut Vec<u8>) -> Option<Slot> {
    let start = u16::try_from(text.len()).ok()?;
    text.extend(symbol.text.iter().map(|&byte| byte as u8));
    let (cut, keeps) = if symbol.cut >= KEEP {
        (symbol.cut - KEEP, KEEPS)
    } else {
        (symbol.cut - DROP, 0)
    };
    let kind = symbol.text.len() as u8 | keeps | if symbol.ends { ENDS } else { 0 };
    Some(Slot {
        text: start,
        cut: cut as u8,
        kind,
        ..Slot::default()
    })
}

fn read_tables(contents: &Contents, file: &[u8]) -> Option<Tables> {
    Tables::from_bytes(contents.find(CODES)?.of(file))
}

impl Codec for Machine {
    const ALIGNMENT: u64 = 1;
    type Run<'a> = CodedRun<'a>;

    fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        read_tables(contents, file)
            .and_then(|tables| Self::new(&tables))
            .ok_or_else(|| Error::damaged(format!("section {CODES:?} is unreadable")))
    }

    #[inline(always)]
    fn run<'a, const HEADS: bool>(&'a self, bytes: &'a [u8], start: u64) -> Option<CodedRun<'a>> {
        let first = if HEADS {
            self.head_start
        } else {
            self.term_start
        };
        let slot = first.slot_for(bits_from(bytes, start)?);
        Some(CodedRun {
            slots: &self.slots,
            text: &self.text,
            head_start: self.head_start,
            bytes,
            position: start,
            slot,
        })
    }

    fn codes(&self, contents: &Contents, file: &[u8]) -> Vec<CodeTable> {
        read_tables(contents, file).map_or_else(Vec::new, |tables| tables.listing())
    }
}

impl Place {
    #[inline(always)]
    fn slot_for(self, bits: u64) -> usize {
        usize::from(self.half_start) * 2 + low_bits(bits, self.width.into()) as usize
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct CodedRun<'a> {
    slots: &'a [Slot],
    text: &'a [u8],
    head_start: Place,
    bytes: &'a [u8],
    /// The bit where the next code starts, and its slot.
    position: u64,
    slot: usize,
}

impl<'a> Run<'a> for CodedRun<'a> {
    #[inline(always)]
    fn next<const HEADS: bool>(&mut self, term_len: usize) -> Option<Piece<'a>> {
        // These two loads do not wait for each other, and the next slot needs only them.
        let bits = bits_from(self.bytes, self.position)?;
        // SAFETY: a run with any bytes comes from `Machine::run`, and its slot from a place
        // that `Machine::new` has checked. Checks here and below would slow lookups by 5 to 10%.
        let slot = unsafe { self.slots.get_unchecked(self.slot) };
        let bits = bits >> slot.bits;
        self.position += u64::from(slot.bits);
        let ends = slot.kind & ENDS != 0;
        self.slot = Place {
            half_start: slot.half_start,
            width: slot.width,
        }
        .slot_for(bits);
        if HEADS {
            // Heads are too far apart to predict each other.
            self.slot = select_unpredictable(ends, self.head_start.slot_for(bits), self.slot);
        }
        let (cut, text) = (usize::from(slot.cut), usize::from(slot.text));
        // SAFETY: `Machine::new` has checked that a whole piece follows each slot's `text`.
        let text = unsafe { self.text.get_unchecked(text..text + PIECE_LEN) };
        Some(Piece {
            keep: select_unpredictable(slot.kind & KEEPS != 0, cut, term_len.wrapping_sub(cut)),
            len: usize::from(slot.kind & LEN),
            text: text.first_chunk()?,
            ends,
        })
    }

    fn bits_left(&self) -> u64 {
        (self.bytes.len() as u64 * 8).saturating_sub(self.position)
    }
}
