//! Every piece of advice that names a flag to add, with what the flag is claimed to do.
//!
//! Wrong advice costs terms, so a reader only proposes. A [`Finding`] prints no advice until
//! [`Finding::settle`] has had it tried on the file's own lines.

use std::fmt;

use encoding_rs::Encoding;

use super::flags::columns::{Column, ValueColumn};
use super::flags::delimiter::Delimiter;
use super::flags::{Format, Kind, NamedEncoding, Split};

/// Something that was noticed in a file: the text of a note or of an error.
#[derive(Debug)]
pub struct Finding {
    pub fact: String,
    /// Each list has alternatives, of which the first that works is given.
    proposed: Vec<Vec<Advice>>,
    given: Vec<String>,
}

impl Finding {
    pub fn new(fact: impl Into<String>) -> Self {
        Self {
            fact: fact.into(),
            proposed: Vec::new(),
            given: Vec::new(),
        }
    }

    /// Proposes the first of `alternatives` that works, besides what is proposed already.
    pub fn advise(mut self, alternatives: impl IntoIterator<Item = Advice>) -> Self {
        self.proposed.push(Vec::from_iter(alternatives));
        self
    }

    /// Proposes `advice` in place of the first proposal, which remains as a fallback.
    pub fn prefer(mut self, advice: Advice) -> Self {
        match self.proposed.first_mut() {
            Some(alternatives) => alternatives.insert(0, advice),
            None => self.proposed.push(vec![advice]),
        }
        self
    }

    pub fn settle(&mut self, works: impl Fn(&Advice) -> bool) {
        let proposed = self.proposed.drain(..);
        let working = proposed.filter_map(|alternatives| alternatives.into_iter().find(&works));
        self.given.extend(working.map(|advice| advice.sentence));
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.given[..] {
            [] => f.write_str(&self.fact),
            given => write!(f, "{}; {}", self.fact, given.join(", or ")),
        }
    }
}

impl std::error::Error for Finding {}

/// What a piece of advice has to achieve.
#[derive(Clone, Copy)]
pub enum Claim {
    /// Bytes that were no text are read, and more entries are mended than spoiled.
    Decodes,
    /// The terms that were read before stay as they are.
    KeepsTerms,
    /// As `KeepsTerms`, and some rows have the column that others lack.
    FillsGaps,
    /// Some entries change, and no line loses its entry.
    Alters,
    /// As `Alters`, but most terms stay as they are.
    AltersFew,
    /// The lines up to this one give no entries, and those below still do.
    SkipsThrough(u64),
    /// This line gives no entry.
    Skips(u64),
    /// The terms lose the quotes around them, and nothing else.
    Unquotes,
    /// Another part of the file is read.
    ReadsPart,
}

pub struct Advice {
    sentence: String,
    pub claim: Claim,
    /// Sets the flags that the sentence names.
    change: Box<dyn Fn(&mut Format) + Send + Sync>,
}

impl Advice {
    fn new(
        sentence: impl Into<String>,
        claim: Claim,
        change: impl Fn(&mut Format) + Send + Sync + 'static,
    ) -> Self {
        Self {
            sentence: sentence.into(),
            claim,
            change: Box::new(change),
        }
    }

    /// The flags of a user who follows the advice.
    pub fn applied_to(&self, format: &Format) -> Format {
        let mut format = format.clone();
        (self.change)(&mut format);
        format
    }
}

impl fmt::Debug for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

pub fn encoding(encoding: &'static Encoding) -> Advice {
    let name = encoding.name().to_lowercase();
    let sentence = format!("name the encoding, likely --encoding {name}");
    Advice::new(sentence, Claim::Decodes, move |format| {
        format.encoding = Some(NamedEncoding {
            encoding,
            is_order_open: false,
        });
    })
}

pub fn null() -> Advice {
    let sentence = "use -0 if NUL ends each term";
    Advice::new(sentence, Claim::Decodes, |format| format.null = true)
}

pub fn raw_bytes() -> [Advice; 2] {
    verbatim("take the lines as raw bytes with {}", Claim::Decodes)
}

pub fn keep_carriage_return() -> [Advice; 2] {
    verbatim("{} keeps it as part of a term", Claim::AltersFew)
}

pub fn ordinary_quotes() -> [Advice; 2] {
    let sentence = "if quotes are ordinary characters here, use {}";
    verbatim(sentence, Claim::KeepsTerms)
}

pub fn keep_quotes_in_table() -> [Advice; 2] {
    verbatim("{} keeps them", Claim::Alters)
}

/// With `--verbatim`, a name such as `a.csv` no longer makes a table, so a column may be needed.
fn verbatim(sentence: &str, claim: Claim) -> [Advice; 2] {
    let naming = |flags| sentence.replace("{}", flags);
    [
        Advice::new(naming("--verbatim"), claim, |format| format.verbatim = true),
        Advice::new(naming("--verbatim --column 1"), claim, |format| {
            format.verbatim = true;
            format.column = Some((&Column::Index(0)).into());
        }),
    ]
}

pub fn keep_quotes_in_list() -> Advice {
    Advice::new("--format list keeps them", Claim::Alters, |format| {
        format.kind = Some(Kind::List);
    })
}

pub fn unquote() -> [Advice; 3] {
    let removes = |flags| format!("{flags} removes them as in CSV");
    let delimited = |flags, delimiter| {
        Advice::new(removes(flags), Claim::Unquotes, move |format| {
            format.delimiter = Some(delimiter);
        })
    };
    [
        Advice::new(removes("--format table"), Claim::Unquotes, |format| {
            format.kind = Some(Kind::Table);
        }),
        delimited("--delimiter ','", Delimiter::COMMA),
        delimited("--delimiter tab", Delimiter::TAB),
    ]
}

pub fn split(split: Split) -> Advice {
    let sentence = match split {
        Split::Lines => "--split lines keeps it whole",
        Split::Whitespace => "--split whitespace splits every line into words",
    };
    Advice::new(sentence, Claim::Alters, move |format| {
        format.split = Some(split);
    })
}

pub fn no_trim() -> Advice {
    let sentence = "--no-trim keeps the spaces";
    Advice::new(sentence, Claim::Alters, |format| format.no_trim = true)
}

/// For the comment on `line` that was read as data, or else for those skipped by a guess.
pub fn comments(prefixes: Vec<String>, line: Option<u64>) -> Advice {
    let flags = Vec::from_iter(prefixes.iter().map(|it| format!("--comment '{it}'"))).join(" ");
    let sentence = match line {
        Some(_) => format!("if it is a comment, {flags} skips such lines"),
        None => format!("{flags} skips comments without guessing"),
    };
    let claim = line.map_or(Claim::KeepsTerms, Claim::Skips);
    Advice::new(sentence, claim, move |format| {
        format.comments.clone_from(&prefixes);
    })
}

pub fn header(line: u64) -> Advice {
    let sentence = format!("line {line} looks like a header; if it is one, --header skips it");
    Advice::new(sentence, Claim::SkipsThrough(line), |format| {
        format.header = true;
    })
}

pub fn skip(lines: u64) -> Advice {
    let sentence = match lines {
        1 => "if line 1 is a title, --skip 1 skips it".into(),
        _ => format!("if lines 1 to {lines} are a preamble, --skip {lines} skips them"),
    };
    Advice::new(sentence, Claim::SkipsThrough(lines), move |format| {
        format.skip = lines;
    })
}

pub fn skip_in_place_of_header(lines: u64) -> Advice {
    let sentence = format!("if it is data, --skip {lines} in place of --header keeps it");
    Advice::new(sentence, Claim::Alters, move |format| {
        (format.skip, format.header) = (lines, false);
    })
}

/// Takes the term from field `first` on, and `count` from the end of the row.
pub fn phrase(first: usize, count: Option<ValueColumn>) -> Advice {
    let term = Column::Onward(first);
    let count_flag = count.as_ref().map(|count| format!(" {}", count.flag()));
    let flags = format!("--column {term}{}", count_flag.unwrap_or_default());
    let sentence = format!("if the term is a phrase, {flags} takes it whole");
    Advice::new(sentence, Claim::Alters, move |format| {
        format.column = Some((&term).into());
        count.iter().for_each(|count| format.replace_value(count));
    })
}

pub fn phrase_as_value(value: ValueColumn) -> Advice {
    let sentence = format!("{} takes the rest of the line", value.flag());
    Advice::new(sentence, Claim::Alters, move |format| {
        format.replace_value(&value);
    })
}

pub fn retype(value: ValueColumn) -> Advice {
    let sentence = format!("read it with {}", value.flag());
    Advice::new(sentence, Claim::KeepsTerms, move |format| {
        format.replace_value(&value);
    })
}

pub fn missing() -> Advice {
    let sentence = "--missing 0 gives such cells a number";
    Advice::new(sentence, Claim::FillsGaps, |format| {
        format.missing = Some("0".into());
    })
}

pub fn first_of_each_array() -> Advice {
    let sentence = "--column 1 takes the first item of each array as the term";
    Advice::new(sentence, Claim::Alters, |format| {
        format.column = Some((&Column::Index(0)).into());
    })
}

pub fn json_pointer(pointer: String, items: u64) -> Advice {
    let is_plain = |c: char| c.is_alphanumeric() || "/_-.~".contains(c);
    let typed = match pointer.chars().all(is_plain) {
        true => pointer.clone(),
        false => format!("'{}'", pointer.replace('\'', r"'\''")),
    };
    let plural = if items == 1 { "" } else { "s" };
    let sentence = format!("--json-pointer {typed} reads a part with {items} item{plural}");
    Advice::new(sentence, Claim::ReadsPart, move |format| {
        format.json_pointer = Some(pointer.clone());
    })
}
