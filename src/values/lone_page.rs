//! Reading a column one page at a time, with nothing else of its file but the tail.

use super::field::Field;
use super::keys::{Bases, blocks_of_page};
use super::read::list;
use super::texts::text_in_page;
use super::value::Value;
use super::{BLOCK_LEN, Part};
use crate::bits::dispatch;
use crate::error::Result;
use crate::format::Contents;
use crate::format::pages::Page;

/// A column's parameters, with which any one of its pages can be decoded.
pub(crate) struct ColumnCodec {
    pub(crate) field: Field,
    bases: Bases,
}

impl ColumnCodec {
    /// One for each column of a file.
    pub(crate) fn open_all(contents: &Contents, tail: &[u8]) -> Result<Vec<Self>> {
        let (fields, bases) = list(contents, tail)?;
        let columns = fields.into_iter().zip(bases);
        Ok(Vec::from_iter(
            columns.map(|(field, bases)| Self { field, bases }),
        ))
    }

    /// The section that holds the pages.
    pub(crate) fn section(&self) -> String {
        match self.field.value_type.is_number() {
            true => Part::Blocks.of(&self.field),
            false => Part::Text.of(&self.field),
        }
    }

    /// The values of `ids`, which `page` must serve. `None` for damage.
    pub(crate) fn values<'a>(
        &self,
        page: Page,
        bytes: &'a [u8],
        ids: impl Iterator<Item = u64>,
    ) -> Option<Vec<Value<'a>>> {
        let value_type = self.field.value_type;
        dispatch!(|_| {
            if !value_type.is_number() {
                let text = |id| text_in_page(page, bytes, id).map(Value::Text);
                return ids.map(text).collect();
            }
            let blocks = Vec::from_iter(blocks_of_page(self.bases, page, bytes));
            ids.map(|id| {
                let index = usize::try_from(id.checked_sub(page.first_id)?).ok()?;
                let (base, block) = blocks.get(index / BLOCK_LEN)?;
                Some(value_type.number(base.wrapping_add(block.get(index % BLOCK_LEN))))
            })
            .collect()
        })
    }
}
