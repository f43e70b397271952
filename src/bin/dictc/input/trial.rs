//! Trying advice before it is given: the sample is read with and without the advised flags, and
//! the two outcomes are held against the advice's [`Claim`].
//!
//! Where the trouble lies beyond the sample, a trial can only show that the advice does no harm.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::io;
use std::mem::{Discriminant, discriminant};

use anyhow::Result;
use dictc::{Value, ValueType};

use super::advice::{Advice, Claim, Finding};
use super::bytes::blanks::trim;
use super::bytes::lookahead::{Lookahead, SAMPLE_LEN};
use super::entries::file::File;
use super::entries::sink::{Entries, Sink};
use super::flags::Format;
use super::guess::kind::Reader;
use super::rows::dialect::unquoted;
use super::text::AtLine;

pub struct Trial<'a> {
    file: &'a File,
    format: &'a Format,
    sample: Vec<u8>,
    /// Whether the file goes on past the sample.
    is_cut: bool,
    /// The outcome under the user's own flags.
    before: OnceCell<Outcome>,
}

/// What one reading of the sample gave.
#[derive(Default, PartialEq)]
struct Outcome {
    /// `None` if the bytes could not be read as text.
    reader: Option<Discriminant<Reader>>,
    /// The first entry of each line.
    entries: BTreeMap<u64, Entry>,
    fault: Option<Fault>,
    /// Whether there is a column of values that no row has.
    lacks_column: bool,
}

#[derive(PartialEq)]
struct Entry {
    term: Vec<u8>,
    values: String,
}

#[derive(PartialEq)]
struct Fault {
    line: Option<u64>,
    cause: String,
}

impl<'a> Trial<'a> {
    pub fn new(file: &'a File, format: &'a Format, sample: &[u8]) -> Self {
        let is_cut = sample.len() == SAMPLE_LEN;
        let len = is_cut.then(|| whole_len(sample, format)).flatten();
        Self {
            file,
            format,
            sample: sample[..len.unwrap_or(sample.len())].to_vec(),
            is_cut,
            before: OnceCell::new(),
        }
    }

    /// Whether a note may give this advice.
    pub fn approves(&self, advice: &Advice) -> bool {
        self.bears_out(advice, None)
    }

    /// Adds to an error those of its proposals that get past it.
    pub fn explain(&self, mut error: anyhow::Error) -> anyhow::Error {
        let fault = Fault::of(&error);
        let finding = if error.is::<io::Error>() {
            let cause = error.downcast_mut().and_then(io::Error::get_mut);
            cause.and_then(|cause| cause.downcast_mut())
        } else {
            error.downcast_mut::<Finding>()
        };
        if let Some(finding) = finding {
            finding.settle(|advice| self.bears_out(advice, Some(&fault)));
        }
        error
    }

    fn bears_out(&self, advice: &Advice, fault: Option<&Fault>) -> bool {
        let format = advice.applied_to(self.format);
        let before = (self.before).get_or_init(|| self.read(&self.sample, self.format));
        let after = self.read(&self.sample, &format);
        if fault.is_some() && after.fault.as_ref() == fault {
            return false;
        }
        // `--verbatim` and `-0` would make a list of anything, JSON's brackets included.
        let keeps_reader = |other: &Outcome| !format.is_literal() || after.reader == other.reader;
        let is_harmless = after.reach() >= before.reach() && keeps_reader(before);
        let keeps_lines_below = |last| {
            let mut lines = before.entries.keys().filter(|&&line| line > last);
            lines.all(|line| after.entries.contains_key(line))
        };
        let alters = is_harmless && (after != *before || self.is_cut);
        let changed_terms = before.count_unlike(&after, |old, new| old.term == new.term);

        match advice.claim {
            Claim::Decodes => {
                let lossy = self.read_lossily();
                let damaged = lossy.entries.values().filter(|it| it.is_damaged()).count();
                let changed = lossy.count_unlike(&after, |old, new| old == new || old.is_damaged());
                after.reader.is_some() && keeps_reader(&lossy) && changed <= damaged
            }
            Claim::KeepsTerms => is_harmless && changed_terms == 0,
            Claim::FillsGaps => {
                is_harmless && changed_terms == 0 && (self.is_cut || !after.lacks_column)
            }
            Claim::Alters => alters && keeps_lines_below(0),
            Claim::AltersFew => alters && changed_terms <= before.entries.len().div_ceil(2),
            Claim::SkipsThrough(last) => {
                alters && keeps_lines_below(last) && after.entries.range(..=last).count() == 0
            }
            Claim::Skips(line) => alters && !after.entries.contains_key(&line),
            Claim::Unquotes => {
                let is_unquoted = |(line, old): (_, &Entry)| {
                    let new = after.entries.get(line).map_or(&[][..], |new| &new.term);
                    trim(new) == trim(unquoted(trim(&old.term)).as_ref().unwrap_or(&old.term))
                };
                alters && before.entries.iter().all(is_unquoted)
            }
            // Without `--column`, the part may yet ask for one.
            Claim::ReadsPart => !after.entries.is_empty() || self.is_cut || format.column.is_none(),
        }
    }

    /// Reads the sample with U+FFFD for whatever is no text, to see what kind of file it is.
    fn read_lossily(&self) -> Outcome {
        let text = String::from_utf8_lossy(&self.sample);
        let text = match self.format.null {
            true => text.into_owned(),
            false => text.replace('\0', "\u{fffd}"),
        };
        let mut format = self.format.clone();
        format.encoding = None;
        self.read(text.as_bytes(), &format)
    }

    fn read(&self, sample: &[u8], format: &Format) -> Outcome {
        let mut format = format.clone();
        // This makes each entry's last value its line.
        format.line_numbers = Some(String::new());
        let mut outcome = Outcome::default();
        let mut entries = Entries::new(&format, 0, &mut outcome, &|_| false);
        let mut reader = None;
        let mut bytes = Lookahead::new(sample);
        let read = self.file.read(&mut bytes, &mut entries, |chosen| {
            reader = Some(discriminant(chosen));
        });
        let lacks_column = read.is_ok() && entries.unreached_column().is_some();
        let fault = read.and_then(|_| entries.finish()).err();
        Outcome {
            reader,
            lacks_column,
            fault: fault.as_ref().map(Fault::of),
            ..outcome
        }
    }
}

impl Outcome {
    /// The line at which the reading stopped.
    fn reach(&self) -> u64 {
        let Some(fault) = &self.fault else {
            return u64::MAX;
        };
        let last = self.entries.keys().next_back();
        fault.line.or(last.copied()).unwrap_or(0)
    }

    /// The number of these entries that `other` lacks, or has in another form.
    fn count_unlike(&self, other: &Self, is_alike: impl Fn(&Entry, &Entry) -> bool) -> usize {
        let is_unlike = |&(line, old): &(&u64, &Entry)| {
            other
                .entries
                .get(line)
                .is_none_or(|new| !is_alike(old, new))
        };
        self.entries.iter().filter(is_unlike).count()
    }
}

impl Sink for Outcome {
    fn columns(&mut self, _: Vec<(String, ValueType)>) -> Result<()> {
        Ok(())
    }

    fn term(&mut self, term: &[u8], values: &[Value]) -> Result<()> {
        if let [values @ .., Value::Uint(lines_above)] = values {
            self.entries
                .entry(lines_above + 1)
                .or_insert_with(|| Entry {
                    term: term.to_vec(),
                    values: values.iter().map(|value| format!("{value}\t")).collect(),
                });
        }
        Ok(())
    }

    fn note(&mut self, _: String) {}
}

impl Entry {
    fn is_damaged(&self) -> bool {
        String::from_utf8_lossy(&self.term).contains('\u{fffd}') || self.values.contains('\u{fffd}')
    }
}

impl Fault {
    fn of(error: &anyhow::Error) -> Self {
        Self {
            line: error.downcast_ref().map(|&AtLine(line)| line),
            cause: error.root_cause().to_string(),
        }
    }
}

/// Where to end a sample so that no character is cut, and no line if there are several.
fn whole_len(sample: &[u8], format: &Format) -> Option<usize> {
    if sample.contains(&0) && !format.is_literal() {
        let (utf16, _) = sample.as_chunks::<2>();
        let is_line_end = |unit: &[u8; 2]| matches!(unit, b"\n\0" | b"\0\n");
        if let Some(last) = utf16.iter().rposition(is_line_end) {
            return Some(2 * last + 2);
        }
    }
    // In every other encoding, the bytes below the digits stand for themselves.
    let last = memchr::memrchr(format.line_end(), sample);
    Some(last.or_else(|| sample.iter().rposition(|&byte| byte < b'0'))? + 1)
}
