//! Many dictionaries into one.

use std::fmt;

use super::id_map::{IdMap, IdMapWriter};
use crate::builder::{Builder, Options};
use crate::dictionary::Dictionary;
use crate::error::{Error, Result};
use crate::search::{Source, union};

/// What becomes of the values of a term that several inputs have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Combine {
    /// They are added up. A sum past `u64::MAX` is an error.
    Sum,
    /// The greatest is kept.
    Max,
    /// That of the earliest input is kept.
    First,
}

impl Combine {
    fn apply(self, so_far: u64, next: u64) -> Option<u64> {
        match self {
            Combine::Sum => so_far.checked_add(next),
            Combine::Max => Some(so_far.max(next)),
            Combine::First => Some(so_far),
        }
    }
}

type Filter<'a> = Box<dyn FnMut(&[u8], &[Source], &mut [u64]) -> bool + 'a>;

/// Builds the union of dictionaries of any layouts, and maps their IDs to the new ones.
///
/// The inputs must have the same columns, in any order, and each column needs a [`Combine`] rule.
/// None is assumed, since adding up offsets would corrupt them.
///
/// ```
/// use dictc::{Builder, Combine, Dictionary, Merge, Options};
///
/// # fn segment(rows: &[(&str, u64)]) -> dictc::Result<Dictionary> {
/// #     let mut builder = Builder::with_options(Options::default().column("frequency"))?;
/// #     rows.iter().try_for_each(|(term, value)| builder.insert_with_values(term, &[*value]))?;
/// #     Dictionary::from_bytes(builder.finish()?)
/// # }
/// let old = segment(&[("ant", 1), ("bee", 2)])?;
/// let new = segment(&[("bee", 3), ("cat", 4)])?;
///
/// let (builder, id_maps) = Merge::new([&old, &new])
///     .combine(Combine::Sum)
///     .retain(|_term, _sources, values| values[0] > 1)
///     .run(Options::default())?;
/// let merged = Dictionary::from_bytes(builder.finish()?)?;
///
/// assert_eq!(merged.column("frequency")?.values(..).collect::<Vec<_>>(), [5, 4]);
/// assert_eq!(id_maps[0].iter().collect::<Vec<_>>(), [None, Some(0)]);
/// assert_eq!(id_maps[1].get(1), merged.id("cat"));
/// # Ok::<(), dictc::Error>(())
/// ```
#[must_use = "a merge does nothing until it is run"]
pub struct Merge<'a> {
    inputs: Vec<&'a Dictionary>,
    rule: Option<Combine>,
    column_rules: Vec<(String, Combine)>,
    filters: Vec<Filter<'a>>,
}

impl<'a> Merge<'a> {
    /// A merge of `inputs`.
    pub fn new(inputs: impl IntoIterator<Item = &'a Dictionary>) -> Self {
        let inputs = inputs.into_iter().collect();
        Merge {
            inputs,
            rule: None,
            column_rules: Vec::new(),
            filters: Vec::new(),
        }
    }

    /// Sets the rule for every column that has none of its own.
    pub fn combine(self, rule: Combine) -> Self {
        Merge {
            rule: Some(rule),
            ..self
        }
    }

    /// Sets the rule for one column.
    pub fn combine_column(mut self, name: impl Into<String>, rule: Combine) -> Self {
        self.column_rules.push((name.into(), rule));
        self
    }

    /// Drops the terms for which `keep` returns false. If called again, a term must pass both.
    ///
    /// `keep` sees each term once, in order, with its sources and its combined values, which are in
    /// the order of the first input's columns. It may change them: an engine that rewrites a term's
    /// postings here can store their new offset.
    pub fn retain(mut self, keep: impl FnMut(&[u8], &[Source], &mut [u64]) -> bool + 'a) -> Self {
        self.filters.push(Box::new(keep));
        self
    }

    /// Streams the union into a new builder, and returns that with an ID map for each input.
    ///
    /// The columns are those of the inputs, whatever `options` has. Nothing is written until the
    /// builder is finished, and [`Builder::save`] may replace one of the inputs.
    ///
    /// # Errors
    ///
    /// [`Error::ColumnsDiffer`], [`Error::CombineNeeded`], [`Error::NoSuchColumn`] for a rule that
    /// names none, [`Error::SumOverflow`], and those of [`Builder`].
    pub fn run(mut self, options: Options) -> Result<(Builder, Vec<IdMap>)> {
        let names = self.column_names()?;
        let rules = self.rules(&names)?;
        // A union takes each input's terms in order, so it takes their values in order too.
        let mut readers: Vec<Vec<_>> = (self.inputs.iter())
            .map(|input| {
                names
                    .iter()
                    .flat_map(|name| input.column(name))
                    .map(|c| c.values(..))
                    .collect()
            })
            .collect();
        let mut id_maps: Vec<_> = self.inputs.iter().map(|_| IdMapWriter::default()).collect();
        let mut builder = Builder::with_options(Options {
            columns: names.clone(),
            ..options
        })?;

        let mut row = vec![0; names.len()];
        let mut terms = union(self.inputs);
        while let Some((term, sources)) = terms.next() {
            for (column, value) in row.iter_mut().enumerate() {
                let mut values = sources
                    .iter()
                    .flat_map(|source| readers[source.input()][column].next());
                let first = values.next().unwrap_or(0);
                *value = values
                    .try_fold(first, |so_far, next| rules[column].apply(so_far, next))
                    .ok_or_else(|| Error::SumOverflow {
                        term: term.to_vec(),
                        column: names[column].clone(),
                    })?;
            }
            let kept = self
                .filters
                .iter_mut()
                .all(|keep| keep(term, sources, &mut row));
            for source in sources {
                id_maps[source.input()].push(builder.len(), kept);
            }
            if kept {
                builder.insert_with_values(term, &row)?;
            }
        }
        Ok((
            builder,
            id_maps.into_iter().map(IdMapWriter::finish).collect(),
        ))
    }

    /// The columns that all inputs have. One with neither terms nor columns agrees with any.
    fn column_names(&self) -> Result<Vec<String>> {
        let mut inputs = (self.inputs.iter().enumerate())
            .filter(|(_, dict)| !dict.is_empty() || dict.columns().len() > 0)
            .map(|(input, dict)| {
                (
                    input,
                    dict.columns()
                        .map(|c| c.name().to_owned())
                        .collect::<Vec<_>>(),
                )
            });
        let (_, expected) = inputs.next().unwrap_or_default();
        let differs = |found: &[String]| {
            found.len() != expected.len() || found.iter().any(|name| !expected.contains(name))
        };
        match inputs.find(|(_, found)| differs(found)) {
            Some((input, found)) => Err(Error::ColumnsDiffer {
                input,
                expected,
                found,
            }),
            None => Ok(expected),
        }
    }

    fn rules(&self, names: &[String]) -> Result<Vec<Combine>> {
        if let Some((name, _)) = self
            .column_rules
            .iter()
            .find(|(name, _)| !names.contains(name))
        {
            return Err(Error::NoSuchColumn {
                name: name.clone(),
                columns: names.to_vec(),
            });
        }
        let rule_for = |column: &String| {
            let own = self
                .column_rules
                .iter()
                .rfind(|(name, _)| name == column)
                .map(|&(_, rule)| rule);
            own.or(self.rule).ok_or_else(|| Error::CombineNeeded {
                column: column.clone(),
            })
        };
        names.iter().map(rule_for).collect()
    }
}

impl fmt::Debug for Merge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Merge")
            .field("inputs", &self.inputs)
            .finish_non_exhaustive()
    }
}
