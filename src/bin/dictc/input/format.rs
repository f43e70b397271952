//! The flags that say how to read a file.

use std::fmt;
use std::str::FromStr;

use encoding_rs::Encoding;

use super::table::rows::Delimiter;

/// The flags that say how to read a file.
#[derive(Default, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Format {
    /// Take each line, or each word, as a term [default: lines, unless there is only one]
    #[arg(long, value_name = "HOW", conflicts_with_all = ["column", "values", "delimiter", "null"])]
    pub split: Option<Split>,

    /// The text's encoding, such as windows-1252 or gbk [default: UTF-8 or UTF-16]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, conflicts_with = "verbatim")]
    pub encoding: Option<&'static Encoding>,

    /// Take lines as raw bytes: no decoding, trimming or quoting
    #[arg(long)]
    pub verbatim: bool,

    /// Terms end in NUL instead of a newline, and are not trimmed
    #[arg(short = '0', long)]
    pub null: bool,

    /// The column that holds the term: a number from 1, or a name in the header
    #[arg(long)]
    pub column: Option<Column>,

    /// Store a column's whole numbers as NAME, added up over repeats (repeatable)
    #[arg(long = "value", value_name = "NAME=COLUMN")]
    pub values: Vec<Value>,

    /// The character between columns; '\t' is a tab, ' ' any run of blanks [default: guessed]
    #[arg(long, value_name = "C")]
    pub delimiter: Option<Delimiter>,

    /// Skip the header, and any title above it
    #[arg(long)]
    pub header: bool,
}

impl Format {
    pub(super) fn line_end(&self) -> u8 {
        if self.null { 0 } else { b'\n' }
    }

    /// Whether every byte of a line counts, blanks and quotes included.
    pub(super) fn is_literal(&self) -> bool {
        self.verbatim || self.null
    }

    pub(super) fn asks_for_table(&self) -> bool {
        self.column.is_some() || !self.values.is_empty() || self.delimiter.is_some()
    }

    /// The term's column, then those of the values.
    pub(super) fn columns(&self) -> impl Iterator<Item = &Column> {
        let term = self.column.as_ref().unwrap_or(&Column::Index(0));
        std::iter::once(term).chain(self.values.iter().map(|value| &value.column))
    }

    /// The names to look for in a header.
    pub(super) fn column_names(&self) -> Vec<&str> {
        let names = self.columns().filter_map(|column| match column {
            Column::Name(name) => Some(name.as_str()),
            Column::Index(_) => None,
        });
        names.collect()
    }

    pub(super) fn value_names(&self) -> Vec<String> {
        self.values.iter().map(|value| value.name.clone()).collect()
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Split {
    Lines,
    Whitespace,
}

#[derive(Clone, PartialEq)]
pub enum Column {
    /// Counted from 0, though users count from 1.
    Index(usize),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().parse::<usize>() {
            Ok(0) => Err("columns count from 1"),
            Ok(number) => Ok(Self::Index(number - 1)),
            Err(_) if text.trim().is_empty() => Err("expected a column's number or name"),
            Err(_) => Ok(Self::Name(text.trim().to_owned())),
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "column {}", index + 1),
            Self::Name(name) => write!(f, "column {name:?}"),
        }
    }
}

#[derive(Clone)]
pub struct Value {
    pub name: String,
    pub column: Column,
}

impl FromStr for Value {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=') {
            Some((name, column)) if !name.is_empty() => Ok(Self {
                name: name.to_owned(),
                column: column.parse()?,
            }),
            _ => Err("expected NAME=COLUMN, such as count=2"),
        }
    }
}

fn parse_encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(name)
        .or_else(|| find(&name.replace(['-', '_'], "")))
        .ok_or("expected a name such as windows-1252, iso-8859-2, utf-16le, gbk or shift_jis")
}
