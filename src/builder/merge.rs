//! Many dictionaries into one.

use std::fmt;

use super::combine::{Combine, Total};
use super::id_map::{IdMap, IdMapWriter};
use crate::builder::{Builder, Options};
use crate::dictionary::Dictionary;
use crate::error::{Error, Result};
use crate::search::{Excluded, Source, intersection, union};
use crate::values::{Field, Row, RowReader, ValueType, place_of};

type Filter<'a> = Box<dyn FnMut(&[u8], &[Source], &mut [u64]) -> bool + 'a>;

/// Builds the union of dictionaries of any layouts, and maps their IDs to the new ones.
///
/// The inputs must have the same columns, in any order. With several inputs, each column of numbers
/// needs a [`Combine`] rule. None is assumed, since adding up offsets would corrupt them.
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
    intersects: bool,
    excluded: Vec<&'a Dictionary>,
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
            intersects: false,
            excluded: Vec::new(),
            rule: None,
            column_rules: Vec::new(),
            filters: Vec::new(),
        }
    }

    /// Keeps only the terms that every input has.
    pub fn intersect(self) -> Self {
        Merge {
            intersects: true,
            ..self
        }
    }

    /// Drops the terms that `other` has. It is no input: its columns do not matter, and it gets no
    /// ID map.
    pub fn minus(mut self, other: &'a Dictionary) -> Self {
        self.excluded.push(other);
        self
    }

    /// Sets the rule for every column that has none of its own.
    pub fn combine(self, rule: Combine) -> Self {
        Merge {
            rule: Some(rule),
            ..self
        }
    }

    /// Sets the rule for one column. With [`Combine::Best`], the merge will fail.
    pub fn combine_column(mut self, name: impl Into<String>, rule: Combine) -> Self {
        self.column_rules.push((name.into(), rule));
        self
    }

    /// Drops the terms for which `keep` returns false. If called again, a term must pass both.
    ///
    /// `keep` sees each term that is left once, in order, with its sources and its combined values
    /// in the first input's [`columns`](Dictionary::columns), which are those of `u64`. It may change
    /// them: an engine that rewrites a term's postings here can store their new offset.
    pub fn retain(mut self, keep: impl FnMut(&[u8], &[Source], &mut [u64]) -> bool + 'a) -> Self {
        self.filters.push(Box::new(keep));
        self
    }

    /// Streams the terms into a new builder, and returns that with an ID map for each input.
    ///
    /// The columns are those of the inputs, whatever `options` has. Nothing is written until the
    /// builder is finished, and [`Builder::save`] may replace one of the inputs.
    ///
    /// # Errors
    ///
    /// [`Error::ColumnsDiffer`], [`Error::CombineNeeded`], [`Error::NoSuchColumn`] for a rule that
    /// names none, [`Error::SumOverflow`] or [`Error::InvalidValue`] for a sum that does not fit,
    /// and those of [`Builder`].
    pub fn run(self, options: Options) -> Result<(Builder, Vec<IdMap>)> {
        let mut id_maps = Vec::from_iter(self.inputs.iter().map(|_| IdMapWriter::default()));
        let builder = self.stream(options, Some(&mut id_maps))?;
        let id_maps = id_maps.into_iter().map(IdMapWriter::finish);
        Ok((builder, id_maps.collect()))
    }

    /// Like [`run`](Self::run) without the ID maps, so that it holds no more than a [`Builder`].
    pub fn into_builder(self, options: Options) -> Result<Builder> {
        self.stream(options, None)
    }

    fn stream(
        mut self,
        options: Options,
        mut id_maps: Option<&mut [IdMapWriter]>,
    ) -> Result<Builder> {
        let fields = self.fields()?;
        let rules = self.rules(&fields)?;
        let reader_of = |input: &&'a Dictionary| {
            RowReader::new((fields.iter()).flat_map(|field| input.any_column(&field.name)))
        };
        let mut readers = Vec::from_iter(self.inputs.iter().map(reader_of));
        let mut builder = Builder::with_options(Options {
            columns: fields.clone(),
            ..options
        })?;

        // An intersection leaps over terms, which an ID map must list.
        let mut terms = match self.intersects && id_maps.is_none() {
            true => intersection(self.inputs.clone()),
            false => union(self.inputs.clone()),
        };
        let (mut total, mut row, mut uints) =
            (Total::new(&fields, &rules), Row::default(), Vec::new());
        let mut excluded = Excluded::new(self.excluded.iter().copied());
        while let Some((term, sources)) = terms.next() {
            let terms_before = builder.len();
            let is_in_enough = !self.intersects || sources.len() == self.inputs.len();
            if is_in_enough && !excluded.contains(term) {
                for (nth, source) in sources.iter().enumerate() {
                    let reader = &mut readers[source.input()];
                    if nth == 0 {
                        reader.read(source.id(), total.first_row());
                    } else {
                        reader.read(source.id(), &mut row);
                        total.add(term, &row)?;
                    }
                }
                let row = total.finish(term)?;
                if self.filters.is_empty() || self.retains(term, sources, &fields, row, &mut uints)
                {
                    builder.push(term, row)?;
                }
            }
            if let Some(id_maps) = &mut id_maps {
                for source in sources {
                    id_maps[source.input()].push(terms_before, builder.len() > terms_before);
                }
            }
        }
        Ok(builder)
    }

    /// Asks the filters, which see and may change the row's `u64`s, by way of `uints`.
    fn retains(
        &mut self,
        term: &[u8],
        sources: &[Source],
        fields: &[Field],
        row: &mut Row,
        uints: &mut Vec<u64>,
    ) -> bool {
        let places = (0..fields.len()).filter(|&place| fields[place].value_type == ValueType::Uint);
        uints.clear();
        uints.extend(places.clone().map(|place| row.cells[place]));
        let kept = (self.filters.iter_mut()).all(|keep| keep(term, sources, uints));
        for (place, &value) in places.zip(&*uints) {
            row.cells[place] = value;
        }
        kept
    }

    /// The columns that all inputs have. One with neither terms nor columns agrees with any.
    fn fields(&self) -> Result<Vec<Field>> {
        let fields_of = |dict: &Dictionary| -> Vec<Field> {
            let columns = dict.all_columns();
            columns.map(|column| column.field().clone()).collect()
        };
        let mut inputs = (self.inputs.iter().enumerate())
            .filter(|(_, dict)| !dict.is_empty() || dict.all_columns().len() > 0)
            .map(|(input, dict)| (input, fields_of(dict)));
        let (_, expected) = inputs.next().unwrap_or_default();
        let differs = |found: &[Field]| {
            found.len() != expected.len() || found.iter().any(|field| !expected.contains(field))
        };
        match inputs.find(|(_, found)| differs(found)) {
            Some((input, found)) => Err(Error::ColumnsDiffer {
                input,
                expected: expected.iter().map(Field::to_string).collect(),
                found: found.iter().map(Field::to_string).collect(),
            }),
            None => Ok(expected),
        }
    }

    fn rules(&self, fields: &[Field]) -> Result<Vec<Combine>> {
        let mut rules = vec![self.rule; fields.len()];
        for (name, rule) in &self.column_rules {
            rules[place_of(fields, name)?] = Some(rule.for_column(name)?);
        }
        let checked = |(field, rule): (&Field, Option<Combine>)| match rule {
            None if self.inputs.len() > 1 && field.value_type.is_number() => {
                Err(Error::CombineNeeded {
                    column: field.name.clone(),
                })
            }
            _ => Ok(rule.unwrap_or(Combine::First)),
        };
        fields.iter().zip(rules).map(checked).collect()
    }
}

impl fmt::Debug for Merge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Merge")
            .field("inputs", &self.inputs)
            .finish_non_exhaustive()
    }
}
