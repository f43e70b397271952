//! Coding columns a block at a time, as their values arrive.

use super::block::Shape;
use super::field::Field;
use super::row::Row;
use super::value::ValueType;
use super::{
    BLOCK_LEN, FANOUT_BITS, NAMES_SECTION, PARTS, TYPES_SECTION, section_name, tree_levels,
};
use crate::bits::{BitWriter, Packed};
use crate::format::Sections;

/// All the columns of a dictionary being built.
pub(crate) struct ColumnsWriter {
    fields: Vec<Field>,
    columns: Vec<(ColumnWriter, Vec<u8>)>,
}

impl ColumnsWriter {
    pub(crate) fn new(fields: Vec<Field>) -> Self {
        let columns = fields.iter().map(|_| Default::default()).collect();
        Self { fields, columns }
    }

    #[inline]
    pub(crate) fn push(&mut self, row: &Row) {
        let mut rest = &row.text[..];
        for (place, ((column, text), &cell)) in self.columns.iter_mut().zip(&row.cells).enumerate()
        {
            if self.fields[place].value_type.is_number() {
                column.push(cell);
            } else {
                text.extend(rest.split_off(..cell as usize).unwrap_or_default());
                column.push(text.len() as u64);
            }
        }
    }

    pub(crate) fn finish(self, sections: &mut Sections) {
        let names = Vec::from_iter(self.fields.iter().map(|field| &field.name));
        let types = Vec::from_iter(self.fields.iter().map(|field| field.value_type));
        if !names.is_empty() {
            sections.add_parameters(NAMES_SECTION, &names);
        }
        if types.iter().any(|&found| found != ValueType::Uint) {
            sections.add_parameters(TYPES_SECTION, &types);
        }
        for (name, (column, text)) in names.iter().zip(self.columns) {
            for (part, bytes) in PARTS.into_iter().zip(column.finish()) {
                sections.add(section_name(name, part), bytes);
            }
            if !text.is_empty() {
                sections.add(section_name(name, "text"), text);
            }
        }
    }
}

/// One column. Besides its coded blocks it holds three words for each.
#[derive(Default)]
pub(crate) struct ColumnWriter {
    pending: Vec<u64>,
    blocks: BitWriter,
    offsets: Vec<u64>,
    bases: Vec<u64>,
    maxima: Vec<u64>,
    has_fallen: bool,
}

impl ColumnWriter {
    #[inline]
    pub(crate) fn push(&mut self, value: u64) {
        self.pending.push(value);
        if self.pending.len() == BLOCK_LEN {
            self.write_block(|deltas| Some(Shape::choose(deltas)));
        }
    }

    /// Codes `values` as one block of a given shape; `None` if they do not fit it.
    pub(super) fn push_block(&mut self, values: &[u64], shape: Shape) -> Option<()> {
        self.pending.extend(values);
        self.write_block(|deltas| shape.bits(deltas).map(|_| shape))
    }

    /// Codes the pending values, if there are any.
    fn write_block(&mut self, shape_of: impl FnOnce(&[u64]) -> Option<Shape>) -> Option<()> {
        let (least, greatest) = tantivy_bitpacker::minmax(self.pending.iter().copied())?;
        self.has_fallen |= self.maxima.last() > Some(&least) || !self.pending.is_sorted();
        self.offsets.push(self.blocks.len() / 8);
        self.bases.push(least);
        self.maxima.push(greatest);
        self.pending.iter_mut().for_each(|value| *value -= least);
        shape_of(&self.pending)?.write(&self.pending, &mut self.blocks);
        self.pending.clear();
        Some(())
    }

    pub(crate) fn finish(mut self) -> [Vec<u8>; PARTS.len()] {
        self.write_block(|deltas| Some(Shape::choose(deltas)));
        self.offsets.push(self.blocks.len() / 8);
        let maxima = if self.has_fallen {
            Packed::encode(&grow_tree(self.maxima))
        } else {
            Vec::new()
        };
        [
            self.blocks.finish(),
            Packed::encode(&self.offsets),
            Packed::encode(&self.bases),
            maxima,
        ]
    }
}

/// Appends the upper levels of the tree to the maxima of the blocks.
fn grow_tree(mut maxima: Vec<u64>) -> Vec<u64> {
    for level in tree_levels(maxima.len() as u64).filter(|level| level.end - level.start > 1) {
        let families = maxima[level.start as usize..].chunks(1 << FANOUT_BITS);
        let parents: Vec<u64> = families
            .filter_map(|family| family.iter().copied().max())
            .collect();
        maxima.extend(parents);
    }
    maxima
}
