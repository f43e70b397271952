//! The subcommands. Each file has its `Args` and a `run` function.

mod generate;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Generate(generate::Args),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {
            Self::Generate(args) => generate::run(args),
        }
    }
}

/// How a command ended, short of an error.
#[derive(Clone, Copy)]
pub enum Outcome {
    Success,
    /// A query had no answer, or a search no match.
    Miss,
}

impl Outcome {
    pub fn found(found: bool) -> Self {
        if found { Self::Success } else { Self::Miss }
    }
}
