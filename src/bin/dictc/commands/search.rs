//! `dictc search`: terms that resemble a word, match a pattern, or start a text.

use std::ffi::OsString;

use anyhow::Result;
use dictc::{Fuzzy, FuzzyOptions, Pattern};

use super::Outcome;
use super::listing::{self, Listing};
use crate::opened::with_terms;
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc search --fuzzy recieve --transpose
  dictc search --fuzzy cafe --distance 0 --fold
  dictc search --contains york --fold
  dictc search --regex '(un|re)do(ing|ne)?'
  dictc search --wildcard 'auto*i?n' --count
  dictc search --prefixes-of automatically";

const NOT_FUZZY: [&str; 4] = ["contains", "regex", "wildcard", "prefixes_of"];

/// Print the terms that match, each after its ID and a tab
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    query: Query,

    /// The most edits that --fuzzy allows, up to 3
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with_all = NOT_FUZZY)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(Fuzzy::MAX_DISTANCE)))]
    distance: u32,

    /// Count swapping two neighbours as one edit
    #[arg(long, conflicts_with_all = NOT_FUZZY)]
    transpose: bool,

    /// Match the terms that start with something within the distance
    #[arg(long, conflicts_with_all = NOT_FUZZY)]
    as_prefix: bool,

    /// Ignore case and accents in --fuzzy, --contains and --wildcard
    #[arg(long, conflicts_with_all = ["regex", "prefixes_of"])]
    fold: bool,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    listing: listing::Options,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Query {
    /// Terms within a few edits of T, counted in Unicode characters
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    fuzzy: Option<String>,

    /// Terms that have TEXT anywhere
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    contains: Option<OsString>,

    /// Terms that the regular expression R matches as a whole
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    regex: Option<String>,

    /// Terms that W matches as a whole: * is any run of characters, ? is one
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    wildcard: Option<String>,

    /// Terms that TEXT starts with
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    prefixes_of: Option<OsString>,
}

impl Query {
    fn pattern(&self, fuzzy: FuzzyOptions, fold: bool) -> dictc::Result<Option<Pattern>> {
        match &self.fuzzy {
            Some(term) if fold => return Pattern::fuzzy_folded(term, fuzzy).map(Some),
            Some(term) => return Pattern::fuzzy(term, fuzzy).map(Some),
            None => {}
        }
        let text = self.contains.as_ref().map(|text| text.as_encoded_bytes());
        let pattern = match (text, &self.wildcard, &self.regex) {
            (Some(text), ..) if fold => Pattern::containing_folded(text)?,
            (Some(text), ..) => Pattern::containing(text),
            (_, Some(wildcard), _) if fold => Pattern::wildcard_folded(wildcard)?,
            (_, Some(wildcard), _) => Pattern::wildcard(wildcard)?,
            (.., Some(regex)) => Pattern::regex(regex)?,
            (None, None, None) => return Ok(None),
        };
        Ok(Some(pattern))
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let dict = args.source.open()?;
    let mut listing = Listing::new(&args.listing, dict.reader());
    let fuzzy = FuzzyOptions::new(args.distance)
        .transpositions(args.transpose)
        .prefix(args.as_prefix);
    let (pattern, query) = (args.query.pattern(fuzzy, args.fold)?, args.query);
    if let Some(pattern) = pattern {
        with_terms!(&dict, |terms| {
            let mut matches = terms.matching(&pattern);
            while listing.wants_more()
                && let Some((id, term)) = matches.next()
            {
                listing.add(id, term)?;
            }
        });
    } else if let Some(text) = query.prefixes_of {
        let text = text.as_encoded_bytes();
        for (id, term) in with_terms!(&dict, |terms| Vec::from_iter(terms.prefixes_of(text))) {
            if listing.wants_more() {
                listing.add(id, term)?;
            }
        }
    }
    listing.finish()
}
