//! The choices that a build offers.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::format::{Coding, Layout};
use crate::threads;
use crate::values::{Field, ValueType, check_names};

/// How to build a dictionary. The defaults suit most lists.
///
/// ```
/// use dictc::{Builder, Coding, Layout, Options};
///
/// let options = Options::new(Layout::Front).coding(Coding::Plain).block_size(8);
/// let builder = Builder::with_options(options)?;
/// # Ok::<(), dictc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) layout: Layout,
    pub(crate) coding: Coding,
    pub(crate) block_size: Option<u32>,
    pub(crate) hash_index: bool,
    pub(crate) infix_index: bool,
    pub(crate) typo_index: bool,
    pub(crate) columns: Vec<Field>,
    pub(crate) memory: usize,
    pub(crate) temp_dir: PathBuf,
    pub(crate) threads: usize,
}

impl Options {
    /// The defaults for `layout`.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            coding: Coding::default(),
            block_size: None,
            hash_index: false,
            infix_index: false,
            typo_index: false,
            columns: Vec::new(),
            memory: 1 << 30,
            temp_dir: system_temp_dir(),
            threads: threads::count(),
        }
    }

    /// Sets the layout, in place of the one that the options were made with.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Sets the coding, [`Coding::Multi`] by default.
    pub fn coding(self, coding: Coding) -> Self {
        Self { coding, ..self }
    }

    /// Sets the number of terms in a block of [`Layout::Front`], at least 1.
    ///
    /// Larger blocks make a smaller file and slower lookups. By default the builder chooses.
    /// With a size given, all terms are stored as text, digests too, and a block ends early after
    /// some 100 KB of terms.
    pub fn block_size(self, terms: u32) -> Self {
        Self {
            block_size: Some(terms),
            ..self
        }
    }

    /// Sets whether the file gets a hash index, which it does not by default.
    ///
    /// For about 1.5 bytes a term, [`Dictionary::id`](crate::Dictionary::id) then turns nearly all
    /// absent terms away at once. Those that are present take about a fifth longer. No answer changes.
    pub fn hash_index(self, hash_index: bool) -> Self {
        Self { hash_index, ..self }
    }

    /// Sets whether the file gets an infix index, which it does not by default.
    ///
    /// It about doubles the terms' size. [`Dictionary::matching`](crate::Dictionary::matching) then
    /// reads only the terms that may have a pattern's text. No answer changes.
    pub fn infix_index(self, infix_index: bool) -> Self {
        Self {
            infix_index,
            ..self
        }
    }

    /// Sets whether the file gets a typo index, which it does not by default.
    ///
    /// It holds the terms again, spelled backwards, and so takes one to three times their bytes.
    /// [`Suggester::suggest`](crate::Suggester::suggest) is then about ten times as quick. No answer
    /// changes.
    pub fn typo_index(self, typo_index: bool) -> Self {
        Self { typo_index, ..self }
    }

    /// Adds a column that holds one `u64` for each term.
    ///
    /// There can be 255 columns, with distinct names of 1 to 255 bytes.
    pub fn column(self, name: impl Into<String>) -> Self {
        self.typed_column(name, ValueType::Uint)
    }

    /// Adds a column of any type. [`Builder::insert_row`](crate::Builder::insert_row) fills it.
    pub fn typed_column(mut self, name: impl Into<String>, value_type: ValueType) -> Self {
        let name = name.into();
        self.columns.push(Field { name, value_type });
        self
    }

    /// Bounds the bytes that a build holds of its terms and values, 1 GiB by default.
    ///
    /// The rest goes to temporary files. The bound does not change the dictionary.
    pub fn memory(self, bytes: usize) -> Self {
        Self {
            memory: bytes,
            ..self
        }
    }

    /// Sets the folder for temporary files, the system's by default.
    pub fn temp_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            temp_dir: folder.into(),
            ..self
        }
    }

    /// Sets the most threads that sort and encode, at least 1, which is the caller's alone.
    ///
    /// The default is one for each core, and no more are ever used. The number does not change the
    /// dictionary.
    pub fn threads(self, most: usize) -> Self {
        Self {
            threads: most.min(threads::count()),
            ..self
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.threads == 0 {
            return Err(Error::invalid_options("a build needs at least one thread"));
        }
        check_names(&self.columns).map_err(Error::invalid_options)?;
        match (self.layout, self.block_size) {
            (Layout::Front, Some(0)) => {
                Err(Error::invalid_options("a block holds at least one term"))
            }
            (Layout::Louds, Some(_)) => Err(Error::invalid_options(
                "only the front layout has a block size",
            )),
            _ => Ok(()),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Layout::default())
    }
}

/// WebAssembly has none, and asking for it panics. Only a build that spills will miss it.
fn system_temp_dir() -> PathBuf {
    if cfg!(target_family = "wasm") {
        PathBuf::from("/tmp")
    } else {
        std::env::temp_dir()
    }
}
