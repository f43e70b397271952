//! `dictc build`: from lists and tables to a dictionary.

mod terms;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use dictc::Options;
use indicatif::ProgressBar;

use super::Outcome;
use crate::destination::{is_standard_stream, protect_inputs};
use crate::input::{self, Format, Input, Sink};
use crate::target::Target;
use crate::{output, progress, source};
use terms::Terms;

const EXAMPLES: &str = "\
Examples:
  dictc build words.txt
  dictc build words.txt.gz -o trie.dictc --layout louds
  dictc build counts.csv --column word --value count=frequency
  find . -type f -print0 | dictc build -0 -o paths.dictc

Input may be unsorted, gzip or zstd, UTF-8 or UTF-16, or a file of the fst crate.";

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
        let metadata = metadata.transpose().with_context(|| name_of(path))?;
        ensure!(
            !path.is_dir(),
            "{} is a folder; name the files in it",
            name_of(path)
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
            name_of(input)
        ),
    }
}

fn name_of(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Returns the terms of all the files, and the files' length once decompressed.
fn read_files(args: &Args, options: Options, bar: &ProgressBar) -> Result<(Terms, u64)> {
    let mut inputs = args
        .files
        .iter()
        .map(|path| open(path, &args.format, bar).with_context(|| name_of(path)))
        .peekable();
    // Only an fst file brings a column that the flags do not mention.
    let columns = match inputs.peek() {
        Some(Ok(first)) => first.columns(),
        _ => Vec::new(),
    };
    let mut terms = Terms::new(columns.iter().fold(options, Options::column), args.sorted)?;
    let mut input_len = 0;
    for (input, path) in inputs.zip(&args.files) {
        let (input, name) = (input?, name_of(path));
        ensure!(
            input.columns() == columns,
            "only one of {name} and {} has values; --value NAME=2 takes them from both",
            name_of(&args.files[0])
        );
        let mut sink = FileSink {
            terms: &mut terms,
            name: &name,
            bar,
        };
        input_len += input.read(&mut sink).with_context(|| name.clone())?;
    }
    Ok((terms, input_len))
}

fn open<'a>(path: &Path, format: &'a Format, bar: &ProgressBar) -> Result<Input<'a>> {
    let file: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    Input::open(bar.wrap_read(file), path, format)
}

struct FileSink<'a> {
    terms: &'a mut Terms,
    name: &'a str,
    bar: &'a ProgressBar,
}

impl Sink for FileSink<'_> {
    fn term(&mut self, term: &[u8], values: &[u64]) -> Result<()> {
        self.terms.insert(term, values)
    }

    fn note(&mut self, note: String) {
        self.bar
            .suspend(|| output::note(format_args!("{}: {note}", self.name)));
    }
}
