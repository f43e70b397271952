//! `dictc scan`: the terms that occur in a text.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use dictc::{Occurrence, Scanner};

use super::Outcome;
use crate::opened::with_terms;
use crate::output::{Printer, Style};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc scan article.txt
  echo 'from new york to zurich' | dictc scan --fold
  dictc scan --anywhere --overlapping --json chinese.txt";

const PIECE_LEN: usize = 64 << 10;

/// Print the terms that occur in a text: start and end in bytes, ID and term
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The texts; with several, each match has its file's name first [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print all matches, and not only the leftmost and longest
    #[arg(long)]
    overlapping: bool,

    /// Let a match start and end within a word, as Chinese needs
    #[arg(long)]
    anywhere: bool,

    /// Ignore case and accents
    #[arg(long)]
    fold: bool,

    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    style: Style,
}

pub fn run(mut args: Args) -> Result<Outcome> {
    let dict = args.source.open()?;
    let mut scanner = (with_terms!(&dict, |terms| terms.scanner()).overlapping(args.overlapping))
        .anywhere(args.anywhere)
        .fold(args.fold);
    let (mut printer, mut has_found) = (Printer::new(&args.style, dict.reader()), false);
    if args.files.is_empty() {
        args.files.push("-".into());
    }
    for path in &args.files {
        let name = (args.files.len() > 1).then(|| path.as_os_str().as_encoded_bytes());
        has_found |= scan(path, name, &mut scanner, &mut printer)?;
    }
    Ok(Outcome::found(has_found))
}

/// Returns whether anything matched.
fn scan(
    path: &Path,
    name: Option<&[u8]>,
    scanner: &mut Scanner,
    printer: &mut Printer,
) -> Result<bool> {
    let is_stdin = path == Path::new("-");
    let unreadable = || match is_stdin {
        true => "cannot read standard input".to_owned(),
        false => format!("cannot read {}", path.display()),
    };
    let mut text: Box<dyn Read> = match is_stdin {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).with_context(unreadable)?),
    };
    let (mut piece, mut has_found) = (vec![0; PIECE_LEN], false);
    loop {
        let len = match text.read(&mut piece) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            result => result.with_context(unreadable)?,
        };
        let mut printed = Ok(());
        let print = |found: Occurrence| {
            has_found = true;
            if printed.is_ok() {
                printed = printer.occurrence(name, found);
            }
        };
        match len {
            0 => scanner.scan("", print),
            _ => scanner.feed(&piece[..len], print),
        }
        // Whoever writes the text may be waiting for these matches.
        printer.flush()?;
        printed?;
        if len == 0 {
            return Ok(has_found);
        }
    }
}
