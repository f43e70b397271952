//! `dictc list`: terms in order.

use std::ffi::OsString;

use anyhow::Result;

use super::Outcome;
use super::listing::{self, Listing};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc list --prefix auto
  dictc list --from cat --to dog --count
  dictc list --reverse --limit 5 --json";

/// Print terms in byte order, each after its ID and a tab
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Only the terms that start with P
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    prefix: Option<OsString>,

    /// Start at A, which need not be a term
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    from: Option<OsString>,

    /// Stop before B, which need not be a term
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    to: Option<OsString>,

    /// Print the last term first
    #[arg(long)]
    reverse: bool,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    listing: listing::Options,
}

pub fn run(args: Args) -> Result<Outcome> {
    let dict = args.source.open()?;
    let mut ids = dict
        .prefix(args.prefix.unwrap_or_default().as_encoded_bytes())
        .ids();
    if let Some(from) = &args.from {
        ids.start = ids.start.max(dict.range(..from.as_encoded_bytes()).len());
    }
    if let Some(to) = &args.to {
        ids.end = ids.end.min(dict.range(..to.as_encoded_bytes()).len());
    }
    let mut terms = if args.reverse {
        dict.stream(ids).rev()
    } else {
        dict.stream(ids)
    };

    let mut listing = Listing::new(&args.listing, &dict);
    if args.listing.count {
        listing.add_unseen(terms.len());
    } else {
        while listing.wants_more()
            && let Some((id, term)) = terms.next()
        {
            listing.add(id, term)?;
        }
    }
    listing.finish()
}
