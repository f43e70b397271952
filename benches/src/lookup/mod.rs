//! The main suite: every contender builds each list, then all answer the same queries.

mod contender;
mod entrant;
pub mod hard;
mod measure;
pub mod ours;
mod peers;
mod queries;
mod ratios;
mod summary;
mod trial;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::harness::{Figures, List, Race, rounded};
use contender::Load;
use entrant::Entrant;
use measure::Measure;
use ratios::Outcome;

#[derive(clap::Args)]
pub struct Args {
    /// Files with one term per line, in any order
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// front or louds, with an optional coding, block size and hash index as in
    /// front:plain:8:hash; fst, lexindex, lexindex-routed, rsmarisa, fcsd, sstable, hashbrown
    #[arg(short, long, value_delimiter = ',', default_values = Entrant::defaults())]
    contenders: Vec<String>,
    /// What to measure besides size [default: everything]
    #[arg(short, long, value_delimiter = ',')]
    measures: Vec<Measure>,
    /// Rounds, or fewer if they are long; each figure is the best of them
    #[arg(short, long, default_value_t = 7)]
    rounds: u32,
    /// Rounds of building, likewise
    #[arg(long, default_value_t = 3)]
    build_rounds: u32,
    /// Single lookups per round
    #[arg(short, long, default_value = "100000")]
    queries: NonZeroUsize,
    /// Lookups in a batch
    #[arg(short, long, default_value = "1000000")]
    batch: NonZeroUsize,
    /// Query mapped files instead of dictionaries loaded into memory
    #[arg(long)]
    mapped: bool,
    /// Keep the peers' dictionaries in this folder, and reuse them in later runs
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Time nothing, but run each measure once for callgrind, and keep dictc's files in the cache too.
    /// scripts/instructions.sh uses this
    #[arg(long, requires = "cache")]
    count: bool,
    /// Also write the figures here, as tab-separated values
    #[arg(long, value_name = "FILE")]
    tsv: Option<PathBuf>,
}

impl Args {
    fn wants(&self, measure: Measure) -> bool {
        self.measures.is_empty() || self.measures.contains(&measure)
    }
}

pub fn run(args: &Args) -> Result<()> {
    let entrants = args.contenders.iter().map(|name| Entrant::named(name));
    let entrants = entrants.collect::<Result<Vec<_>>>()?;
    let mut figures = Figures::default();
    let (mut sizes, mut tables) = (Vec::new(), String::new());
    for path in &args.lists {
        let Some(mut list) = List::read(path)? else {
            continue;
        };
        if figures.distinct(|it| &it.list).contains(&&*list.name) {
            list.name = path.display().to_string();
        }
        eprintln!("racing on {}", list.name);
        race_on(&list, &entrants, args, &mut figures)?;
        if let Some(tsv) = &args.tsv {
            figures.write_tsv(tsv)?;
        }
        let [terms, bytes] = [list.terms.len(), list.size()].map(|count| rounded(count as f64));
        let (name, table) = (&list.name, figures.markdown(&list.name));
        tables += &format!("### {name}: {terms} terms, {bytes} bytes\n\n{table}\n");
        sizes.push((list.name, list.terms.len()));
    }
    if args.count {
        return Ok(());
    }
    let outcomes = sizes.iter().map(|(list, terms)| Outcome {
        figures: &figures,
        list,
        terms: *terms,
    });
    print!(
        "{}{tables}",
        summary::markdown(&outcomes.collect::<Vec<_>>())
    );
    Ok(())
}

fn race_on(list: &List, entrants: &[Entrant], args: &Args, figures: &mut Figures) -> Result<()> {
    let mut record = |entrant: &Entrant, measure: Measure, value: f64| {
        let (name, unit) = (measure.name(), measure.unit());
        figures.record(&list.name, &entrant.name, &name, value, unit);
    };
    let scratch = tempfile::tempdir()?;
    let load = if args.mapped {
        Load::Mapped
    } else {
        Load::Memory
    };

    let is_cached = |entrant: &Entrant| entrant.is_peer || args.count;
    let path_of = |entrant: &Entrant| match args.cache.as_deref().filter(|_| is_cached(entrant)) {
        Some(cache) => cache.join(format!("{:016x}.{}", fingerprint(list), entrant.name)),
        None => scratch.path().join(entrant.name.replace(':', "-")),
    };

    let mut entrants: Vec<_> = entrants.iter().map(|it| (it, path_of(it))).collect();
    let build_times = build(list, &mut entrants, args)?;
    let mut trials = Vec::new();
    for (entrant, path) in entrants {
        if entrant.build.is_some() {
            record(entrant, Measure::Size, path.metadata()?.len() as f64);
        }
        let trial = match (entrant.open)(&path, load, &list.terms) {
            Err(error) if entrant.build.is_none() => {
                eprintln!("skipping {} on {}: {error}", entrant.name, list.name);
                continue;
            }
            opened => opened?,
        };
        if args.wants(Measure::Heap) {
            let held = trial.heap().with_context(|| entrant.name.clone())?;
            record(entrant, Measure::Heap, held as f64);
        }
        trials.push((entrant, trial));
    }
    for (entrant, time) in build_times {
        record(entrant, Measure::Build, time);
    }

    for &measure in Measure::value_variants()
        .iter()
        .filter(|&&it| args.wants(it))
    {
        let mut race = Race::new();
        for (entrant, trial) in &trials {
            let place = || format!("{} on {}, {}", entrant.name, list.name, measure.name());
            match trial.job(measure, args).with_context(place)? {
                Some((operations, mut job)) if args.count => {
                    counted(&mut job);
                    println!(
                        "{}\t{}\t{}\t{operations}",
                        list.name,
                        entrant.name,
                        measure.name()
                    );
                }
                Some((operations, job)) => race.enter(entrant, operations, job),
                None => {}
            }
        }
        for (entrant, time) in race.run_briefly(args.rounds) {
            record(entrant, measure, time);
        }
    }
    Ok(())
}

/// `scripts/instructions.sh` has callgrind count what happens within this function.
#[inline(never)]
fn counted(job: &mut dyn FnMut()) {
    job();
    // Or the call would become a jump, and callgrind would miss the return.
    std::hint::black_box(());
}

/// Writes the entrants' files, and drops the peers that cannot hold the list.
/// Returns the times, if they are wanted.
fn build<'a>(
    list: &List,
    entrants: &mut Vec<(&'a Entrant, PathBuf)>,
    args: &Args,
) -> Result<Vec<(&'a Entrant, f64)>> {
    let is_timed = args.wants(Measure::Build);
    let mut files: Vec<_> = entrants.iter().map(|_| None).collect();
    let mut race = Race::new();
    for ((entrant, path), file) in entrants.iter().zip(&mut files) {
        if let Some(build) = entrant
            .build
            .as_ref()
            .filter(|_| is_timed || !path.exists())
        {
            race.enter(*entrant, list.terms.len(), || {
                *file = Some(build(&list.terms))
            });
        }
    }
    let mut times = race.run_briefly(if is_timed { args.build_rounds } else { 1 });

    for ((entrant, path), file) in entrants.iter().zip(files) {
        match file {
            Some(Ok(bytes)) => save(&bytes, path)?,
            Some(Err(error)) if entrant.is_peer => {
                eprintln!("skipping {} on {}: {error}", entrant.name, list.name);
                times.retain(|(timed, _)| timed.name != entrant.name);
            }
            Some(Err(error)) => return Err(error.context(entrant.name.clone())),
            None => {}
        }
    }
    entrants.retain(|(entrant, path)| entrant.build.is_none() || path.exists());
    times.retain(|_| is_timed);
    Ok(times)
}

fn fingerprint(list: &List) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(&list.terms.bytes)
}

/// Writes by renaming, so that an interrupted run leaves no half of a file in the cache.
fn save(bytes: &[u8], path: &Path) -> Result<()> {
    let folder = path.parent().context("the path has no folder")?;
    std::fs::create_dir_all(folder)?;
    let file = tempfile::NamedTempFile::new_in(folder)?;
    std::fs::write(&file, bytes)?;
    file.persist(path)?;
    Ok(())
}
