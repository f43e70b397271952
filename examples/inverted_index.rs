//! A whole search engine: a dictionary and its postings in one mapped file.
//!
//!     cargo run --release --example inverted_index -- FILE WORD WORD
//!
//! prints the lines of FILE that have both words. The index is laid out as
//! `postings | dictionary | offset of the dictionary`.
//!
//! Besides dictc, a copy needs two crates: `cargo add memmap2 tempfile`.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use dictc::{Builder, Dictionary, OpenOptions, Options};
use memmap2::Mmap;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn write_index(text: &str, path: &Path) -> Result<()> {
    let mut postings = BTreeMap::<String, Vec<u32>>::new();
    for (number, line) in (0..).zip(text.lines()) {
        let words = line.split(|c: char| !c.is_alphanumeric());
        for word in words.filter(|word| (1..100).contains(&word.len())) {
            let lines = postings.entry(word.to_lowercase()).or_default();
            lines.push(number);
        }
    }

    // Each word's postings start where the last word's end, so one column finds them all.
    let mut builder = Builder::with_options(Options::default().column("end"))?;
    let mut out = BufWriter::new(File::create(path)?);
    let mut end = 0;
    for (word, mut lines) in postings {
        lines.dedup();
        for line in &lines {
            out.write_all(&line.to_le_bytes())?;
        }
        end += 4 * lines.len() as u64;
        builder.insert_with_values(word, &[end])?;
    }
    builder.write_to(&mut out)?;
    out.write_all(&end.to_le_bytes())?;
    Ok(out.flush()?)
}

struct Index {
    file: Mmap,
    words: Dictionary,
}

impl Index {
    fn open(path: &Path) -> Result<Index> {
        // SAFETY: an index is never changed once it is written.
        let file = unsafe { Mmap::map(&File::open(path)?)? };
        let (body, footer) = file.split_last_chunk().ok_or("not an index")?;
        let range = u64::from_le_bytes(*footer)..body.len() as u64;
        let words = OpenOptions::new().range(range).open(path)?;
        Ok(Index { file, words })
    }

    /// The numbers of the lines that have `word`, ascending.
    fn lines(&self, word: &str) -> Result<Vec<u32>> {
        let Some(id) = self.words.id(word.to_lowercase()) else {
            return Ok(Vec::new());
        };
        let range = self.words.column("end")?.range(id).unwrap_or_default();
        let bytes = self.file.get(range.start as usize..range.end as usize);
        let (numbers, _) = bytes.ok_or("the index is damaged")?.as_chunks();
        Ok(numbers.iter().copied().map(u32::from_le_bytes).collect())
    }
}

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [file, first, second] = args.as_slice() else {
        return Err("usage: inverted_index FILE WORD WORD".into());
    };
    let bytes = std::fs::read(file).map_err(|error| format!("{file}: {error}"))?;
    let text = String::from_utf8_lossy(&bytes);
    let path = tempfile::NamedTempFile::new()?.into_temp_path();
    write_index(&text, &path)?;

    let index = Index::open(&path)?;
    let (first, second) = (index.lines(first)?, index.lines(second)?);
    let lines: Vec<&str> = text.lines().collect();
    for &number in first.iter().filter(|it| second.binary_search(it).is_ok()) {
        let line = lines[number as usize];
        writeln!(std::io::stdout(), "{}:{line}", number + 1)?;
    }
    Ok(())
}
