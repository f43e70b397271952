//! What `lookup`, `id` and `suggest` share: an answer to each query, from arguments or standard input.

use std::ffi::OsString;
use std::io;

use anyhow::{Context, Result};
use dictc::Dictionary;

use super::Outcome;
use crate::input::queries;
use crate::output::{Printer, Style};
use crate::reader::Reader;

/// Enough queries to overlap their cache misses, and few enough to hold the longest answers.
const BATCH_LEN: usize = 2048;

/// The dictionary as a trie, if the command `needs_pointers`.
pub fn trie(dict: &dyn Reader, needs_pointers: bool) -> Result<Option<&Dictionary>> {
    let trie = || {
        dict.trie().with_context(|| {
            let kind = dict.kind();
            format!(
                "{kind} has no pointers; --pointer needs a dictionary built with --layout louds"
            )
        })
    };
    needs_pointers.then(trie).transpose()
}

/// Passes batches of queries to `answer`, which prints them and says whether all were hits.
pub fn run(
    arguments: &[OsString],
    style: &Style,
    dict: &dyn Reader,
    mut answer: impl FnMut(&[&[u8]], &mut Printer) -> Result<bool>,
) -> Result<Outcome> {
    each_arrival(arguments, Printer::new(style, dict), |queries, printer| {
        let mut batches = queries.chunks(BATCH_LEN);
        batches.try_fold(true, |all_found, batch| {
            Ok(answer(batch, printer)? && all_found)
        })
    })
}

/// Like `run`, but a batch is all the queries that have arrived together.
pub fn each_arrival(
    arguments: &[OsString],
    mut printer: Printer,
    mut answer: impl FnMut(&[&[u8]], &mut Printer) -> Result<bool>,
) -> Result<Outcome> {
    let (separator, mut all_found) = (printer.separator, true);
    let mut answer_all = |queries: &[&[u8]]| {
        all_found &= answer(queries, &mut printer)?;
        // Whoever asked may be waiting for these answers before asking again.
        Ok(printer.flush()?)
    };
    if arguments.is_empty() {
        queries::for_each_batch(io::stdin().lock(), separator, answer_all)?;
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
