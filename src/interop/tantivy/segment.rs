//! The dictionary of one field in one segment: what it holds, and how it is written and opened.
//!
//! A segment's file is a tantivy composite file with an ordinary dictionary for each field.
//! tantivy lays postings and positions end to end in term order, so the columns store only where
//! each term's share ends, and it starts where the one before ended.

use std::io;
use std::ops::Range;

use tantivy::directory::error::OpenReadError;
use tantivy::directory::{CompositeFile, CompositeWrite, FileSlice};
use tantivy::error::DataCorruption;
use tantivy::index::SegmentComponent;
use tantivy::postings::TermInfo;
use tantivy::schema::Field;
use tantivy::termdict::TermDictionary;
use tantivy::{Result, Segment, SegmentReader, TantivyError};

use super::{EXTENSION, component};
use crate::MAX_TERM_LEN;
use crate::builder::{Builder, Options};
use crate::dictionary::Dictionary;
use crate::values::Column;

const COLUMNS: [&str; 3] = ["doc_freq", "postings_end", "positions_end"];

/// The terms of one field in one segment, from [`Plugin::terms`](super::Plugin::terms).
/// Cheap to clone.
#[derive(Clone, Debug)]
pub struct SegmentTerms {
    dictionary: Dictionary,
    is_stored: bool,
}

impl SegmentTerms {
    /// The dictionary. Its IDs are tantivy's term ordinals, and its columns are `doc_freq`,
    /// `postings_end` and `positions_end`.
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// Whether the dictionary was read from the segment's file.
    ///
    /// If not, it was built in memory from tantivy's, which gives the same answers but takes a
    /// pass over the terms. That happens when the segment was written without the plugin or
    /// without this field, and when a merge deleted the file before it was opened.
    pub fn is_stored(&self) -> bool {
        self.is_stored
    }

    /// Where the postings of `term` are, if the segment has it.
    pub fn term_info(&self, term: impl AsRef<[u8]>) -> Option<TermInfo> {
        self.term_info_by_id(self.dictionary.id(term)?)
    }

    /// Where the postings of the term with this ID are, if there is one.
    pub fn term_info_by_id(&self, id: u64) -> Option<TermInfo> {
        let mut columns = self.dictionary.columns();
        columns.clone().for_each(|column| column.prefetch(id));
        Some(TermInfo {
            doc_freq: columns.next()?.get(id)?.try_into().ok()?,
            postings_range: narrow(columns.next()?.range(id)?)?,
            positions_range: narrow(columns.next()?.range(id)?)?,
        })
    }

    pub(super) fn doc_freqs(&self) -> Column<'_> {
        let first = self.dictionary.columns().next();
        first.expect("opening checked the columns")
    }

    /// `None` if a term is too long for a dictionary.
    pub(super) fn open(
        reader: &SegmentReader,
        field: Field,
        options: &Options,
    ) -> Result<Option<Self>> {
        let inverted_index = reader.inverted_index(field)?;
        let theirs = inverted_index.terms();
        let stored = match reader.open_read(component()) {
            Ok(file) => CompositeFile::open(&file)?.open_read(field),
            Err(OpenReadError::FileDoesNotExist(_)) => None,
            Err(error) => return Err(error.into()),
        };
        let is_stored = stored.is_some();
        let file = match stored {
            Some(file) => file,
            None => match copy(theirs, options)? {
                Some(builder) => FileSlice::from(builder.finish().map_err(failed)?),
                None => return Ok(None),
            },
        };

        let corrupt = |reason: &dyn std::fmt::Display| {
            let path = format!("{}.{EXTENSION}", reader.segment_id().uuid_string());
            let field = reader.schema().get_field_name(field);
            DataCorruption::new(path.into(), format!("field {field:?}: {reason}"))
        };
        let dictionary = Dictionary::from_bytes(file.read_bytes()?).map_err(|it| corrupt(&it))?;
        let names = dictionary.columns().map(|column| column.name());
        if !names.eq(COLUMNS) || dictionary.len() != theirs.num_terms() as u64 {
            return Err(corrupt(&"the dictionary does not belong to this segment").into());
        }
        Ok(Some(Self {
            dictionary,
            is_stored,
        }))
    }
}

fn narrow(range: Range<u64>) -> Option<Range<usize>> {
    Some(range.start.try_into().ok()?..range.end.try_into().ok()?)
}

/// Writes the file of a new or merged segment. tantivy has closed its own term file by then, and
/// has dropped the terms that only deleted documents had.
pub(super) fn write(segment: &Segment, fields: &[Field], options: &Options) -> Result<()> {
    let term_file = CompositeFile::open(&segment.open_read(SegmentComponent::Terms)?)?;
    let mut out = CompositeWrite::wrap(segment.open_write(component())?);
    for &field in fields {
        let theirs = match term_file.open_read(field) {
            Some(bytes) => TermDictionary::open(bytes)?,
            None => TermDictionary::empty(),
        };
        if let Some(builder) = copy(&theirs, options)? {
            builder.write_to(out.for_field(field)).map_err(failed)?;
        }
    }
    Ok(out.close()?)
}

/// `None` if a term is too long for a dictionary.
fn copy(theirs: &TermDictionary, options: &Options) -> Result<Option<Builder>> {
    let options = COLUMNS.into_iter().fold(options.clone(), Options::column);
    let mut builder = Builder::with_options(options).map_err(failed)?;
    let mut terms = theirs.stream()?;
    let mut ends = (0, 0);
    while let Some((term, info)) = terms.next() {
        if term.len() > MAX_TERM_LEN {
            return Ok(None);
        }
        if (info.postings_range.start, info.positions_range.start) != ends {
            let reason = "dictc expects each term's postings to follow the last term's";
            return Err(TantivyError::InternalError(reason.into()));
        }
        ends = (info.postings_range.end, info.positions_range.end);
        let values = [info.doc_freq.into(), ends.0 as u64, ends.1 as u64];
        builder.insert_with_values(term, &values).map_err(failed)?;
    }
    Ok(Some(builder))
}

fn failed(error: crate::error::Error) -> TantivyError {
    io::Error::other(error).into()
}
