//! Growing one lexicon to a great size, commit by commit, while others read it.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use dictc::Lexicon;

const DIGITS: &[u8; 32] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const TERM_LEN: usize = 12;

#[derive(clap::Args)]
pub struct Args {
    /// Where to make the lexicon
    folder: PathBuf,
    #[arg(long, default_value_t = 10_000)]
    commits: u64,
    /// New terms in each commit
    #[arg(long, default_value_t = 10_000)]
    terms: u64,
    /// The writer's memory, in MiB
    #[arg(long, default_value_t = 1024)]
    memory: usize,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(!args.folder.exists(), "the folder must be a new one");
    let mut writer = Lexicon::open_writer(&args.folder)?;
    writer.set_options(writer.options().memory(args.memory << 20))?;
    let (started, is_done) = (Instant::now(), AtomicBool::new(false));
    let (mut times, mut early) = (Vec::new(), None);
    let (grown, watched) = std::thread::scope(|scope| {
        let reader = scope.spawn(|| watch(&args.folder, args.terms, &is_done));
        let grown = (0..args.commits).try_for_each(|commit| {
            let terms = Vec::from_iter((0..args.terms).map(|nth| term(commit * args.terms + nth)));
            let started = Instant::now();
            writer.add(&terms)?;
            writer.commit()?;
            times.push(started.elapsed());
            if commit == args.commits / 10 {
                early = Some(Lexicon::open(&args.folder)?);
            }
            anyhow::Ok(())
        });
        is_done.store(true, Ordering::Relaxed);
        (grown, reader.join())
    });
    grown?;
    let (time, most_kib) = (
        started.elapsed(),
        watched.ok().context("a reader panicked")??,
    );

    // Its files have long been merged away.
    let early = early.context("there were no commits")?;
    ensure!(early.len() == (args.commits / 10 + 1) * args.terms);
    check(&early, args.terms, 100_000)?;
    ensure!(writer.len() == args.commits * args.terms);
    check(&writer, args.terms, 100_000)?;

    times.sort_unstable();
    let at = |percent: usize| times[(times.len() - 1) * percent / 100];
    let (median, slow, longest) = (at(50), at(99), at(100));
    let (segments, size) = (writer.segments().len(), writer.size_on_disk()?);
    println!(
        "{} terms in {segments} segments, {size} bytes",
        writer.len()
    );
    println!("{time:.0?}; a commit: median {median:.1?}, 99% {slow:.1?}, longest {longest:.1?}");
    println!("bytes written: {}", of_this_process("io", "wchar:")?);
    let with_files = of_this_process("status", "VmHWM:")? >> 10;
    let own = most_kib >> 10;
    println!("peak memory: {own} MiB, or {with_files} MiB with the mapped files");
    Ok(())
}

/// Follows the writer until it `is_done`. Returns the most KiB that the process was seen to hold.
fn watch(folder: &Path, per_commit: u64, is_done: &AtomicBool) -> Result<u64> {
    let (mut reader, mut most) = (Lexicon::open(folder)?, 0);
    while !is_done.load(Ordering::Relaxed) {
        reader.refresh()?;
        ensure!(reader.len() % per_commit == 0, "a part of a commit shows");
        check(&reader, per_commit, 100)?;
        most = most.max(of_this_process("status", "RssAnon:")?);
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(most)
}

/// Checks that some terms have an ID of the commit that added them, which leads back to them.
fn check(lexicon: &Lexicon, per_commit: u64, count: u64) -> Result<()> {
    for _ in 0..count.min(lexicon.len()) {
        let number = fastrand::u64(..lexicon.len());
        let id = lexicon.id(term(number)).context("a term is lost")?;
        ensure!(id / per_commit == number / per_commit, "ID {id} has moved");
        ensure!(lexicon.term(id) == Some(term(number).into()));
    }
    Ok(())
}

/// Each number has a term of its own, since every step can be undone. They fall in random order.
fn term(number: u64) -> [u8; TERM_LEN] {
    let mix = |bits: u64| (bits ^ bits >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) % (1 << 60);
    let bits = mix(mix(mix(number)));
    std::array::from_fn(|at| DIGITS[(bits >> (55 - 5 * at)) as usize % 32])
}

/// A figure that Linux keeps.
fn of_this_process(file: &str, name: &str) -> Result<u64> {
    let text = std::fs::read_to_string(format!("/proc/self/{file}"))?;
    let mut words = text.split_whitespace().skip_while(|&word| word != name);
    Ok(words.nth(1).context("the figure is missing")?.parse()?)
}
