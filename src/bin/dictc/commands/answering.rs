//! What `lookup`, `id` and `suggest` share: an answer to each query, from arguments or standard input.

use std::ffi::OsString;
use std::io;

use anyhow::{Result, ensure};
use dictc::Dictionary;

use super::Outcome;
use crate::input::queries;
use crate::output::{Printer, Style};
use crate::source::Source;

/// Enough queries to overlap their cache misses, and few enough to hold the longest answers.
const BATCH_LEN: usize = 2048;

pub fn open(source: &Source, needs_pointers: bool) -> Result<Dictionary> {
    let dict = source.open()?;
    ensure!(
        !needs_pointers || dict.node_count().is_some(),
        "the {} layout has no pointers; --pointer needs a dictionary built with --layout louds",
        dict.layout()
    );
    Ok(dict)
}

/// Passes batches of queries to `answer`, which prints them and says whether all were hits.
pub fn run(
    arguments: &[OsString],
    style: &Style,
    dict: &Dictionary,
    mut answer: impl FnMut(&[&[u8]], &mut Printer) -> Result<bool>,
) -> Result<Outcome> {
    let mut printer = Printer::new(style, dict);
    let mut all_found = true;
    let mut answer_all = |queries: &[&[u8]]| {
        for batch in queries.chunks(BATCH_LEN) {
            all_found &= answer(batch, &mut printer)?;
        }
        // Whoever asked may be waiting for these answers before asking again.
        Ok(printer.flush()?)
    };
    if arguments.is_empty() {
        queries::for_each_batch(io::stdin().lock(), style.separator(), answer_all)?;
    } else {
        answer_all(
            &arguments
                .iter()
                .map(|query| query.as_encoded_bytes())
                .collect::<Vec<_>>(),
        )?;
    }
    Ok(Outcome::found(all_found))
}
