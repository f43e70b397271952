//! The search suite: scans, automata and merging against fst, then columns and completion.

mod columns;
mod engine;
mod queries;
mod ratios;

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::harness::{Figures, List, Race, Terms};
use engine::{Digest, Engine};

#[derive(clap::Args)]
pub struct Args {
    /// Files with one term per line, in any order
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// front or louds, with an optional coding and block size as in front:plain:8; fst, which
    /// gives IDs as we do; fst-set, which does not
    #[arg(short, long, value_delimiter = ',', default_value = "front,louds,fst")]
    contenders: Vec<String>,
    /// What to measure [default: everything]
    #[arg(short, long, value_delimiter = ',')]
    measures: Vec<Measure>,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 7)]
    rounds: u32,
    /// Rounds of merging
    #[arg(long, default_value_t = 3)]
    merge_rounds: u32,
    /// Also write the figures here, as tab-separated values
    #[arg(long, value_name = "FILE")]
    tsv: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Measure {
    /// Every term
    Scan,
    /// The terms under the first third of a random term
    WidePrefix,
    /// The terms under the first three quarters of a random term
    NarrowPrefix,
    /// The terms within one edit of a random term
    Fuzzy1,
    /// The terms within two edits of a random term
    Fuzzy2,
    /// Patterns that rule most terms out early, such as `aut.*ic` and `..tomatic`
    Regex,
    /// Patterns that rule nothing out early, such as `.*tic`
    RegexSuffix,
    /// The union of four overlapping parts of the list, rebuilt
    Merge,
    /// The size and speed of value columns, and completion
    Columns,
}

impl Measure {
    fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().into())
            .unwrap_or_default()
    }
}

pub fn run(args: &Args) -> Result<()> {
    let wanted = |measure: &Measure| args.measures.is_empty() || args.measures.contains(measure);
    let measures: Vec<_> = Measure::value_variants()
        .iter()
        .copied()
        .filter(wanted)
        .collect();
    let mut figures = Figures::default();
    for path in &args.lists {
        let Some(list) = List::read(path)? else {
            continue;
        };
        race_searches(&list, &measures, args, &mut figures)?;
        if measures.contains(&Measure::Merge) {
            race_merges(&list, args, &mut figures)?;
        }
        println!("### {}\n\n{}", list.name, figures.markdown(&list.name));
        if let Some(table) = ratios::markdown(&figures, &list.name, &args.contenders, &measures) {
            println!("{table}");
        }
        if measures.contains(&Measure::Columns) {
            let table = format!("{} columns", list.name);
            columns::measure(&list.terms, args.rounds, &table, &mut figures)?;
            println!("{}", figures.markdown(&table));
        }
        if let Some(tsv) = &args.tsv {
            figures.write_tsv(tsv)?;
        }
    }
    Ok(())
}

fn race_searches(
    list: &List,
    measures: &[Measure],
    args: &Args,
    figures: &mut Figures,
) -> Result<()> {
    let engines = args
        .contenders
        .iter()
        .map(|name| Engine::build(name, &list.terms));
    let engines = engines.collect::<Result<Vec<_>>>()?;
    for &measure in measures {
        let queries = queries::choose(measure, &list.terms)?;
        if queries.is_empty() {
            continue;
        }
        let answers = |engine: &Engine| {
            let mut digest = Digest::default();
            queries
                .iter()
                .for_each(|query| engine.search(query, |id, term| digest.add(id, term)));
            digest
        };
        let expected = answers(&Engine::Sorted(&list.terms));
        let mut race = Race::new();
        for (name, engine) in args.contenders.iter().zip(&engines) {
            let is_right = answers(engine).agrees_with(&expected, engine.gives_ids());
            ensure!(
                is_right,
                "{name} on {}: wrong answers to {}",
                list.name,
                measure.name()
            );
            let operations = if measure == Measure::Scan {
                list.terms.len()
            } else {
                queries.len()
            };
            let queries = &queries;
            race.enter(name, operations, move || {
                for query in queries {
                    engine.search(query, |id, term| _ = black_box((id, term)));
                }
            });
        }
        for (name, time) in race.run(args.rounds) {
            let (time, unit) = if measure == Measure::Scan {
                (time, "ns/term")
            } else {
                (time / 1e3, "µs")
            };
            figures.record(&list.name, name, &measure.name(), time, unit);
        }
    }
    Ok(())
}

fn race_merges(list: &List, args: &Args, figures: &mut Figures) -> Result<()> {
    // Each term is in one part, and half of them are drawn for a second.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut parts = [const { Vec::new() }; 4];
    for &term in &list.terms.bytes {
        let places = [rng.usize(..parts.len()), rng.usize(..2 * parts.len())];
        let chosen = parts
            .iter_mut()
            .enumerate()
            .filter(|(place, _)| places.contains(place));
        chosen.for_each(|(_, part)| part.push(term));
    }
    let parts = parts.map(|part| Terms::new(&part));

    let mut race = Race::new();
    for name in &args.contenders {
        let inputs = parts
            .iter()
            .map(|part| Engine::build(name, part))
            .collect::<Result<Vec<_>>>()?;
        let is_right = Engine::merge(&inputs)? == Engine::build(name, &list.terms)?.as_bytes();
        ensure!(
            is_right,
            "{name} on {}: the merge differs from a direct build",
            list.name
        );
        race.enter(name, list.terms.len(), move || {
            drop(black_box(Engine::merge(&inputs)))
        });
    }
    for (name, time) in race.run(args.merge_rounds) {
        figures.record(&list.name, name, &Measure::Merge.name(), time, "ns/term");
    }
    Ok(())
}
