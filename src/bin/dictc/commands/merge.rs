//! `dictc merge`: one dictionary from several.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use dictc::{Combine, Dictionary, Error, IdMap, Merge};

use super::Outcome;
use super::build::mixed_rows;
use crate::destination::{Destination, Staged, cannot_write, is_standard_stream, resolve};
use crate::opened::{Opened, with_terms};
use crate::shape::{Shape, one_of};
use crate::target::Target;
use crate::{output, progress};

const EXAMPLES: &str = "\
Examples:
  dictc merge a.dictc b.dictc -o all.dictc --id-maps maps
  dictc merge all.dictc new.dictc -o all.dictc --combine sum
  dictc merge all.dictc --minus banned.dictc -o all.dictc
  dictc merge words.dictc -o trie.dictc --layout louds";

/// Write the union, intersection or difference of dictionaries
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Dictionaries of any layout and coding; a lexicon's folder brings its IDs in a column `id`
    #[arg(value_name = "FILE", required = true)]
    inputs: Vec<PathBuf>,

    /// The dictionary to write, which may be one of the inputs
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Keep only the terms that every input has
    #[arg(long)]
    intersect: bool,

    /// Drop the terms of this dictionary; repeatable
    #[arg(long, value_name = "FILE")]
    minus: Vec<PathBuf>,

    /// Write each input's new IDs, in its old order, to DIR/0.txt, DIR/1.txt and so on; a dropped
    /// term has an empty line
    #[arg(long, value_name = "DIR")]
    id_maps: Option<PathBuf>,

    /// What a term in several inputs gets: numbers are added up, or the greatest or first is kept, and text keeps the first; best keeps the whole row whose first number is greatest
    #[arg(long, value_name = "HOW", value_parser = one_of(Combine::ALL, Combine::name))]
    combine: Option<Combine>,

    /// Skip the inputs' checksums
    #[arg(long)]
    no_verify: bool,

    #[command(flatten)]
    target: Target,
}

pub fn run(args: Args) -> Result<Outcome> {
    let options = args.target.shape.options()?;
    let open_all = |paths: &[PathBuf]| -> Result<Vec<_>> {
        let open = |path: &PathBuf| Opened::at(path, !args.no_verify);
        paths.iter().map(open).collect()
    };
    let (inputs, unwanted) = (open_all(&args.inputs)?, open_all(&args.minus)?);
    let map_paths = id_map_paths(&args)?;
    let output = args.target.start(&args.output)?;
    note_changes(&inputs, &args.inputs, &args.target.shape);

    let spinner = progress::spinner("Merging");
    let as_dictionaries = |all: Vec<Opened>| -> Result<Vec<_>> {
        all.into_iter()
            .map(|it| it.into_dictionary(options.clone()))
            .collect()
    };
    let (inputs, unwanted) = (as_dictionaries(inputs)?, as_dictionaries(unwanted)?);
    let mut merge = unwanted.iter().fold(Merge::new(&inputs), Merge::minus);
    if args.intersect {
        merge = merge.intersect();
    }
    if let Some(rule) = args.combine {
        merge = merge.combine(rule);
    }
    let merged = match args.id_maps {
        Some(_) => merge.run(options),
        None => (merge.into_builder(options)).map(|builder| (builder, Vec::new())),
    };
    let (builder, id_maps) = merged.map_err(|error| explain(error, &args.inputs))?;

    let mut map_files = Vec::new();
    for (map, path) in id_maps.iter().zip(&map_paths) {
        map_files.extend(stage_id_map(map, path, &args.target)?);
    }
    drop(spinner);

    let columns = inputs.iter().map(|dict| dict.all_columns().len()).max();
    let may_overlap = inputs.len() > 1 && builder.len() < inputs.iter().map(Dictionary::len).sum();
    if let Some(note) = mixed_rows(args.combine, columns.unwrap_or(0)).filter(|_| may_overlap) {
        output::note(note);
    }
    let input_len = inputs.iter().map(|dict| dict.as_bytes().len() as u64).sum();
    output.finish(builder, input_len, map_files)?;
    Ok(Outcome::Success)
}

/// Fails if a map would replace an input, the output or another map, under whatever name.
fn id_map_paths(args: &Args) -> Result<Vec<PathBuf>> {
    let Some(folder) = &args.id_maps else {
        return Ok(Vec::new());
    };
    let file_at = |path: &Path| {
        let stdout = is_standard_stream(path).then_some(Path::new("/dev/stdout"));
        let mut file = resolve(stdout.unwrap_or(path)).ok()?.into_os_string();
        if cfg!(any(windows, target_os = "macos")) {
            file.make_ascii_lowercase();
        }
        // A device such as /dev/null can take any number of outputs.
        Some(PathBuf::from(file)).filter(|file| file.is_file() || !file.exists())
    };
    let inputs = args.inputs.iter().chain(&args.minus);
    let mut roles = HashMap::<_, _>::from_iter(inputs.map(|path| (file_at(path), "an input")));
    roles.insert(file_at(&args.output), "the output");

    let paths = Vec::from_iter((0..args.inputs.len()).map(|nth| folder.join(format!("{nth}.txt"))));
    let places = paths.iter().map(|path| (path, "an ID map"));
    for (path, role) in places.chain([(folder, "the folder of the ID maps")]) {
        if let file @ Some(_) = file_at(path)
            && let Some(other) = roles.insert(file, role)
        {
            bail!(
                "{} would be both {other} and {role}; name another folder with --id-maps",
                path.display()
            );
        }
    }
    Ok(paths)
}

/// Says where the output will not have an input's layout or indexes.
fn note_changes(inputs: &[Opened], paths: &[PathBuf], shape: &Shape) {
    let layout = shape.layout.unwrap_or_default();
    let mut layouts = paths.iter().zip(
        inputs
            .iter()
            .map(|it| with_terms!(it, |terms| terms.layout())),
    );
    if let Some((path, old)) = layouts.find(|&(_, old)| old != layout) {
        output::note(format_args!(
            "{} has the {old} layout, and the output gets {layout}; --layout {old} keeps it",
            path.display()
        ));
    }
    let mut noted = HashSet::new();
    for (path, input) in paths.iter().zip(inputs) {
        for flag in shape.dropped_indexes(input).filter(|&it| noted.insert(it)) {
            output::note(format_args!(
                "{} has an index that the output will not; {flag} keeps it",
                path.display()
            ));
        }
    }
}

/// Puts the library's errors in terms of files and flags.
fn explain(error: Error, inputs: &[PathBuf]) -> anyhow::Error {
    match error {
        Error::CombineNeeded { column, .. } => anyhow!(
            "the inputs have values in column {column:?}; say how they combine with --combine \
             sum, max, first or best (counts add up, but offsets would be corrupted)"
        ),
        Error::ColumnsDiffer { input, .. } => {
            anyhow::Error::new(error).context(inputs[input].display().to_string())
        }
        error => error.into(),
    }
}

fn stage_id_map(map: &IdMap, path: &Path, target: &Target) -> Result<Option<Staged>> {
    let is_id_map = |start: &[u8]| {
        start
            .iter()
            .all(|&byte| byte.is_ascii_digit() || byte == b'\n')
    };
    target.check_replaceable(path, "an ID map", is_id_map)?;
    let mut file = Destination::create(path)?;
    write_id_map(map, &mut file).with_context(|| cannot_write(path))?;
    file.close()
}

fn write_id_map(map: &IdMap, file: &mut Destination) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, file);
    for id in map.iter() {
        if let Some(id) = id {
            out.write_all(itoa::Buffer::new().format(id).as_bytes())?;
        }
        out.write_all(b"\n")?;
    }
    out.flush()
}
