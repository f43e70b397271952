//! `dictc info`: what a file holds, and where its bytes go.

#[cfg(feature = "archive")]
mod archive;
mod lexicon;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use dictc::{CodeTable, Dictionary, ValueType};
use serde_json::json;

use super::Outcome;
use crate::escape::Escaped;
use crate::opened::Opened;
use crate::output::{self, Stdout};
use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  dictc info
  dictc info words.dictc --codes | less";

/// Describe a dictionary and the size of each section, or an archive and its blocks
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to describe, as with -d
    #[arg(conflicts_with = "dictionary")]
    file: Option<PathBuf>,

    /// Also print the Huffman tables: symbol, length, bits
    #[arg(long)]
    codes: bool,

    /// Print JSON Lines: the description, then one line for each code
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    source: Source,
}

pub fn run(args: Args) -> Result<Outcome> {
    let path = args.file.map_or_else(|| args.source.path(), Ok)?;
    let mut out = Stdout::new();
    #[cfg(feature = "archive")]
    if archive::is_at(&path) {
        let table = archive::describe(&path, args.json, &mut out)?;
        if args.codes {
            print_codes(table.as_slice(), args.json, &mut out)?;
        }
        out.flush()?;
        return Ok(Outcome::Success);
    }
    let dict = match args.source.open_path(&path)? {
        Opened::File(dict) => dict,
        Opened::Folder(lexicon) => {
            ensure!(
                !args.codes,
                "each segment of a lexicon has its own codes; name one of its *.terms files"
            );
            lexicon::describe(&lexicon, args.json, &mut out)?;
            out.flush()?;
            return Ok(Outcome::Success);
        }
    };
    if args.json {
        writeln!(out, "{}", describe_as_json(&dict))?;
    } else {
        describe(&dict, &mut out)?;
    }
    if args.codes {
        print_codes(&dict.codes(), args.json, &mut out)?;
    }
    out.flush()?;
    Ok(Outcome::Success)
}

fn describe(dict: &Dictionary, out: &mut Stdout) -> io::Result<()> {
    writeln!(out, "layout      {}", dict.layout())?;
    writeln!(out, "coding      {}", dict.coding())?;
    if let Some(terms) = dict.block_size() {
        writeln!(out, "block size  {terms}")?;
    }
    if dict.has_hash_index() {
        writeln!(out, "hash index  yes")?;
    }
    if dict.has_infix_index() {
        writeln!(out, "infix index yes")?;
    }
    if dict.has_typo_index() {
        writeln!(out, "typo index  yes")?;
    }
    writeln!(out, "terms       {}", dict.len())?;
    if let Some(nodes) = dict.node_count() {
        writeln!(out, "nodes       {nodes}")?;
    }
    for column in dict.all_columns() {
        let name = Escaped(column.name().as_bytes());
        match column.value_type() {
            ValueType::Uint => writeln!(out, "column      {name}")?,
            other => writeln!(out, "column      {name} ({other})")?,
        }
    }
    writeln!(out, "format      {}", dict.format_version())?;

    let mut rows = sections(dict);
    rows.push(("total".to_owned(), dict.as_bytes().len() as u64));
    let width = rows
        .iter()
        .map(|(name, _)| name.chars().count())
        .max()
        .unwrap_or(0)
        .min(40);
    writeln!(
        out,
        "\n{:width$}  {:>12}  {:>13}",
        "section", "bytes", "bits per term"
    )?;
    for (name, bytes) in rows {
        let bits = match dict.len() {
            0 => "-".to_owned(),
            terms => format!("{:.2}", 8.0 * bytes as f64 / terms as f64),
        };
        let name = Escaped(name.as_bytes()).to_string();
        writeln!(out, "{name:width$}  {bytes:>12}  {bits:>13}")?;
    }
    Ok(())
}

fn describe_as_json(dict: &Dictionary) -> serde_json::Value {
    let sections = sections(dict).into_iter();
    let sections = sections.map(|(name, bytes)| json!({ "name": name, "bytes": bytes }));
    json!({
        "format_version": dict.format_version(),
        "layout": dict.layout().to_string(),
        "coding": dict.coding().to_string(),
        "block_size": dict.block_size(),
        "hash_index": dict.has_hash_index(),
        "infix_index": dict.has_infix_index(),
        "typo_index": dict.has_typo_index(),
        "terms": dict.len(),
        "nodes": dict.node_count(),
        "columns": dict.all_columns().map(|column| column.name()).collect::<Vec<_>>(),
        "column_types": dict.all_columns().map(|column| column.value_type().to_string()).collect::<Vec<_>>(),
        "bytes": dict.as_bytes().len(),
        "sections": sections.collect::<Vec<_>>(),
    })
}

/// Names and sizes that add up to the whole file.
fn sections(dict: &Dictionary) -> Vec<(String, u64)> {
    let mut rows: Vec<_> = dict
        .sections()
        .map(|section| (section.name().to_owned(), section.size()))
        .collect();
    let frame = rows
        .iter()
        .fold(dict.as_bytes().len() as u64, |rest, (_, size)| {
            rest.saturating_sub(*size)
        });
    rows.push(("header and checksum".to_owned(), frame));
    rows
}

fn print_codes(tables: &[CodeTable], json: bool, out: &mut Stdout) -> io::Result<()> {
    if tables.is_empty() {
        output::note("this file has no Huffman codes");
    }
    for table in tables {
        if !json {
            writeln!(out, "\n{}\nsymbol\tlength\tbits", table.name())?;
        }
        for code in table.codes() {
            let (table, symbol, bits) = (table.name(), code.symbol(), code.bits());
            if json {
                let length = bits.len();
                writeln!(
                    out,
                    "{}",
                    json!({ "table": table, "symbol": symbol, "length": length, "bits": bits })
                )?;
            } else {
                writeln!(out, "{symbol}\t{}\t{bits}", bits.len())?;
            }
        }
    }
    Ok(())
}
