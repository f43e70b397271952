//! Reading values of a known type by ID.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Range, RangeBounds};

use super::best::Scores;
use super::cells::Cells;
use super::clamp_ids;
use super::keys::LastBlock;
use super::value::{ValueType, float_of, int_of};

/// One value for each term of a dictionary, read in place: a `u64`, or any other [`ColumnType`].
///
/// ```
/// use dictc::{Builder, Dictionary, Options};
///
/// let mut builder = Builder::with_options(Options::default().column("frequency"))?;
/// builder.insert_with_values("automata", &[3])?;
/// builder.insert_with_values("automatic", &[41])?;
/// builder.insert_with_values("automation", &[17])?;
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
///
/// let frequency = dict.column("frequency")?;
/// assert_eq!(dict.id("automation").and_then(|id| frequency.get(id)), Some(17));
/// assert_eq!(frequency.values(..).sum::<u64>(), 61);
/// assert_eq!(frequency.best(..).next(), Some((1, 41)));
/// # Ok::<(), dictc::Error>(())
/// ```
pub struct Column<'a, T: ?Sized = u64> {
    name: &'a str,
    cells: Cells<'a>,
    value_type: PhantomData<T>,
}

impl<'a, T: ColumnType + ?Sized> Column<'a, T> {
    #[inline]
    pub(super) fn new(name: &'a str, cells: Cells<'a>) -> Self {
        Self {
            name,
            cells,
            value_type: PhantomData,
        }
    }

    /// The name that the column was built with.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The value of the term with this ID; `None` past the last term.
    #[inline]
    pub fn get(&self, id: u64) -> Option<T::Value<'a>> {
        (id < self.cells.len()).then(|| T::read(|| self.cells.keys.get(id), || self.cells.text(id)))
    }

    /// The values of the terms in a range of IDs, in order. For numbers it is quicker than calling
    /// `get` for each.
    pub fn values<R: RangeBounds<u64>>(
        &self,
        ids: R,
    ) -> impl Iterator<Item = T::Value<'a>> + use<'a, T, R> {
        let (cells, ids) = (self.cells, clamp_ids(ids, self.cells.len()));
        let mut last = LastBlock::new();
        ids.map(move |id| T::read(|| last.get(&cells.keys, id), || cells.text(id)))
    }
}

/// For numbers, which are the sized types.
impl<'a, T: ColumnType> Column<'a, T> {
    /// The `(id, value)` pairs in a range of IDs, highest value first and equal values by ID.
    ///
    /// The time follows the number of pairs taken, not the length of the range.
    pub fn best<R: RangeBounds<u64>>(
        &self,
        ids: R,
    ) -> impl Iterator<Item = (u64, T::Value<'a>)> + use<'a, T, R> {
        let best = Scores::new(self.cells.keys, false).best(clamp_ids(ids, self.cells.len()));
        best.map(|(id, key)| (id, T::read(|| key, || &[])))
    }
}

impl Column<'_> {
    /// From the value of the term before, or 0, to this term's; `None` past the last term.
    ///
    /// If the column holds where each term's postings end, this is where they lie. It is quicker
    /// than two calls of `get`.
    #[inline]
    pub fn range(&self, id: u64) -> Option<Range<u64>> {
        (id < self.cells.len()).then(|| self.cells.keys.range(id))
    }

    /// Asks for what a read of `id` will need, so that reads of several columns wait only once.
    #[cfg(feature = "tantivy")]
    #[inline(always)]
    pub(crate) fn prefetch(&self, id: u64) {
        if id < self.cells.len() {
            self.cells.keys.prefetch(id);
        }
    }
}

impl<T: ?Sized> Clone for Column<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Column<'_, T> {}

impl<T: ?Sized> fmt::Debug for Column<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Column")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

/// What a [`Column`] can hold: `u64`, `i64`, `f64`, or `[u8]` for text.
pub trait ColumnType: sealed::Sealed {
    /// What a read gives: the number, or bytes that are borrowed from the dictionary.
    type Value<'a>: Copy;

    /// The type that the column must have been built with.
    const TYPE: ValueType;

    /// Calls the one of its arguments that suits the type.
    #[doc(hidden)]
    fn read<'a>(key: impl FnOnce() -> u64, text: impl FnOnce() -> &'a [u8]) -> Self::Value<'a>;
}

mod sealed {
    pub trait Sealed {}
}

macro_rules! number_type {
    ($number:ty, $variant:ident, $from_key:expr) => {
        impl sealed::Sealed for $number {}

        impl ColumnType for $number {
            type Value<'a> = Self;
            const TYPE: ValueType = ValueType::$variant;

            #[inline]
            fn read<'a>(
                key: impl FnOnce() -> u64,
                _: impl FnOnce() -> &'a [u8],
            ) -> Self::Value<'a> {
                $from_key(key())
            }
        }
    };
}

number_type!(u64, Uint, u64::from);
number_type!(i64, Int, int_of);
number_type!(f64, Float, float_of);

impl sealed::Sealed for [u8] {}

impl ColumnType for [u8] {
    type Value<'a> = &'a [u8];
    const TYPE: ValueType = ValueType::Text;

    #[inline]
    fn read<'a>(_: impl FnOnce() -> u64, text: impl FnOnce() -> &'a [u8]) -> Self::Value<'a> {
        text()
    }
}
