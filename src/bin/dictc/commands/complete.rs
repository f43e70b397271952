//! `dictc complete`: the best terms under a prefix.

use std::ffi::OsString;

use anyhow::Result;
use dictc::Fuzzy;

use super::Outcome;
use super::ranking::Ranking;
use crate::output::{Printer, Record, Show, Style};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc complete auto
  dictc complete auto -n 3 --by count --values
  dictc complete york --any-word --fold
  dictc complete uatom --distance 1 --fold
  dictc complete teh --distance 1 --rank likely
  dictc complete goo --by rank --lowest-first";

/// Print the terms with the highest values under a prefix, best first
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What the terms start with
    prefix: OsString,

    /// How many terms to print
    #[arg(short = 'n', value_name = "N", default_value_t = 10)]
    count: usize,

    /// Let terms start with anything within D edits of the prefix, fewest first; up to 3 [default: 0]
    #[arg(long, value_name = "D")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(Fuzzy::MAX_DISTANCE)))]
    distance: Option<u32>,

    /// Let the prefix also match from the start of any later word of a term
    #[arg(long)]
    any_word: bool,

    #[command(flatten)]
    ranking: Ranking,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    style: Style,
}

pub fn run(args: Args) -> Result<Outcome> {
    let dict = args.source.open()?;
    let suggester = args.ranking.suggester(&dict, args.distance.unwrap_or(0))?;
    let best = suggester
        .any_word(args.any_word)
        .complete(args.prefix.as_encoded_bytes(), args.count)?;

    let mut printer = Printer::new(&args.style, dict.reader());
    for suggestion in &best {
        let record = Record {
            distance: args.distance.and(Some(suggestion.distance)),
            ..suggestion.into()
        };
        printer.record(record, Show::Both)?;
    }
    printer.flush()?;
    Ok(Outcome::found(!best.is_empty()))
}
