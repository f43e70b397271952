//! What `suggest` and `complete` share: how terms are compared and ranked.

use anyhow::{Result, ensure};
use dictc::Suggester;

use crate::opened::{Opened, with_terms};
use crate::shape::one_of;

#[derive(clap::Args)]
pub struct Ranking {
    /// The numbers to rank by, highest first [default: the first column of numbers, if any]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,

    /// The fewest edits first, or the likeliest slips weighed against the numbers as frequencies
    #[arg(long, value_name = "HOW", default_value_t)]
    #[arg(value_parser = one_of(dictc::Ranking::ALL, dictc::Ranking::name))]
    rank: dictc::Ranking,

    /// Take a lower number as the better, as with ranks and line numbers
    #[arg(long)]
    lowest_first: bool,

    /// Ignore case and accents
    #[arg(long)]
    fold: bool,
}

impl Ranking {
    pub fn suggester<'a>(&self, dict: &'a Opened, distance: u32) -> Result<Suggester<'a>> {
        ensure!(
            !(self.rank == dictc::Ranking::Likely && self.lowest_first),
            "--rank likely takes the numbers as frequencies, so it does not go with --lowest-first"
        );
        let suggester = with_terms!(dict, |terms| terms.suggester())
            .distance(distance)
            .fold(self.fold)
            .rank(self.rank)
            .lowest_first(self.lowest_first);
        Ok(match &self.by {
            Some(column) => suggester.by(column)?,
            None => suggester,
        })
    }
}
