//! `dictc lookup`: from IDs to terms.

use std::ffi::OsString;

use anyhow::{Result, ensure};
use dictc::Dictionary;

use super::{Outcome, answering};
use crate::escape::Quoted;
use crate::output::{Record, Show, Style};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc lookup 4821
  seq 0 9 | dictc lookup -d words.dictc
  dictc lookup --pointer 223206

Each query gets one line. A miss is an empty line, with the reason on standard error.";

/// Print the terms that have these IDs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// IDs, from 0 [default: one on each line of standard input]
    #[arg(value_name = "ID")]
    ids: Vec<OsString>,

    /// Take trie pointers instead of IDs (louds layout)
    #[arg(long)]
    pointer: bool,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    style: Style,
}

pub fn run(args: Args) -> Result<Outcome> {
    for argument in args.ids.iter().map(|id| id.as_encoded_bytes()) {
        ensure!(
            is_number(argument),
            "{} is not a whole number; for the ID of a term, use `dictc id`",
            Quoted(argument)
        );
    }
    let dict = &*args.source.reader()?;
    let trie = answering::trie(dict, args.pointer)?;
    answering::run(&args.ids, &args.style, dict, |queries, printer| {
        let numbers: Vec<_> = queries.iter().map(|query| parse(query)).collect();
        let to_id = |number| trie.map_or(Some(number), |trie| trie.pointer_to_id(number));
        // No term has the last ID of all, so it stands for the queries that have none.
        let ids: Vec<_> = numbers
            .iter()
            .map(|n| n.and_then(to_id).unwrap_or(u64::MAX))
            .collect();
        let terms = dict.terms(&ids)?;
        printer.prepare(ids.iter().copied())?;

        let mut all_found = true;
        for (index, &number) in numbers.iter().enumerate() {
            let (term, pointer) = (terms.get(index), args.pointer.then_some(number));
            if term.is_some() {
                printer.record(
                    Record {
                        id: Some(ids[index]),
                        pointer,
                        term,
                        distance: None,
                    },
                    Show::Term,
                )?;
            } else {
                all_found = false;
                let query = Record {
                    id: number.filter(|_| !args.pointer),
                    pointer,
                    term,
                    distance: None,
                };
                printer.miss(query, &reason(queries[index], dict.len(), trie))?;
            }
        }
        Ok(all_found)
    })
}

fn is_number(query: &[u8]) -> bool {
    let digits = query.trim_ascii();
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

fn parse(query: &[u8]) -> Option<u64> {
    // No number needs this much room, and a query this long may have been cut short.
    if query.len() > dictc::MAX_TERM_LEN || !is_number(query) {
        return None;
    }
    str::from_utf8(query.trim_ascii()).ok()?.parse().ok()
}

fn reason(query: &[u8], len: u64, trie: Option<&Dictionary>) -> String {
    let nodes = trie.and_then(Dictionary::node_count).unwrap_or(0);
    match parse(query) {
        None if is_number(query) => format!("{} is past the end of any dictionary", Quoted(query)),
        None => format!("{} is not a whole number", Quoted(query)),
        Some(node) if node < nodes => format!("node {node} ends no term"),
        Some(node) if trie.is_some() => format!(
            "there is no node {node}: the last is {}",
            nodes.saturating_sub(1)
        ),
        Some(id) if id < len => format!("no term has ID {id}: it was removed"),
        Some(id) if len == 0 => format!("no term has ID {id}: the dictionary is empty"),
        Some(id) => format!("no term has ID {id}: the last ID is {}", len - 1),
    }
}
