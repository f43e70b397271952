//! The plugin's dictionary against tantivy's own, on a text indexed line by line.

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use dictc::tantivy::{Plugin, SegmentTerms};
use tantivy::index::SegmentComponent;
use tantivy::postings::TermInfo;
use tantivy::schema::{Field, Schema, TEXT};
use tantivy::termdict::TermDictionary;
use tantivy::{HasLen, Index, doc};

use crate::harness::{Figures, Race, Terms, rounded};

#[derive(clap::Args)]
pub struct Args {
    /// A text; each line becomes a document
    text: PathBuf,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 7)]
    rounds: u32,
    /// Lookups per round
    #[arg(short, long, default_value_t = 200_000)]
    queries: usize,
}

const BODY: Field = Field::from_field_id(0);

pub fn run(args: &Args) -> Result<()> {
    let name = args.text.display().to_string();
    let text = std::fs::read(&args.text).with_context(|| format!("cannot read {name}"))?;
    let plugin = Plugin::new([BODY]);
    let mut schema = Schema::builder();
    schema.add_text_field("body", TEXT);
    let index = Index::builder()
        .schema(schema.build())
        .register_plugin(plugin.clone());
    let index = index.create_from_tempdir()?;
    fill(&index, &String::from_utf8_lossy(&text))?;

    let searcher = index.reader()?.searcher();
    let segment = searcher
        .segment_readers()
        .first()
        .context("the text is empty")?;
    let inverted_index = segment.inverted_index(BODY)?;
    let (theirs, ours) = (inverted_index.terms(), plugin.terms(segment, BODY)?);
    let terms = checked_terms(theirs, &ours)?;
    ensure!(!terms.is_empty(), "the text has no words");

    let mut figures = Figures::default();
    let our_file = SegmentComponent::Custom("dictc".into());
    for (contender, file) in [("tantivy", SegmentComponent::Terms), ("dictc", our_file)] {
        figures.record(
            &name,
            contender,
            "size",
            segment.open_read(file)?.len() as f64,
            "B",
        );
    }
    let uniform = draw(&terms, args.queries, |_| 1);
    let weighted = draw(&terms, args.queries, |info| info.doc_freq.into());
    let mut race = Race::new();
    for (measure, queries) in [("any term", &uniform), ("terms by frequency", &weighted)] {
        let queries = &queries.bytes;
        race.enter(("tantivy", measure), queries.len(), || {
            queries
                .iter()
                .for_each(|term| drop(black_box(theirs.get(term))));
        });
        race.enter(("dictc", measure), queries.len(), || {
            queries
                .iter()
                .for_each(|term| _ = black_box(ours.term_info(term)));
        });
    }
    for ((contender, measure), time) in race.run(args.rounds) {
        figures.record(&name, contender, measure, time, "ns");
    }

    println!(
        "### {name}: term → TermInfo, {} terms\n",
        rounded(terms.len() as f64)
    );
    println!("{}", figures.markdown(&name));
    for measure in figures.distinct(|figure| &figure.measure) {
        let [ours, theirs] = ["dictc", "tantivy"].map(|it| figures.get(&name, it, measure));
        if let Some((ours, theirs)) = ours.zip(theirs) {
            println!("- {measure}: {:.2} × tantivy", ours / theirs);
        }
    }
    Ok(())
}

/// Indexes the lines as one segment.
fn fill(index: &Index, text: &str) -> Result<()> {
    let mut writer = index.writer_with_num_threads(1, 1 << 30)?;
    for line in text.lines() {
        writer.add_document(doc!(BODY => line))?;
    }
    writer.commit()?;
    let segments = index.searchable_segment_ids()?;
    if segments.len() > 1 {
        writer.merge(&segments).wait()?;
    }
    Ok(writer.wait_merging_threads()?)
}

/// Every term, after checking that both dictionaries give it the same `TermInfo`.
fn checked_terms(theirs: &TermDictionary, ours: &SegmentTerms) -> Result<Vec<(Vec<u8>, TermInfo)>> {
    let (mut stream, mut terms) = (theirs.stream()?, Vec::new());
    while let Some((term, info)) = stream.next() {
        let agree = ours.term_info(term).as_ref() == Some(info);
        ensure!(
            agree,
            "the dictionaries differ on \"{}\"",
            term.escape_ascii()
        );
        terms.push((term.to_vec(), info.clone()));
    }
    Ok(terms)
}

/// Random terms, each as likely as its weight.
fn draw(terms: &[(Vec<u8>, TermInfo)], count: usize, weight: fn(&TermInfo) -> u64) -> Terms {
    let mut total = 0;
    let running_total = |(_, info): &(_, TermInfo)| {
        total += weight(info);
        total
    };
    let ends: Vec<u64> = terms.iter().map(running_total).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut pick = || {
        let ticket = rng.u64(..total);
        &terms[ends.partition_point(|&end| end <= ticket)].0
    };
    Terms::new(&Vec::from_iter((0..count).map(|_| pick())))
}
