//! Choosing a file's reader: by `--format`, by the other flags, or by its name and first lines.

use crate::input::entries::hunspell;
use crate::input::entries::json::{self, Framing};
use crate::input::entries::sink::Entries;
use crate::input::flags::Kind;
use crate::input::text::Sample;

pub enum Reader {
    List,
    /// A list that needs no guesses.
    WholeLines,
    Table,
    Json(Framing),
    Hunspell,
}

pub fn choose(sample: Sample, entries: &mut Entries) -> Reader {
    let format = sample.format;
    let framing = match format.kind {
        Some(Kind::List) => return Reader::List,
        Some(Kind::Table) => return Reader::Table,
        Some(Kind::Hunspell) => return Reader::Hunspell,
        Some(Kind::Json) => Some(json::recognise(sample).unwrap_or(Framing::Document)),
        None if format.describes_lines() => None,
        None if hunspell::recognise(sample) => return Reader::Hunspell,
        None => json::recognise(sample),
    };
    if framing.is_none() && sample.extension.is_json() && !format.describes_lines() {
        entries.note("starts with neither an array nor an object, and was not read as JSON");
    }
    let is_named_table = sample.extension.is_table() && format.split.is_none() && !format.verbatim;
    match framing {
        Some(Framing::Lines) if !format.picks_columns() => {
            entries.note(
                "this is JSON Lines, but each line was read whole; --column NAME picks a field",
            );
            Reader::WholeLines
        }
        Some(framing) => Reader::Json(framing),
        None if is_named_table || format.asks_for_table() => Reader::Table,
        None => Reader::List,
    }
}
