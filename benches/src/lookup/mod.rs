//! The main suite: every contender builds each list, then all answer the same queries.

mod contender;
mod entrant;
mod measure;
pub mod ours;
mod peers;
mod queries;
mod targets;
mod trial;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::hint::black_box;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::harness::{Figures, List, Race, rounded};
use contender::Load;
use entrant::Entrant;
use measure::Measure;

#[derive(clap::Args)]
pub struct Args {
    /// Files with one term per line, in any order
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// front or louds, with an optional coding and block size as in front:plain:8; fst,
    /// lexindex, lexindex-routed, rsmarisa, fcsd, sstable
    #[arg(short, long, value_delimiter = ',', default_values = Entrant::defaults())]
    contenders: Vec<String>,
    /// What to measure besides size [default: everything]
    #[arg(short, long, value_delimiter = ',')]
    measures: Vec<Measure>,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 7)]
    rounds: u32,
    /// Rounds of building
    #[arg(long, default_value_t = 3)]
    build_rounds: u32,
    /// Single lookups per round
    #[arg(short, long, default_value = "200000")]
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
    for path in &args.lists {
        let Some(mut list) = List::read(path)? else {
            continue;
        };
        if figures.distinct(|it| &it.list).contains(&&*list.name) {
            list.name = path.display().to_string();
        }
        let (terms, size) = (list.terms.len() as f64, list.size() as f64);
        println!(
            "### {}: {} terms, {} bytes\n",
            list.name,
            rounded(terms),
            rounded(size)
        );
        race_on(&list, &entrants, args, &mut figures)?;
        println!("{}", figures.markdown(&list.name));
        if let Some(table) = targets::markdown(&figures, &list) {
            println!("{table}");
        }
        if let Some(tsv) = &args.tsv {
            figures.write_tsv(tsv)?;
        }
    }
    Ok(())
}

fn race_on(list: &List, entrants: &[Entrant], args: &Args, figures: &mut Figures) -> Result<()> {
    let mut record = |entrant: &Entrant, measure: Measure, value: f64| {
        figures.record(
            &list.name,
            &entrant.name,
            &measure.name(),
            value,
            measure.unit(),
        );
    };
    let scratch = tempfile::tempdir()?;
    let load = if args.mapped {
        Load::Mapped
    } else {
        Load::Memory
    };

    let mut trials = Vec::new();
    for entrant in entrants {
        let cache = args.cache.as_deref().filter(|_| entrant.is_peer);
        let path = match cache {
            Some(cache) => cache.join(format!("{:016x}.{}", fingerprint(list), entrant.name)),
            None => scratch.path().join(trials.len().to_string()),
        };
        if !path.exists() {
            match (entrant.build)(&list.terms) {
                Ok(bytes) => save(&bytes, &path)?,
                Err(error) if entrant.is_peer => {
                    eprintln!("skipping {} on {}: {error}", entrant.name, list.name);
                    continue;
                }
                Err(error) => return Err(error.context(entrant.name.clone())),
            }
        }
        let trial = (entrant.open)(&path, load, &list.terms)?;
        record(entrant, Measure::Size, path.metadata()?.len() as f64);
        if args.wants(Measure::Heap) {
            let held = trial.heap().with_context(|| entrant.name.clone())?;
            record(entrant, Measure::Heap, held as f64);
        }
        trials.push((entrant, trial));
    }

    // Building has a race of its own: it takes seconds a round, and would flush every cache.
    let (mut builds, mut reads) = (Race::new(), Race::new());
    for &measure in Measure::value_variants()
        .iter()
        .filter(|&&it| args.wants(it))
    {
        for (entrant, trial) in &trials {
            let place = || format!("{} on {}, {}", entrant.name, list.name, measure.name());
            if measure == Measure::Build {
                let build = || drop(black_box((entrant.build)(&list.terms)));
                builds.enter((entrant, measure), list.terms.len(), build);
            } else if let Some((operations, job)) = trial.job(measure, args).with_context(place)? {
                reads.enter((entrant, measure), operations, job);
            }
        }
    }
    let times = [builds.run(args.build_rounds), reads.run(args.rounds)];
    for ((entrant, measure), time) in times.into_iter().flatten() {
        record(entrant, measure, time);
    }
    Ok(())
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
