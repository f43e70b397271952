//! `dictc list`: terms in order.

use std::ffi::OsString;
use std::ops::Bound::{Excluded, Included, Unbounded};

use anyhow::Result;
use dictc::Lexicon;

use super::Outcome;
use super::listing::{self, Listing};
use crate::source::Source;

/// The values of this many terms are fetched at once: some megabytes of text, at a usual length.
const PREPARED_ROWS: u64 = 1 << 14;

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
    if let Some(lexicon) = args.source.lexicon()? {
        return list_lexicon(&args, &lexicon);
    }
    let dict = &*args.source.file_or_url()?;
    let mut ids = dict.prefix(args.prefix.unwrap_or_default().as_encoded_bytes())?;
    if let Some(from) = &args.from {
        ids.start = ids.start.max(dict.rank(from.as_encoded_bytes())?);
    }
    if let Some(to) = &args.to {
        ids.end = ids.end.min(dict.rank(to.as_encoded_bytes())?);
    }

    let mut listing = Listing::new(&args.listing, dict);
    let len = ids.end.saturating_sub(ids.start).min(listing.room());
    if args.listing.count {
        listing.add_unseen(len);
    } else if len > 0 {
        let ids = match args.reverse {
            true => ids.end - len..ids.end,
            false => ids.start..ids.start + len,
        };
        let mut prepared = 0..0;
        dict.scan(ids.clone(), args.reverse, &mut |id, term| {
            if !prepared.contains(&id) {
                let start = id - id % PREPARED_ROWS;
                prepared = start.max(ids.start)..start.saturating_add(PREPARED_ROWS).min(ids.end);
                listing.prepare(prepared.clone())?;
            }
            listing.add(id, term)
        })?;
    }
    listing.finish()
}

fn list_lexicon(args: &Args, lexicon: &Lexicon) -> Result<Outcome> {
    let [prefix, from, to] = [&args.prefix, &args.from, &args.to]
        .map(|key| key.as_ref().map(|it| it.as_encoded_bytes()));
    let keys = (
        from.map_or(Unbounded, Included),
        to.map_or(Unbounded, Excluded),
    );
    let mut terms = lexicon
        .prefix(prefix.unwrap_or_default())
        .range::<&[u8]>(keys);
    if args.reverse {
        terms = terms.rev();
    }
    let mut listing = Listing::new(&args.listing, lexicon);
    if args.listing.count {
        listing.add_unseen(terms.len());
        return listing.finish();
    }
    while listing.wants_more()
        && let Some((id, term)) = terms.next()
    {
        listing.add(id, term)?;
    }
    listing.finish()
}
