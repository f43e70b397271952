//! `dictc generate`: shell completions and the man page.

use std::io::{self, Write};

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::Outcome;
use crate::Cli;
use crate::output::Stdout;

const EXAMPLES: &str = "\
Examples:
  dictc generate bash > ~/.local/share/bash-completion/completions/dictc
  dictc generate man | man -l -";

/// Print shell completions or the man page
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A shell, or `man`
    what: What,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    Bash,
    Zsh,
    Fish,
    Man,
}

pub fn run(args: Args) -> Result<Outcome> {
    let text = match args.what {
        What::Bash => completions(Shell::Bash),
        What::Zsh => completions(Shell::Zsh),
        What::Fish => completions(Shell::Fish),
        What::Man => man_page()?,
    };
    let mut out = Stdout::new();
    out.write_all(&text)?;
    out.flush()?;
    Ok(Outcome::Success)
}

fn completions(shell: Shell) -> Vec<u8> {
    // clap_complete panics when a write fails, so it gets a writer that cannot.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "dictc", &mut script);
    script
}

/// One page for everything: clap_mangen alone would refer to a page per subcommand.
fn man_page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();

    let mut page = Vec::new();
    let man = Man::new(cli.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;

    let mut roff = Roff::new();
    help_section(&mut roff, "DESCRIPTION", &mut cli);
    for command in cli.get_subcommands_mut() {
        let title = format!("DICTC {}", command.get_name().to_uppercase());
        help_section(&mut roff, &title, command);
    }
    roff.to_writer(&mut page)?;
    Ok(page)
}

fn help_section(roff: &mut Roff, title: &str, command: &mut clap::Command) {
    roff.control("SH", [title]).control("nf", []);
    for line in command.render_long_help().to_string().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
}
