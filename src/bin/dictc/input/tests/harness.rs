//! What must hold for any bytes at all. The fuzz target and the seeded test both run this.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use clap::{Args, Command, FromArgMatches};
use dictc::{MAX_TERM_LEN, Value, ValueType};

use crate::input::{Format, Input, Sink, queries};

/// A file's name, and the flags to read it with.
pub const MODES: [(&str, &str); 31] = [
    ("a.txt", "--split lines"),
    ("a.txt", ""),
    ("a.txt", "--split whitespace"),
    ("a.txt", "--header"),
    ("a.txt", "--verbatim"),
    ("a.txt", "-0"),
    ("a.txt", "--encoding gbk"),
    ("a.txt", "--encoding iso-2022-jp --column 2"),
    ("a.txt", "--value n=2"),
    ("a.txt", "--verbatim --column word"),
    ("a.txt", "-0 --column 2"),
    ("a.csv", ""),
    ("a.csv", "--column word --value n=count"),
    ("a.csv", "--header --value n=2 --encoding windows-1252"),
    ("a.csv", "--delimiter ； --column 2"),
    ("a.tsv.gz", "--header"),
    ("a.txt", "--comment # --skip 1 --line-numbers line"),
    ("a.txt", "--comment a --split whitespace"),
    ("a.txt", "--column 1- --value n=-1:int --missing -1"),
    ("a.txt", "--column -2 --value t=2-:text --no-trim"),
    ("a.tsv", "--value n=2:float --decimal ,"),
    ("a.json", "--comment #"),
    ("a.jsonl", "--column word --value n=count:float --missing 0"),
    ("a.dic", "--format hunspell"),
    ("a.txt", "--format json"),
    ("a.json", "--value n=2:int --line-numbers line"),
    ("a.dic", "--encoding utf-16"),
    ("a.txt", "--format table --no-trim --value n=2:float"),
    ("a.txt", "--format list --header --no-trim"),
    ("a.txt", "--column 1- --value n=-1 --value t=3:text"),
    ("a.json", "--json-pointer /word/0"),
];

/// The second byte of an input that is made longer than the sample.
pub const STRETCHED: u8 = 255;

#[derive(Debug, Default, PartialEq)]
pub struct Collected {
    pub terms: Vec<Vec<u8>>,
    pub columns: Vec<ValueType>,
    pub values: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

impl Sink for Collected {
    fn columns(&mut self, columns: Vec<(String, ValueType)>) -> Result<()> {
        self.columns = columns.into_iter().map(|column| column.1).collect();
        Ok(())
    }

    fn term(&mut self, term: &[u8], values: &[Value]) -> Result<()> {
        assert!(term.len() <= MAX_TERM_LEN);
        assert_eq!(
            Vec::from_iter(values.iter().map(Value::value_type)),
            self.columns
        );
        anyhow::ensure!(self.terms.len() < 200_000, "more terms than a test needs");
        self.terms.push(term.to_vec());
        self.values
            .push(values.iter().map(Value::to_string).collect());
        Ok(())
    }

    fn note(&mut self, note: String) {
        self.notes.push(note);
    }
}

fn parse(flags: impl IntoIterator<Item: Into<OsString> + Clone>) -> Result<Format> {
    let command = Format::augment_args(Command::new("build").no_binary_name(true));
    let matches = command.try_get_matches_from(flags)?;
    Ok(Format::from_arg_matches(&matches)?)
}

pub fn read(source: impl Read, name: &str, flags: &str) -> Result<Collected> {
    read_with(source, name, flags.split_whitespace())
}

pub fn read_with(
    source: impl Read,
    name: &str,
    flags: impl IntoIterator<Item: Into<OsString> + Clone>,
) -> Result<Collected> {
    read_as(source, name, &parse(flags)?)
}

fn read_as(source: impl Read, name: &str, format: &Format) -> Result<Collected> {
    let mut collected = Collected::default();
    Input::new(format).read(source, Path::new(name), &mut collected)?;
    Ok(collected)
}

/// Hands out at most so many bytes at a time, as a pipe may.
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = out.len().min(self.1);
        self.0.read(&mut out[..len])
    }
}

pub fn read_queries(source: impl Read, line_end: u8) -> Result<Vec<Vec<u8>>> {
    let mut all = Vec::new();
    queries::for_each_batch(source, line_end, |batch| {
        all.extend(batch.iter().map(|query| query.to_vec()));
        Ok(())
    })?;
    Ok(all)
}

/// The first byte picks the mode, the second the size of reads, and the rest is the file.
pub fn check(data: &[u8]) {
    static FORMATS: LazyLock<[Format; MODES.len()]> =
        LazyLock::new(|| MODES.map(|(_, flags)| parse(flags.split_whitespace()).unwrap()));
    let [mode, step, file @ ..] = data else {
        return;
    };
    let mode = usize::from(*mode) % MODES.len();
    let ((name, flags), format) = (MODES[mode], &FORMATS[mode]);
    // Now and then, stretch the middle past the sample and the limits.
    let (file, step) = match (step, file.len() / 2) {
        (&STRETCHED, middle @ 8..) => {
            let stretch = file[middle - 8..middle].repeat(40_000);
            ([&file[..middle], &stretch, &file[middle..]].concat(), 4099)
        }
        _ => (file.to_vec(), usize::from(step % 16) + 1),
    };

    let whole = read_as(&file[..], name, format).ok();
    assert_eq!(whole, read_as(Trickle(&file, step), name, format).ok());
    // Text has no NUL unless it is UTF-16, and no magic number passes for UTF-8 without one.
    let text = str::from_utf8(&file)
        .ok()
        .filter(|text| !text.contains(['\0', '\u{18}']));
    if let (0, Some(collected), Some(text)) = (mode, &whole, text) {
        assert_eq!(collected.terms, naive_lines(text));
    }
    if flags == "--format json"
        && let Ok(strings) = serde_json::from_slice::<Vec<String>>(&file)
        && strings.iter().all(|string| string.len() <= MAX_TERM_LEN)
    {
        let terms = Vec::from_iter(strings.into_iter().map(String::into_bytes));
        assert_eq!(whole.map(|collected| collected.terms), Some(terms));
    }

    let short = |queries: Vec<Vec<u8>>| -> Vec<_> {
        queries
            .into_iter()
            .map(|query| Some(query).filter(|query| query.len() <= MAX_TERM_LEN))
            .collect()
    };
    assert_eq!(
        read_queries(&file[..], b'\n').ok().map(short),
        read_queries(Trickle(&file, step), b'\n').ok().map(short)
    );
}

fn naive_lines(text: &str) -> Vec<&[u8]> {
    let lines = text
        .split(['\r', '\n'])
        .map(|line| line.trim_start_matches([' ', '\t', '\u{feff}']));
    let terms = lines.map(|line| line.trim_end_matches([' ', '\t']).as_bytes());
    terms.filter(|term| !term.is_empty()).collect()
}
