//! Whether a list has a term in each line, in each pair of quotes, or in each word.

use super::delimiter::resemblance;
use crate::input::advice::{self, Finding};
use crate::input::bytes::blanks::trim;
use crate::input::flags::{Kind, Split};
use crate::input::rows::dialect::is_enclosed;
use crate::input::text::Sample;

/// The pieces of a list that are its terms.
#[derive(Clone, Copy, PartialEq)]
pub enum Pieces {
    Lines,
    /// Lines without the quotes around them, as a spreadsheet saves one column.
    QuotedLines,
    Words,
    /// Words, on the guess that no other line follows.
    WordsOfOneLine,
}

pub fn pieces(sample: Sample, notes: &mut Vec<Finding>) -> Pieces {
    let format = sample.format;
    let pieces = match format.split {
        Some(Split::Lines) => return Pieces::Lines,
        Some(Split::Whitespace) => return Pieces::Words,
        None if format.kind.is_none() && !format.is_literal() && is_quoted(sample) => {
            let finding = Finding::new("every line is in quotes, which were removed as in CSV");
            notes.push(finding.advise([advice::keep_quotes_in_list()]));
            return Pieces::QuotedLines;
        }
        None if format.trims() && is_one_line(sample.bytes) => {
            let finding = Finding::new("split its single line into words");
            notes.push(finding.advise([advice::split(Split::Lines)]));
            Pieces::WordsOfOneLine
        }
        None => Pieces::Lines,
    };
    if format.kind != Some(Kind::List)
        && let Some(description) = resemblance(sample)
    {
        notes.push(Finding::new(format!(
            "this looks like {description}, but was not read as one; --column N picks a column"
        )));
    }
    pieces
}

fn is_quoted(sample: Sample) -> bool {
    let mut lines = sample.lines().skip(sample.format.header.into()).peekable();
    lines.peek().is_some() && lines.all(|line| is_enclosed(trim(line)))
}

/// Whether the sample is a single line with a space between words, blank lines aside.
fn is_one_line(sample: &[u8]) -> bool {
    let lines = sample.split(|byte| b"\r\n".contains(byte)).map(trim);
    let mut lines = lines.filter(|line| !line.is_empty());
    lines.next().is_some_and(|line| line.contains(&b' ')) && lines.next().is_none()
}
