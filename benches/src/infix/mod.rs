//! Searching from the middle of terms: with and without the infix index, and by other tools.

mod tools;

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use dictc::{Builder, Dictionary, Options, Pattern, Regex};
use fastrand::Rng;

use crate::harness::{Figures, List, Race};
use tools::Tools;

/// A substring with more matches than this is not used.
const MAX_MATCHES: usize = 1000;
/// The queries that a contender gets if it reads every term.
const SCANS: usize = 3;

const AUTOMATON: &str = "`search`";
const BARE: &str = "no index";
const INDEXED: &str = "infix index";

#[derive(clap::Args)]
pub struct Args {
    /// Files with one term per line
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 3)]
    rounds: u32,
    /// Substrings to search for
    #[arg(long, default_value_t = 200)]
    queries: usize,
    /// Leave out SQLite and ripgrep, which need `sqlite3` and `rg` on the path
    #[arg(long)]
    no_tools: bool,
}

pub fn run(args: &Args) -> Result<()> {
    for path in &args.lists {
        if let Some(list) = List::read(path)? {
            println!("### {}\n\n{}", list.name, race_on(&list, args)?);
        }
    }
    Ok(())
}

fn race_on(list: &List, args: &Args) -> Result<String> {
    let mut figures = Figures::default();
    let mut record = |contender: &str, measure: &str, value, unit| {
        figures.record(&list.name, contender, measure, value, unit);
    };
    let (mut bare, mut indexed, mut builds) = (None, None, Race::new());
    builds.enter(BARE, 1, || bare = Some(build(list, false)));
    builds.enter(INDEXED, 1, || indexed = Some(build(list, true)));
    for (contender, time) in builds.run_briefly(args.rounds) {
        record(contender, "build", time / 1e6, "ms");
    }
    let (bare, indexed) = (&bare.expect("it ran")?, &indexed.expect("it ran")?);
    record(BARE, "size", bare.as_bytes().len() as f64, "bytes");
    record(INDEXED, "size", indexed.as_bytes().len() as f64, "bytes");

    let texts = substrings(list, indexed, args.queries);
    let few = &texts[..SCANS.min(texts.len())];
    let count = |dict: &Dictionary, text| dict.matching(&Pattern::containing(text)).count();
    let mut automata = Vec::new();
    for text in few {
        let automaton = Regex::wildcard(&format!("*{text}*"))?;
        let expected = bare.search(&automaton).count();
        ensure!(
            [bare, indexed].map(|dict| count(dict, text)) == [expected; 2],
            "{text} differs"
        );
        automata.push(automaton);
    }
    let total = texts.iter().map(|text| count(indexed, text)).sum();
    let tools = (!args.no_tools)
        .then(|| Tools::new(list, &texts, total))
        .transpose()?;

    let mut race = Race::new();
    race.enter(AUTOMATON, few.len(), || {
        black_box(
            automata
                .iter()
                .map(|it| bare.search(it).count())
                .sum::<u64>(),
        );
    });
    for (name, dict, texts) in [(BARE, bare, few), (INDEXED, indexed, &texts)] {
        race.enter(name, texts.len(), move || {
            black_box(texts.iter().map(|text| count(dict, text)).sum::<u64>());
        });
    }
    if let Some(tools) = &tools {
        record(
            "SQLite FTS5",
            "size",
            tools.database_size()? as f64,
            "bytes",
        );
        record("ripgrep", "size", list.size() as f64, "bytes");
        race.enter("SQLite FTS5", texts.len(), || drop(tools.sqlite()));
        race.enter("ripgrep", few.len(), || {
            few.iter().for_each(|it| drop(tools.ripgrep(it)))
        });
    }
    for (contender, time) in race.run_briefly(args.rounds) {
        record(contender, "substring", time / 1e3, "µs");
    }
    for (contender, measure, time) in race_completions(list, args)? {
        record(contender, &measure, time / 1e3, "µs");
    }
    Ok(figures.markdown(&list.name))
}

/// The best ten for prefixes of words, by weights that follow Zipf's law in a random order.
fn race_completions(list: &List, args: &Args) -> Result<Vec<(&'static str, String, f64)>> {
    let mut rng = Rng::with_seed(2);
    let mut builder = Builder::with_options(Options::default().infix_index(true).column("weight"))?;
    for term in &list.terms.bytes {
        builder.insert_with_values(
            term,
            &[u64::from(u32::MAX) / rng.u64(1..=list.terms.len() as u64)],
        )?;
    }
    let dict = Dictionary::from_bytes(builder.finish()?)?;
    let (suggester, mut race) = (dict.suggester().any_word(true), Race::new());
    for len in [1, 2, 3, 5, 8] {
        let prefixes = (0..100 * args.queries).filter_map(|_| {
            let term = str::from_utf8(rng.choice(&list.terms.bytes)?).ok()?;
            let words = Vec::from_iter(term.split(|c| !regex_syntax::is_word_character(c)));
            let prefix = String::from_iter(rng.choice(words)?.chars().take(len));
            (prefix.chars().count() == len).then_some(prefix)
        });
        let prefixes = Vec::from_iter(prefixes.take(args.queries / 2));
        race.enter(len, prefixes.len(), move || {
            for prefix in &prefixes {
                drop(black_box(suggester.complete(prefix, 10)));
            }
        });
    }
    let times = race.run_briefly(args.rounds).into_iter();
    Ok(times
        .map(|(len, time)| (INDEXED, format!("any word, {len}"), time))
        .collect())
}

fn build(list: &List, has_index: bool) -> Result<Dictionary> {
    let mut builder = Builder::with_options(Options::default().infix_index(has_index))?;
    (list.terms.bytes.iter()).try_for_each(|term| builder.insert(term))?;
    Ok(Dictionary::from_bytes(builder.finish()?)?)
}

/// Up to `count` pieces of 6 to 10 characters from random terms, each with few matches.
fn substrings(list: &List, dict: &Dictionary, count: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    let pieces = (0..1000 * count).filter_map(|_| {
        let term = str::from_utf8(rng.choice(&list.terms.bytes)?).ok()?;
        let len = rng.usize(6..=10);
        let start = rng.usize(..=term.chars().count().checked_sub(len)?);
        Some(String::from_iter(term.chars().skip(start).take(len)))
    });
    let is_rare = |text: &String| {
        let mut matches = dict.matching(&Pattern::containing(text)).into_iter();
        !text.contains(['*', '?']) && matches.nth(MAX_MATCHES).is_none()
    };
    pieces.filter(is_rare).take(count).collect()
}
