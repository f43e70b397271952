//! `dictc unpack`: an archive back into files.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use dictc::archive::{Archive, EntryKind, Unpacker};

use super::Outcome;
use crate::destination::{self, is_standard_stream};
use crate::interrupt::{self, Cleanup};
use crate::output::{self, Stdout};
use crate::{archives, progress};

const EXAMPLES: &str = "\
Examples:
  dictc unpack notes.dpack              Restore the files here
  dictc unpack notes.dpack -C restored  Restore them in another folder
  dictc unpack notes.dpack --list       Print their names, and check the archive
  dictc unpack - -C - < words.dpack     From standard input to standard output";

/// Restore the files and folders in an archive
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The archive, or `-` for standard input
    archive: PathBuf,

    /// The folder to restore them in; `-` prints the files' contents instead
    #[arg(short = 'C', long, value_name = "DIR", default_value = ".")]
    directory: PathBuf,

    /// Print the names, and write no file
    #[arg(long)]
    list: bool,

    /// Replace existing files without asking
    #[arg(short = 'y', long)]
    force: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    if args.list || is_standard_stream(&args.directory) {
        let (archive, mut out) = (archives::open(&args.archive)?, Stdout::new());
        let print = if args.list {
            print_names
        } else {
            print_contents
        };
        archives::explain(print(archive, &mut out), &args.archive)?;
        out.flush()?;
    } else {
        restore(&args)?;
    }
    Ok(Outcome::Success)
}

fn print_names(archive: Archive, out: &mut Stdout) -> dictc::Result<()> {
    archive.for_each(|entry| {
        out.text(entry.path().as_os_str().as_encoded_bytes())?;
        let is_folder = *entry.kind() == EntryKind::Folder;
        Ok(out.write_all(if is_folder { b"/\n" } else { b"\n" })?)
    })
}

fn print_contents(archive: Archive, out: &mut Stdout) -> dictc::Result<()> {
    archive.for_each(|entry| Ok(io::copy(entry, out).map(drop)?))
}

fn restore(args: &Args) -> Result<()> {
    let size = args.archive.metadata().ok().filter(|file| file.is_file());
    let progress = progress::bytes("Unpacking", size.map(|file| file.len()));
    let archive = archives::open_counting(&args.archive, &progress)?;

    let create = || Unpacker::new(&args.directory).map_err(io::Error::other);
    let (unpacker, _cleanup) =
        Cleanup::register(create, Unpacker::temporary_path).context("cannot unpack")?;
    let unpacker = archives::explain(unpacker.extract(archive), &args.archive)?;
    drop(progress);

    if !args.force {
        let conflicts = unpacker.conflicts();
        if conflicts.len() > 1 {
            let files = output::counted(conflicts.len() as u64, "file");
            output::note(format_args!(
                "{files} exist already; nothing changes unless all may be replaced"
            ));
        }
        for path in conflicts {
            destination::ask_to_replace(path)?;
        }
    }
    Ok(interrupt::uninterrupted(|| unpacker.commit(true))?)
}
