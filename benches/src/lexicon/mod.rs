//! Growing a lexicon, against durable two-way maps in LMDB and redb, and lasso in memory.

mod stores;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use dictc::{Dictionary, Lexicon};
use fastrand::Rng;

use crate::harness::{Figures, List, Race, Terms};
use stores::STORES;

const ROWS: usize = 10_000;
const NEW_ROWS: usize = 2_500;
const QUERIES: usize = 100_000;
/// LMDB's limit.
const MAX_KEY_LEN: usize = 511;

#[derive(clap::Args)]
pub struct Args {
    /// Files with one term per line, which are mixed
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// Terms in the first call
    #[arg(long, default_value_t = 1_500_000)]
    base: usize,
    /// Further calls, each of 10,000 rows with 2,500 new terms, and a commit
    #[arg(long, default_value_t = 200)]
    calls: usize,
    /// Rounds of lookups; each figure is the best of them
    #[arg(short, long, default_value_t = 5)]
    rounds: u32,
    /// Leave the peers out
    #[arg(long)]
    alone: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let terms = mixed_terms(&args.lists, args.base + args.calls * NEW_ROWS, &mut rng)?;
    let mut calls = vec![Terms::new(&terms[..args.base])];
    for known in (args.base..terms.len()).step_by(NEW_ROWS) {
        let mut rows = terms[known..known + NEW_ROWS].to_vec();
        rows.extend((NEW_ROWS..ROWS).map(|_| terms[rng.usize(..known)]));
        rng.shuffle(&mut rows);
        calls.push(Terms::new(&rows));
    }
    let calls = Vec::from_iter(calls.iter().map(text));

    let (root, mut figures) = (tempfile::tempdir()?, Figures::default());
    let mut record = |name, measure, value, unit| figures.record("", name, measure, value, unit);
    let (mut stores, mut first_sum) = (Vec::new(), None);
    for (name, open) in &STORES[..if args.alone { 1 } else { STORES.len() }] {
        let folder = root.path().join(name);
        std::fs::create_dir(&folder)?;
        let (started, mut longest, mut sum) = (Instant::now(), 0f64, 0u64);
        let mut store = open(&folder)?;
        for (call, rows) in calls.iter().enumerate() {
            let started = Instant::now();
            sum = (store.add(rows)?.into_iter()).fold(sum, |sum, id| sum.rotate_left(7) ^ id);
            longest = longest.max(if call == 0 { 0.0 } else { millis(started) });
        }
        record(name, "ingest", millis(started), "ms");
        record(name, "longest later call", longest, "ms");
        record(name, "on disk", size_of_folder(&folder)? as f64, "B");
        ensure!(
            *first_sum.get_or_insert(sum) == sum,
            "{name} gave other IDs"
        );
        stores.push((*name, store));
    }

    let folder = root.path().join(STORES[0].0);
    let started = Instant::now();
    drop(Lexicon::open(&folder)?);
    record("dictc", "open", millis(started), "ms");
    let compacted = root.path().join("compacted");
    std::fs::create_dir(&compacted)?;
    for file in folder.read_dir()? {
        let name = file?.file_name();
        std::fs::copy(folder.join(&name), compacted.join(&name))?;
    }
    let mut lexicon = Lexicon::open_writer(&compacted)?;
    lexicon.compact()?;
    record(
        "dictc, compacted",
        "on disk",
        lexicon.size_on_disk()? as f64,
        "B",
    );
    stores.push(("dictc, compacted", Box::new(lexicon)));
    let dict = Dictionary::from_terms(&terms)?;
    record(
        "one dictionary",
        "on disk",
        dict.as_bytes().len() as f64,
        "B",
    );

    let queries = text(&Terms::new(&Vec::from_iter(
        (0..QUERIES).map(|_| terms[rng.usize(..terms.len())]),
    )));
    let ids = Vec::from_iter((0..QUERIES).map(|_| rng.u64(..terms.len() as u64)));
    let (queries, ids, dict, mut race) = (&queries, &ids, &dict, Race::new());
    let answers = (stores[0].1.sum_ids(queries)?, stores[0].1.sum_lens(ids)?);
    for (name, store) in &stores {
        ensure!(
            (store.sum_ids(queries)?, store.sum_lens(ids)?) == answers,
            "{name} disagrees"
        );
        race.enter((*name, "term → ID"), QUERIES, || {
            drop(black_box(store.sum_ids(queries)))
        });
        race.enter((*name, "ID → term"), QUERIES, || {
            drop(black_box(store.sum_lens(ids)))
        });
    }
    race.enter(("one dictionary", "term → ID"), QUERIES, || {
        queries.iter().for_each(|term| _ = black_box(dict.id(term)));
    });
    race.enter(("one dictionary", "ID → term"), QUERIES, || {
        let mut term = Vec::new();
        ids.iter()
            .for_each(|&id| _ = black_box(dict.term_into(id, &mut term)));
    });
    for ((name, measure), time) in race.run(args.rounds) {
        record(name, measure, time, "ns");
    }
    println!("{}", figures.markdown(""));
    Ok(())
}

/// `count` distinct terms in random order. Lists that are too short are repeated with a number.
fn mixed_terms(paths: &[PathBuf], count: usize, rng: &mut Rng) -> Result<Vec<&'static str>> {
    let mut distinct = Vec::new();
    for path in paths {
        distinct.extend(List::read(path)?.iter().flat_map(|list| text(&list.terms)));
    }
    distinct.retain(|term| (1..MAX_KEY_LEN - 8).contains(&term.len()) && !term.contains('\t'));
    distinct.sort_unstable();
    distinct.dedup();
    ensure!(!distinct.is_empty(), "there are no terms");
    let mut terms = distinct.clone();
    for copy in 1..count.div_ceil(distinct.len()) {
        terms.extend(
            distinct
                .iter()
                .map(|term| &*format!("{copy}\t{term}").leak()),
        );
    }
    rng.shuffle(&mut terms);
    terms.truncate(count);
    Ok(terms)
}

fn text(terms: &Terms) -> Vec<&'static str> {
    terms
        .bytes
        .iter()
        .filter_map(|term| str::from_utf8(term).ok())
        .collect()
}

fn millis(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}

/// The blocks in use, where files can have holes.
fn size_of_folder(folder: &Path) -> Result<u64> {
    let size = |file: std::fs::Metadata| {
        #[cfg(unix)]
        return file
            .len()
            .min(512 * std::os::unix::fs::MetadataExt::blocks(&file));
        #[cfg(not(unix))]
        file.len()
    };
    folder
        .read_dir()?
        .map(|file| Ok(size(file?.metadata()?)))
        .sum()
}
