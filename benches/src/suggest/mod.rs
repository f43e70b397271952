//! The suggestions suite. Each time includes all that a query needs, such as its automaton.

mod measure;
mod rivals;
mod words;

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use dictc::{Builder, Dictionary, Layout, Options, Ranking};

use crate::harness::{Figures, Race, heap, markdown_table};
use measure::{MEASURES, Measure, SUGGEST};
use rivals::{Fst, Symspell};
use words::Words;

const WEIGHT: &str = "weight";
const INDEXED: &str = "front, typo index";
const FST: &str = "fst, sorted";
const SYMSPELL: &str = "symspell_rs";
/// Checking a folded answer can read most of a list.
const FOLDED_CHECKS: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// Files with a word on each line, and perhaps a space and its frequency
    #[arg(required = true)]
    lists: Vec<PathBuf>,
    /// Correct these words, and count the right answers: a line has what was typed and what was meant
    #[arg(long, value_name = "FILE")]
    typed: Option<PathBuf>,
    /// Queries for each measure
    #[arg(short, long, default_value_t = 200)]
    queries: usize,
    /// Rounds; each figure is the best of them
    #[arg(short, long, default_value_t = 5)]
    rounds: u32,
    /// Leave out symspell_rs, which is slow to build and large
    #[arg(long)]
    no_symspell: bool,
}

/// The best terms, in order.
type Answer = Vec<Vec<u8>>;
type Search<'a> = Box<dyn Fn(&str) -> Result<Answer> + 'a>;

pub fn run(args: &Args) -> Result<()> {
    let typed = args.typed.as_deref().map(words::read_typed).transpose()?;
    for path in &args.lists {
        let name = path.file_stem().unwrap_or_default().display().to_string();
        let figures = race(
            &name,
            &Words::read(path)?,
            typed.as_deref().unwrap_or(&[]),
            args,
        )?;
        println!("### {name}\n\n{}", figures.markdown(&name));
        println!("{}", ratios(&name, &figures));
    }
    Ok(())
}

struct Contenders<'a> {
    dicts: Vec<(&'static str, Dictionary)>,
    fst: Fst<'a>,
    symspell: Option<Symspell>,
}

impl<'a> Contenders<'a> {
    /// Builds them, and reports the bytes of each. Ours are the file and the heap of its reader.
    fn new(words: &'a Words, args: &Args, mut size: impl FnMut(&str, usize)) -> Result<Self> {
        let mut dicts = Vec::new();
        for (name, options) in [
            ("front", Options::new(Layout::Front)),
            ("louds", Options::new(Layout::Louds)),
            (INDEXED, Options::new(Layout::Front).typo_index(true)),
        ] {
            let mut builder = Builder::with_options(options.column(WEIGHT))?;
            for (word, weight) in &words.0 {
                builder.insert_with_values(word, &[*weight])?;
            }
            let file = builder.finish()?;
            let (dict, bytes) = heap::held_by(|| Dictionary::from_bytes(file.clone()));
            size(name, bytes);
            dicts.push((name, dict?));
        }
        let fst = Fst::new(words)?;
        size(FST, fst.size());
        let symspell = (!args.no_symspell).then(|| {
            let (symspell, bytes) = heap::held_by(|| Symspell::new(words));
            size(SYMSPELL, bytes);
            symspell
        });
        Ok(Self {
            dicts,
            fst,
            symspell,
        })
    }

    /// Each way to answer `measure`, with its name.
    fn searches(&'a self, measure: &'a Measure) -> Vec<(String, Search<'a>)> {
        let Measure { distance, n, .. } = *measure;
        let mut searches: Vec<(String, Search)> = Vec::new();
        for (name, dict) in &self.dicts {
            let plain = dict.suggester();
            let mut ways = vec![("", plain), (", folded", plain.fold(true))];
            if *name == INDEXED {
                ways.push((", likely", plain.rank(Ranking::Likely)));
                ways.push((", lowest first", plain.lowest_first(true)));
            } else if measure.is_completion {
                let search =
                    move |query: &str| rivals::list_and_sort(dict, measure.fuzzy(), query, n);
                searches.push((format!("{name}, listed and sorted"), Box::new(search)));
            }
            for (way, suggester) in ways {
                let search = move |query: &str| measure.ask(suggester, query);
                searches.push((format!("{name}{way}"), Box::new(search)));
            }
        }
        if !measure.is_completion {
            let search = move |query: &str| Ok(self.fst.suggest(query, distance, n));
            searches.push((FST.into(), Box::new(search)));
            if let Some(symspell) = &self.symspell {
                let search = move |query: &str| Ok(symspell.suggest(query, distance, n));
                searches.push((SYMSPELL.into(), Box::new(search)));
            }
        }
        searches
    }

    /// Compares our answers with those of listing and sorting.
    fn check(&self, measure: &Measure, queries: &[String]) -> Result<()> {
        let (first, fuzzy, n) = (&self.dicts[0].1, measure.fuzzy(), measure.n);
        for (number, query) in queries.iter().enumerate() {
            let mut expected = vec![match measure.is_completion {
                true => (false, rivals::list_and_sort(first, fuzzy, query, n)?),
                false => (false, self.fst.suggest(query, measure.distance, n)),
            }];
            // A word that is a term comes before its folded twins, which the sort does not know.
            if number < FOLDED_CHECKS && (measure.is_completion || !first.contains(query)) {
                expected.push((true, rivals::list_folded_and_sort(first, fuzzy, query, n)?));
            }
            for (name, dict) in &self.dicts {
                for (fold, answer) in &expected {
                    let is_right = measure.ask(dict.suggester().fold(*fold), query)? == *answer;
                    ensure!(
                        is_right,
                        "{name}: a wrong answer to {} {query:?}",
                        measure.name
                    );
                }
            }
        }
        Ok(())
    }
}

fn race(list: &str, words: &Words, typed: &[(String, String)], args: &Args) -> Result<Figures> {
    let mut figures = Figures::default();
    let contenders = Contenders::new(words, args, |contender, bytes| {
        figures.record(list, contender, "size", bytes as f64 / 1e6, "MB");
    })?;

    for measure in &MEASURES {
        let queries = &measure.queries(words, typed, args.queries);
        contenders.check(measure, queries)?;
        let mut race = Race::new();
        for (name, search) in contenders.searches(measure) {
            race.enter(name, queries.len(), move || {
                queries.iter().for_each(|it| drop(black_box(search(it))));
            });
        }
        for (name, time) in race.run(args.rounds) {
            figures.record(list, &name, measure.name, time / 1e3, "µs");
        }
    }

    // No corrector can get the others right.
    let can_be_corrected = |it: &&(String, String)| !words.contains(&it.0) && words.contains(&it.1);
    let typos = Vec::from_iter(typed.iter().filter(can_be_corrected));
    let judged = [INDEXED, &format!("{INDEXED}, likely"), SYMSPELL];
    for (name, search) in contenders.searches(&SUGGEST) {
        if !typos.is_empty() && judged.contains(&name.as_str()) {
            let mut right = 0;
            for (typo, meant) in &typos {
                right += usize::from(
                    search(typo)?
                        .first()
                        .is_some_and(|it| it == meant.as_bytes()),
                );
            }
            let share = 100.0 * right as f64 / typos.len() as f64;
            figures.record(list, &name, "right first", share, "%");
        }
    }
    Ok(figures)
}

/// Each of our times, divided by that of another way to the answer.
fn ratios(list: &str, figures: &Figures) -> String {
    let mut pairs = vec![(INDEXED.to_owned(), SYMSPELL.to_owned())];
    for name in ["front", "louds", INDEXED] {
        pairs.push((name.into(), format!("{name}, listed and sorted")));
        pairs.push((name.into(), FST.into()));
        let ways = ["folded", "likely", "lowest first"];
        pairs.extend(ways.map(|way| (format!("{name}, {way}"), name.into())));
    }
    let row = |(ours, theirs): (String, String)| {
        let ratios = MEASURES.map(|measure| {
            let time = |name| figures.get(list, name, measure.name);
            Some(format!("{:.3}", time(&ours)? / time(&theirs)?))
        });
        let has_any = ratios.iter().any(Option::is_some);
        let cells = ratios.map(Option::unwrap_or_default);
        has_any.then(|| [ours, theirs].into_iter().chain(cells).collect())
    };
    let header = ["time of", "to that of"]
        .into_iter()
        .chain(MEASURES.map(|it| it.name));
    let rows = pairs.into_iter().filter_map(row);
    markdown_table(header.map(String::from).collect(), rows.collect())
}
