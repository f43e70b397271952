//! `dictc build`: from lists and tables to a dictionary.

mod terms;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use dictc::{Combine, Options, Value, ValueType};
use indicatif::ProgressBar;

use super::Outcome;
use crate::destination::{input_name, is_standard_stream, protect_inputs};
use crate::input::{self, Format, Input, Sink};
use crate::target::{Target, one_of};
use crate::{output, progress, source};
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
    let options = args.target.options()?;
    let total_len = total_len(&args.files)?;
    let path = args
        .output
        .clone()
        .map_or_else(|| default_output(&args.files[0]), Ok)?;
    protect_inputs(&path, &args.files)?;
    let output = args.target.start(&path)?;

    let bar = if args.files.iter().any(|file| is_standard_stream(file)) && io::stdin().is_terminal()
    {
        output::note("type a term on each line, and Ctrl-D to finish");
        ProgressBar::hidden()
    } else {
        progress::bytes("Reading", total_len)
    };
    let (terms, input_len) = read_files(&args, options, &bar)?;
    drop(bar);

    output.finish(terms.into_builder()?, input_len, Vec::new())?;
    Ok(Outcome::Success)
}

/// Checks every file before any is read. A pipe has no length.
fn total_len(files: &[PathBuf]) -> Result<Option<u64>> {
    let mut total = Some(0);
    for path in files {
        let metadata = (!is_standard_stream(path)).then(|| fs::metadata(path));
        let metadata = metadata.transpose().with_context(|| input_name(path))?;
        ensure!(
            !path.is_dir(),
            "{} is a folder; name the files in it",
            input_name(path)
        );
        let len = metadata
            .filter(|file| file.is_file())
            .map(|file| file.len());
        total = total.zip(len).map(|(total, len)| total + len);
    }
    Ok(total)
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
fn read_files(args: &Args, options: Options, bar: &ProgressBar) -> Result<(Terms, u64)> {
    let mut input = Input::new(&args.format);
    let mut gathered = Gathered {
        args,
        options,
        bar,
        name: String::new(),
        columns: Vec::new(),
        terms: None,
    };
    for path in &args.files {
        gathered.name = input_name(path);
        let file: Box<dyn Read> = if is_standard_stream(path) {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path).with_context(|| input_name(path))?)
        };
        let read = input.read(bar.wrap_read(file), path, &mut gathered);
        read.with_context(|| input_name(path))?;
    }
    Ok((gathered.terms.context(NO_COLUMNS)?, input.bytes_read()))
}

const NO_COLUMNS: &str = "no file has named its columns";

/// The terms so far. The first file settles their columns, since its header or kind has a say.
struct Gathered<'a> {
    args: &'a Args,
    options: Options,
    bar: &'a ProgressBar,
    /// That of the file being read.
    name: String,
    columns: Vec<(String, ValueType)>,
    terms: Option<Terms>,
}

impl Sink for Gathered<'_> {
    fn columns(&mut self, columns: Vec<(String, ValueType)>) -> Result<()> {
        if self.terms.is_some() {
            ensure!(
                columns == self.columns,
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
        self.terms = Some(if self.args.sorted {
            Terms::sorted(options)?
        } else {
            Terms::any_order(options, rule, values, line_numbers)?
        });
        self.columns = columns;
        Ok(())
    }

    fn term(&mut self, term: &[u8], values: &[Value]) -> Result<()> {
        self.terms
            .as_mut()
            .context(NO_COLUMNS)?
            .insert(term, values)
    }

    fn note(&mut self, note: String) {
        self.bar
            .suspend(|| output::note(format_args!("{}: {note}", self.name)));
    }
}
