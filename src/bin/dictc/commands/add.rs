//! `dictc add`: new terms for a lexicon.

use std::io::Read;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use dictc::{Dictionary, Sorter, Value, ValueType};

use super::Outcome;
use super::files::{Current, Files};
use crate::destination::is_standard_stream;
use crate::input::{self, Format, Input, Sink};
use crate::output::{self, counted};
use crate::progress;
use crate::shape::Shape;
use crate::source::Folder;

const EXAMPLES: &str = "\
Examples:
  dictc add words.txt -d vocab
  dictc add words.dictc -d vocab --typo-index
  cut -f 2 today.tsv | dictc add -d vocab

A lexicon is a folder whose IDs never move. The new terms of one call get the next unused IDs, in
byte order. The folder keeps the layout, coding and indexes; --typo-index=false and the like end one.";

/// Add terms to a lexicon, which is made if it is missing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Lists or tables as for build, or dictionaries [default: standard input]
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    folder: Folder,

    #[command(flatten)]
    shape: Shape,

    #[command(flatten)]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (started, files) = (Instant::now(), Files::check(&args.files)?);
    ensure!(
        args.format.values.is_empty() && args.format.line_numbers.is_none(),
        "a lexicon holds no values; keep them in an array by ID"
    );
    // The lexicon copies the new terms while the sorter still holds them.
    let resources = args.shape.options()?.memory(args.shape.memory / 2);
    let mut lexicon = args.folder.open_or_make()?;
    args.shape.apply_to(&mut lexicon)?;

    let (mut sorter, mut input) = (Sorter::new(resources)?, Input::new(&args.format));
    files.for_each(|source, file| {
        let mut start = Vec::new();
        source.take(8).read_to_end(&mut start)?;
        let (sink, source) = (&mut Terms(&mut sorter, file), start.chain(source));
        match input::is_dictionary(&start) {
            true => read_dictionary(source, sink),
            false => input.read(source, file.path, sink),
        }
    })?;
    let spinner = progress::spinner("Adding");
    let new = lexicon.add_all(sorter)?;
    lexicon.commit()?;
    drop(spinner);

    output::summary(format_args!(
        "{}: {}, {} in all, in {:.2} s",
        args.folder.path()?.display(),
        counted(new.end - new.start, "new term"),
        indicatif::HumanCount(lexicon.len()),
        started.elapsed().as_secs_f64()
    ));
    Ok(Outcome::Success)
}

fn read_dictionary(mut source: impl Read, sink: &mut Terms) -> Result<()> {
    let path = sink.1.path;
    let dict = if path.is_file() && !is_standard_stream(path) {
        Dictionary::open(path)?
    } else {
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes)?;
        Dictionary::from_bytes(bytes)?
    };
    let columns = dict.all_columns();
    sink.columns(
        columns
            .map(|it| (it.name().into(), it.value_type()))
            .collect(),
    )?;
    let mut terms = dict.stream(..);
    while let Some((_, term)) = terms.next() {
        sink.term(term, &[])?;
    }
    Ok(())
}

/// Takes a file's terms, and leaves its values.
struct Terms<'a>(&'a mut Sorter, &'a Current<'a>);

impl Sink for Terms<'_> {
    fn columns(&mut self, columns: Vec<(String, ValueType)>) -> Result<()> {
        if !columns.is_empty() {
            self.1
                .note("a lexicon holds no values, so only the terms are added");
        }
        Ok(())
    }

    fn term(&mut self, term: &[u8], _: &[Value]) -> Result<()> {
        Ok(self.0.insert(term)?)
    }

    fn note(&mut self, note: String) {
        self.1.note(&note);
    }
}
