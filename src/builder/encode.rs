//! Dictionaries from terms that are all in memory.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::{Builder, Options, Sorter};
use crate::bits::sort_key;
use crate::dictionary::Dictionary;
use crate::error::Result;

impl Dictionary {
    /// A dictionary of `terms`, which may come in any order and with repeats.
    ///
    /// For other [`Options`] or for values, use a [`Sorter`].
    ///
    /// ```
    /// let dict = dictc::Dictionary::from_terms(["pear", "ant", "bee", "ant"])?;
    /// assert_eq!((dict.len(), dict.id("bee")), (3, Some(1)));
    /// # Ok::<(), dictc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Sorter::insert`].
    pub fn from_terms(terms: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Self> {
        let mut sorter = Sorter::new(Options::default())?;
        terms.into_iter().try_for_each(|term| sorter.insert(term))?;
        Self::from_bytes(sorter.finish()?)
    }
}

/// Turns a column of optional strings into a dictionary of them, and a code for each row: the ID of
/// its term, or -1 if it has none.
///
/// It reads the rows once, copies none, and sorts only the distinct terms. It holds those in memory,
/// whatever [`Options::memory`] says.
///
/// ```
/// let rows = [Some("b"), Some("a"), Some("b"), None];
/// let (dict, codes) = dictc::encode(rows, dictc::Options::default())?;
/// assert_eq!(codes, [1, 0, 1, -1]);
/// assert_eq!(dict.term(1).unwrap(), b"b");
/// # Ok::<(), dictc::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`Builder::with_options`] and [`Builder::insert`].
pub fn encode<T: AsRef<[u8]>>(
    rows: impl IntoIterator<Item = Option<T>>,
    options: Options,
) -> Result<(Dictionary, Vec<i64>)> {
    let mut builder = Builder::with_options(options)?;
    // At first, terms are numbered in the order of their arrival.
    let mut arrivals = FxHashMap::default();
    let arrival_of = |row: Option<T>| {
        let next = arrivals.len() as i64;
        row.map_or(-1, |term| *arrivals.entry(Term(term)).or_insert(next))
    };
    let mut codes = Vec::from_iter(rows.into_iter().map(arrival_of));

    let keyed =
        |(Term(term), arrival): (Term<T>, i64)| (sort_key::<15>(term.as_ref()), term, arrival);
    let mut terms = Vec::from_iter(arrivals.into_iter().map(keyed));
    terms.sort_unstable_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())));
    let mut ids = vec![0; terms.len()];
    for (id, (_, term, arrival)) in (0..).zip(terms) {
        builder.insert(term)?;
        ids[arrival as usize] = id;
    }
    for code in codes.iter_mut().filter(|code| **code >= 0) {
        *code = ids[*code as usize];
    }
    Ok((Dictionary::from_bytes(builder.finish()?)?, codes))
}

/// Hashes and compares as its bytes.
struct Term<T>(T);

impl<T: AsRef<[u8]>> Hash for Term<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.0.as_ref());
    }
}

impl<T: AsRef<[u8]>> PartialEq for Term<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref() == other.0.as_ref()
    }
}

impl<T: AsRef<[u8]>> Eq for Term<T> {}
