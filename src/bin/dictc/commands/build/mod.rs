//! `dictc build`: from lists and tables to a dictionary.

mod terms;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use dictc::{Combine, Options, Value, ValueType};

use super::Outcome;
use super::files::{Current, Files};
use crate::destination::{input_name, is_standard_stream, protect_inputs};
use crate::input::{self, Format, Input, Sink};
use crate::shape::one_of;
use crate::source;
use crate::target::Target;
use terms::Terms;
pub(super) use terms::mixed_rows;

const EXAMPLES: &str = "\
Examples:
  dictc build words.txt
  dictc build words.txt.gz -o trie.dictc --layout louds
  dictc build counts.csv --column word --value count=frequency
  dictc build cities.jsonl --column name --value weight=score:float --value url=link:text
  sort queries.txt | uniq -c | dictc build --column 2- --value n=1 -o queries.dictc
  find . -type f -print0 | dictc build -0 -o paths.dictc

Input is a list, a table, JSON, a Hunspell .dic or a file of the fst crate. It may be
unsorted, gzip or zstd, UTF-8 or UTF-16.";

/// Build a dictionary from lists or tables of terms
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Lists with a term on each line, or tables [default: standard input]
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    files: Vec<PathBuf>,

    /// The dictionary to write [default: words.dictc for words.txt, in the current folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Stop at a term that is repeated or out of byte order, instead of sorting
    #[arg(long)]
    sorted: bool,

    /// What a repeated term gets: numbers are added up, or the greatest or first is kept, and text keeps the first; best keeps the whole row whose first number is greatest
    #[arg(long, value_name = "HOW", default_value = "sum", value_parser = one_of(Combine::ALL, Combine::name))]
    combine: Combine,

    #[command(flatten)]
    target: Target,

    #[command(flatten)]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome> {
    let options = args.target.shape.options()?;
    let files = Files::check(&args.files)?;
    let path = args
        .output
        .clone()
        .map_or_else(|| default_output(&args.files[0]), Ok)?;
    protect_inputs(&path, &args.files)?;
    let output = args.target.start(&path)?;

    let (terms, input_len) = read_files(&args, options, &files)?;
    output.finish(terms.into_builder()?, input_len, Vec::new())?;
    Ok(Outcome::Success)
}

fn default_output(input: &Path) -> Result<PathBuf> {
    let name = input::uncompressed_name(input);
    match name
        .file_name()
        .filter(|_| !is_standard_stream(input) && input.is_file())
    {
        Some(name) => Ok(Path::new(name).with_extension(source::EXTENSION)),
        None => bail!(
            "{} has no name to give the dictionary; name it with -o FILE",
            input_name(input)
        ),
    }
}

/// Returns the terms of all the files, and the files' length once decompressed.
fn read_files(args: &Args, options: Options, files: &Files) -> Result<(Terms, u64)> {
    let mut input = Input::new(&args.format);
    let (mut columns, mut terms) = (Vec::new(), None);
    files.for_each(|source, file| {
        let mut gathered = Gathered {
            args,
            options: &options,
            file,
            columns: &mut columns,
            terms: &mut terms,
        };
        input.read(source, file.path, &mut gathered)
    })?;
    Ok((terms.context(NO_COLUMNS)?, input.bytes_read()))
}

const NO_COLUMNS: &str = "no file has named its columns";

/// The terms so far. The first file settles their columns, since its header or kind has a say.
struct Gathered<'a> {
    args: &'a Args,
    options: &'a Options,
    file: &'a Current<'a>,
    columns: &'a mut Vec<(String, ValueType)>,
    terms: &'a mut Option<Terms>,
}

impl Sink for Gathered<'_> {
    fn columns(&mut self, columns: Vec<(String, ValueType)>) -> Result<()> {
        if self.terms.is_some() {
            ensure!(
                columns == *self.columns,
                "its values differ from those of {}; --value NAME=2 takes them from both",
                input_name(&self.args.files[0])
            );
            return Ok(());
        }
        let add = |options: Options, (name, value_type): &(String, _)| {
            options.typed_column(name, *value_type)
        };
        let options = columns.iter().fold(self.options.clone(), add);
        let line_numbers = self.args.format.line_numbers.as_deref();
        let combines = |(name, value_type): &(String, ValueType)| {
            value_type.is_number() && line_numbers != Some(name)
        };
        let rule = columns.iter().any(combines).then_some(self.args.combine);
        let values = columns.len() - usize::from(line_numbers.is_some());
        *self.terms = Some(if self.args.sorted {
            Terms::sorted(options)?
        } else {
            Terms::any_order(options, rule, values, line_numbers)?
        });
        *self.columns = columns;
        Ok(())
    }

    fn term(&mut self, term: &[u8], values: &[Value]) -> Result<()> {
        self.terms
            .as_mut()
            .context(NO_COLUMNS)?
            .insert(term, values)
    }

    fn note(&mut self, note: String) {
        self.file.note(&note);
    }
}
