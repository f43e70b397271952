//! The flags that say how to read a file.

pub mod columns;
pub mod delimiter;

use std::str::FromStr;

use anyhow::{Result, bail};
use clap::builder::NonEmptyStringValueParser;
use encoding_rs::{Encoding, UTF_16LE};

use super::bytes::blanks::trim_start;
use super::number::{self, Mark};
use columns::{ColumnFlag, Selection, ValueColumn, ValueFlag};
use delimiter::Delimiter;

/// The flags that say how to read a file.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Format {
    /// The kind of file [default: guessed]
    #[arg(long = "format", value_name = "KIND")]
    pub kind: Option<Kind>,

    /// Skip the first N lines, before anything is guessed
    #[arg(long, value_name = "N", default_value_t, hide_default_value = true)]
    pub skip: u64,

    /// Skip the lines that start with TEXT (repeatable)
    #[arg(long = "comment", value_name = "TEXT", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub comments: Vec<String>,

    /// Take each line, or each word, as a term [default: lines, unless there is only one]
    #[arg(long, value_name = "HOW", conflicts_with_all = ["column", "values", "delimiter", "null"])]
    pub split: Option<Split>,

    /// The text's encoding, such as windows-1252 or gbk [default: UTF-8 or UTF-16]
    #[arg(long, value_name = "NAME", conflicts_with = "verbatim")]
    pub encoding: Option<NamedEncoding>,

    /// Keep the spaces and tabs around terms
    #[arg(long)]
    pub no_trim: bool,

    /// Take lines as raw bytes: no decoding, trimming or quoting
    #[arg(long)]
    pub verbatim: bool,

    /// Terms end in NUL instead of a newline, and are not trimmed
    #[arg(short = '0', long)]
    pub null: bool,

    /// The term's column: a name, a number from 1, -1 for the last, or 2- for a phrase from 2 on
    #[arg(long, allow_negative_numbers = true)]
    pub column: Option<ColumnFlag>,

    /// Store a column as NAME; TYPE is uint (the default), int, float or text (repeatable)
    #[arg(long = "value", value_name = "NAME=COLUMN[:TYPE]")]
    pub values: Vec<ValueFlag>,

    /// The number for a cell that is empty, absent, NA, N/A or null
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_missing)]
    pub missing: Option<String>,

    /// The decimal mark, where a number such as 1,200 can be read in two ways
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,

    /// Store as NAME the line on which each term first stands, from 0
    #[arg(long, value_name = "NAME")]
    pub line_numbers: Option<String>,

    /// The character between columns; '\t' is a tab, ' ' any run of blanks [default: guessed]
    #[arg(long, value_name = "C")]
    pub delimiter: Option<Delimiter>,

    /// Skip the header, and any title above it
    #[arg(long)]
    pub header: bool,

    /// Read only this part of the JSON, such as /model/vocab (RFC 6901)
    #[arg(long, value_name = "POINTER", value_parser = parse_pointer, conflicts_with_all = ["verbatim", "null", "split", "delimiter"])]
    pub json_pointer: Option<String>,
}

impl Format {
    /// Refuses the flags that contradict `--format`.
    pub(super) fn check(&self) -> Result<()> {
        match self.kind {
            Some(kind) if kind != Kind::Json && self.json_pointer.is_some() => {
                bail!("--json-pointer goes only with --format json")
            }
            Some(Kind::List) if self.asks_for_table() => {
                bail!("--format list takes no --column, --value or --delimiter")
            }
            Some(Kind::Table) if self.split.is_some() => bail!("--format table takes no --split"),
            Some(Kind::Json | Kind::Hunspell) if self.describes_lines() => {
                bail!("JSON and Hunspell take no --verbatim, -0, --split or --delimiter")
            }
            Some(Kind::Hunspell) if !self.wants_terms_alone() => {
                bail!("a Hunspell file has stems, and no other column")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn line_end(&self) -> u8 {
        if self.null { 0 } else { b'\n' }
    }

    /// A lone carriage return ends a row too, though it adds no line.
    pub(super) fn ends_row(&self, byte: u8) -> bool {
        byte == self.line_end() || (byte == b'\r' && !self.is_literal())
    }

    /// Whether every byte of a line counts, blanks and quotes included.
    pub(super) fn is_literal(&self) -> bool {
        self.verbatim || self.null
    }

    pub(super) fn trims(&self) -> bool {
        !self.is_literal() && !self.no_trim
    }

    /// Whether the flags say how to cut the text, which rules out JSON and Hunspell.
    pub(super) fn describes_lines(&self) -> bool {
        self.is_literal() || self.split.is_some() || self.delimiter.is_some()
    }

    pub(super) fn picks_columns(&self) -> bool {
        self.column.is_some() || !self.values.is_empty()
    }

    pub(super) fn asks_for_table(&self) -> bool {
        self.picks_columns() || self.delimiter.is_some()
    }

    pub(super) fn wants_terms_alone(&self) -> bool {
        let selection = self.selection(|_| false);
        selection.has_first_as_term() && selection.values.is_empty()
    }

    /// The columns that the flags ask for. Text such as `2-` is a name if `is_name` says so.
    pub(super) fn selection(&self, is_name: impl Fn(&str) -> bool) -> Selection {
        Selection::new(self.column.as_ref(), &self.values, is_name)
    }

    /// Asks for `value` in place of the value that has its name.
    pub(super) fn replace_value(&mut self, value: &ValueColumn) {
        self.values.iter_mut().for_each(|flag| flag.replace(value));
    }

    /// Whether `--comment` names the line that `text` starts with.
    pub(super) fn is_comment(&self, text: &[u8]) -> bool {
        let starts = |text, comment| starts_comment(text, comment, self.line_end());
        self.comments.iter().any(|comment| {
            starts(text, comment) || (self.trims() && starts(self.unindented(text), comment))
        })
    }

    /// In a table, a tab at the start of a line ends an empty field.
    fn unindented<'t>(&self, line: &'t [u8]) -> &'t [u8] {
        if self.asks_for_table() && line.starts_with(b"\t") {
            line
        } else {
            trim_start(line)
        }
    }
}

/// Whether `text` starts with `comment`. A comment such as `# ` also fits a line of `#` alone.
pub fn starts_comment(text: &[u8], comment: &str, line_end: u8) -> bool {
    let rest = text.strip_prefix(comment.trim_end().as_bytes());
    text.starts_with(comment.as_bytes())
        || rest.is_some_and(|rest| rest.first().is_none_or(|&next| next == line_end))
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Kind {
    List,
    Table,
    Json,
    Hunspell,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Split {
    Lines,
    Whitespace,
}

#[derive(Clone, Copy)]
pub struct NamedEncoding {
    pub encoding: &'static Encoding,
    /// A name such as `utf-16` leaves the byte order to be guessed.
    pub is_order_open: bool,
}

impl FromStr for NamedEncoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        // Hunspell writes `TIS620-2533` and `microsoft-cp1251`.
        let name = match &name.to_ascii_lowercase()[..] {
            "tis620" | "tis620-2533" | "tis-620-2533" => "tis-620",
            _ => name,
        };
        let encoding = find(name)
            .or_else(|| find(name.strip_prefix("microsoft-")?))
            .or_else(|| find(&name.replace(['-', '_'], "")))
            .ok_or(
                "expected a name such as windows-1252, iso-8859-2, utf-16le, gbk or shift_jis",
            )?;
        let is_order_open = encoding == UTF_16LE && !name.trim().eq_ignore_ascii_case("utf-16le");
        Ok(Self {
            encoding,
            is_order_open,
        })
    }
}

fn parse_missing(text: &str) -> Result<String, &'static str> {
    let plain = number::plain(text.as_bytes(), Mark::Point);
    plain.ok_or("expected a number, such as 0")
}

fn parse_pointer(text: &str) -> Result<String, &'static str> {
    if !text.is_empty() && !text.starts_with('/') {
        return Err("expected a slash before each key, as in /model/vocab");
    }
    if !text.split('~').skip(1).all(|it| it.starts_with(['0', '1'])) {
        return Err("within a key, a tilde is written ~0 and a slash ~1");
    }
    Ok(text.to_owned())
}
