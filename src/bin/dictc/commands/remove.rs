//! `dictc remove`: terms out of a lexicon.

use std::ffi::OsString;

use anyhow::Result;

use super::{Outcome, answering, id};
use crate::output::{Printer, Style};
use crate::source::Folder;

const EXAMPLES: &str = "\
Examples:
  dictc remove teh -d vocab
  dictc remove -d vocab < banned.txt

Each term gets one line, once its removal is committed: the ID that it had, which is never given
again. A miss is an empty line, with the reason on standard error.";

/// Remove these terms from a lexicon
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Terms, matched byte for byte [default: one on each line of standard input]
    #[arg(value_name = "TERM")]
    terms: Vec<OsString>,

    #[command(flatten)]
    folder: Folder,

    #[command(flatten)]
    style: Style,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (mut lexicon, printer) = (args.folder.open()?, Printer::without_columns(&args.style));
    answering::each_arrival(&args.terms, printer, |terms, printer| {
        let ids = terms.iter().map(|term| lexicon.remove(term));
        let ids = ids.collect::<dictc::Result<Vec<_>>>()?;
        lexicon.commit()?;
        id::print(terms, &ids, None, printer)
    })
}
