//! Asking a dictionary for its columns.

use std::fmt;
use std::marker::PhantomData;

use super::Dictionary;
use crate::error::Result;
use crate::values::{AnyColumn, Column, ColumnType};

impl Dictionary {
    /// The columns of `u64`, in the order in which they were added.
    #[inline]
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Column<'_>> + Clone {
        let (columns, file) = (&self.inner.columns, self.as_bytes());
        let places = columns.uint_places().iter();
        places.map(move |&place| columns.at(place, file).assume())
    }

    /// The columns of every type, in the order in which they were added.
    pub fn all_columns(&self) -> impl ExactSizeIterator<Item = AnyColumn<'_>> + Clone {
        (0..self.inner.columns.len()).map(|place| self.column_at(place))
    }

    /// The column of `u64` called `name`.
    ///
    /// # Errors
    ///
    /// As for [`typed_column`](Self::typed_column).
    #[inline]
    pub fn column(&self, name: &str) -> Result<Column<'_>> {
        self.typed_column(name)
    }

    /// The column called `name`, which holds `u64`, `i64`, `f64` or `[u8]`.
    ///
    /// ```
    /// use dictc::{Builder, Dictionary, Options, ValueType};
    ///
    /// let options = Options::default()
    ///     .typed_column("weight", ValueType::Float)
    ///     .typed_column("url", ValueType::Text);
    /// let mut builder = Builder::with_options(options)?;
    /// builder.insert_row("Oslo", &[0.7.into(), "/wiki/Oslo".into()])?;
    /// let dict = Dictionary::from_bytes(builder.finish()?)?;
    ///
    /// assert_eq!(dict.typed_column::<f64>("weight")?.get(0), Some(0.7));
    /// assert_eq!(dict.typed_column::<[u8]>("url")?.get(0).unwrap(), b"/wiki/Oslo");
    /// assert!(dict.typed_column::<i64>("weight").is_err());
    /// # Ok::<(), dictc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`](crate::Error::NoSuchColumn) or
    /// [`Error::WrongType`](crate::Error::WrongType).
    #[inline]
    pub fn typed_column<T: ColumnType + ?Sized>(&self, name: &str) -> Result<Column<'_, T>> {
        self.any_column(name)?.typed()
    }

    /// The column called `name`, whatever it holds.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`](crate::Error::NoSuchColumn).
    #[inline]
    pub fn any_column(&self, name: &str) -> Result<AnyColumn<'_>> {
        Ok(self.column_at(self.inner.columns.place_of(name)?))
    }

    /// The column called `name` together with this dictionary, for a struct to own.
    ///
    /// # Errors
    ///
    /// As for [`typed_column`](Self::typed_column).
    pub fn owned_column<T: ColumnType + ?Sized>(&self, name: &str) -> Result<OwnedColumn<T>> {
        let place = self.inner.columns.place_of(name)?;
        self.column_at(place).typed::<T>()?;
        Ok(OwnedColumn {
            dictionary: self.clone(),
            place,
            value_type: PhantomData,
        })
    }

    #[inline]
    fn column_at(&self, place: usize) -> AnyColumn<'_> {
        self.inner.columns.at(place, self.as_bytes())
    }
}

/// A dictionary and one of its columns, with no lifetime. Clones share the file's bytes.
///
/// ```
/// use dictc::{Dictionary, OwnedColumn};
///
/// struct Links(OwnedColumn<[u8]>);
///
/// impl Links {
///     fn open(path: &str) -> dictc::Result<Self> {
///         Ok(Self(Dictionary::open(path)?.owned_column("url")?))
///     }
///
///     fn url(&self, title: &str) -> Option<&[u8]> {
///         self.0.get(self.0.dictionary().id(title)?)
///     }
/// }
/// ```
pub struct OwnedColumn<T: ?Sized = u64> {
    dictionary: Dictionary,
    place: usize,
    value_type: PhantomData<T>,
}

impl<T: ColumnType + ?Sized> OwnedColumn<T> {
    /// The dictionary that the column belongs to.
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// The column. For many reads, keep it.
    #[inline]
    pub fn column(&self) -> Column<'_, T> {
        self.dictionary.column_at(self.place).assume()
    }

    /// The value of the term with this ID; `None` past the last term.
    #[inline]
    pub fn get(&self, id: u64) -> Option<T::Value<'_>> {
        self.column().get(id)
    }
}

impl<T: ?Sized> Clone for OwnedColumn<T> {
    fn clone(&self) -> Self {
        Self {
            dictionary: self.dictionary.clone(),
            ..*self
        }
    }
}

impl<T: ColumnType + ?Sized> fmt::Debug for OwnedColumn<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnedColumn")
            .field("dictionary", &self.dictionary)
            .field("name", &self.column().name())
            .finish()
    }
}
