//! Finding a file's columns.

use once_cell::race::OnceBox;

use super::any::AnyColumn;
use super::cells::Cells;
use super::field::{Field, check_names, place_of};
use super::keys::{Bases, KeyParts, Keys};
use super::texts::Texts;
use super::value::ValueType;
use super::{LIST_SECTION, Part, block_count, verify};
use crate::bits::PackedInFile;
use crate::error::{Error, Result};
use crate::format::pages::Pages;
use crate::format::{Contents, Span};

/// Where the columns of a file lie.
pub(crate) struct Columns {
    fields: Vec<Field>,
    parts: Vec<Parts>,
    uint_places: Vec<usize>,
    len: u64,
}

/// Those that a column lacks are empty.
struct Parts {
    keys: KeyParts,
    /// Of blocks or of text. Format 1 has none.
    pages: Option<Pages>,
}

impl Columns {
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Self> {
        let (fields, bases) = list(contents, file)?;
        let parts = fields.iter().zip(bases);
        let parts = parts.map(|(field, bases)| Parts::open(field, bases, contents, file));
        let is_uint = |&place: &usize| fields[place].value_type == ValueType::Uint;
        Ok(Self {
            parts: parts.collect::<Result<_>>()?,
            uint_places: (0..fields.len()).filter(is_uint).collect(),
            fields,
            len: contents.header.len,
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
        let (field, parts) = (&self.fields[place], &self.parts[place]);
        let keys = Keys {
            len: self.len,
            parts: &parts.keys,
            file,
        };
        let texts = (parts.pages.as_ref())
            .filter(|_| !field.value_type.is_number())
            .map(|pages| Texts { pages, file });
        let cells = Cells { keys, texts };
        AnyColumn { field, cells }
    }

    pub(crate) fn verify(&self, file: &[u8]) -> Result<()> {
        (self.parts.iter().enumerate()).try_for_each(|(place, parts)| {
            verify::column(self.at(place, file), parts.pages.as_ref(), file)
        })
    }
}

/// The columns that a file says it has.
pub(super) fn list(contents: &Contents, file: &[u8]) -> Result<(Vec<Field>, Vec<Bases>)> {
    let (fields, bases): (Vec<_>, Vec<_>) = read_list(contents, file)?.into_iter().unzip();
    check_names(&fields).map_err(Error::damaged)?;
    match bases.iter().position(|bases| bases.len > 8) {
        Some(place) => Err(mismatch(&fields[place])),
        None => Ok((fields, bases)),
    }
}

fn mismatch(Field { name, .. }: &Field) -> Error {
    Error::damaged(format!("column {name:?} does not match its description"))
}

fn read_list(contents: &Contents, file: &[u8]) -> Result<Vec<(Field, Bases)>> {
    if contents.find(LIST_SECTION).is_none() {
        Ok(Vec::new())
    } else if contents.version == 1 {
        let names: Vec<String> = contents.parameters(LIST_SECTION, file)?;
        let value_type = ValueType::Uint;
        let column = |name| (Field { name, value_type }, Bases::default());
        Ok(names.into_iter().map(column).collect())
    } else {
        contents.parameters(LIST_SECTION, file)
    }
}

impl Parts {
    fn open(field: &Field, bases: Bases, contents: &Contents, file: &[u8]) -> Result<Self> {
        let section = |part: Part| contents.section(&part.of(field));
        let is_number = field.value_type.is_number();
        let of_numbers = |part| match is_number {
            true => section(part),
            false => Ok(Span::default()),
        };
        let body = if is_number { Part::Blocks } else { Part::Text };
        let mut keys = KeyParts {
            blocks: of_numbers(Part::Blocks)?,
            offsets: PackedInFile::new(file, of_numbers(Part::Offsets)?.start()),
            bases,
            listed_bases: None,
            maxima: Some(of_numbers(Part::Maxima)?).filter(|maxima| maxima.len() > 0),
            minima: OnceBox::new(),
        };
        let mut pages = None;
        match contents.version {
            1 => keys.listed_bases = Some(section(Part::Bases)?),
            _ => pages = Some(Pages::open(contents, &body.of(field), file)?),
        }
        // Every block has a tag, so this bounds the work on a column by the size of the file.
        let is_long_enough = section(body)?.len() as u64 >= block_count(contents.header.len);
        is_long_enough
            .then_some(Self { keys, pages })
            .ok_or_else(|| mismatch(field))
    }
}
