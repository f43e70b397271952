//! An index of random documents.

use std::sync::Arc;

use dictc::Options;
use dictc::tantivy::Plugin;
use fastrand::Rng;
use tantivy::indexer::NoMergePolicy;
use tantivy::schema::{Field, INDEXED, STORED, STRING, Schema, TEXT};
use tantivy::{Index, IndexReader, IndexWriter, ReloadPolicy, Searcher, Term, doc};
use tempfile::TempDir;

pub const BODY: Field = Field::from_field_id(0);
/// Has no positions, frequencies or norms to speak of.
pub const TAG: Field = Field::from_field_id(1);
pub const NUMBER: Field = Field::from_field_id(2);
/// In no document.
pub const UNUSED: Field = Field::from_field_id(3);
pub const NOT_INDEXED: Field = Field::from_field_id(4);
pub const FIELDS: [Field; 4] = [BODY, TAG, NUMBER, UNUSED];

pub struct Fixture {
    pub folder: TempDir,
    pub plugin: Arc<Plugin>,
    pub index: Index,
    pub rng: Rng,
}

impl Fixture {
    /// An empty index, with `plugin` registered if `register` is set.
    pub fn empty(plugin: Arc<Plugin>, register: bool) -> Self {
        let mut schema = Schema::builder();
        schema.add_text_field("body", TEXT);
        schema.add_text_field("tag", STRING);
        schema.add_u64_field("number", INDEXED);
        schema.add_text_field("unused", TEXT);
        schema.add_text_field("not_indexed", STORED);
        let mut builder = Index::builder().schema(schema.build());
        if register {
            builder = builder.register_plugin(plugin.clone());
        }
        let folder = tempfile::tempdir().unwrap();
        Fixture {
            index: builder.create_in_dir(&folder).unwrap(),
            folder,
            plugin,
            rng: Rng::with_seed(6),
        }
    }

    /// Three segments, each with deleted documents.
    pub fn with_options(options: Options) -> Self {
        Self::empty(Plugin::with_options(FIELDS, options), true).filled()
    }

    pub fn new() -> Self {
        Self::with_options(Options::default())
    }

    pub fn filled(mut self) -> Self {
        (0..3).for_each(|_| self.add_segment().unwrap());
        let mut writer = self.writer();
        writer.delete_term(Term::from_field_u64(NUMBER, 0));
        writer.commit().unwrap();
        self
    }

    pub fn add_segment(&mut self) -> tantivy::Result<()> {
        let mut writer = self.writer();
        for number in 0..300u64 {
            let words: Vec<_> = (0..self.rng.usize(..12)).map(|_| self.word()).collect();
            let tag = self.word();
            writer.add_document(doc!(BODY => words.join(" "), TAG => tag, NUMBER => number % 5))?;
        }
        writer.commit().map(drop)
    }

    /// Short words are common enough to fill several blocks of postings; long ones are rare.
    pub fn word(&mut self) -> String {
        let letters = 0..self.rng.usize(1..7);
        letters
            .map(|_| ['a', 'b', 'ż', '語'][self.rng.usize(..4)])
            .collect()
    }

    pub fn merge(&self) {
        let mut writer = self.writer();
        let segments = self.index.searchable_segment_ids().unwrap();
        writer.merge(&segments).wait().unwrap();
        writer.garbage_collect_files().wait().unwrap();
    }

    pub fn reader(&self, warm: bool) -> tantivy::Result<IndexReader> {
        let warmers = Vec::from_iter(warm.then(|| self.plugin.warmer()));
        let builder = self.index.reader_builder().warmers(warmers);
        builder.reload_policy(ReloadPolicy::Manual).try_into()
    }

    pub fn searcher(&self) -> Searcher {
        self.reader(true).unwrap().searcher()
    }

    fn writer(&self) -> IndexWriter {
        let writer = self.index.writer_with_num_threads(1, 15_000_000).unwrap();
        writer.set_merge_policy(Box::new(NoMergePolicy));
        writer
    }
}
