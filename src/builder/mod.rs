//! From sorted terms to a file.

mod combine;
mod encode;
mod id_map;
mod merge;
mod options;
mod sort;
mod typo_index;

use std::fmt;
use std::io::Write;
use std::path::Path;

pub use combine::Combine;
pub use encode::encode;
pub use id_map::IdMap;
pub use merge::Merge;
pub use options::Options;
pub use sort::Sorter;

#[cfg(doc)]
use crate::error::Error;
use crate::error::Result;
use crate::format::{Header, Layout, Sections, write_atomically};
use crate::index::{hash, infix};
use crate::layout::spool::Spool;
use crate::layout::{front, louds};
use crate::values::{ColumnsWriter, Row, Value};

/// Makes a dictionary from terms in ascending byte order.
///
/// The same terms and options give the same bytes on every machine.
///
/// ```
/// use dictc::{Builder, Dictionary, Layout};
///
/// let mut builder = Builder::new(Layout::Front);
/// builder.insert("automata")?;
/// builder.insert("automate")?;
/// assert!(builder.insert("apple").is_err());
///
/// let dict = Dictionary::from_bytes(builder.finish()?)?;
/// assert_eq!(dict.len(), 2);
/// # Ok::<(), dictc::Error>(())
/// ```
pub struct Builder {
    options: Options,
    terms: Spool,
    values: ColumnsWriter,
    /// Kept for its buffers.
    row: Row,
}

impl Builder {
    /// A builder with the default [`Options`] of `layout`.
    pub fn new(layout: Layout) -> Self {
        Self::start(Options::new(layout))
    }

    /// A builder with these options.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOptions`] if they cannot be met.
    pub fn with_options(options: Options) -> Result<Self> {
        options.check()?;
        Ok(Self::start(options))
    }

    fn start(options: Options) -> Self {
        // The rest is a sorter's, and then the writer's to work in.
        let terms = Spool::new(options.memory / 2, options.temp_dir.clone());
        let values = ColumnsWriter::new(
            &options.columns,
            options.memory / 8,
            options.temp_dir.clone(),
        );
        Self {
            options,
            terms,
            values,
            row: Row::default(),
        }
    }

    /// Adds the next term. Its ID is the number of terms before it.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfOrder`] unless the term is greater than the last,
    /// [`Error::TermTooLong`], or a failure of the temporary file. The term is
    /// then left out, and the builder stays usable.
    pub fn insert(&mut self, term: impl AsRef<[u8]>) -> Result<()> {
        self.insert_with_values(term, &[])
    }

    /// Adds the next term, with one value for each [`Options::column`], in their order.
    ///
    /// # Errors
    ///
    /// [`Error::ValueCount`], [`Error::WrongType`] if a column is not of `u64`, and those of
    /// [`insert`](Self::insert).
    pub fn insert_with_values(&mut self, term: impl AsRef<[u8]>, values: &[u64]) -> Result<()> {
        self.add(term.as_ref(), values.iter().copied().map(Value::Uint))
    }

    /// Adds the next term, with one value for each column of any type, in their order.
    ///
    /// # Errors
    ///
    /// [`Error::ValueCount`], [`Error::WrongType`], [`Error::InvalidValue`], and those of
    /// [`insert`](Self::insert).
    pub fn insert_row(&mut self, term: impl AsRef<[u8]>, values: &[Value]) -> Result<()> {
        self.add(term.as_ref(), values.iter().copied())
    }

    fn add<'v>(
        &mut self,
        term: &[u8],
        values: impl ExactSizeIterator<Item = Value<'v>>,
    ) -> Result<()> {
        let mut row = std::mem::take(&mut self.row);
        row.fill(&self.options.columns, term, values)?;
        self.push(term, &row)?;
        self.row = row;
        Ok(())
    }

    /// Adds a term with a row that is known to fit the columns.
    fn push(&mut self, term: &[u8], row: &Row) -> Result<()> {
        self.values.make_room()?;
        self.terms.push(term)?;
        self.values.push(row);
        Ok(())
    }

    pub(crate) fn terms(&self) -> &Spool {
        &self.terms
    }

    /// The number of terms so far.
    pub fn len(&self) -> u64 {
        self.terms.len()
    }

    /// Whether there are no terms yet.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the dictionary's bytes.
    pub fn finish(self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes)?;
        bytes.shrink_to_fit();
        Ok(bytes)
    }

    /// Writes the dictionary to `out`, and returns its length in bytes.
    ///
    /// The bytes go out as they are made and nothing seeks, so `out` can be a pipe.
    pub fn write_to(self, mut out: impl Write) -> Result<u64> {
        self.encode(&mut out)
    }

    /// Writes the dictionary to `path`, and returns its length in bytes.
    ///
    /// A file that is there is replaced all at once: whatever goes wrong, either
    /// it or the new one is whole, and those who have it open go on reading it.
    /// Its mode is kept, and its owner and group as far as this process may give them.
    pub fn save(self, path: impl AsRef<Path>) -> Result<u64> {
        write_atomically(path.as_ref(), |out| self.encode(out))
    }

    fn encode(self, out: &mut dyn Write) -> Result<u64> {
        let Options {
            layout,
            coding,
            block_size,
            threads,
            ..
        } = self.options;
        let mut sections = Sections::new(out, self.options.temp_dir.clone())?;
        sections.reserve_tail(self.values.least_tail());
        match layout {
            Layout::Front => front::write(&self.terms, coding, block_size, threads, &mut sections)?,
            Layout::Louds => louds::write(&self.terms, coding, threads, &mut sections)?,
        }
        if self.options.infix_index {
            infix::write(&self.terms, self.options.memory / 4, threads, &mut sections)?;
        }
        if self.options.hash_index {
            let Options {
                memory, temp_dir, ..
            } = &self.options;
            hash::write(&self.terms, memory / 4, temp_dir, &mut sections)?;
        }
        if self.options.typo_index {
            typo_index::write(&self.terms, &self.options, &mut sections)?;
        }
        self.values.finish(&mut sections)?;
        let len = self.terms.len();
        sections.finish(Header {
            layout,
            coding,
            len,
        })
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut builder = f.debug_struct("Builder");
        builder
            .field("options", &self.options)
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
