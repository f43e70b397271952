//! Coding columns a block at a time, as their values arrive.

use super::block::Shape;
use super::{
    BLOCK_LEN, Column, FANOUT_BITS, MAX_COLUMNS, NAMES_SECTION, PARTS, section_name, tree_levels,
};
use crate::bits::{BitWriter, Packed};
use crate::error::{Error, Result};
use crate::format::Sections;

const MAX_NAME_LEN: usize = 255;

/// Says what is wrong with a list of column names, if anything.
pub(crate) fn check_names(names: &[String]) -> Result<(), String> {
    if names.len() > MAX_COLUMNS {
        return Err(format!(
            "{} columns are past the limit of {MAX_COLUMNS}",
            names.len()
        ));
    }
    for (at, name) in names.iter().enumerate() {
        if !(1..=MAX_NAME_LEN).contains(&name.len()) {
            return Err(format!(
                "the name of column {} has {} bytes, but must have 1 to {MAX_NAME_LEN}",
                at + 1,
                name.len()
            ));
        }
        if names[..at].contains(name) {
            return Err(format!("two columns are called {name:?}"));
        }
    }
    Ok(())
}

/// All the columns of a dictionary being built.
pub(crate) struct ColumnsWriter {
    names: Vec<String>,
    columns: Vec<ColumnWriter>,
}

impl ColumnsWriter {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let columns = names.iter().map(|_| ColumnWriter::default()).collect();
        Self { names, columns }
    }

    /// Fails unless `row` has one value for each column.
    #[inline]
    pub(crate) fn check(&self, row: &[u64]) -> Result<()> {
        if row.len() == self.columns.len() {
            Ok(())
        } else {
            Err(Error::ValueCount {
                expected: self.columns.len(),
                found: row.len(),
            })
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, row: &[u64]) {
        for (column, &value) in self.columns.iter_mut().zip(row) {
            column.push(value);
        }
    }

    pub(crate) fn finish(self, sections: &mut Sections) {
        if !self.names.is_empty() {
            sections.add_parameters(NAMES_SECTION, &self.names);
        }
        for (name, column) in self.names.iter().zip(self.columns) {
            for (part, bytes) in PARTS.into_iter().zip(column.finish().parts) {
                sections.add(section_name(name, part), bytes);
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
    len: u64,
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
        self.len += self.pending.len() as u64;
        self.pending.iter_mut().for_each(|value| *value -= least);
        shape_of(&self.pending)?.write(&self.pending, &mut self.blocks);
        self.pending.clear();
        Some(())
    }

    pub(crate) fn finish(mut self) -> EncodedColumn {
        self.write_block(|deltas| Some(Shape::choose(deltas)));
        self.offsets.push(self.blocks.len() / 8);
        let maxima = if self.has_fallen {
            Packed::encode(&grow_tree(self.maxima))
        } else {
            Vec::new()
        };
        let parts = [
            self.blocks.finish(),
            Packed::encode(&self.offsets),
            Packed::encode(&self.bases),
            maxima,
        ];
        EncodedColumn {
            parts,
            len: self.len,
        }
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

/// A finished column that is not part of a file.
#[derive(Clone)]
pub(crate) struct EncodedColumn {
    pub(super) parts: [Vec<u8>; PARTS.len()],
    len: u64,
}

impl EncodedColumn {
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub(crate) fn column(&self) -> Column<'_> {
        Column::new("", self.len, self.parts.each_ref().map(Vec::as_slice))
    }
}
