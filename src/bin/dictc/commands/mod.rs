//! The subcommands. Each file has its `Args` and a `run` function, but for `answering`, `files`,
//! `listing` and `ranking`, which hold what some of them share.

mod add;
mod answering;
mod build;
mod compact;
mod complete;
mod files;
mod generate;
#[cfg(feature = "archive")]
mod grep;
mod id;
mod info;
mod list;
mod listing;
mod lookup;
mod merge;
#[cfg(feature = "archive")]
mod pack;
mod ranking;
mod remove;
mod scan;
mod search;
mod suggest;
#[cfg(feature = "archive")]
mod unpack;
mod verify;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Build(build::Args),
    Lookup(lookup::Args),
    Id(id::Args),
    List(list::Args),
    Search(search::Args),
    Suggest(suggest::Args),
    Complete(complete::Args),
    Scan(scan::Args),
    Merge(merge::Args),
    Add(add::Args),
    Remove(remove::Args),
    Compact(compact::Args),
    Info(info::Args),
    Verify(verify::Args),
    #[cfg(feature = "archive")]
    Pack(pack::Args),
    #[cfg(feature = "archive")]
    Unpack(unpack::Args),
    #[cfg(feature = "archive")]
    Grep(grep::Args),
    Generate(generate::Args),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {
            Self::Build(args) => build::run(args),
            Self::Lookup(args) => lookup::run(args),
            Self::Id(args) => id::run(args),
            Self::List(args) => list::run(args),
            Self::Search(args) => search::run(args),
            Self::Suggest(args) => suggest::run(args),
            Self::Complete(args) => complete::run(args),
            Self::Scan(args) => scan::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Add(args) => add::run(args),
            Self::Remove(args) => remove::run(args),
            Self::Compact(args) => compact::run(args),
            Self::Info(args) => info::run(args),
            Self::Verify(args) => verify::run(args),
            #[cfg(feature = "archive")]
            Self::Pack(args) => pack::run(args),
            #[cfg(feature = "archive")]
            Self::Unpack(args) => unpack::run(args),
            #[cfg(feature = "archive")]
            Self::Grep(args) => grep::run(args),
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
