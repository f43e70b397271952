//! `dictc complete`: the best terms under a prefix.

use std::ffi::OsString;

use anyhow::Result;

use super::Outcome;
use crate::output::{Printer, Style};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc complete auto
  dictc complete auto -n 3 --by count --values";

/// Print the terms with the highest values under a prefix, best first
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What the terms start with
    prefix: OsString,

    /// How many terms to print
    #[arg(short = 'n', value_name = "N", default_value_t = 10)]
    count: usize,

    /// The values to rank by [default: the first column; with none, terms come in order]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    style: Style,
}

pub fn run(args: Args) -> Result<Outcome> {
    let dict = args.source.open()?;
    let prefix = args.prefix.as_encoded_bytes();
    let first_column = dict.columns().next().map(|column| column.name().to_owned());
    let best = match args.by.or(first_column) {
        Some(column) => dict.complete(prefix, &column, args.count)?,
        None => dict.prefix(prefix).into_iter().take(args.count).collect(),
    };

    let mut printer = Printer::new(&args.style, &dict);
    for (id, term) in &best {
        printer.entry(*id, term)?;
    }
    printer.flush()?;
    Ok(Outcome::found(!best.is_empty()))
}
