//! The plugin on real indexes, with tantivy's own dictionary and queries as the oracle.

mod fixture;
mod lifecycle;
mod long_terms;
mod queries;
