//! The stems of a Hunspell `.dic` file.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, ensure};

use super::sink::{Entries, too_long};
use crate::input::bytes::blanks::trim;
use crate::input::rows::hunspell::{count_in, is_remark, stem_in};
use crate::input::text::comment::{Comment, Tally};
use crate::input::text::{MAX_ROW_LEN, Text, at_line};

/// Returns the number of lines.
pub fn read(mut text: Text, entries: &mut Entries) -> Result<u64> {
    entries.note("read the stems of a Hunspell dictionary; affixes are not expanded");
    entries.start_without_values()?;
    let (mut number, mut is_first) = (text.lines_before, true);
    let (mut buffer, mut comments) = (Vec::new(), Tally::default());
    loop {
        buffer.clear();
        let mut bounded = text.stream.by_ref().take(MAX_ROW_LEN as u64);
        let len = bounded
            .read_until(b'\n', &mut buffer)
            .with_context(|| at_line(number + 1))?;
        if len == 0 {
            entries.notes(comments.note());
            return Ok(number);
        }
        number += 1;
        ensure!(len < MAX_ROW_LEN, "{}: {}", at_line(number), too_long());
        let line = buffer.strip_suffix(b"\n").unwrap_or(&buffer);
        if trim(line).is_empty()
            || text.format.is_comment(line)
            || (std::mem::take(&mut is_first) && count_in(line).is_some())
            || is_remark(line)
        {
            continue;
        }
        let stem = stem_in(line);
        match Comment::in_line(&stem).filter(|_| text.format.comments.is_empty()) {
            Some(comment) if comment.is_spaced() => {
                comments.skip(number, comment);
                continue;
            }
            Some(comment) if !line.contains(&b'/') => comments.keep(number, comment),
            _ => {}
        }
        entries
            .add_term(number, &stem)
            .with_context(|| at_line(number))?;
    }
}
