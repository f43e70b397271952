//! What can go wrong.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::MAX_TERM_LEN;
use crate::values::ValueType;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term was not greater than the one before it.
    #[error(
        "terms must be distinct and in ascending byte order, but \"{}\" came after \"{}\"",
        excerpt(term),
        excerpt(previous)
    )]
    #[non_exhaustive]
    OutOfOrder {
        /// The last term that was accepted.
        previous: Vec<u8>,
        /// The term that was refused; equal to `previous` if it is a repeat.
        term: Vec<u8>,
    },

    /// A term was longer than [`MAX_TERM_LEN`].
    #[error("a term of {len} bytes is past the limit of {MAX_TERM_LEN}")]
    #[non_exhaustive]
    TermTooLong {
        /// Its length in bytes.
        len: usize,
    },

    /// The options contradict each other, or one is out of range.
    #[error("invalid options: {reason}")]
    #[non_exhaustive]
    InvalidOptions {
        /// What is wrong with them.
        reason: String,
    },

    /// A term did not come with one value for each column.
    #[error("each term needs one value for each column: expected {expected}, found {found}")]
    #[non_exhaustive]
    ValueCount {
        /// The number of columns.
        expected: usize,
        /// The number of values.
        found: usize,
    },

    /// No column has this name.
    #[error(
        "there is no column {name:?} in a dictionary with {}",
        list_columns(columns)
    )]
    #[non_exhaustive]
    NoSuchColumn {
        /// The name that was asked for.
        name: String,
        /// The names that there are.
        columns: Vec<String>,
    },

    /// A column was read as, or given a value of, a type that it does not have.
    #[error("column {column:?} holds {stored}, not {}", wanted.map_or("numbers", ValueType::name))]
    #[non_exhaustive]
    WrongType {
        /// The column's name.
        column: String,
        /// Its type.
        stored: ValueType,
        /// The other type; `None` where any type of number would do.
        wanted: Option<ValueType>,
    },

    /// A value is NaN or too long, or a sum of signed numbers or floats does not fit their type.
    #[error(
        "cannot store the value of \"{}\" in column {column:?}: {reason}",
        excerpt(term)
    )]
    #[non_exhaustive]
    InvalidValue {
        /// The term.
        term: Vec<u8>,
        /// The column's name.
        column: String,
        /// What is wrong with the value.
        reason: String,
    },

    /// The inputs to a merge have different columns.
    #[error(
        "the dictionaries' columns differ: number {} has {}, but those before it have {}",
        input + 1,
        list_columns(found),
        list_columns(expected)
    )]
    #[non_exhaustive]
    ColumnsDiffer {
        /// The place among the inputs, from 0, of the first that differs.
        input: usize,
        /// The columns of the earlier inputs.
        expected: Vec<String>,
        /// Its columns.
        found: Vec<String>,
    },

    /// A merge was not told what to do with a column.
    #[error("the merge needs a rule for combining the values in column {column:?}")]
    #[non_exhaustive]
    CombineNeeded {
        /// The column's name.
        column: String,
    },

    /// A term's values add up to more than `u64::MAX`.
    #[error(
        "the values of \"{}\" in column {column:?} add up to more than {}",
        excerpt(term),
        u64::MAX
    )]
    #[non_exhaustive]
    SumOverflow {
        /// The term.
        term: Vec<u8>,
        /// The column's name.
        column: String,
    },

    /// A pattern has a mistake, or is too long.
    #[error("invalid pattern at {}: {reason}", place_in(pattern, *offset))]
    #[non_exhaustive]
    InvalidPattern {
        /// The whole pattern.
        pattern: String,
        /// The byte of the pattern at which the mistake starts.
        offset: usize,
        /// What is wrong there.
        reason: String,
    },

    /// A pattern or fuzzy query needs too large an automaton.
    #[error("the pattern is too complex: its automaton would pass the limit of {} MiB", limit >> 20)]
    #[non_exhaustive]
    PatternTooLarge {
        /// The limit in bytes.
        limit: usize,
    },

    /// A fuzzy search asked for more than [`Fuzzy::MAX_DISTANCE`](crate::Fuzzy::MAX_DISTANCE) edits.
    #[error("a distance of {distance} is past the limit of {limit}")]
    #[non_exhaustive]
    DistanceTooLarge {
        /// The number of edits that was asked for.
        distance: u32,
        /// The greatest that is supported.
        limit: u32,
    },

    /// A query for suggestions was longer than [`MAX_QUERY_CHARS`](crate::MAX_QUERY_CHARS).
    #[error("the query is longer than the limit of {limit} characters")]
    #[non_exhaustive]
    QueryTooLong {
        /// The most characters that a query may have.
        limit: usize,
    },

    /// The bytes do not start with a dictionary's magic number.
    #[error("not a dictc dictionary: the magic number is missing")]
    NotADictionary,

    /// The file was written by a later release.
    #[error("{}", too_new(*found, *supported, *unknown))]
    #[non_exhaustive]
    NewerVersion {
        /// The file's version.
        found: u32,
        /// The newest version that this release reads.
        supported: u32,
        /// What is new in the file, if not its version: its layout, say.
        unknown: Option<&'static str>,
    },

    /// The file is shorter than it says.
    #[error("the file is cut short: it has {found} bytes of at least {expected}")]
    #[non_exhaustive]
    Truncated {
        /// The bytes that there should be.
        expected: u64,
        /// The bytes that there are.
        found: u64,
    },

    /// The checksum does not match, or a structure is inconsistent.
    #[error("the file is damaged: {reason}")]
    #[non_exhaustive]
    Damaged {
        /// What is wrong, and where.
        reason: String,
    },

    /// The file has no pages, so it cannot be read by byte ranges.
    #[error("{reason}; download it, or rewrite it with `dictc merge OLD --layout front -o NEW`")]
    #[non_exhaustive]
    NeedsWholeFile {
        /// What stands in the way: its format or its layout.
        reason: String,
    },

    /// A remote object is no longer the one that was opened.
    #[error("the object has been replaced since it was opened; open it again")]
    Replaced,

    /// The bytes do not start with an archive's magic number.
    #[cfg(feature = "archive")]
    #[error("not a dictc archive: the magic number is missing")]
    NotAnArchive,

    /// An encrypted archive was read without being unlocked.
    #[cfg(feature = "archive")]
    #[error("the archive is encrypted and needs a password")]
    PasswordNeeded,

    /// The password does not open the archive.
    #[cfg(feature = "archive")]
    #[error("wrong password")]
    WrongPassword,

    /// An entry's name is empty or absolute, has `..`, or lies below a link or a file.
    #[cfg(feature = "archive")]
    #[error("the entry {path:?} could lead outside the folder that it is unpacked in")]
    #[non_exhaustive]
    UnsafeEntry {
        /// Its name in the archive.
        path: PathBuf,
    },

    /// Unpacking failed after some of the files had their names.
    #[cfg(feature = "archive")]
    #[error("{cause}; these were changed by then, and no other file: {changed:?}")]
    #[non_exhaustive]
    PartlyUnpacked {
        /// What went wrong.
        cause: Box<Error>,
        /// The paths that were added or replaced, in order. A folder stands for all that is in it.
        changed: Vec<PathBuf>,
    },

    /// Reading or writing a file failed.
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    File {
        /// The file, or the folder of a temporary one.
        path: PathBuf,
        /// What the system reported.
        #[source]
        error: io::Error,
    },

    /// The caller's reader or writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    pub(crate) fn damaged(reason: impl Into<String>) -> Self {
        Self::Damaged {
            reason: reason.into(),
        }
    }

    pub(crate) fn overlong(expected: u64, found: u64) -> Self {
        Self::damaged(format!(
            "it has {found} bytes, but says that it ends after {expected}"
        ))
    }

    pub(crate) fn invalid_options(reason: impl Into<String>) -> Self {
        Self::InvalidOptions {
            reason: reason.into(),
        }
    }

    pub(crate) fn needs_whole_file(has: &str) -> Self {
        let reason = format!("a dictionary with {has} cannot be read in parts");
        Self::NeedsWholeFile { reason }
    }

    pub(crate) fn backwards(range: &Range<u64>) -> Self {
        Self::invalid_options(format!("the range {range:?} ends before it starts"))
    }

    /// For `map_err`: names the file that an I/O error is about.
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::File {
            path: path.to_owned(),
            error,
        }
    }
}

/// Keeps the message, and the kind of an I/O error. [`io::Error::downcast`] undoes it.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io(error) => return error,
            Error::File { ref error, .. } => error.kind(),
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::NotADictionary | Error::NewerVersion { .. } | Error::Damaged { .. } => {
                io::ErrorKind::InvalidData
            }
            #[cfg(feature = "archive")]
            Error::NotAnArchive | Error::UnsafeEntry { .. } => io::ErrorKind::InvalidData,
            _ => io::ErrorKind::InvalidInput,
        };
        io::Error::new(kind, error)
    }
}

fn too_new(found: u32, supported: u32, unknown: Option<&str>) -> String {
    match unknown {
        Some(part) => format!("the file is too new: its {part} is newer than this release"),
        None => format!(
            "the file has format version {found}, newer than the {supported} that this release reads"
        ),
    }
}

fn place_in(pattern: &str, offset: usize) -> String {
    match pattern.split_at_checked(offset) {
        Some((before, rest)) if !rest.is_empty() => {
            let shown: String = rest.chars().take(20).collect();
            format!("character {}, `{shown}`", before.chars().count() + 1)
        }
        _ => "its end".into(),
    }
}

fn list_columns(names: &[String]) -> String {
    if names.is_empty() {
        "no columns".into()
    } else {
        format!("the columns {names:?}")
    }
}

/// The start of a term, fit for a message.
pub(crate) fn excerpt(term: &[u8]) -> String {
    const SHOWN: usize = 100;
    let text = String::from_utf8_lossy(&term[..term.len().min(SHOWN)]);
    format!(
        "{}{}",
        text.escape_debug(),
        if term.len() > SHOWN { "…" } else { "" }
    )
}
