//! Getting terms into order, and saying what that took.

use anyhow::{Result, bail};
use dictc::{Builder, Error, Options, Sorter};

use crate::escape::Quoted;
use crate::output::{self, counted};
use crate::progress;

pub enum Terms {
    /// The user has promised ascending order.
    Sorted(Box<Builder>),
    AnyOrder(Box<Unsorted>),
}

pub struct Unsorted {
    sorter: Sorter,
    inserted: u64,
    /// The last term, for as long as none was less than the one before it.
    ascending_to: Option<Vec<u8>>,
    has_values: bool,
}

impl Terms {
    pub fn new(options: Options, must_be_sorted: bool) -> Result<Self> {
        Ok(if must_be_sorted {
            Self::Sorted(Box::new(Builder::with_options(options)?))
        } else {
            Self::AnyOrder(Box::new(Unsorted {
                sorter: Sorter::new(options)?,
                inserted: 0,
                ascending_to: Some(Vec::new()),
                has_values: false,
            }))
        })
    }

    pub fn insert(&mut self, term: &[u8], values: &[u64]) -> Result<()> {
        match self {
            Self::AnyOrder(unsorted) => unsorted.insert(term, values),
            Self::Sorted(builder) => match builder.insert_with_values(term, values) {
                Err(Error::OutOfOrder { previous, .. }) => bail!(
                    "{} comes after {}, but --sorted needs distinct terms in byte order, as from \
                     `LC_ALL=C sort -u`",
                    Quoted(term),
                    Quoted(&previous)
                ),
                result => Ok(result?),
            },
        }
    }

    pub fn into_builder(self) -> Result<Builder> {
        match self {
            Self::Sorted(builder) => Ok(*builder),
            Self::AnyOrder(unsorted) => unsorted.into_builder(),
        }
    }
}

impl Unsorted {
    fn insert(&mut self, term: &[u8], values: &[u64]) -> Result<()> {
        match &mut self.ascending_to {
            Some(last) if last.as_slice() <= term => term.clone_into(last),
            _ => self.ascending_to = None,
        }
        self.inserted += 1;
        self.has_values = !values.is_empty();
        Ok(self.sorter.insert_with_values(term, values)?)
    }

    fn into_builder(self) -> Result<Builder> {
        let spinner = progress::spinner("Sorting");
        let builder = self.sorter.into_builder()?;
        drop(spinner);

        if self.ascending_to.is_none() {
            output::note("sorted the terms into byte order, so IDs are not line numbers");
        }
        let repeats = self.inserted - builder.len();
        if repeats > 0 {
            let values = if self.has_values {
                ", adding up the values"
            } else {
                ""
            };
            output::note(format_args!(
                "dropped {}{values}",
                counted(repeats, "repeat")
            ));
        }
        Ok(builder)
    }
}
