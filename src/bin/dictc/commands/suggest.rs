//! `dictc suggest`: the best corrections of words.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::Result;
use dictc::{Error, Fuzzy};

use super::ranking::Ranking;
use super::{Outcome, answering};
use crate::escape::Quoted;
use crate::opened::Opened;
use crate::output::{self, Style, counted};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc suggest speling
  dictc suggest recieve --rank likely
  dictc suggest cafe --fold -n 1
  dictc suggest --json < words.txt

Each suggestion is a line: the word, the number of edits, the ID and the term. By default the fewest
edits come first, then the highest value, then the lowest ID. With --json each word gets one line.
A dictionary built with --typo-index answers about ten times as quickly.";

/// Print the best terms within a few edits of these words
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Words to correct [default: one on each line of standard input]
    #[arg(value_name = "WORD")]
    words: Vec<OsString>,

    /// How many terms to print for each word
    #[arg(short = 'n', value_name = "N", default_value_t = 5)]
    count: usize,

    /// The most edits; one inserts, deletes or replaces a character, or swaps two neighbours
    #[arg(long, value_name = "D", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(Fuzzy::MAX_DISTANCE)))]
    distance: u32,

    #[command(flatten)]
    ranking: Ranking,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    style: Style,
}

pub fn run(args: Args) -> Result<Outcome> {
    let dict = args.source.open()?;
    let suggester = args.ranking.suggester(&dict, args.distance)?;
    if let Opened::File(dict) = &dict
        && !dict.all_columns().any(|it| it.value_type().is_number())
        && io::stderr().is_terminal()
    {
        output::note(
            "this dictionary has no numbers; with each word's frequency (build --value count=2), \
             the commonest would come first",
        );
    }
    answering::run(&args.words, &args.style, dict.reader(), |words, printer| {
        let mut all_found = true;
        for &word in words {
            let reason = match suggester.suggest(word, args.count) {
                Ok(best) if !best.is_empty() => {
                    printer.suggestions(word, &best)?;
                    continue;
                }
                Ok(_) if args.count == 0 => "-n is 0".into(),
                Ok(_) => format!(
                    "no term is within {}",
                    counted(args.distance.into(), "edit")
                ),
                // One bad line should not end a conversation through pipes.
                Err(error @ Error::QueryTooLong { .. }) => error.to_string(),
                Err(error) => return Err(error.into()),
            };
            printer.suggestions(word, &[])?;
            printer.explain(&format!("no suggestion for {}: {reason}", Quoted(word)))?;
            all_found = false;
        }
        Ok(all_found)
    })
}
