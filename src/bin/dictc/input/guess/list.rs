//! Whether a list has a term in each line or in each word.

use super::delimiter::resemblance;
use crate::input::bytes::blanks::trim;
use crate::input::flags::{Kind, Split};
use crate::input::text::Sample;

/// The pieces of a list that are its terms.
#[derive(Clone, Copy, PartialEq)]
pub enum Pieces {
    Lines,
    Words,
    /// Words, on the guess that no other line follows.
    WordsOfOneLine,
}

pub fn pieces(sample: Sample, notes: &mut Vec<String>) -> Pieces {
    let format = sample.format;
    let pieces = match format.split {
        Some(Split::Lines) => return Pieces::Lines,
        Some(Split::Whitespace) => return Pieces::Words,
        None if format.trims() && is_one_line(sample.bytes) => {
            notes.push("split its single line into words; --split lines keeps it whole".into());
            Pieces::WordsOfOneLine
        }
        None => Pieces::Lines,
    };
    if format.kind != Some(Kind::List)
        && let Some(description) = resemblance(sample)
    {
        notes.push(format!(
            "this looks like {description}, but was not read as one; --column N picks a column"
        ));
    }
    pieces
}

/// Whether the sample is a single line with a space between words, blank lines aside.
fn is_one_line(sample: &[u8]) -> bool {
    let lines = sample.split(|&byte| byte == b'\n').map(trim);
    let mut lines = lines.filter(|line| !line.is_empty());
    lines.next().is_some_and(|line| line.contains(&b' ')) && lines.next().is_none()
}
