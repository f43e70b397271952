//! Finding a file's columns, and checking them.

use super::{
    BLOCK_LEN, Column, ColumnWriter, NAMES_SECTION, PARTS, block_count, check_names, section_name,
};
use crate::error::{Error, Result};
use crate::format::{Contents, Span};

/// Where the columns of a file lie.
pub(crate) struct Columns {
    columns: Vec<(String, [Span; PARTS.len()])>,
    len: u64,
}

impl Columns {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let len = contents.header.len;
        let names: Vec<String> = match contents.find(NAMES_SECTION) {
            Some(_) => contents.parameters(NAMES_SECTION, file)?,
            None => Vec::new(),
        };
        check_names(&names).map_err(Error::damaged)?;
        let mut columns = Vec::new();
        for name in names {
            let [blocks, offsets, bases, maxima] =
                PARTS.map(|part| contents.section(&section_name(&name, part)));
            let parts = [blocks?, offsets?, bases?, maxima?];
            // Every block has a tag, so this bounds the work on a column by the size of the file.
            if (parts[0].len() as u64) < block_count(len) {
                return Err(Error::damaged(format!(
                    "column {name:?} is too short for {len} values"
                )));
            }
            columns.push((name, parts));
        }
        Ok(Self { columns, len })
    }

    #[inline]
    pub(crate) fn iter<'a>(
        &'a self,
        file: &'a [u8],
    ) -> impl ExactSizeIterator<Item = Column<'a>> + Clone {
        (0..self.columns.len()).map(|place| self.at(place, file))
    }

    #[inline]
    pub(crate) fn get<'a>(&'a self, name: &str, file: &'a [u8]) -> Result<Column<'a>> {
        let place = self.columns.iter().position(|(known, _)| known == name);
        place
            .map(|place| self.at(place, file))
            .ok_or_else(|| Error::NoSuchColumn {
                name: name.to_owned(),
                columns: self.columns.iter().map(|(name, _)| name.clone()).collect(),
            })
    }

    #[inline]
    fn at<'a>(&'a self, place: usize, file: &'a [u8]) -> Column<'a> {
        let (name, parts) = &self.columns[place];
        Column::new(name, self.len, parts.map(|part| part.of(file)))
    }

    /// Decodes each block, and checks that coding it again in the same shape gives the same bytes.
    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        for (column, (name, parts)) in self.iter(file).zip(&self.columns) {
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
            for ((part, stored), expected) in PARTS.iter().zip(parts).zip(copy.finish().parts) {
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
