//! The `dictc` command, written against the library's public API alone.
//!
//! Each subcommand is a file in [`commands`]. They read users' files through [`input`], print
//! through [`output`] and write files through [`destination`].

#[cfg(feature = "archive")]
mod archives;
mod commands;
mod destination;
mod escape;
mod input;
mod interrupt;
mod mistakes;
mod opened;
mod output;
mod progress;
mod reader;
#[cfg(feature = "remote")]
mod remote;
mod shape;
mod source;
mod target;

use std::error::Error;
use std::process::ExitCode;
use std::{env, io};

use clap::{CommandFactory, Parser};

use commands::{Command, Outcome};

const EXAMPLES: &str = "\
Examples:
  dictc build words.txt          Write words.dictc
  dictc lookup 4821              Print the term with this ID
  dictc id automation            Print the ID of this term
  dictc search --fuzzy recieve   Print the terms one edit away
  dictc suggest speling          Print the best corrections
  dictc add new.txt -d vocab     Grow a lexicon, whose IDs never move

The exit status is 0 for success, 1 for a miss or no match, and 2 for an error.";

/// Build and query compressed term dictionaries
#[derive(Parser)]
#[command(name = "dictc", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args_os());
    let cli = Cli::try_parse_from(&arguments)
        .unwrap_or_else(|error| mistakes::improve(error, &Cli::command(), &arguments).exit());
    let failure = match cli.command.run() {
        Ok(Outcome::Success) => return ExitCode::SUCCESS,
        Ok(Outcome::Miss) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => return ExitCode::SUCCESS,
        Err(error) => {
            let causes = Vec::from_iter(causes(&error).map(ToString::to_string));
            output::note(format_args!("{}", causes.join(": ")));
            ExitCode::from(2)
        }
    };
    if let Some(tip) = mistakes::misplaced_dictionary(&Cli::command(), &arguments) {
        output::note(tip);
    }
    failure
}

/// The error and what led to it, but for a system error that the one before it has already quoted.
fn causes(error: &anyhow::Error) -> impl Iterator<Item = &(dyn Error + 'static)> {
    let mut last = String::new();
    error.chain().take_while(move |cause| {
        let before = std::mem::replace(&mut last, cause.to_string());
        !(cause.is::<io::Error>() && before.ends_with(&format!(": {last}")))
    })
}

/// Whether the reader of our output has seen enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    causes(error)
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
