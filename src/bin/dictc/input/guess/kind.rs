//! Choosing a file's reader: by `--format`, by the other flags, or by its name and first lines.

use super::list::{self, Pieces};
use crate::input::advice::Finding;
use crate::input::flags::Kind;
use crate::input::rows::hunspell::{count_in, is_remark, without_fields};
use crate::input::rows::json::Framing;
use crate::input::rows::json_scanner::Scanner;
use crate::input::text::{Extension, Sample};

pub enum Reader {
    List(Pieces),
    Table,
    Json(Framing),
    Hunspell,
}

/// Adds to `notes` where the choice may surprise.
pub fn choose(sample: Sample, has_affix_file: bool, notes: &mut Vec<Finding>) -> Reader {
    let format = sample.format;
    let framing = match format.kind {
        _ if format.json_pointer.is_some() => Some(Framing::Document),
        Some(Kind::List) => return Reader::List(list::pieces(sample, notes)),
        Some(Kind::Table) => return Reader::Table,
        Some(Kind::Hunspell) => return Reader::Hunspell,
        Some(Kind::Json) => Some(json_framing(sample).unwrap_or(Framing::Document)),
        None if format.describes_lines() => None,
        None if is_hunspell(sample, has_affix_file) => return Reader::Hunspell,
        None => json_framing(sample),
    };
    if framing.is_none() && sample.extension.is_json() && !format.describes_lines() {
        notes.push(Finding::new(
            "starts with neither an array nor an object, and was not read as JSON",
        ));
    }
    let is_named_table = sample.extension.is_table() && format.split.is_none() && !format.verbatim;
    match framing {
        Some(Framing::Lines) if !format.picks_columns() => {
            notes.push(Finding::new(
                "this is JSON Lines, but each line was read whole; --column NAME picks a field",
            ));
            Reader::List(Pieces::Lines)
        }
        Some(framing) => Reader::Json(framing),
        None if is_named_table || format.asks_for_table() => Reader::Table,
        None => Reader::List(list::pieces(sample, notes)),
    }
}

/// `None` for a list that merely starts with `[PAD]` or `{}`. Broken JSON still counts as JSON.
fn json_framing(sample: Sample) -> Option<Framing> {
    let mut scanner = Scanner::of_sample(sample);
    let first = scanner.peek().ok()?.filter(|first| b"[{".contains(first))?;
    let is_sound = match first {
        b'[' => scanner.array(Scanner::skip_value),
        _ => scanner.object(|scanner, _| scanner.skip_value()),
    }
    .is_ok();
    let next = scanner.peek().ok()?;
    let names_fields = !sample.format.selection(|_| false).names().is_empty();
    let is_promised = sample.extension.is_json() || sample.format.kind == Some(Kind::Json);
    let is_likely = scanner.has_met_string || is_promised;
    match next {
        _ if first == b'{' && sample.extension == Extension::JsonLines => Some(Framing::Lines),
        _ if first == b'{' && names_fields && is_likely => Some(Framing::Lines),
        Some(next) if is_sound && next == first && is_likely => Some(Framing::Lines),
        Some(_) if is_sound => is_promised.then_some(Framing::Document),
        _ => (is_sound || is_likely).then_some(Framing::Document),
    }
}

/// A list of words may start with a number too, so the count has to be believable.
fn is_hunspell(sample: Sample, has_affix_file: bool) -> bool {
    let mut lines = sample.lines();
    let Some(count) = lines
        .next()
        .and_then(count_in)
        .filter(|_| sample.format.wants_terms_alone())
    else {
        return false;
    };
    let lines = lines.filter(|line| !is_remark(line));
    let stems = lines.clone().count();
    // `4 words` is a count, but not where each line is a frequency and its word.
    let is_numbered = lines.clone().filter_map(count_in).count() * 2 > stems;
    let has_flags = |line: &&[u8]| memchr::memchr_iter(b'/', without_fields(line)).count() == 1;
    let with_flags = lines.filter(has_flags).count();
    // Real counts are a few percent off, and a tenth to all of real stems have flags.
    let is_counted = count >= stems / 2 && (sample.is_cut || count <= stems * 2);
    let is_flagged = with_flags > 0 && with_flags >= stems / 10;
    match sample.extension {
        _ if has_affix_file => true,
        _ if is_numbered => false,
        Extension::Dic => is_counted || is_flagged,
        Extension::Other => is_counted && is_flagged,
        _ => false,
    }
}
