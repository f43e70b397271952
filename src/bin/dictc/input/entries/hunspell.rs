//! The stems in a Hunspell `.dic` file.
//!
//! A count comes first. Each further line is a stem, perhaps a slash and its affix flags, and
//! perhaps fields such as `po:noun`.

use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::Encoding;

use super::sink::{Entries, too_long};
use crate::input::bytes::lookahead::SAMPLE_LEN;
use crate::input::flags::NamedEncoding;
use crate::input::text::comment::{Comment, Tally};
use crate::input::text::{Extension, MAX_ROW_LEN, Sample, Text, at_line, is_blank, trim};

/// A list of words may start with a number too, so the count has to be believable.
pub fn recognise(sample: Sample) -> bool {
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
    let has_flags = |line: &&[u8]| memchr::memchr_iter(b'/', without_fields(line)).count() == 1;
    let with_flags = lines.filter(has_flags).count();
    // Real counts are a few percent off, and a tenth to all of real stems have flags.
    let is_counted = count >= stems / 2 && (sample.is_cut || count <= stems * 2);
    let is_flagged = with_flags > 0 && with_flags >= stems / 10;
    match sample.extension {
        Extension::Dic => is_counted || is_flagged,
        Extension::Other => is_counted && is_flagged,
        _ => false,
    }
}

/// The encoding that the affix file beside a `.dic` file names for them both.
pub fn declared_encoding(path: &Path) -> Option<&'static Encoding> {
    let path = Some(path).filter(|path| Extension::of(path) == Extension::Dic)?;
    let path = Some(path.with_extension("aff")).filter(|path| path.is_file())?;
    let mut start = Vec::new();
    File::open(path)
        .ok()?
        .take(SAMPLE_LEN as u64)
        .read_to_end(&mut start)
        .ok()?;
    let start = String::from_utf8_lossy(&start);
    let mut words = start.lines().map(str::split_whitespace);
    let name =
        words.find_map(|mut words| (words.next() == Some("SET")).then(|| words.next())?)?;
    let name = name
        .trim_start_matches("microsoft-")
        .trim_end_matches("-2533");
    Some(name.parse::<NamedEncoding>().ok()?.encoding)
}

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
            comments.report(entries);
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

/// The number on the first line, which a remark or a second number may follow.
fn count_in(line: &[u8]) -> Option<usize> {
    let mut words = str::from_utf8(trim(line)).ok()?.split_whitespace();
    let count = words.next()?.parse().ok()?;
    let is_extra = |word: &str| word.starts_with('#') || word.parse::<u64>().is_ok();
    words.next().is_none_or(is_extra).then_some(count)
}

/// Hunspell has no comments, so authors write lines whose stem is empty.
fn is_remark(line: &[u8]) -> bool {
    line.first()
        .is_some_and(|first| is_blank(first) || *first == b'/')
}

/// A stem may hold spaces, so the fields start at a tab, or at a word such as `po:noun`.
fn without_fields(line: &[u8]) -> &[u8] {
    let starts_fields = |&at: &usize| {
        matches!(
            line[at..],
            [b'\t', ..] | [b' ', _, _, b':', ..] | [b' ', b'#', b' ', ..]
        )
    };
    &line[..(0..line.len()).find(starts_fields).unwrap_or(line.len())]
}

fn stem_in(line: &[u8]) -> Vec<u8> {
    let mut stem = Vec::new();
    for &byte in without_fields(line) {
        if byte == b'/' && stem.pop_if(|last| *last == b'\\').is_none() {
            break;
        }
        stem.push(byte);
    }
    trim(&stem).to_vec()
}
