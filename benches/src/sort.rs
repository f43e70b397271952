//! Building from a shuffled list, against `LC_ALL=C sort -u` on the same file.

use std::fs::File;
use std::hint::black_box;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use dictc::{Builder, Options, Sorter};

use crate::harness::{Figures, List, Race};

#[derive(clap::Args)]
pub struct Args {
    /// Files with one term per line
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 3)]
    rounds: u32,
    /// The bound on dictc's memory
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    memory: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let options = Options::default().memory(args.memory << 20);
    for path in &args.lists {
        if let Some(list) = List::read(path)? {
            println!(
                "### {}\n\n{}",
                list.name,
                race_on(&list, &options, args.rounds)?
            );
        }
    }
    Ok(())
}

fn race_on(list: &List, options: &Options, rounds: u32) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let [sorted, shuffled] = ["sorted", "shuffled"].map(|name| folder.path().join(name));
    let mut terms = list.terms.bytes.clone();
    std::fs::write(&sorted, terms.join(&b'\n'))?;
    fastrand::Rng::with_seed(1).shuffle(&mut terms);
    std::fs::write(&shuffled, terms.join(&b'\n'))?;

    let sort = |path: &Path| sort(path, options.clone());
    let build = |path: &Path| -> Result<_> { Ok(sort(path)?.finish()?) };
    ensure!(
        build(&shuffled)? == build(&sorted)?,
        "the order changed the dictionary"
    );
    system_sort(&shuffled)?;

    let mut race = Race::new();
    for (order, path) in [("shuffled", &shuffled), ("sorted", &sorted)] {
        race.enter(("sort -u", order), terms.len(), || drop(system_sort(path)));
        race.enter(("dictc, sorting", order), terms.len(), || {
            drop(black_box(sort(path)))
        });
        race.enter(("dictc, whole build", order), terms.len(), || {
            drop(black_box(build(path)))
        });
    }
    let mut figures = Figures::default();
    for ((contender, order), time) in race.run(rounds) {
        figures.record(&list.name, contender, order, time, "ns");
    }
    Ok(figures.markdown(&list.name))
}

fn sort(path: &Path, options: Options) -> Result<Builder> {
    let mut sorter = Sorter::new(options)?;
    let (mut lines, mut line) = (BufReader::new(File::open(path)?), Vec::new());
    while lines.read_until(b'\n', &mut line)? > 0 {
        sorter.insert(line.strip_suffix(b"\n").unwrap_or(&line))?;
        line.clear();
    }
    Ok(sorter.into_builder()?)
}

fn system_sort(path: &Path) -> Result<()> {
    let mut sort = Command::new("sort");
    sort.env("LC_ALL", "C")
        .arg("-u")
        .arg(path)
        .stdout(Stdio::null());
    ensure!(sort.status()?.success(), "sort failed");
    Ok(())
}
