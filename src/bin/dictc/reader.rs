//! What `id`, `lookup` and `list` ask of a dictionary, be it in a file, in a folder or at a URL.

use std::ops::Range;

use anyhow::Result;
use dictc::{AnyColumn, Dictionary, Lexicon, Terms, Value};

/// Takes each term of a scan, with its ID.
pub type Visit<'a> = &'a mut dyn FnMut(u64, &[u8]) -> Result<()>;

pub trait Reader {
    /// One more than the last ID.
    fn len(&self) -> u64;

    fn ids(&self, terms: &[&[u8]]) -> Result<Vec<Option<u64>>>;

    fn terms(&self, ids: &[u64]) -> Result<Terms>;

    fn columns(&self) -> Box<dyn Columns + '_>;

    /// The dictionary, if it has the layout with pointers.
    fn trie(&self) -> Option<&Dictionary>;

    /// What to call it where it is no trie.
    fn kind(&self) -> &str {
        "the front layout"
    }
}

/// A reader whose IDs go by byte order, as a lexicon's do not.
pub trait RankReader: Reader {
    /// The IDs of the terms that start with `prefix`.
    fn prefix(&self, prefix: &[u8]) -> Result<Range<u64>>;

    /// The number of terms below `key`.
    fn rank(&self, key: &[u8]) -> Result<u64>;

    fn scan(&self, ids: Range<u64>, reverse: bool, visit: Visit) -> Result<()>;
}

/// A dictionary's columns, each known by its place.
pub trait Columns {
    fn len(&self) -> usize;

    fn name(&self, place: usize) -> &str;

    fn is_number(&self, place: usize) -> bool;

    /// Says which IDs `get` will be asked for until the next call. Only a URL needs to know.
    fn fetch(&mut self, _ids: &mut dyn Iterator<Item = u64>) -> Result<()> {
        Ok(())
    }

    fn get(&self, place: usize, id: u64) -> Option<Value<'_>>;
}

impl Reader for Dictionary {
    fn len(&self) -> u64 {
        self.len()
    }

    fn ids(&self, terms: &[&[u8]]) -> Result<Vec<Option<u64>>> {
        Ok(self.ids(terms))
    }

    fn terms(&self, ids: &[u64]) -> Result<Terms> {
        Ok(self.terms(ids))
    }

    fn columns(&self) -> Box<dyn Columns + '_> {
        Box::new(Vec::from_iter(self.all_columns()))
    }

    fn trie(&self) -> Option<&Dictionary> {
        self.node_count().map(|_| self)
    }
}

impl RankReader for Dictionary {
    fn prefix(&self, prefix: &[u8]) -> Result<Range<u64>> {
        Ok(self.prefix(prefix).ids())
    }

    fn rank(&self, key: &[u8]) -> Result<u64> {
        Ok(self.rank(key))
    }

    fn scan(&self, ids: Range<u64>, reverse: bool, visit: Visit) -> Result<()> {
        let terms = self.stream(ids);
        let mut terms = if reverse { terms.rev() } else { terms };
        while let Some((id, term)) = terms.next() {
            visit(id, term)?;
        }
        Ok(())
    }
}

impl Reader for Lexicon {
    fn len(&self) -> u64 {
        self.next_id()
    }

    fn ids(&self, terms: &[&[u8]]) -> Result<Vec<Option<u64>>> {
        Ok(self.ids(terms))
    }

    fn terms(&self, ids: &[u64]) -> Result<Terms> {
        Ok(self.terms(ids))
    }

    fn columns(&self) -> Box<dyn Columns + '_> {
        no_columns()
    }

    fn trie(&self) -> Option<&Dictionary> {
        None
    }

    fn kind(&self) -> &str {
        "a lexicon"
    }
}

pub fn no_columns() -> Box<dyn Columns> {
    Box::new(Vec::<AnyColumn>::new())
}

impl Columns for Vec<AnyColumn<'_>> {
    fn len(&self) -> usize {
        self.len()
    }

    fn name(&self, place: usize) -> &str {
        self[place].name()
    }

    fn is_number(&self, place: usize) -> bool {
        self[place].value_type().is_number()
    }

    fn get(&self, place: usize, id: u64) -> Option<Value<'_>> {
        self[place].get(id)
    }
}
