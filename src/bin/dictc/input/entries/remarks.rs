//! Notes on rows that are valid, but may have been misread. Each topic gets one note.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use super::sink::Entries;
use crate::input::advice::{self, Finding};
use crate::input::flags::columns::{Column, ValueColumn};
use crate::input::guess::table::Plan;
use crate::input::guess::top::{Top, phrase_advice};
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
    CutValue,
    SpansLines,
    Quotes,
    NoTerm,
    Trimming,
}

pub struct Remarks {
    width: usize,
    /// The width of the narrowest row that has a term and its values.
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
        if !self.reported.contains(&Topic::CutValue)
            && let Some(remark) = self.cut_value(row, picker)
        {
            self.report(Topic::CutValue, row.line, entries, || remark);
        }
        if row.last_line > row.line {
            self.report(Topic::SpansLines, row.line, entries, || {
                Finding::new(format!(
                    "has a quoted field that runs to line {}",
                    row.last_line
                ))
            });
        }
        let keeps_quotes = self.quoting == Quoting::Off || row.has_stray_quote;
        if row.has_quotes && (keeps_quotes || !self.expects_quotes) {
            self.report(Topic::Quotes, row.line, entries, || match keeps_quotes {
                true => Finding::new("has quotes, which were kept as ordinary characters"),
                false => Finding::new("has quotes, which were removed as in CSV")
                    .advise(advice::keep_quotes_in_table()),
            });
        }
        if term.is_empty() && quoted.is_some_and(|quoted| !quoted.is_empty()) {
            self.report(Topic::Trimming, row.line, entries, || {
                trimmed("has a term of blanks alone, which was skipped")
            });
        } else if term.is_empty() {
            self.report(Topic::NoTerm, row.line, entries, || {
                let column = &picker.selection.term;
                Finding::new(format!(
                    "has nothing in column {column}; such rows were skipped"
                ))
            });
        } else if self.is_respelled(term, quoted.unwrap_or(term), row.line) {
            self.report(Topic::Trimming, row.line, entries, || {
                trimmed("has a term that only its spaces tell from an earlier one")
            });
        }
    }

    pub fn finish(&mut self, entries: &mut Entries) {
        if let Some(line) = self
            .first_padded_line
            .filter(|_| self.spellings.len() == MAX_SPELLINGS)
        {
            self.report(Topic::Trimming, line, entries, || {
                trimmed("has spaces inside its quotes, which were trimmed")
            });
        }
        if let Some(line) = entries.totals_line() {
            entries.note(Finding::new(format!(
                "line {line} looks like a row of totals, but was read as a term"
            )));
        }
    }

    /// Says so if the row's term seems to go on past its field.
    fn cut_term(&self, row: &Row, picker: &Picker) -> Option<Finding> {
        let is_wide = row.width() > self.least_width;
        let phrase = |advice| Finding::new("has more words than were taken").advise([advice]);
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
                    return Some(phrase(advice::phrase(term, None)));
                }
                if is_wide && let Some(advice) = phrase_advice(row, picker) {
                    return Some(phrase(advice));
                }
            }
            _ => {}
        }
        (row.width() > self.width && row.filled_width() > self.width).then(|| {
            Finding::new(format!(
                "has {} fields where others have {}; a term or number that holds the delimiter \
                 may have been cut",
                row.filled_width(),
                self.width
            ))
        })
    }

    /// Says so if the last column taken is text between spaces, and more words follow it.
    fn cut_value(&self, row: &Row, picker: &Picker) -> Option<Finding> {
        let values = picker.selection.values.iter().enumerate();
        let starts =
            values.filter_map(|(place, value)| Some((picker.value_start(row, place)?, value)));
        let (index, value) = starts.filter(|_| picker.by_blanks).max_by_key(|it| it.0)?;
        let next = row.get(index + 1).filter(|next| !next.starts_with(b"#"))?;
        let is_cut = value.column == Column::Index(index)
            && !value.value_type.is_number()
            && picker.term_fields(row)?.end <= index
            && (row.width() > self.least_width || !is_numeric(next));
        is_cut.then(|| {
            Finding::new(format!(
                "has more words after the text in column {}",
                value.column
            ))
            .advise([advice::phrase_as_value(ValueColumn {
                column: Column::Onward(index),
                ..value.clone()
            })])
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
        remark: impl FnOnce() -> Finding,
    ) {
        if !self.reported.contains(&topic) {
            self.reported.push(topic);
            let mut finding = remark();
            finding.fact.insert_str(0, &format!("line {line} "));
            entries.note(finding);
        }
    }
}

fn trimmed(fact: &str) -> Finding {
    Finding::new(fact).advise([advice::no_trim()])
}
