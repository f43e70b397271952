//! Finding a file's columns, and checking them.

use super::any::AnyColumn;
use super::cells::Cells;
use super::field::{Field, check_names, place_of};
use super::value::ValueType;
use super::write::ColumnWriter;
use super::{BLOCK_LEN, NAMES_SECTION, PARTS, TYPES_SECTION, block_count, section_name};
use crate::error::{Error, Result};
use crate::format::{Contents, Span};

/// Where the columns of a file lie.
pub(crate) struct Columns {
    fields: Vec<Field>,
    columns: Vec<([Span; PARTS.len()], Span)>,
    uint_places: Vec<usize>,
    len: u64,
}

impl Columns {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let len = contents.header.len;
        let names: Vec<String> = match contents.find(NAMES_SECTION) {
            Some(_) => contents.parameters(NAMES_SECTION, file)?,
            None => Vec::new(),
        };
        let types = match contents.find(TYPES_SECTION) {
            Some(_) => contents.parameters(TYPES_SECTION, file)?,
            None => vec![ValueType::Uint; names.len()],
        };
        let fields = names.into_iter().zip(types);
        let fields = Vec::from_iter(fields.map(|(name, value_type)| Field { name, value_type }));
        check_names(&fields).map_err(Error::damaged)?;
        let mut columns = Vec::new();
        for Field { name, .. } in &fields {
            let [blocks, offsets, bases, maxima] =
                PARTS.map(|part| contents.section(&section_name(name, part)));
            let parts = [blocks?, offsets?, bases?, maxima?];
            // Every block has a tag, so this bounds the work on a column by the size of the file.
            if (parts[0].len() as u64) < block_count(len) {
                return Err(Error::damaged(format!(
                    "column {name:?} is too short for {len} values"
                )));
            }
            let text = contents.find(&section_name(name, "text"));
            columns.push((parts, text.unwrap_or_default()));
        }
        let is_uint = |&place: &usize| fields[place].value_type == ValueType::Uint;
        Ok(Self {
            uint_places: (0..fields.len()).filter(is_uint).collect(),
            fields,
            columns,
            len,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.fields.len()
    }

    #[inline]
    pub(crate) fn uint_places(&self) -> &[usize] {
        &self.uint_places
    }

    #[inline]
    pub(crate) fn place_of(&self, name: &str) -> Result<usize> {
        place_of(&self.fields, name)
    }

    #[inline]
    pub(crate) fn at<'a>(&'a self, place: usize, file: &'a [u8]) -> AnyColumn<'a> {
        let (parts, text) = &self.columns[place];
        AnyColumn {
            field: &self.fields[place],
            cells: Cells::new(self.len, parts.map(|part| part.of(file)), text.of(file)),
        }
    }

    /// Decodes each block, and checks that coding it again in the same shape gives the same bytes.
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        for (place, (parts, _)) in self.columns.iter().enumerate() {
            let (name, column) = (&self.fields[place].name, self.at(place, file).cells);
            let mut copy = ColumnWriter::default();
            let mut buffer = [0; BLOCK_LEN];
            for block in 0..block_count(self.len) {
                copy.push_block(column.decode(block, &mut buffer), column.block(block).shape)
                    .ok_or_else(|| {
                        Error::damaged(format!(
                            "block {block} of column {name:?} contradicts its tag"
                        ))
                    })?;
            }
            for ((part, stored), expected) in PARTS.iter().zip(parts).zip(copy.finish()) {
                if stored.of(file) != expected {
                    let section = section_name(name, part);
                    return Err(Error::damaged(format!(
                        "section {section:?} is inconsistent"
                    )));
                }
            }
        }
        Ok(())
    }
}
