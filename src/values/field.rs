//! A column's name and type.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::value::ValueType;
use crate::error::{Error, Result};

const MAX_COLUMNS: usize = 255;
const MAX_NAME_LEN: usize = 255;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) value_type: ValueType,
}

impl Field {
    /// Fails unless the column has the type `wanted`.
    #[inline]
    pub(crate) fn expect(&self, wanted: ValueType) -> Result<()> {
        if self.value_type == wanted {
            Ok(())
        } else {
            Err(self.is_not(Some(wanted)))
        }
    }

    #[cold]
    pub(super) fn is_not(&self, wanted: Option<ValueType>) -> Error {
        Error::WrongType {
            column: self.name.clone(),
            stored: self.value_type,
            wanted,
        }
    }

    /// The error for a term whose values add up to more than the column's type holds.
    #[cold]
    pub(crate) fn overflows(&self, term: &[u8]) -> Error {
        match self.value_type {
            ValueType::Uint => Error::SumOverflow {
                term: term.to_vec(),
                column: self.name.clone(),
            },
            other => self.refuses(term, format!("the sum does not fit the type {other}")),
        }
    }

    #[cold]
    pub(crate) fn refuses(&self, term: &[u8], reason: impl Into<String>) -> Error {
        Error::InvalidValue {
            term: term.to_vec(),
            column: self.name.clone(),
            reason: reason.into(),
        }
    }
}

/// The name, with the type unless it is the default.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value_type {
            ValueType::Uint => f.write_str(&self.name),
            other => write!(f, "{}:{other}", self.name),
        }
    }
}

/// The place among `fields` of the column called `name`.
#[inline]
pub(crate) fn place_of<'a>(
    fields: impl IntoIterator<Item = &'a Field> + Clone,
    name: &str,
) -> Result<usize> {
    let place = fields
        .clone()
        .into_iter()
        .position(|field| field.name == name);
    place.ok_or_else(|| Error::NoSuchColumn {
        name: name.to_owned(),
        columns: fields.into_iter().map(|field| field.name.clone()).collect(),
    })
}

/// Says what is wrong with the columns' names, if anything.
pub(crate) fn check_names(fields: &[Field]) -> Result<(), String> {
    if fields.len() > MAX_COLUMNS {
        return Err(format!(
            "{} columns are past the limit of {MAX_COLUMNS}",
            fields.len()
        ));
    }
    for (at, Field { name, .. }) in fields.iter().enumerate() {
        if !(1..=MAX_NAME_LEN).contains(&name.len()) {
            return Err(format!(
                "the name of column {} has {} bytes, but must have 1 to {MAX_NAME_LEN}",
                at + 1,
                name.len()
            ));
        }
        if fields[..at].iter().any(|earlier| earlier.name == *name) {
            return Err(format!("two columns are called {name:?}"));
        }
    }
    Ok(())
}
