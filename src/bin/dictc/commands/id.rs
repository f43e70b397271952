//! `dictc id`: from terms to IDs.

use std::ffi::OsString;

use anyhow::Result;
use dictc::MAX_TERM_LEN;

use super::{Outcome, answering};
use crate::escape::Quoted;
use crate::output::{Record, Show, Style};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc id automation
  dictc id < queries.txt | paste queries.txt -
  dictc id -- -ing

Each query gets one line. A miss is an empty line, with the reason on standard error.";

/// Print the IDs of these terms
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Terms, matched byte for byte [default: one on each line of standard input]
    #[arg(value_name = "TERM")]
    terms: Vec<OsString>,

    /// Print trie pointers instead of IDs (louds layout)
    #[arg(long)]
    pointer: bool,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    style: Style,
}

pub fn run(args: Args) -> Result<Outcome> {
    let dict = &*args.source.reader()?;
    let trie = answering::trie(dict, args.pointer)?;
    answering::run(&args.terms, &args.style, dict, |terms, printer| {
        let ids = dict.ids(terms)?;
        printer.prepare(ids.iter().flatten().copied())?;
        for (&term, &id) in terms.iter().zip(&ids) {
            let pointer = trie.map(|trie| trie.pointer(term));
            let record = Record {
                id,
                pointer,
                term: Some(term),
                distance: None,
            };
            if id.is_some() {
                printer.record(record, Show::Number)?;
            } else if term.len() > MAX_TERM_LEN {
                let reason = format!(
                    "{} is longer than the limit of {MAX_TERM_LEN} bytes",
                    Quoted(term)
                );
                printer.miss(
                    Record {
                        term: None,
                        ..record
                    },
                    &reason,
                )?;
            } else {
                printer.miss(
                    record,
                    &format!("{} is not in the dictionary", Quoted(term)),
                )?;
            }
        }
        Ok(ids.iter().all(Option::is_some))
    })
}
