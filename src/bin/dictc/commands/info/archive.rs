//! `dictc info` on an archive: its blocks.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use anyhow::Result;
use dictc::archive::{Archive, is_archive};
use dictc::{CodeTable, Coding};
use serde_json::json;

use crate::archives;
use crate::destination::is_standard_stream;
use crate::output::Stdout;

/// Whether to take `path` for an archive. Only a regular file is peeked at: a pipe would lose bytes.
pub fn is_at(path: &Path) -> bool {
    let mut magic = [0; 8];
    let mut peek = || File::open(path)?.read_exact(&mut magic);
    is_standard_stream(path) || path.is_file() && peek().is_ok() && is_archive(&magic)
}

struct Row {
    coding: Coding,
    unpacked: u64,
    packed: u64,
}

/// Prints the blocks, and returns the first Huffman table, if there is one.
pub fn describe(path: &Path, json: bool, out: &mut Stdout) -> Result<Option<CodeTable>> {
    let (rows, table) = archives::explain(read(archives::open(path)?), path)?;
    let unpacked: u64 = rows.iter().map(|row| row.unpacked).sum();
    let packed: u64 = rows.iter().map(|row| row.packed).sum();
    if json {
        let blocks = rows.iter().map(|row| {
            let coding = row.coding.to_string();
            json!({ "coding": coding, "unpacked": row.unpacked, "packed": row.packed })
        });
        let blocks: Vec<_> = blocks.collect();
        let archive = json!({ "blocks": blocks, "unpacked": unpacked, "packed": packed });
        writeln!(out, "{archive}")?;
        return Ok(table);
    }

    writeln!(out, "block   coding       unpacked        packed   share")?;
    let mut print = |name: &str, coding: &str, unpacked: u64, packed: u64| {
        let share = 100.0 * packed as f64 / unpacked.max(1) as f64;
        writeln!(
            out,
            "{name:7} {coding:7} {unpacked:>13} {packed:>13} {share:>6.1}%"
        )
    };
    for (number, row) in (1u64..).zip(rows) {
        print(
            &number.to_string(),
            &row.coding.to_string(),
            row.unpacked,
            row.packed,
        )?;
    }
    print("total", "", unpacked, packed)?;
    Ok(table)
}

fn read(archive: Archive) -> dictc::Result<(Vec<Row>, Option<CodeTable>)> {
    let (mut rows, mut table) = (Vec::new(), None);
    for block in archive.blocks()? {
        let block = block?;
        if table.is_none() {
            table = block.codes()?;
        }
        rows.push(Row {
            coding: block.coding(),
            unpacked: block.unpacked_size(),
            packed: block.packed_size(),
        });
    }
    Ok((rows, table))
}
