//! One row of a table.

use std::fmt;
use std::ops::Range;

use crate::escape::Quoted;
use crate::input::bytes::blanks::{trim, trim_start};
use crate::input::text::comment::Comment;

#[derive(Clone, Default)]
pub struct Row {
    pub line: u64,
    /// Like `line`, but a lone carriage return counts too, so that no two rows share one.
    pub position: u64,
    /// Later than `line` if a quoted field holds a line end.
    pub last_line: u64,
    /// Whether a field starts with a quote.
    pub has_quotes: bool,
    /// Whether a field starts with a quote that was kept, since it does not enclose the field.
    pub has_stray_quote: bool,
    /// How the row resembles a comment, if it does.
    pub comment: Option<Comment>,
    /// The fields without their quotes, and what stood between them.
    text: Vec<u8>,
    fields: Vec<Field>,
}

#[derive(Clone)]
struct Field {
    kept: Range<usize>,
    /// All that stood between its quotes, if it had any.
    quoted: Option<Range<usize>>,
}

impl Row {
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        Some(&self.text[self.fields.get(index)?.kept.clone()])
    }

    /// A quoted field before it was trimmed.
    pub fn quoted(&self, index: usize) -> Option<&[u8]> {
        Some(&self.text[self.fields.get(index)?.quoted.clone()?])
    }

    /// These fields and what stands between them, up to the last that is not empty.
    pub fn phrase(&self, indexes: Range<usize>) -> &[u8] {
        let fields = self.fields.get(indexes).unwrap_or_default();
        match fields.iter().rfind(|field| !field.kept.is_empty()) {
            Some(last) => &self.text[fields[0].kept.start..last.kept.end],
            None => &[],
        }
    }

    /// The whole row, without quotes.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn fields(&self) -> impl Iterator<Item = &[u8]> {
        (0..).map_while(|index| self.get(index))
    }

    pub fn width(&self) -> usize {
        self.fields.len()
    }

    /// The width without the empty fields at the end.
    pub fn filled_width(&self) -> usize {
        let last = self.fields.iter().rposition(|field| !field.kept.is_empty());
        last.map_or(0, |last| last + 1)
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.fields.clear();
        (self.has_quotes, self.has_stray_quote) = (false, false);
    }

    pub fn push_field(&mut self, field: &[u8], is_quoted: bool, trims: bool) {
        let whole = self.text.len()..self.text.len() + field.len();
        let start = whole.end - trim_start(field).len();
        self.fields.push(Field {
            kept: if trims {
                start..start + trim(field).len()
            } else {
                whole.clone()
            },
            quoted: is_quoted.then_some(whole),
        });
        self.text.extend_from_slice(field);
    }

    pub fn push_gap(&mut self, gap: &[u8]) {
        self.text.extend_from_slice(gap);
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_SHOWN: usize = 12;
        for (index, field) in self.fields().take(MAX_SHOWN).enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { ", " }, Quoted(field))?;
        }
        f.write_str(if self.width() > MAX_SHOWN {
            ", ..."
        } else {
            ""
        })
    }
}
