//! `dictc id`: from terms to IDs.

use std::ffi::OsString;

use anyhow::Result;
use dictc::{Dictionary, MAX_TERM_LEN};

use super::{Outcome, answering};
use crate::escape::Quoted;
use crate::output::{Printer, Record, Show, Style};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc id automation
  dictc id < queries.txt | paste queries.txt -
  dictc id -- -ing
  dictc id --add -d vocab < tokens.txt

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

    /// Add the absent terms to a lexicon, which is made if missing; an ID is printed once committed
    #[arg(long, conflicts_with_all = ["pointer", "no_verify"])]
    add: bool,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    style: Style,
}

pub fn run(args: Args) -> Result<Outcome> {
    if args.add {
        return add(&args);
    }
    let dict = &*args.source.reader()?;
    let trie = answering::trie(dict, args.pointer)?;
    answering::run(&args.terms, &args.style, dict, |terms, printer| {
        print(terms, &dict.ids(terms)?, trie, printer)
    })
}

fn add(args: &Args) -> Result<Outcome> {
    let mut lexicon = args.source.folder().open_or_make()?;
    let printer = Printer::without_columns(&args.style);
    answering::each_arrival(&args.terms, printer, |queries, printer| {
        let is_term = |query: &&[u8]| query.len() <= MAX_TERM_LEN;
        let terms = Vec::from_iter(queries.iter().copied().filter(is_term));
        let mut ids = lexicon.add(&terms)?.into_iter();
        lexicon.commit()?;
        let id_of = |query| is_term(query).then(|| ids.next()).flatten();
        print(
            queries,
            &Vec::from_iter(queries.iter().map(id_of)),
            None,
            printer,
        )
    })
}

/// Answers each of `terms` with its ID, and says whether all had one.
pub fn print(
    terms: &[&[u8]],
    ids: &[Option<u64>],
    trie: Option<&Dictionary>,
    printer: &mut Printer,
) -> Result<bool> {
    printer.prepare(ids.iter().flatten().copied())?;
    for (&term, &id) in terms.iter().zip(ids) {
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
}
