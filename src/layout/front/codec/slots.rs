//! Turning a file's tables into the slots that [`Huffman`] decodes with.
//!
//! A run reads slots and records without checks, so whatever the tables say, all that is made
//! here leads only to slots and records that exist.

use super::alphabet::{Alphabet, MAX_ALPHABETS};
use super::huffman::Huffman;
use super::piece::PIECE_LEN;
use super::symbols::Action;
use super::tables::{Bucket, REST, SHARED, Table, Tables, shared_after};
use crate::bits::low_bits;

pub(crate) const MAX_SLOTS: usize = 1 << 17;
pub(crate) const SLOT_BYTES: usize = size_of::<Slot>();

// The parts of an `Effect`, from the lowest bit, after five bits for the length of the code.
const IS_FIELD: u32 = 1 << 5;
const KEEPS: u32 = 1 << 6;
const ENDS: u32 = 1 << 7;
const LEN_SHIFT: u32 = 8;
const RECORD_SHIFT: u32 = 13;
/// The most bytes that the records of all symbols may take.
const MAX_RECORDS: usize = 1 << (u32::BITS - RECORD_SHIFT);

#[derive(Clone, Copy, Default)]
#[repr(align(8))]
pub(super) struct Slot {
    /// The bits to consume: the code's, and those of the index after it.
    pub(super) bits: u8,
    /// The next table: `2^width` slots, from twice `half_start`.
    pub(super) width: u8,
    pub(super) half_start: u16,
    pub(super) effect: Effect,
}

/// What a code does to the term: its own length, the kind of its symbols, and their first record.
/// For a field, its width and alphabet take the place of the record.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect(u32);

impl Effect {
    #[inline(always)]
    pub(super) fn is_field(self) -> bool {
        self.0 & IS_FIELD != 0
    }

    /// Whether the cut tells what stays, and not what goes.
    #[inline(always)]
    pub(super) fn keeps(self) -> bool {
        self.0 & KEEPS != 0
    }

    #[inline(always)]
    pub(super) fn ends(self) -> bool {
        self.0 & ENDS != 0
    }

    /// The bytes that it appends.
    #[inline(always)]
    pub(super) fn len(self) -> usize {
        low_bits((self.0 >> LEN_SHIFT).into(), RECORD_SHIFT - LEN_SHIFT) as usize
    }

    /// Where the record starts that `bits` name: the code, and then an index.
    #[inline(always)]
    pub(super) fn record(self, bits: u64) -> usize {
        (self.0 >> RECORD_SHIFT) as usize + bits.wrapping_shr(self.0) as usize * (1 + self.len())
    }

    #[inline(always)]
    pub(super) fn field_width(self) -> u64 {
        (self.record(0) / MAX_ALPHABETS) as u64
    }

    #[inline(always)]
    pub(super) fn alphabet(self) -> usize {
        self.record(0) % MAX_ALPHABETS
    }
}

/// A decoding table: `2^width` slots, from twice `half_start`.
#[derive(Clone, Copy, Default)]
pub(super) struct SlotTable {
    half_start: u16,
    width: u8,
}

impl SlotTable {
    #[inline(always)]
    pub(super) fn slot_for(self, bits: u64) -> usize {
        usize::from(self.half_start) * 2 + low_bits(bits, self.width.into()) as usize
    }
}

impl Slot {
    fn leading_to(SlotTable { half_start, width }: SlotTable) -> Self {
        Self {
            half_start,
            width,
            ..Self::default()
        }
    }

    fn after_code(self, len: u8) -> Self {
        Self {
            bits: self.bits + len,
            effect: Effect(self.effect.0 | u32::from(len)),
            ..self
        }
    }
}

impl Huffman {
    /// `None` if the tables are damaged, or too large.
    pub(crate) fn new(tables: Tables) -> Option<Self> {
        let mut len = 0;
        let roots = tables
            .tables
            .iter()
            .map(|table| take_slots(&mut len, table.width));
        let roots: Vec<SlotTable> = roots.collect::<Option<_>>()?;

        // What each bucket does, whichever table it is in, and where each own table escapes to.
        let mut escapes = vec![*roots.get(REST)?; SHARED];
        let slot_of = |(bucket, record): (&Bucket, usize)| {
            let mut next = roots[shared_after(bucket.kind)];
            if bucket.has_table {
                escapes.push(next);
                next = *roots.get(escapes.len() - 1)?;
            }
            bucket_slot(bucket, 1 + record, &tables.alphabets, next)
        };
        let bucket_slots: Vec<Slot> = tables
            .buckets
            .iter()
            .zip(tables.record_starts())
            .map(slot_of)
            .collect::<Option<_>>()?;

        // Bits that are no code are passed one at a time.
        let mut slots = vec![Slot::leading_to(roots[REST]).after_code(1); len];
        for (number, (table, (&root, &escape))) in tables
            .tables
            .iter()
            .zip(roots.iter().zip(&escapes))
            .enumerate()
        {
            fill(
                &mut slots,
                &tables,
                table,
                root,
                |bucket, index| match tables.buckets.get(bucket) {
                    None => Slot::leading_to(escape),
                    Some(whole) if number < SHARED => Slot {
                        bits: bucket_slots[bucket].bits + whole.index_width() as u8,
                        ..bucket_slots[bucket]
                    },
                    Some(Bucket { kind, .. }) => {
                        let further = ((index * kind.record_len()) << RECORD_SHIFT) as u32;
                        Slot {
                            effect: Effect(bucket_slots[bucket].effect.0 + further),
                            ..bucket_slots[bucket]
                        }
                    }
                },
            )?;
        }
        // An index may be past its bucket's last symbol, and a record is read as a whole piece.
        let reaches = tables
            .buckets
            .iter()
            .zip(&bucket_slots)
            .map(|(bucket, slot)| slot.effect.record((1 << bucket.index_width()) - 1));
        let mut records =
            vec![0; reaches.max().unwrap_or(0).max(tables.records.len()) + 1 + PIECE_LEN];
        // The first record is that of the empty piece.
        records[1..][..tables.records.len()].copy_from_slice(&tables.records);
        Some(Self {
            slots: slots.into(),
            records: records.into(),
            alphabets: tables.alphabets.into(),
            has_fields: bucket_slots.iter().any(|slot| slot.effect.is_field()),
            starts: *roots.first_chunk()?,
        })
    }
}

/// A new table after `len` slots. Every table comes from here.
fn take_slots(len: &mut usize, width: u8) -> Option<SlotTable> {
    let half_start = u16::try_from(*len / 2).ok()?;
    *len += 1 << width;
    (*len <= MAX_SLOTS).then_some(SlotTable { half_start, width })
}

/// The slot of a bucket whose records start at `record`, but for its code and index.
fn bucket_slot(
    bucket: &Bucket,
    record: usize,
    alphabets: &[Alphabet],
    next: SlotTable,
) -> Option<Slot> {
    let kind = bucket.kind;
    let (flags, place) = match kind.action {
        Action::Append | Action::Drop => (0, record),
        Action::Keep => (KEEPS, record),
        Action::Unpack(number) => {
            let width = alphabets.get(usize::from(number))?.width(kind.len.into());
            (
                IS_FIELD,
                width as usize * MAX_ALPHABETS + usize::from(number),
            )
        }
    };
    let end = record + usize::from(bucket.len) * kind.record_len();
    let effect = (place as u32) << RECORD_SHIFT
        | u32::from(kind.len) << LEN_SHIFT
        | flags
        | if kind.ends { ENDS } else { 0 };
    (end < MAX_RECORDS).then_some(Slot {
        effect: Effect(effect),
        ..Slot::leading_to(next)
    })
}

/// Fills the root of `table`, and adds second tables for its longer codes.
fn fill(
    slots: &mut Vec<Slot>,
    tables: &Tables,
    table: &Table,
    root: SlotTable,
    slot_of: impl Fn(usize, usize) -> Slot,
) -> Option<()> {
    let mut second = (usize::MAX, SlotTable::default());
    for (entry, code) in tables.codes(table)? {
        let (mut place, mut bits, mut len) = (root, u64::from(code.bits), code.len);
        if len > root.width {
            // The first code under a slot is the longest.
            if second.0 != root.slot_for(bits) {
                let mut end = slots.len();
                second = (root.slot_for(bits), take_slots(&mut end, len - root.width)?);
                slots.resize(end, Slot::leading_to(root).after_code(1));
                slots[second.0] = Slot::leading_to(second.1).after_code(root.width);
            }
            (place, bits, len) = (second.1, bits >> root.width, len - root.width);
        }
        let slot = slot_of(entry.bucket.into(), entry.index.into()).after_code(len);
        let table = &mut slots[place.slot_for(0)..][..1 << place.width];
        let mut at = bits as usize;
        while let Some(place) = table.get_mut(at) {
            (*place, at) = (slot, at + (1 << len));
        }
    }
    Some(())
}
