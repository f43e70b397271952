//! The suggestions suite. Each time includes all that a query needs, such as its automaton.

mod rivals;
mod words;

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use dictc::{Builder, Dictionary, FuzzyOptions, Layout, Options};
use fastrand::Rng;

use crate::harness::{Figures, Race, heap, markdown_table};
use rivals::{Fst, Symspell};
use words::Words;

const WEIGHT: &str = "weight";
const LAYOUTS: [Layout; 2] = [Layout::Front, Layout::Louds];
const FST: &str = "fst, sorted";
const SYMSPELL: &str = "symspell";

#[derive(clap::Args)]
pub struct Args {
    /// Files with a word on each line, and perhaps a space and its frequency
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// Queries for each measure
    #[arg(short, long, default_value_t = 200)]
    queries: usize,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 5)]
    rounds: u32,
    /// Leave out symspell, which is slow to build and large
    #[arg(long)]
    no_symspell: bool,
}

/// The best terms, in order.
type Answer = Vec<Vec<u8>>;
type Search<'a> = Box<dyn Fn(&str) -> Result<Answer> + 'a>;

/// What is asked, and the most of its rival's time that it should take.
struct Measure {
    name: &'static str,
    is_completion: bool,
    distance: u32,
    n: usize,
    query: fn(&Words, &mut Rng) -> Vec<char>,
    target: f64,
}

const COMPLETE: Measure = Measure {
    name: "complete",
    is_completion: true,
    distance: 1,
    n: 10,
    query: Words::draw_prefix,
    target: 1.0 / 20.0,
};
const COMPLETE_TYPO: Measure = Measure {
    name: "complete a typo",
    query: |words, rng| words.mistype(words.draw_prefix(rng), rng),
    ..COMPLETE
};
const SUGGEST: Measure = Measure {
    name: "suggest",
    is_completion: false,
    distance: 2,
    n: 5,
    query: |words, rng| words.mistype(words.draw(rng), rng),
    target: 1.0 / 3.0,
};
const MEASURES: [Measure; 3] = [COMPLETE, COMPLETE_TYPO, SUGGEST];
/// The most that folding may multiply a time by.
const FOLDING_TARGET: f64 = 3.0;
/// Checking a folded answer can read most of a list.
const FOLDED_CHECKS: usize = 3;

impl Measure {
    fn ask(&self, dict: &Dictionary, fold: bool, query: &str) -> Result<Answer> {
        let suggester = dict.suggester().distance(self.distance).fold(fold);
        let best = match self.is_completion {
            true => suggester.complete(query, self.n)?,
            false => suggester.suggest(query, self.n)?,
        };
        Ok(best.into_iter().map(|it| it.term).collect())
    }

    fn fuzzy(&self) -> FuzzyOptions {
        let options = FuzzyOptions::new(self.distance).transpositions(true);
        options.prefix(self.is_completion)
    }

    fn rival(&self, layout: Layout) -> String {
        match self.is_completion {
            true => format!("{layout}, listed and sorted"),
            false => FST.into(),
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    for path in &args.lists {
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let figures = race(&name, &Words::read(path)?, args)?;
        println!("### {name}\n\n{}", figures.markdown(&name));
        println!("{}", targets(&name, &figures));
    }
    Ok(())
}

fn build(words: &Words, layout: Layout) -> Result<Dictionary> {
    let mut builder = Builder::with_options(Options::new(layout).column(WEIGHT))?;
    for (word, weight) in &words.0 {
        builder.insert_with_values(word, &[*weight])?;
    }
    Ok(Dictionary::from_bytes(builder.finish()?)?)
}

fn race(list: &str, words: &Words, args: &Args) -> Result<Figures> {
    let mut figures = Figures::default();
    let mut record_size = |contender: &str, bytes: usize| {
        figures.record(list, contender, "size", bytes as f64 / 1e6, "MB");
    };
    let dicts = LAYOUTS.into_iter().map(|layout| build(words, layout));
    let dicts = dicts.collect::<Result<Vec<_>>>()?;
    for dict in &dicts {
        record_size(&dict.layout().to_string(), dict.as_bytes().len());
    }
    let fst = &Fst::new(words, SUGGEST.distance as u8)?;
    record_size(FST, fst.size());
    let symspell = (!args.no_symspell).then(|| {
        let (symspell, bytes) = heap::held_by(|| Symspell::new(words));
        record_size(SYMSPELL, bytes);
        symspell
    });

    for measure in &MEASURES {
        let mut rng = Rng::with_seed(2);
        let queries =
            (0..args.queries).map(|_| String::from_iter((measure.query)(words, &mut rng)));
        let queries: &Vec<_> = &queries.collect();
        let mut entrants: Vec<(String, Search)> = Vec::new();
        for dict in &dicts {
            let layout = dict.layout();
            let rival: Search = match measure.is_completion {
                true => Box::new(|it| rivals::list_and_sort(dict, measure.fuzzy(), it, measure.n)),
                false => Box::new(|query| Ok(fst.suggest(query, measure.n))),
            };
            check(measure, dict, &rival, queries)?;
            for (name, fold) in [(layout.to_string(), false), (folded(layout), true)] {
                entrants.push((name, Box::new(move |query| measure.ask(dict, fold, query))));
            }
            if entrants.iter().all(|it| it.0 != measure.rival(layout)) {
                entrants.push((measure.rival(layout), rival));
            }
        }
        if let Some(symspell) = symspell.as_ref().filter(|_| !measure.is_completion) {
            let search = |query: &str| Ok(symspell.suggest(query, measure.n));
            entrants.push((SYMSPELL.into(), Box::new(search)));
        }

        let mut race = Race::new();
        for (name, search) in entrants {
            race.enter(name, queries.len(), move || {
                queries.iter().for_each(|it| drop(black_box(search(it))));
            });
        }
        for (name, time) in race.run(args.rounds) {
            figures.record(list, &name, measure.name, time / 1e3, "µs");
        }
    }
    Ok(figures)
}

fn folded(layout: Layout) -> String {
    format!("{layout}, folded")
}

fn check(measure: &Measure, dict: &Dictionary, rival: &Search, queries: &[String]) -> Result<()> {
    for (number, query) in queries.iter().enumerate() {
        let is_right = measure.ask(dict, false, query)? == rival(query)?
            && (number >= FOLDED_CHECKS
                || measure.ask(dict, true, query)?
                    == rivals::list_folded_and_sort(dict, measure.fuzzy(), query, measure.n)?);
        let (name, layout) = (measure.name, dict.layout());
        ensure!(is_right, "{layout}: a wrong answer to {name} {query:?}");
    }
    Ok(())
}

fn targets(list: &str, figures: &Figures) -> String {
    let mut rows = Vec::new();
    for layout in LAYOUTS {
        for measure in &MEASURES {
            for (ours, theirs, limit) in [
                (layout.to_string(), measure.rival(layout), measure.target),
                (folded(layout), layout.to_string(), FOLDING_TARGET),
            ] {
                let time = |name| figures.get(list, name, measure.name).unwrap_or(f64::NAN);
                let ratio = time(&ours) / time(&theirs);
                rows.push(vec![
                    format!("{}: {ours}", measure.name),
                    theirs,
                    format!("{ratio:.3}"),
                    format!("{limit:.2}"),
                    if ratio <= limit { "yes" } else { "NO" }.into(),
                ]);
            }
        }
    }
    let header = ["target", "against", "ratio", "at most", "met"];
    markdown_table(header.map(String::from).into(), rows)
}
