//! Conversions from and to the sets and maps of the `fst` crate.

use std::cell::Cell;
use std::convert::identity;
use std::panic::{self, AssertUnwindSafe};

use fst::raw::{self, Fst};
use fst::{Automaton, IntoStreamer, Map, Set, Streamer};

use crate::builder::{Builder, Options};
use crate::dictionary::Dictionary;
use crate::error::{Error, Result};

impl Builder {
    /// A builder that holds the keys of an fst set.
    ///
    /// ```
    /// use dictc::{Builder, Dictionary, Options};
    ///
    /// let set = fst::Set::from_iter(["automata", "automate"])?;
    /// let builder = Builder::from_fst_set(&set, Options::default())?;
    /// let dict = Dictionary::from_bytes(builder.finish()?)?;
    /// assert_eq!(dict.id("automate"), Some(1));
    /// assert!(dict.to_fst_set()?.contains("automata"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Damaged`] if the set is malformed or fails its checksum, and those of [`Builder::insert`].
    pub fn from_fst_set(set: &Set<impl AsRef<[u8]>>, options: Options) -> Result<Self> {
        let mut builder = Self::with_options(options)?;
        for_each_fst_key(set.as_fst(), identity, |key, _| {
            builder.insert(key).map(|()| true)
        })?;
        Ok(builder)
    }

    /// A builder that holds the keys of an fst map, and its values in a new column.
    ///
    /// ```
    /// use dictc::{Builder, Dictionary, Options};
    ///
    /// let map = fst::Map::from_iter([("automata", 12), ("automate", 7)])?;
    /// let builder = Builder::from_fst_map(&map, "count", Options::default())?;
    /// let dict = Dictionary::from_bytes(builder.finish()?)?;
    /// assert_eq!(dict.column("count")?.get(1), Some(7));
    /// assert_eq!(dict.to_fst_map("count")?.get("automata"), Some(12));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_fst_set`](Self::from_fst_set). `options` must have no columns of its own.
    pub fn from_fst_map(
        map: &Map<impl AsRef<[u8]>>,
        column: &str,
        options: Options,
    ) -> Result<Self> {
        let mut builder = Self::with_options(options.column(column))?;
        for_each_fst_key(map.as_fst(), identity, |key, value| {
            builder.insert_with_values(key, &[value]).map(|()| true)
        })?;
        Ok(builder)
    }
}

impl Dictionary {
    /// The terms as an fst set. [`Builder::from_fst_set`] is the way back.
    ///
    /// # Errors
    ///
    /// [`Error::Damaged`] if the terms turn out not to ascend.
    pub fn to_fst_set(&self) -> Result<Set<Vec<u8>>> {
        self.to_fst(std::iter::repeat(0)).map(Set::from)
    }

    /// The terms and one column as an fst map. [`Builder::from_fst_map`] is the way back.
    ///
    /// # Errors
    ///
    /// Those of [`column`](Self::column) and [`to_fst_set`](Self::to_fst_set).
    pub fn to_fst_map(&self, column: &str) -> Result<Map<Vec<u8>>> {
        self.to_fst(self.column(column)?.values(..)).map(Map::from)
    }

    fn to_fst(&self, mut values: impl Iterator<Item = u64>) -> Result<Fst<Vec<u8>>> {
        let mut builder = raw::Builder::memory();
        let mut terms = self.stream(..);
        while let Some(((id, term), value)) = terms.next().zip(values.next()) {
            let out_of_order = |_| Error::damaged(format!("term {id} is out of order"));
            builder.insert(term, value).map_err(out_of_order)?;
        }
        Ok(builder.into_fst())
    }
}

/// Visits the keys of an fst that may be malformed, for as long as `visit` says so.
pub fn for_each_fst_key<E>(
    fst: &Fst<impl AsRef<[u8]>>,
    refuse: impl Fn(Error) -> E,
    mut visit: impl FnMut(&[u8], u64) -> Result<bool, E>,
) -> Result<(), E> {
    // Files from before fst 0.4 have no checksum to check.
    if let Err(fst::Error::Fst(raw::Error::ChecksumMismatch { .. })) = fst.verify() {
        return Err(refuse(Error::damaged(
            "the fst does not match its checksum",
        )));
    }
    let damaged = || refuse(Error::damaged("the fst is malformed"));
    let walk = AssertUnwindSafe(|| {
        // A step takes a byte of the file, so a sound one leads to each key in fewer than this.
        let budget = StepBudget(fst.size().into());
        let (mut keys, mut remaining) = (fst.search(&budget).into_stream(), fst.len());
        while let Some((key, value)) = keys.next() {
            if remaining == 0 || key.len() >= fst.size() {
                return Err(damaged());
            }
            remaining -= 1;
            budget.0.set(fst.size());
            if !visit(key, value.value())? {
                return Ok(());
            }
        }
        if remaining == 0 {
            Ok(())
        } else {
            Err(damaged())
        }
    });
    // fst panics on a malformed file, and a checksum only rules out accidents.
    panic::catch_unwind(walk).unwrap_or_else(|_| Err(damaged()))
}

/// Matches every key until its steps are used up, which ends a walk in circles or dead ends.
struct StepBudget(Cell<usize>);

impl Automaton for StepBudget {
    type State = ();

    fn start(&self) {}

    fn is_match(&self, (): &()) -> bool {
        true
    }

    fn can_match(&self, (): &()) -> bool {
        self.0.get() > 0
    }

    fn accept(&self, (): &(), _: u8) {
        self.0.set(self.0.get().saturating_sub(1));
    }
}
