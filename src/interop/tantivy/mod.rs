//! dictc as a term dictionary of [tantivy](::tantivy) 0.27. Needs the `tantivy` feature.
//!
//! tantivy's own dictionary cannot be swapped out, so this one lives *beside* it: a [`Plugin`]
//! adds a `.dictc` file to each segment, and the index grows by that much. The file has a
//! dictionary for each chosen field, whose IDs are tantivy's term ordinals and whose columns say
//! where each term's postings are. The plugin's queries find their terms there, and run in an
//! ordinary `Searcher`.
//!
//! ```
//! use dictc::{Fuzzy, tantivy::Plugin};
//! use tantivy::schema::{Schema, TEXT};
//! use tantivy::{Index, collector::Count, doc};
//!
//! let mut schema = Schema::builder();
//! let body = schema.add_text_field("body", TEXT);
//! let plugin = Plugin::new([body]);
//! let index = Index::builder()
//!     .schema(schema.build())
//!     .register_plugin(plugin.clone())
//!     .create_in_ram()?;
//!
//! let mut writer = index.writer_with_num_threads(1, 15_000_000)?;
//! writer.add_document(doc!(body => "finite automata"))?;
//! writer.add_document(doc!(body => "automata that automate"))?;
//! writer.commit()?;
//!
//! let reader = index.reader_builder().warmers(vec![plugin.warmer()]).try_into()?;
//! let searcher = reader.searcher();
//! let query = plugin.automaton_query(body, Fuzzy::new("finate", 1)?);
//! assert_eq!(searcher.search(&query, &Count)?, 1);
//! assert_eq!(plugin.suggest(&searcher, body, "auto", 1)?, [(b"automata".to_vec(), 2)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! tantivy fixes an index's plugins when it creates the index, so an existing one has to be
//! reindexed to get the files. Until then queries still give the right answers, from dictionaries
//! built in memory: see [`SegmentTerms::is_stored`].

mod cache;
mod finder;
mod plugin;
mod segment;
mod set_query;
mod suggest;
mod term_query;

pub use plugin::Plugin;
pub use segment::SegmentTerms;

/// The extension of a segment's file of dictionaries.
const EXTENSION: &str = "dictc";

fn component() -> tantivy::index::SegmentComponent {
    tantivy::index::SegmentComponent::Custom(EXTENSION.into())
}
