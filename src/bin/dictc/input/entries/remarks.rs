//! What is allowed in a row, but may be the sign of a misread. Each kind is reported once.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use super::sink::Entries;
use crate::input::flags::columns::Column;
use crate::input::guess::table::Plan;
use crate::input::guess::top::{Top, phrase_flags};
use crate::input::number::is_numeric;
use crate::input::rows::dialect::Quoting;
use crate::input::rows::picker::Picker;
use crate::input::rows::row::Row;
use crate::input::text::Extension;

/// The terms whose spelling is remembered, in about a megabyte.
const MAX_SPELLINGS: usize = 50_000;

#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Width,
    SpansLines,
    Quotes,
    NoTerm,
    Trimming,
}

pub struct Remarks {
    width: usize,
    /// That of the narrowest row that has a term and its values.
    least_width: usize,
    quoting: Quoting,
    expects_quotes: bool,
    /// From the hash of each term to that of its untrimmed spelling.
    spellings: HashMap<u64, u64>,
    hasher: RandomState,
    first_padded_line: Option<u64>,
    reported: Vec<Topic>,
}

impl Remarks {
    pub fn new(plan: &Plan, extension: Extension) -> Self {
        let quoting = plan.dialect.quoting;
        // A preamble may have swayed the guess of the delimiter, and so the widths.
        let has_preamble = matches!(
            plan.top,
            Some(Top::Preamble {
                is_doubtful: false,
                ..
            })
        );
        Self {
            width: plan.width,
            least_width: *plan.widths.start(),
            quoting,
            expects_quotes: extension.is_table() && quoting != Quoting::Off,
            spellings: HashMap::new(),
            hasher: RandomState::new(),
            first_padded_line: None,
            reported: Vec::from_iter(has_preamble.then_some(Topic::Width)),
        }
    }

    /// Looks at a row that has been accepted, and whose term is in `fields`.
    pub fn check(
        &mut self,
        row: &Row,
        fields: Range<usize>,
        picker: &Picker,
        entries: &mut Entries,
    ) {
        let (term, quoted) = (
            row.phrase(fields.clone()),
            row.quoted(fields.start).filter(|_| fields.len() == 1),
        );
        if !self.reported.contains(&Topic::Width)
            && let Some(remark) = self.cut_term(row, picker)
        {
            self.report(Topic::Width, row.line, entries, || remark);
        }
        if row.last_line > row.line {
            self.report(Topic::SpansLines, row.line, entries, || {
                format!("has a quoted field that runs to line {}", row.last_line)
            });
        }
        let keeps_quotes = self.quoting == Quoting::Off || row.has_stray_quote;
        if row.has_quotes && (keeps_quotes || !self.expects_quotes) {
            self.report(Topic::Quotes, row.line, entries, || match keeps_quotes {
                true => "has quotes, which were kept as ordinary characters".into(),
                false => "has quotes, which were removed as in CSV; --verbatim keeps them".into(),
            });
        }
        if term.is_empty() && quoted.is_some_and(|quoted| !quoted.is_empty()) {
            self.report(Topic::Trimming, row.line, entries, || {
                "has a term of blanks alone, which was skipped; --no-trim keeps it".into()
            });
        } else if term.is_empty() {
            self.report(Topic::NoTerm, row.line, entries, || {
                format!(
                    "has nothing in column {}; such rows were skipped",
                    picker.selection.term
                )
            });
        } else if self.is_respelled(term, quoted.unwrap_or(term), row.line) {
            self.report(Topic::Trimming, row.line, entries, || {
                "has a term that only its spaces tell from an earlier one; --no-trim keeps them apart".into()
            });
        }
    }

    pub fn finish(&mut self, entries: &mut Entries) {
        if let Some(line) = self
            .first_padded_line
            .filter(|_| self.spellings.len() == MAX_SPELLINGS)
        {
            self.report(Topic::Trimming, line, entries, || {
                "has spaces inside its quotes, which were trimmed; --no-trim keeps them".into()
            });
        }
        if let Some(line) = entries.totals_line() {
            entries.note(format!(
                "line {line} looks like a row of totals, but was read as a term"
            ));
        }
    }

    /// Says so if the row's term seems to go on past its field.
    fn cut_term(&self, row: &Row, picker: &Picker) -> Option<String> {
        let is_wide = row.width() > self.least_width;
        let phrase = |flags| {
            format!(
                "has more words than were taken; if its term is a phrase, {flags} takes it whole"
            )
        };
        match picker.selection.term {
            // A remark at the end of a line, as in a hosts file.
            _ if picker.by_blanks
                && row
                    .fields()
                    .skip(self.width)
                    .take(1)
                    .any(|next| next.starts_with(b"#")) =>
            {
                return None;
            }
            Column::Onward(_) => return None,
            _ if picker.skips_count(row) => return None,
            Column::Index(term) if picker.by_blanks => {
                let mut values = 0..picker.selection.values.len();
                let is_taken = values.any(|place| picker.value_start(row, place) == Some(term + 1));
                if !is_taken
                    && row
                        .get(term + 1)
                        .is_some_and(|next| is_wide || !is_numeric(next))
                {
                    return Some(phrase(format!("--column {}", Column::Onward(term))));
                }
                if is_wide && let Some(flags) = phrase_flags(row, picker) {
                    return Some(phrase(flags));
                }
            }
            _ => {}
        }
        (row.width() > self.width && row.filled_width() > self.width).then(|| {
            format!(
                "has {} fields where others have {}; a term or number that holds the delimiter \
                 may have been cut",
                row.filled_width(),
                self.width
            )
        })
    }

    /// Whether an earlier row had this term with other spaces around it.
    fn is_respelled(&mut self, term: &[u8], untrimmed: &[u8], line: u64) -> bool {
        if untrimmed.len() > term.len() {
            self.first_padded_line.get_or_insert(line);
        }
        if self.spellings.len() == MAX_SPELLINGS {
            return false;
        }
        let [term, untrimmed] = [term, untrimmed].map(|text| self.hasher.hash_one(text));
        *self.spellings.entry(term).or_insert(untrimmed) != untrimmed
    }

    fn report(
        &mut self,
        topic: Topic,
        line: u64,
        entries: &mut Entries,
        remark: impl FnOnce() -> String,
    ) {
        if !self.reported.contains(&topic) {
            self.reported.push(topic);
            entries.note(format!("line {line} {}", remark()));
        }
    }
}
