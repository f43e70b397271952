//! `dictc compact`: a lexicon at its smallest.

use anyhow::Result;

use super::Outcome;
use crate::output::{self, counted};
use crate::progress;
use crate::shape::Shape;
use crate::source::Folder;

const EXAMPLES: &str = "\
Examples:
  dictc compact -d vocab
  dictc compact -d vocab --infix-index

No ID and no answer changes, and readers go on meanwhile.";

/// Rewrite a lexicon at its smallest
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    folder: Folder,

    #[command(flatten)]
    shape: Shape,
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut lexicon = args.folder.open()?;
    args.shape.apply_to(&mut lexicon)?;
    let (before, spinner) = (lexicon.size_on_disk()?, progress::spinner("Compacting"));
    lexicon.compact()?;
    drop(spinner);
    output::summary(format_args!(
        "{}: {}, {} (from {})",
        args.folder.path()?.display(),
        counted(lexicon.len(), "term"),
        counted(lexicon.size_on_disk()?, "byte"),
        indicatif::HumanCount(before)
    ));
    Ok(Outcome::Success)
}
