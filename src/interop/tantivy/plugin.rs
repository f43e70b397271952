//! The hooks into the life of a segment.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Weak};

use tantivy::directory::error::OpenReadError;
use tantivy::indexer::DocIdMapping;
use tantivy::plugin::{PluginMergeContext, PluginWriter, PluginWriterContext, SegmentPlugin};
use tantivy::schema::{Field, Schema};
use tantivy::space_usage::ComponentSpaceUsage;
use tantivy::{Result, Searcher, SearcherGeneration, Segment, SegmentReader, TantivyError, Warmer};

use super::cache::Cache;
use super::finder::Finder;
use super::{EXTENSION, SegmentTerms, component, segment};
use crate::MAX_TERM_LEN;
use crate::builder::Options;
use crate::format::{Coding, Layout};

/// Writes a dictionary for the chosen fields of each segment, and makes queries that use them.
///
/// Register it with `IndexBuilder::register_plugin` to create an index, and with
/// `Index::register_plugin` each time the index is opened for writing. Give each reader its
/// [`warmer`](Self::warmer). The [module](super) has an example.
pub struct Plugin {
    fields: Vec<Field>,
    options: Options,
    cache: Cache,
}

impl Plugin {
    /// A plugin for these indexed fields.
    ///
    /// Every query starts with a lookup, so it builds for speed: the front layout with
    /// [`Coding::Plain`]. The default [`Options`] make smaller files.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> Arc<Self> {
        Self::with_options(fields, Options::new(Layout::Front).coding(Coding::Plain))
    }

    /// A plugin that builds with these options, which must have no columns.
    pub fn with_options(fields: impl IntoIterator<Item = Field>, options: Options) -> Arc<Self> {
        let mut fields = Vec::from_iter(fields);
        fields.sort_unstable();
        fields.dedup();
        Arc::new(Self {
            fields,
            options,
            cache: Cache::default(),
        })
    }

    /// For `IndexReaderBuilder::warmers`: opens each segment's dictionaries as soon as a reader
    /// loads it, and closes them when its last searcher is gone.
    ///
    /// Without it they are opened by the first query. By then a merge may have deleted the file,
    /// and that query pays for [building them again](SegmentTerms::is_stored).
    pub fn warmer(self: &Arc<Self>) -> Weak<dyn Warmer> {
        Arc::<Self>::downgrade(self)
    }

    /// The terms of one field in one segment.
    ///
    /// # Errors
    ///
    /// If the field is not one of the plugin's, or the segment's file is damaged. Also if the field
    /// has a term above [`MAX_TERM_LEN`] in this segment, as only a JSON field can. The plugin's
    /// queries then use tantivy's dictionary.
    pub fn terms(&self, segment: &SegmentReader, field: Field) -> Result<SegmentTerms> {
        match self.finder(segment, field)? {
            Finder::Ours(terms) => Ok(terms),
            Finder::Theirs(_) => Err(TantivyError::InvalidArgument(format!(
                "dictc: field {:?} has a term past the limit of {MAX_TERM_LEN} bytes in segment \
                 {}, so only tantivy has a dictionary of it",
                segment.schema().get_field_name(field),
                segment.segment_id().uuid_string()
            ))),
        }
    }

    pub(super) fn finder(&self, segment: &SegmentReader, field: Field) -> Result<Finder> {
        self.check_field(segment.schema(), field)?;
        Ok(match self.cache.get(segment, field, &self.options)? {
            Some(terms) => Finder::Ours(terms),
            None => Finder::Theirs(segment.inverted_index(field)?),
        })
    }

    pub(super) fn check_field(&self, schema: &Schema, field: Field) -> Result<()> {
        let problem = match schema.fields().nth(field.field_id() as usize) {
            None => format!("the schema has no field number {}", field.field_id()),
            Some((_, entry)) if !entry.is_indexed() => {
                format!("field {:?} is not indexed", entry.name())
            }
            Some((_, entry)) if !self.fields.contains(&field) => {
                format!("field {:?} was not given to the plugin", entry.name())
            }
            Some(_) => return Ok(()),
        };
        Err(TantivyError::SchemaError(format!("dictc: {problem}")))
    }
}

impl SegmentPlugin for Plugin {
    fn extensions(&self) -> &[&str] {
        &[EXTENSION]
    }

    fn create_writer(&self, context: &PluginWriterContext) -> Result<Box<dyn PluginWriter>> {
        for &field in &self.fields {
            self.check_field(&context.segment.schema(), field)?;
        }
        Ok(Box::new(Writer {
            fields: self.fields.clone(),
            options: self.options.clone(),
        }))
    }

    fn merge(&self, context: PluginMergeContext) -> Result<()> {
        segment::write(context.target_segment, &self.fields, &self.options)
    }

    fn space_usage(
        &self,
        segment: &SegmentReader,
    ) -> Result<BTreeMap<String, ComponentSpaceUsage>> {
        let len = match segment.open_read(component()) {
            Ok(file) => file.num_bytes(),
            Err(OpenReadError::FileDoesNotExist(_)) => Default::default(),
            Err(error) => return Err(error.into()),
        };
        Ok([(EXTENSION.to_owned(), ComponentSpaceUsage::Basic(len))].into())
    }
}

impl Warmer for Plugin {
    fn warm(&self, searcher: &Searcher) -> Result<()> {
        for segment in searcher.segment_readers() {
            for &field in &self.fields {
                self.finder(segment, field)?;
            }
        }
        Ok(())
    }

    fn garbage_collect(&self, _live: &[&SearcherGeneration]) {
        self.cache.drop_unused();
    }
}

impl fmt::Debug for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut plugin = f.debug_struct("Plugin");
        plugin.field("fields", &self.fields).finish_non_exhaustive()
    }
}

/// Gathers nothing from documents: the terms are read back from the finished segment.
struct Writer {
    fields: Vec<Field>,
    options: Options,
}

impl PluginWriter for Writer {
    fn serialize(self: Box<Self>, segment: &Segment, _: Option<&DocIdMapping>) -> Result<()> {
        segment::write(segment, &self.fields, &self.options)
    }

    fn mem_usage(&self) -> usize {
        0
    }

    fn as_any(&self) -> &dyn Any {
        self
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self
    }
}
