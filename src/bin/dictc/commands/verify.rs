//! `dictc verify`: is this file sound?

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Outcome;
use crate::opened::with_terms;
use crate::output::{self, counted};
use crate::progress;
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc verify
  dictc verify -d words.dictc

A damaged file gives exit status 2, and a message that says what is wrong.";

/// Check a dictionary's checksum and its whole structure
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The dictionary, as with -d
    #[arg(conflicts_with = "dictionary")]
    file: Option<PathBuf>,

    #[command(flatten)]
    source: Source,
}

pub fn run(args: Args) -> Result<Outcome> {
    let path = args.file.map_or_else(|| args.source.path(), Ok)?;
    let dict = args.source.open_path(&path)?;
    let spinner = progress::spinner("Verifying");
    with_terms!(&dict, |terms| terms.verify()).with_context(|| path.display().to_string())?;
    drop(spinner);
    output::summary(format_args!(
        "{}: ok, {}",
        path.display(),
        counted(with_terms!(&dict, |terms| terms.len()), "term")
    ));
    Ok(Outcome::Success)
}
