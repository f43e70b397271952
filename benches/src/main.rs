//! Races dictc against its peers. Each suite is a subcommand; `harness` is what they share.

#[cfg(feature = "archive")]
mod archive;
/// The library keeps these to itself, so the suite that races them compiles them again.
#[path = "../../src/bits/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the suite uses a part")]
mod bits;
mod harness;
mod infix;
#[cfg(feature = "stores")]
mod lexicon;
mod lookup;
mod plot;
#[cfg(feature = "sstable")]
mod remote;
mod scale;
mod scan;
mod search;
mod segments;
mod sort;
mod structures;
mod suggest;
#[cfg(feature = "tantivy")]
mod tantivy;

use clap::Parser;
// For `bits`.
use dictc::MAX_TERM_LEN;

/// Races dictc against its peers, and checks every answer
#[derive(Parser)]
enum Suite {
    /// Size, building, opening, lookups and scanning
    Lookup(lookup::Args),
    /// Size, lookups and building on made-up kinds of key that are hard to compress
    Hard(lookup::hard::Args),
    /// Prefixes, automata and merging against fst; value columns and completion
    Search(search::Args),
    /// Corrections and forgiving completions, against listing the matches, fst and symspell
    Suggest(suggest::Args),
    /// Growing a lexicon, against LMDB, redb and lasso
    #[cfg(feature = "stores")]
    Lexicon(lexicon::Args),
    /// Growing a lexicon to 100 million terms, with readers; on Linux
    Scale(scale::Args),
    /// The best terms of twenty segments, against their merge and a scan
    Segments(segments::Args),
    /// Substrings and completions from any word, against SQLite and ripgrep
    Infix(infix::Args),
    /// The terms that occur in a text, against rsmarisa and daachorse
    Scan(scan::Args),
    /// Building from unsorted terms, against `sort -u`
    Sort(sort::Args),
    /// Reading by byte ranges, against tantivy's sstable
    #[cfg(feature = "sstable")]
    Remote(remote::Args),
    /// Rank, select and the other bit structures, against sucds
    Structures(structures::Args),
    /// The tantivy plugin against tantivy's own term dictionary
    #[cfg(feature = "tantivy")]
    Tantivy(tantivy::Args),
    /// Packing, unpacking and searching text, against gzip and zstd
    #[cfg(feature = "archive")]
    Archive(archive::Args),
    /// Draw size against lookup time, from the output of `lookup --tsv`
    Plot(plot::Args),
}

fn main() -> anyhow::Result<()> {
    match Suite::parse() {
        Suite::Lookup(args) => lookup::run(&args),
        Suite::Hard(args) => lookup::hard::run(&args),
        Suite::Search(args) => search::run(&args),
        Suite::Suggest(args) => suggest::run(&args),
        #[cfg(feature = "stores")]
        Suite::Lexicon(args) => lexicon::run(&args),
        Suite::Scale(args) => scale::run(&args),
        Suite::Segments(args) => segments::run(&args),
        Suite::Infix(args) => infix::run(&args),
        Suite::Scan(args) => scan::run(&args),
        Suite::Sort(args) => sort::run(&args),
        #[cfg(feature = "sstable")]
        Suite::Remote(args) => remote::run(&args),
        Suite::Structures(args) => structures::run(&args),
        #[cfg(feature = "tantivy")]
        Suite::Tantivy(args) => tantivy::run(&args),
        #[cfg(feature = "archive")]
        Suite::Archive(args) => archive::run(&args),
        Suite::Plot(args) => plot::run(&args),
    }
}
