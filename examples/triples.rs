//! A store of triples that interns its terms as it goes.
//!
//!     cargo run --example triples -- FOLDER SUBJECT PREDICATE OBJECT
//!
//! stores a triple, or with `?` for some of the three, prints those that match. Each triple is
//! three IDs in a file that only grows, and the lexicon keeps them true.

use std::error::Error;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use dictc::Lexicon;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const TRIPLE_LEN: usize = 24;

fn store(folder: &Path, terms: &[String]) -> Result<()> {
    let mut lexicon = Lexicon::open_writer(folder)?;
    let ids = lexicon.add(terms)?;
    // An ID is safe to store only once it is committed.
    lexicon.commit()?;

    let mut file = File::options()
        .create(true)
        .append(true)
        .open(folder.join("triples"))?;
    // A crash may have left a part of a triple.
    let len = file.metadata()?.len();
    file.set_len(len - len % TRIPLE_LEN as u64)?;
    file.write_all(&Vec::from_iter(ids.into_iter().flat_map(u64::to_le_bytes)))?;
    Ok(file.sync_all()?)
}

fn find(folder: &Path, pattern: &[String]) -> Result<()> {
    // Opened after the triples are read, the lexicon has all their terms.
    let triples = fs::read(folder.join("triples"))?;
    let lexicon = Lexicon::open(folder)?;
    let wanted = lexicon.ids(pattern);
    for triple in triples.chunks_exact(TRIPLE_LEN) {
        let ids = Vec::from_iter(
            triple
                .as_chunks()
                .0
                .iter()
                .map(|&id| u64::from_le_bytes(id)),
        );
        if (0..3).all(|at| pattern[at] == "?" || wanted[at] == Some(ids[at])) {
            let terms = lexicon.terms(&ids);
            let terms = Vec::from_iter(terms.iter().flatten().map(String::from_utf8_lossy));
            println!("{}", terms.join(" "));
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    match Vec::from_iter(std::env::args().skip(1)).split_first() {
        Some((folder, terms @ [_, _, _])) if terms.contains(&"?".into()) => {
            find(folder.as_ref(), terms)
        }
        Some((folder, terms @ [_, _, _])) => store(folder.as_ref(), terms),
        _ => Err("usage: triples FOLDER SUBJECT PREDICATE OBJECT".into()),
    }
}
