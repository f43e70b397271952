//! Asking a remote dictionary for values.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::dictionary::{Inner, RemoteDictionary};
use super::fetch::Child;
use super::index::Query;
use crate::error::Result;
use crate::values::{Field, Value, ValueType, place_of};

impl RemoteDictionary {
    /// The columns of every type, in the order in which they were added.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = RemoteColumn> {
        (0..self.inner.columns.len()).map(|place| self.column_at(place))
    }

    /// The column called `name`, whatever it holds.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`](crate::Error::NoSuchColumn).
    pub fn column(&self, name: &str) -> Result<RemoteColumn> {
        let fields = self.inner.columns.iter().map(|(_, codec)| &codec.field);
        Ok(self.column_at(place_of(fields, name)?))
    }

    fn column_at(&self, place: usize) -> RemoteColumn {
        let dict = self.inner.clone();
        RemoteColumn { dict, place }
    }
}

/// A column of a [`RemoteDictionary`], whose source and cache it shares.
#[derive(Clone)]
pub struct RemoteColumn {
    dict: Arc<Inner>,
    place: usize,
}

impl RemoteColumn {
    /// The name that the column was built with.
    pub fn name(&self) -> &str {
        &self.field().name
    }

    /// What it holds.
    pub fn value_type(&self) -> ValueType {
        self.field().value_type
    }

    /// The value for each of `ids`, be they one or many. Each page is fetched once, and neighbours
    /// in one request.
    pub async fn values(&self, ids: &[u64]) -> Result<Values> {
        let (index, codec) = &self.dict.columns[self.place];
        let queries = Vec::from_iter(ids.iter().copied().map(Query::Id));
        let mut values = Values {
            cells: vec![None; ids.len()],
            text: Vec::new(),
        };
        let mut visit = |child: &Child, bytes: &[u8], places: &[usize]| {
            let found = codec.values(child.page, bytes, places.iter().map(|&place| ids[place]));
            for (&place, value) in places.iter().zip(found.ok_or_else(|| child.unreadable())?) {
                values.set(place, value);
            }
            Ok(())
        };
        let fetcher = &self.dict.fetcher;
        index.visit_pages(fetcher, &queries, &mut visit).await?;
        Ok(values)
    }

    fn field(&self) -> &Field {
        &self.dict.columns[self.place].1.field
    }
}

impl fmt::Debug for RemoteColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RemoteColumn")
            .field("name", &self.name())
            .field("value_type", &self.value_type())
            .finish_non_exhaustive()
    }
}

/// The answers of [`RemoteColumn::values`], in the order of its IDs.
#[derive(Clone, Debug, Default)]
pub struct Values {
    cells: Vec<Option<Cell>>,
    text: Vec<u8>,
}

#[derive(Clone, Debug)]
enum Cell {
    Number(Value<'static>),
    Text(Range<usize>),
}

impl Values {
    /// The value for the ID at `index` of the batch, unless that ID is past the last term.
    pub fn get(&self, index: usize) -> Option<Value<'_>> {
        Some(match self.cells.get(index)?.as_ref()? {
            Cell::Number(number) => *number,
            Cell::Text(place) => Value::Text(&self.text[place.clone()]),
        })
    }

    /// The number of IDs in the batch, misses included.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether the batch had no IDs.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The answer for each ID.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Value<'_>>> {
        (0..self.len()).map(|index| self.get(index))
    }

    fn set(&mut self, index: usize, value: Value) {
        self.cells[index] = Some(match value {
            Value::Uint(number) => Cell::Number(number.into()),
            Value::Int(number) => Cell::Number(number.into()),
            Value::Float(number) => Cell::Number(number.into()),
            Value::Text(text) => {
                self.text.extend_from_slice(text);
                Cell::Text(self.text.len() - text.len()..self.text.len())
            }
        });
    }
}
