//! An external merge sort in front of a [`Builder`].
//!
//! Terms gather in *batches* that fit the processor's cache. Once there is a full batch for each
//! thread, all are sorted at once into *runs*, which stay in memory. When those outgrow their
//! budget they are merged into one run in a temporary file, and when there are too many files,
//! into a longer one. A last merge of whatever runs there are feeds the builder.

mod batch;
mod run;
#[cfg(test)]
mod tests;

use std::fmt;

use super::combine::Combine;
use super::{Builder, Options};
use crate::error::{Error, Result};
use crate::values::{Row, Value, place_of};
use crate::{MAX_TERM_LEN, threads};
use batch::Batch;
use run::{Repeats, Run};

const MIN_BATCH_BYTES: usize = 4 << 10;
const MAX_BATCH_BYTES: usize = 16 << 20;
/// The most runs of one generation. Each costs a buffer, and perhaps an open file.
const FAN_IN: usize = 64;

/// Takes terms in any order, and hands them to a [`Builder`] sorted and without repeats.
///
/// There may be any number of them: what exceeds [`Options::memory`] goes to temporary files,
/// which have no names and so are never left behind. Sorting uses [`Options::threads`].
///
/// ```
/// use dictc::{Dictionary, Options, Sorter};
///
/// let mut sorter = Sorter::new(Options::default())?;
/// for word in "to be or not to be".split(' ') {
///     sorter.insert(word)?;
/// }
/// let dict = Dictionary::from_bytes(sorter.finish()?)?;
/// assert_eq!((dict.len(), dict.id("not")), (4, Some(1)));
/// # Ok::<(), dictc::Error>(())
/// ```
pub struct Sorter {
    options: Options,
    /// One for each column.
    rules: Vec<Combine>,
    /// The places of the columns that were given a rule by name.
    named: Vec<usize>,
    /// The row being added.
    row: Row,
    /// Takes the terms directly for as long as they ascend. Terms with values cannot go this
    /// way, since a later repeat may add to them.
    ascending: Option<Builder>,
    batches: Vec<Batch>,
    batch_bytes: usize,
    /// The runs in memory, then those merged from them, and so on.
    generations: Vec<Vec<Run>>,
}

impl Sorter {
    /// A sorter for a builder with these options.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOptions`] if they cannot be met.
    pub fn new(options: Options) -> Result<Self> {
        let builder = Builder::with_options(options.clone())?;
        // A builder's terms take up to half of the memory. That leaves an eighth for the batches
        // and later the columns, an eighth for the batches' sorted copies and a quarter for older runs.
        let batch_bytes = options.memory / 8 / options.threads;
        Ok(Self {
            ascending: options.columns.is_empty().then_some(builder),
            batches: Vec::new(),
            batch_bytes: batch_bytes.clamp(MIN_BATCH_BYTES, MAX_BATCH_BYTES),
            generations: vec![Vec::new()],
            rules: vec![Combine::Sum; options.columns.len()],
            named: Vec::new(),
            row: Row::default(),
            options,
        })
    }

    /// Sets what a repeated term gets in every column that has no rule of its own,
    /// [`Combine::Sum`] by default. Set the rules before the first insertion.
    #[must_use]
    pub fn combine(mut self, rule: Combine) -> Self {
        for place in (0..self.rules.len()).filter(|place| !self.named.contains(place)) {
            self.rules[place] = rule;
        }
        self
    }

    /// Sets what a repeated term gets in one column.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`], or [`Error::InvalidOptions`] for [`Combine::Best`].
    pub fn combine_column(mut self, name: &str, rule: Combine) -> Result<Self> {
        let place = place_of(&self.options.columns, name)?;
        self.rules[place] = rule.for_column(name)?;
        self.named.push(place);
        Ok(self)
    }

    /// Adds a term. A repeat is dropped.
    ///
    /// # Errors
    ///
    /// As for [`insert_with_values`](Self::insert_with_values) with no values.
    pub fn insert(&mut self, term: impl AsRef<[u8]>) -> Result<()> {
        self.insert_row(term, &[])
    }

    /// Adds a term with one `u64` for each column. Those of repeats are [combined](Self::combine).
    ///
    /// # Errors
    ///
    /// [`Error::TermTooLong`], [`Error::ValueCount`], [`Error::WrongType`] or a failure of a
    /// temporary file. The term is then left out, and the sorter keeps all others. Repeats meet only
    /// when they are sorted, so [`Error::SumOverflow`] comes from a later call or from
    /// [`into_builder`](Self::into_builder).
    pub fn insert_with_values(&mut self, term: impl AsRef<[u8]>, values: &[u64]) -> Result<()> {
        self.add(term.as_ref(), values.iter().copied().map(Value::Uint))
    }

    /// Adds a term with one value for each column of any type.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidValue`], and those of [`insert_with_values`](Self::insert_with_values).
    pub fn insert_row(&mut self, term: impl AsRef<[u8]>, values: &[Value]) -> Result<()> {
        self.add(term.as_ref(), values.iter().copied())
    }

    /// Returns the dictionary's bytes.
    ///
    /// # Errors
    ///
    /// Those of [`into_builder`](Self::into_builder).
    pub fn finish(self) -> Result<Vec<u8>> {
        self.into_builder()?.finish()
    }

    /// Returns a builder that holds each distinct term once.
    ///
    /// # Errors
    ///
    /// [`Error::SumOverflow`] or [`Error::InvalidValue`] for a sum that does not fit, or a failure
    /// of a temporary file.
    pub fn into_builder(mut self) -> Result<Builder> {
        if let Some(builder) = self.ascending {
            return Ok(builder);
        }
        self.sort_batches()?;
        let mut builder = Builder::with_options(self.options.clone())?;
        let runs = self.generations.iter_mut().rev().flatten();
        let push = |term: &[u8], row: &Row| builder.push(term, row);
        let repeats = Repeats::last(&self.options.columns, &self.rules, push);
        run::merge(runs, &self.options, repeats)?;
        Ok(builder)
    }

    fn add<'v>(
        &mut self,
        term: &[u8],
        values: impl ExactSizeIterator<Item = Value<'v>>,
    ) -> Result<()> {
        if term.len() > MAX_TERM_LEN {
            return Err(Error::TermTooLong { len: term.len() });
        }
        self.row.fill(&self.options.columns, term, values)?;
        if let Some(builder) = &mut self.ascending {
            match builder.push(term, &self.row) {
                Err(Error::OutOfOrder { previous, .. }) if previous == term => return Ok(()),
                Err(Error::OutOfOrder { .. }) => self.take_back_ascending()?,
                outcome => return outcome,
            }
        }
        self.add_to_batch(term)
    }

    /// Moves the terms that came in order to the batches.
    #[cold]
    fn take_back_ascending(&mut self) -> Result<()> {
        let Some(builder) = self.ascending.take() else {
            return Ok(());
        };
        let mut terms = builder.terms.read(0..builder.len());
        let mut copy = || {
            while let Some((term, _)) = terms.next()? {
                self.add_to_batch(term)?;
            }
            Ok(())
        };
        // After a failure the builder still has every term, and those copied are mere repeats.
        copy().inspect_err(|_| self.ascending = Some(builder))
    }

    fn add_to_batch(&mut self, term: &[u8]) -> Result<()> {
        if let Some(batch) = self.batches.last_mut()
            && batch.size() < self.batch_bytes
        {
            batch.push(term, &self.row);
            return Ok(());
        }
        if self.batches.len() >= self.options.threads {
            self.sort_batches()?;
        }
        let mut batch = Batch::default();
        batch.push(term, &self.row);
        self.batches.push(batch);
        Ok(())
    }

    fn sort_batches(&mut self) -> Result<()> {
        self.merge_full_generations()?;
        let mut runs = Vec::new();
        threads::map_in_order(
            self.options.threads,
            self.batches.len(),
            |index| self.batches[index].to_run(&self.options.columns, &self.rules),
            |run| run.map(|run| runs.push(run)),
        )?;
        self.batches.clear();
        self.generations[0].append(&mut runs);
        Ok(())
    }

    fn merge_full_generations(&mut self) -> Result<()> {
        let in_memory: usize = self.generations[0].iter().map(Run::memory).sum();
        for age in 0..self.generations.len() {
            let runs = &mut self.generations[age];
            if runs.len() >= FAN_IN || age == 0 && in_memory > self.options.memory / 4 {
                let merged = Run::merged_on_disk(runs, &self.options, &self.rules)?;
                runs.clear();
                match self.generations.get_mut(age + 1) {
                    Some(older) => older.push(merged),
                    None => self.generations.push(vec![merged]),
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Sorter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sorter = f.debug_struct("Sorter");
        sorter
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
