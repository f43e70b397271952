//! Getting terms into order, and saying what that took.

use anyhow::{Result, bail};
use dictc::{Builder, Combine, Error, Options, Sorter, Value};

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
    /// What becomes of a repeat's numbers, if it has any.
    rule: Option<Combine>,
    /// The number of columns, line numbers aside.
    values: usize,
}

impl Terms {
    pub fn sorted(options: Options) -> Result<Self> {
        Ok(Self::Sorted(Box::new(Builder::with_options(options)?)))
    }

    /// The column of `line_numbers` keeps a term's first line, or else that of its best row.
    pub fn any_order(
        options: Options,
        rule: Option<Combine>,
        values: usize,
        line_numbers: Option<&str>,
    ) -> Result<Self> {
        let mut sorter = Sorter::new(options)?.combine(rule.unwrap_or(Combine::First));
        if let Some(name) = line_numbers.filter(|_| rule != Some(Combine::Best)) {
            sorter = sorter.combine_column(name, Combine::First)?;
        }
        Ok(Self::AnyOrder(Box::new(Unsorted {
            sorter,
            inserted: 0,
            ascending_to: Some(Vec::new()),
            rule,
            values,
        })))
    }

    pub fn insert(&mut self, term: &[u8], values: &[Value]) -> Result<()> {
        match self {
            Self::AnyOrder(unsorted) => unsorted.insert(term, values),
            Self::Sorted(builder) => match builder.insert_row(term, values) {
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
    fn insert(&mut self, term: &[u8], values: &[Value]) -> Result<()> {
        match &mut self.ascending_to {
            Some(last) if last.as_slice() <= term => term.clone_into(last),
            _ => self.ascending_to = None,
        }
        self.inserted += 1;
        Ok(self.sorter.insert_row(term, values)?)
    }

    fn into_builder(self) -> Result<Builder> {
        let spinner = progress::spinner("Sorting");
        let builder = self.sorter.into_builder()?;
        drop(spinner);

        let mut steps = Vec::new();
        if self.ascending_to.is_none() {
            steps.push("sorted the terms into byte order, so IDs are not line numbers".to_owned());
        }
        let repeats = self.inserted - builder.len();
        if repeats > 0 {
            let values = match self.rule {
                None => "",
                Some(Combine::Sum) => ", adding up the values",
                Some(Combine::Max) => ", keeping the greatest values",
                Some(Combine::Best) => ", keeping the best rows",
                Some(_) => ", keeping the first values",
            };
            steps.push(format!("dropped {}{values}", counted(repeats, "repeat")));
            steps.extend(mixed_rows(self.rule, self.values).map(String::from));
        }
        if !steps.is_empty() {
            output::note(steps.join("; "));
        }
        Ok(builder)
    }
}

/// The note for a rule that can give a term a row that no input had.
pub fn mixed_rows(rule: Option<Combine>, columns: usize) -> Option<&'static str> {
    (columns > 1 && matches!(rule, Some(Combine::Sum | Combine::Max)))
        .then_some("each column was combined on its own, and --combine best keeps one whole row")
}
