//! The typo index: the terms spelled backwards, as a second dictionary inside the file.
//!
//! With it, a search for near terms can start from either end of the query. It stores no IDs: a
//! [`key`] that matches is turned back into its term, which is then looked up.

pub(crate) mod key;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::format::{Contents, Span};
use crate::layout::cursor::TermCursor;
use crate::layout::reader::{AnyCursor, Reader, with_reader};

/// The section that holds the dictionary of keys, as a whole file.
pub(crate) const KEYS: &str = "typo.keys";
pub(crate) const PARAMETERS: &str = "typo.parameters";

#[derive(Serialize, Deserialize)]
pub(crate) struct Parameters {
    /// Whether every term is valid UTF-8.
    pub(crate) is_utf8: bool,
}

pub(crate) struct TypoIndex {
    span: Span,
    contents: Contents,
    reader: Reader,
    is_utf8: bool,
}

impl TypoIndex {
    /// The file's typo index, if it has one.
    pub(crate) fn open(contents: &Contents, file: &[u8]) -> Result<Option<Self>> {
        let Some(span) = contents.find(KEYS) else {
            return Ok(None);
        };
        let Parameters { is_utf8 } = contents.parameters(PARAMETERS, file)?;
        // The outer file's checksum covers these bytes.
        let contents = Contents::read(span.of(file), false).map_err(in_keys)?;
        let reader = Reader::open(&contents, span.of(file)).map_err(in_keys)?;
        Ok(Some(Self {
            span,
            contents,
            reader,
            is_utf8,
        }))
    }

    /// The number of keys. A search may rely on the index only if every term has one.
    pub(crate) fn len(&self) -> u64 {
        self.contents.header.len
    }

    pub(crate) fn is_utf8(&self) -> bool {
        self.is_utf8
    }

    /// A cursor before the first key.
    pub(crate) fn cursor<'a>(&'a self, file: &'a [u8]) -> AnyCursor<'a> {
        self.reader.cursor(self.span.of(file))
    }

    /// Checks the dictionary of keys, and that each key is that of a term in `terms`.
    pub(crate) fn verify(&self, terms: &Reader, file: &[u8]) -> Result<()> {
        let keys = self.span.of(file);
        (self.contents.check_file(keys))
            .and_then(|()| with_reader!(&self.reader, |reader| reader.verify(keys)))
            .and_then(|()| self.contents.check_parts(keys))
            .map_err(in_keys)?;

        let (mut cursor, mut term, mut expected) = (self.cursor(file), Vec::new(), Vec::new());
        while cursor.advance() {
            key::to_term(cursor.term(), &mut term);
            let is_right = key::of_term(&term, &mut expected)
                && expected == cursor.term()
                && (!self.is_utf8 || str::from_utf8(&term).is_ok())
                && with_reader!(terms, |reader| reader.id(file, &term)).is_some();
            if !is_right {
                let id = cursor.id();
                return Err(Error::damaged(format!(
                    "key {id} of the typo index does not match the terms"
                )));
            }
        }
        Ok(())
    }
}

/// Whatever is wrong with the inner file is damage to the outer.
fn in_keys(error: Error) -> Error {
    Error::damaged(format!("section {KEYS:?} is unreadable: {error}"))
}
