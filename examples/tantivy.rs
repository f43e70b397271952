//! Indexes each line of a text file with tantivy, and searches it through dictc.
//!
//!     cargo run --release --features tantivy --example tantivy -- FILE QUERY
//!
//! prints the lines that match every part of the query, then the bytes of both dictionaries.
//! A part is `word`, `prefix*`, `fuzzy~`, `fuzzy~2` or `/regex/`.
//!
//! A copy needs dictc's feature `tantivy`, and that crate: `cargo add tantivy@0.27`.

use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::sync::Arc;

use dictc::tantivy::Plugin;
use dictc::{Fuzzy, Regex};
use tantivy::collector::DocSetCollector;
use tantivy::index::SegmentComponent;
use tantivy::query::{BooleanQuery, Query};
use tantivy::schema::{FAST, Field, IndexRecordOption, Schema, TEXT};
use tantivy::tokenizer::TextAnalyzer;
use tantivy::{HasLen, Index, Searcher, Term, doc};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let Err(error) = run() else {
        return ExitCode::SUCCESS;
    };
    if error.downcast_ref().map(io::Error::kind) != Some(io::ErrorKind::BrokenPipe) {
        eprintln!("error: {error}");
    }
    ExitCode::from(2)
}

fn run() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [file, query] = args.as_slice() else {
        return Err("usage: tantivy FILE QUERY".into());
    };
    let bytes = std::fs::read(file).map_err(|error| format!("{file}: {error}"))?;
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().collect();

    let mut schema = Schema::builder();
    let body = schema.add_text_field("body", TEXT);
    let number = schema.add_u64_field("number", FAST);
    let plugin = Plugin::new([body]);
    let index = Index::builder()
        .schema(schema.build())
        .register_plugin(plugin.clone())
        .create_from_tempdir()?;
    let query = parse(query, &plugin, body, index.tokenizer_for_field(body)?)?;

    let mut writer = index.writer_with_num_threads(1, 1 << 30)?;
    for (position, &line) in (0u64..).zip(&lines) {
        writer.add_document(doc!(body => line, number => position))?;
    }
    writer.commit()?;

    let reader = index.reader_builder().warmers(vec![plugin.warmer()]);
    let searcher = reader.try_into()?.searcher();
    let mut out = BufWriter::new(io::stdout().lock());
    for position in matching_lines(&searcher, &query)? {
        writeln!(out, "{}", lines[position as usize])?;
    }
    let theirs = file_bytes(&searcher, SegmentComponent::Terms)?;
    let ours = file_bytes(&searcher, SegmentComponent::Custom("dictc".into()))?;
    writeln!(out, "tantivy's term dictionary: {theirs} bytes")?;
    writeln!(out, "dictc's term dictionary: {ours} bytes")?;
    Ok(out.flush()?)
}

fn parse(
    query: &str,
    plugin: &Arc<Plugin>,
    field: Field,
    mut tokenizer: TextAnalyzer,
) -> Result<BooleanQuery> {
    let mut parts: Vec<Box<dyn Query>> = Vec::new();
    for part in query.split_whitespace() {
        if let Some(pattern) = part.strip_prefix('/').and_then(|it| it.strip_suffix('/')) {
            parts.push(plugin.automaton_query(field, Regex::new(pattern)?));
        } else if let Some(prefix) = part.strip_suffix('*') {
            parts.push(plugin.prefix_query(field, prefix.to_lowercase()));
        } else if let Some((word, edits)) = part.split_once('~') {
            let edits = if edits.is_empty() {
                Ok(1)
            } else {
                edits.parse()
            };
            let edits = edits.map_err(|_| format!("{part}: expected a number after the ~"))?;
            parts.push(plugin.automaton_query(field, Fuzzy::new(&word.to_lowercase(), edits)?));
        } else {
            tokenizer.token_stream(part).process(&mut |token| {
                let term = Term::from_field_text(field, &token.text);
                parts.push(plugin.term_query(term, IndexRecordOption::WithFreqs));
            });
        }
    }
    Ok(BooleanQuery::intersection(parts))
}

fn matching_lines(searcher: &Searcher, query: &dyn Query) -> Result<Vec<u64>> {
    let segments = searcher.segment_readers().iter();
    let numbers = segments.map(|segment| segment.fast_fields().u64("number"));
    let numbers = numbers.collect::<tantivy::Result<Vec<_>>>()?;
    let hits = searcher.search(query, &DocSetCollector)?.into_iter();
    let mut lines: Vec<u64> = hits
        .filter_map(|hit| numbers[hit.segment_ord as usize].first(hit.doc_id))
        .collect();
    lines.sort_unstable();
    Ok(lines)
}

fn file_bytes(searcher: &Searcher, file: SegmentComponent) -> Result<usize> {
    let segments = searcher.segment_readers().iter();
    segments
        .map(|it| Ok(it.open_read(file.clone())?.len()))
        .sum()
}
