//! What `list` and `search` share: printing or counting matches, up to a limit.

use anyhow::Result;

use super::Outcome;
use crate::output::{Printer, Style};
use crate::reader::Reader;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Options {
    /// Print only the number of matches
    #[arg(long)]
    pub count: bool,

    /// Stop after N matches
    #[arg(long, value_name = "N")]
    limit: Option<u64>,

    #[command(flatten)]
    style: Style,
}

pub struct Listing<'a> {
    printer: Printer<'a>,
    counts_only: bool,
    limit: u64,
    matches: u64,
}

impl<'a> Listing<'a> {
    pub fn new(options: &Options, dict: &'a dyn Reader) -> Self {
        Self {
            printer: Printer::new(&options.style, dict),
            counts_only: options.count,
            limit: options.limit.unwrap_or(u64::MAX),
            matches: 0,
        }
    }

    pub fn wants_more(&self) -> bool {
        self.matches < self.limit
    }

    /// How many more matches are wanted.
    pub fn room(&self) -> u64 {
        self.limit - self.matches
    }

    /// See [`Printer::prepare`].
    pub fn prepare(&mut self, ids: impl Iterator<Item = u64>) -> Result<()> {
        self.printer.prepare(ids)
    }

    pub fn add(&mut self, id: u64, term: &[u8]) -> Result<()> {
        self.matches += 1;
        if self.counts_only {
            Ok(())
        } else {
            self.printer.entry(id, term)
        }
    }

    /// Counts matches that need not be printed.
    pub fn add_unseen(&mut self, matches: u64) {
        self.matches += matches.min(self.room());
    }

    pub fn finish(mut self) -> Result<Outcome> {
        if self.counts_only {
            self.printer.count(self.matches)?;
        }
        self.printer.flush()?;
        Ok(Outcome::found(self.matches > 0))
    }
}
