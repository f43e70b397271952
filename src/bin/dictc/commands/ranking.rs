//! What `suggest` and `complete` share: how terms are compared and ranked.

use anyhow::Result;
use dictc::{Dictionary, Suggester};

#[derive(clap::Args)]
pub struct Ranking {
    /// The numbers to rank by, highest first [default: the first column of numbers, if any]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,

    /// Ignore case and accents
    #[arg(long)]
    fold: bool,
}

impl Ranking {
    pub fn suggester<'a>(&self, dict: &'a Dictionary, distance: u32) -> Result<Suggester<'a>> {
        let suggester = dict.suggester().distance(distance).fold(self.fold);
        Ok(match &self.by {
            Some(column) => suggester.by(column)?,
            None => suggester,
        })
    }
}
