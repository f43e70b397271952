//! The best terms under a prefix.

use crate::dictionary::Dictionary;
use crate::error::Result;

impl Dictionary {
    /// The `n` terms under `prefix` with the highest values in `column`, best first and ties by ID.
    ///
    /// The time follows `n`, not the number of terms under the prefix.
    /// [`Column::best`](crate::Column::best) is the lazy form, for any range of IDs.
    ///
    /// ```
    /// use dictc::{Builder, Dictionary, Options};
    ///
    /// let mut builder = Builder::with_options(Options::default().column("weight"))?;
    /// for (term, weight) in [("car", 20), ("cart", 5), ("cat", 30), ("dog", 90)] {
    ///     builder.insert_with_values(term, &[weight])?;
    /// }
    /// let dict = Dictionary::from_bytes(builder.finish()?)?;
    ///
    /// assert_eq!(dict.complete("ca", "weight", 2)?, [(2, b"cat".to_vec()), (0, b"car".to_vec())]);
    /// # Ok::<(), dictc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchColumn`](crate::Error::NoSuchColumn), or
    /// [`Error::WrongType`](crate::Error::WrongType) for a column of text.
    pub fn complete(
        &self,
        prefix: impl AsRef<[u8]>,
        column: &str,
        n: usize,
    ) -> Result<Vec<(u64, Vec<u8>)>> {
        let best = self
            .any_column(column)?
            .ranks()?
            .best(self.prefix(prefix).ids())
            .take(n);
        Ok(best
            .filter_map(|(id, _)| Some((id, self.term(id)?)))
            .collect())
    }
}
