//! `dictc pack`: files and folders into an archive.

use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use dictc::Coding;
use dictc::archive::{PackOptions, Summary};

use super::Outcome;
use crate::destination::{self, Destination, is_standard_stream};
use crate::escape::Escaped;
use crate::output::{self, counted};
use crate::shape::one_of;
use crate::{archives, progress};

const EXAMPLES: &str = "\
Examples:
  dictc pack notes                       Write notes.dpack
  dictc pack -p a.txt b.txt -o ab.dpack  Encrypt; the password is $DICTC_PASSWORD or asked for
  sort a.txt | dictc pack - > a.dpack    From standard input to standard output";

const CODINGS: &[Coding] = &[Coding::Huffman, Coding::Multi];

/// Compress files and folders into an archive
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files and folders; `-` is standard input, stored as `stdin`
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The archive, or `-` for standard output [default: the first PATH's name and .dpack]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Codes for single bytes (faster), or for strings learned from the files (smaller)
    #[arg(long, default_value = "multi", value_parser = one_of(CODINGS, Coding::name))]
    coding: Coding,

    /// Encrypt the archive, names included
    #[arg(short = 'p', long)]
    encrypt: bool,

    /// Replace an existing file without asking
    #[arg(short = 'y', long)]
    force: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    for path in args.paths.iter().filter(|path| !is_standard_stream(path)) {
        check_input(path)?;
    }
    let output = args
        .output
        .map_or_else(|| default_output(&args.paths[0]), Ok)?;
    destination::protect_inputs(&output, &args.paths)?;
    if !args.force && destination::is_taken(&output) {
        destination::ask_to_replace(&output)?;
    }
    let mut options = PackOptions::new().coding(args.coding);
    if args.encrypt {
        options = options.password(&archives::password(true)?);
    }

    let start = Instant::now();
    let mut out = if args.paths.iter().any(|path| holds_private_data(path)) {
        Destination::create_private(&output)?
    } else {
        Destination::create(&output)?
    };
    // The archive may be growing inside a folder that is being packed.
    options = match out.temporary_path() {
        Some(temporary) => options.exclude(temporary).exclude(&output),
        None if is_standard_stream(&output) => options.exclude("/dev/stdout"),
        None => options.exclude(&output),
    };
    let summary = pack(&args.paths, options, &mut out);
    let summary = summary.map_err(|error| destination::explain(error, &output))?;
    out.commit()?;
    report(&summary, &output, start);
    Ok(Outcome::Success)
}

/// Refuses early what would fail late, or give an archive without the data that was meant.
fn check_input(path: &Path) -> Result<()> {
    fs::symlink_metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        !path.exists() || path.is_file() || path.is_dir(),
        "{} is a pipe or a device; to pack its data, give it as standard input and name `-`",
        path.display()
    );
    Ok(())
}

/// Whether `path` is or holds anything that others may not read, and an archive must not show them.
#[cfg(unix)]
fn holds_private_data(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let is_private = |found: fs::Metadata| {
        let others_need = if found.is_dir() { 0o005 } else { 0o004 };
        (found.is_file() || found.is_dir()) && found.mode() & others_need != others_need
    };
    if is_standard_stream(path) {
        let input = same_file::Handle::stdin().and_then(|input| input.as_file().metadata());
        return input.is_ok_and(is_private);
    }
    // This is a walk of its own, as whoever opened the archive before its mode changed could go on
    // reading it. Packing reports whatever cannot be read, and follows no link either.
    let entries = walkdir::WalkDir::new(path).follow_root_links(false);
    let mut entries = entries.into_iter().flatten();
    entries.any(|entry| entry.metadata().is_ok_and(is_private))
}

#[cfg(not(unix))]
fn holds_private_data(_path: &Path) -> bool {
    false
}

fn default_output(first: &Path) -> Result<PathBuf> {
    if is_standard_stream(first) {
        return Ok(first.to_owned());
    }
    let real = fs::canonicalize(first).unwrap_or_default();
    let name = first.file_name().or(real.file_name());
    let mut name = name.context("name the archive with -o")?.to_owned();
    name.push(".dpack");
    Ok(name.into())
}

fn pack(paths: &[PathBuf], options: PackOptions, out: &mut Destination) -> dictc::Result<Summary> {
    let progress = progress::bytes("Packing", None);
    let mut packer = options.start(progress.wrap_write(out))?;
    for path in paths {
        packer = if is_standard_stream(path) {
            packer.add_stream("stdin", io::stdin())?
        } else {
            packer.add_path(path)?
        };
    }
    packer.finish()
}

fn report(summary: &Summary, output: &Path, start: Instant) {
    for path in summary.skipped() {
        let path = Escaped(path.as_os_str().as_encoded_bytes());
        output::note(format_args!(
            "skipped {path}: not a file, a folder or a link"
        ));
    }
    let (before, after) = (summary.unpacked_size(), summary.packed_size());
    let share = match before {
        0 => String::new(),
        _ => format!(" ({:.1}%)", 100.0 * after as f64 / before as f64),
    };
    let name = if is_standard_stream(output) {
        Path::new("standard output")
    } else {
        output
    };
    output::summary(format_args!(
        "{}: {}, {} packed into {}{share} in {:.2} s",
        name.display(),
        counted(summary.files(), "file"),
        counted(before, "byte"),
        counted(after, "byte"),
        start.elapsed().as_secs_f64(),
    ));
}
