//! `dictc grep`: text inside an archive.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use dictc::archive::{Match, Pattern};

use super::Outcome;
use crate::archives;
use crate::output::Stdout;

const EXAMPLES: &str = "\
Each occurrence is printed as path:line:column:text, with columns in characters from 1.
Files may be UTF-8 or UTF-16.

Examples:
  dictc grep automaton notes.dpack
  dictc grep 明月 poems.dpack --count
  dictc grep --wildcard 'auto*t?on' notes.dpack";

/// Find text in an archive without unpacking it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The text to find, within one line
    pattern: String,

    /// The archive, or `-` for standard input
    archive: PathBuf,

    /// Let `?` match one character, and `*` the shortest run of them
    #[arg(long)]
    wildcard: bool,

    /// Print only the number of occurrences
    #[arg(long)]
    count: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let compile = if args.wildcard {
        Pattern::wildcard
    } else {
        Pattern::literal
    };
    let pattern = compile(&args.pattern)?;
    let archive = archives::open(&args.archive)?;

    let (mut out, mut count) = (Stdout::new(), 0);
    let searched = archive.grep(&pattern, |found| {
        count += 1;
        if !args.count {
            print(found, &mut out)?;
        }
        Ok(())
    });
    archives::explain(searched, &args.archive)?;
    if args.count {
        writeln!(out, "{count}")?;
    }
    out.flush()?;
    Ok(Outcome::found(count > 0u64))
}

fn print(found: &Match, out: &mut Stdout) -> io::Result<()> {
    out.text(found.path().as_os_str().as_encoded_bytes())?;
    for number in [found.line(), found.column()] {
        out.write_all(b":")?;
        out.number(number)?;
    }
    out.write_all(b":")?;
    out.text(found.text().as_bytes())?;
    out.write_all(b"\n")
}
