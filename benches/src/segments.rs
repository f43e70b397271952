//! The best ten over twenty segments, against their merge and against a scan of every match.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use dictc::{Builder, Combine, Dictionary, Merge, Options, Segments};
use fastrand::Rng;

use crate::harness::{Figures, Race};

const SEGMENTS: usize = 20;
const BEST: usize = 10;
const QUERIES: usize = 300;

type Best<'a> = &'a dyn Fn(&[u8]) -> Result<Vec<Vec<u8>>>;

#[derive(clap::Args)]
pub struct Args {
    /// A long text. Each twentieth of it makes a segment of words and their counts
    text: PathBuf,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 5)]
    rounds: u32,
}

pub fn run(args: &Args) -> Result<()> {
    let text = std::fs::read(&args.text)?.to_ascii_lowercase();
    let words = text.split(|byte| !byte.is_ascii_alphabetic());
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    ensure!(words.len() >= SEGMENTS, "the text is too short");
    let (mut figures, mut rng) = (Figures::default(), Rng::with_seed(1));
    for (values, is_flat) in [("counts", false), ("flat", true)] {
        let pieces = words.chunks(words.len().div_ceil(SEGMENTS));
        let segments = Segments::new(
            pieces
                .map(|it| count(it, is_flat))
                .collect::<Result<Vec<_>>>()?,
        );
        let merge = Merge::new(segments.inputs()).combine(Combine::Sum);
        let merged = Dictionary::from_bytes(merge.into_builder(Options::default())?.finish()?)?;

        // A search is of a prefix with this many letters, or with none, of a whole word.
        for (name, letters) in [
            ("1 letter", 1),
            ("2 letters", 2),
            ("3 letters", 3),
            ("corrections", 0),
        ] {
            let queries =
                Vec::from_iter((0..QUERIES / if letters == 0 { 10 } else { 1 }).map(|_| {
                    let word = words[rng.usize(..words.len())];
                    if letters == 0 {
                        word
                    } else {
                        &word[..word.len().min(letters)]
                    }
                }));
            let (apart, whole) = (segments.suggester(), merged.suggester());
            let apart = |query: &[u8]| -> Result<Vec<_>> {
                let best = if letters == 0 {
                    apart.suggest(query, BEST)
                } else {
                    apart.complete(query, BEST)
                };
                Ok(best?.into_iter().map(|it| it.term).collect())
            };
            let whole = |query: &[u8]| -> Result<Vec<_>> {
                let best = if letters == 0 {
                    whole.suggest(query, BEST)
                } else {
                    whole.complete(query, BEST)
                };
                Ok(best?.into_iter().map(|it| it.term).collect())
            };
            let scan = |query: &[u8]| scan(&segments, query);
            let contenders: [(_, Best); 3] =
                [("segments", &apart), ("merged", &whole), ("scan", &scan)];
            let mut race = Race::new();
            for &(contender, best) in &contenders[..if letters == 0 { 2 } else { 3 }] {
                for query in &queries[..10] {
                    ensure!(best(query)? == whole(query)?, "{contender} disagrees");
                }
                let job = || {
                    queries
                        .iter()
                        .for_each(|query| drop(black_box(best(query))))
                };
                race.enter(contender, queries.len(), job);
            }
            for (contender, time) in race.run_briefly(args.rounds) {
                figures.record(values, contender, name, time / 1e3, "µs");
            }
        }
        println!("### {values}\n\n{}", figures.markdown(values));
    }
    Ok(())
}

fn count(words: &[&[u8]], is_flat: bool) -> Result<Dictionary> {
    let mut counts = BTreeMap::new();
    words
        .iter()
        .for_each(|word| *counts.entry(word).or_insert(0) += 1);
    let mut builder = Builder::with_options(Options::default().column("n"))?;
    for (word, count) in counts {
        builder.insert_with_values(word, &[if is_flat { 1 } else { count }])?;
    }
    Ok(Dictionary::from_bytes(builder.finish()?)?)
}

fn scan(segments: &Segments, prefix: &[u8]) -> Result<Vec<Vec<u8>>> {
    let columns = segments.inputs().iter().map(|dict| dict.column("n"));
    let columns = columns.collect::<dictc::Result<Vec<_>>>()?;
    let (mut terms, mut best) = (segments.prefix(prefix), BinaryHeap::new());
    while let Some((term, sources)) = terms.next() {
        let sum: u64 = sources
            .iter()
            .filter_map(|it| columns[it.input()].get(it.id()))
            .sum();
        if best.len() < BEST || best.peek().is_some_and(|(Reverse(worst), _)| sum > *worst) {
            best.push((Reverse(sum), term.to_vec()));
        }
        if best.len() > BEST {
            best.pop();
        }
    }
    Ok(best
        .into_sorted_vec()
        .into_iter()
        .map(|(_, term)| term)
        .collect())
}
