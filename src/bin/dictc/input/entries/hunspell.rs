//! The stems of a Hunspell `.dic` file that are words by themselves.

use std::collections::HashSet;
use std::io::{BufRead, Read};

use anyhow::{Context, Result, ensure};

use super::sink::{Entries, too_long};
use crate::input::advice::Finding;
use crate::input::bytes::blanks::trim;
use crate::input::rows::affix_file::{Affixes, Standing};
use crate::input::rows::hunspell::{count_in, is_remark, stem_and_flags};
use crate::input::text::comment::Comment;
use crate::input::text::tally::Tally;
use crate::input::text::{AtLine, MAX_ROW_LEN, Text};

/// Returns the number of lines.
pub fn read(mut text: Text, affixes: Option<&Affixes>, entries: &mut Entries) -> Result<u64> {
    entries.start_without_values()?;
    let mut stems = Stems {
        affixes,
        may_be_count: true,
        forbidden: HashSet::new(),
        left_out: 0,
        comments: Tally::default(),
    };
    let (mut number, mut line) = (text.lines_before, Vec::new());
    loop {
        line.clear();
        let mut bounded = text.stream.by_ref().take(MAX_ROW_LEN as u64);
        let len = bounded.read_until(b'\n', &mut line);
        if len.context(AtLine(number + 1))? == 0 {
            entries.note(Finding::new(stems.summary()));
            entries.notes(stems.comments.finding());
            return Ok(number);
        }
        number += 1;
        stems.take(number, &line, entries).context(AtLine(number))?;
    }
}

struct Stems<'a> {
    affixes: Option<&'a Affixes>,
    /// Whether the first line, which counts the stems, is still to come.
    may_be_count: bool,
    /// Hunspell goes by a stem's first entry, so a later one does not lift the ban.
    forbidden: HashSet<Vec<u8>>,
    left_out: u64,
    comments: Tally,
}

impl Stems<'_> {
    fn take(&mut self, number: u64, line: &[u8], entries: &mut Entries) -> Result<()> {
        ensure!(line.len() < MAX_ROW_LEN, too_long());
        let format = entries.format;
        for row in line.split(|&byte| format.ends_row(byte)) {
            if trim(row).is_empty()
                || format.is_comment(row)
                || (std::mem::take(&mut self.may_be_count) && count_in(row).is_some())
                || is_remark(row)
            {
                continue;
            }
            let (stem, flags) = stem_and_flags(row);
            match Comment::in_line(&stem).filter(|_| format.comments.is_empty()) {
                Some(comment) if comment.is_spaced() => {
                    self.comments.skip(number, &stem);
                    continue;
                }
                Some(_) if !row.contains(&b'/') => {
                    self.comments.keep(number, &stem, entries.is_empty());
                }
                _ => {}
            }
            let standing = self.affixes.map_or(Standing::Word, |it| it.standing(flags));
            if standing == Standing::Word && !self.forbidden.contains(&stem) {
                entries.add_term(number, &stem)?;
                continue;
            }
            self.left_out += 1;
            if standing == Standing::Forbidden {
                self.forbidden.insert(stem);
            }
        }
        Ok(())
    }

    fn summary(&self) -> String {
        const MARKS: &str = "FORBIDDENWORD, NEEDAFFIX or ONLYINCOMPOUND";
        let left_out = match (self.affixes, self.left_out) {
            (None, _) => "; with no .aff file to read beside it, none could be left out as \
                          forbidden, or as no word by itself"
                .into(),
            (_, 0) => String::new(),
            (_, count) => format!("; left out {count} that the .aff file marks {MARKS}"),
        };
        format!("read the stems of a Hunspell dictionary; affixes are not expanded{left_out}")
    }
}
