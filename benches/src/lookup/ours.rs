//! dictc as a contender.

use std::path::Path;

use anyhow::{Context, Result, bail};
use dictc::{Builder, Coding, Dictionary, Layout, OpenOptions, Options};

use super::contender::{Contender, Load};
use crate::harness::Terms;

/// Parses `LAYOUT[:CODING][:K][:hash]`, or returns `None` if `name` starts with no layout.
pub fn options(name: &str) -> Result<Option<Options>> {
    let mut parts = name.split(':');
    let mut options = match parts.next() {
        Some("front") => Options::new(Layout::Front),
        Some("louds") => Options::new(Layout::Louds),
        _ => return Ok(None),
    };
    for part in parts {
        options = match (part, part.parse()) {
            ("plain", _) => options.coding(Coding::Plain),
            ("huffman", _) => options.coding(Coding::Huffman),
            ("multi", _) => options.coding(Coding::Multi),
            ("hash", _) => options.hash_index(true),
            (_, Ok(block_size)) => options.block_size(block_size),
            _ => bail!("{name}: `{part}` is not a coding, a block size or `hash`"),
        };
    }
    Ok(Some(options))
}

pub fn build(options: &Options, terms: &Terms) -> Result<Vec<u8>> {
    let mut builder = Builder::with_options(options.clone())?;
    for term in &terms.bytes {
        builder.insert(term)?;
    }
    Ok(builder.finish()?)
}

impl Contender for Dictionary {
    const BATCHES: bool = true;

    fn open(path: &Path, load: Load) -> Result<Self> {
        match load {
            Load::Memory => Dictionary::from_bytes(std::fs::read(path)?),
            Load::Mapped => OpenOptions::new().checksum(false).open(path),
            Load::MappedChecked => Dictionary::open(path),
        }
        .context("dictc cannot open what it built")
    }

    fn ids(&self, terms: &Terms, mut answer: impl FnMut(Option<u64>)) {
        terms.bytes.iter().for_each(|term| answer(self.id(term)));
    }

    fn terms(&self, ids: &[u64], mut answer: impl FnMut(&[u8])) {
        let mut term = Vec::new();
        for &id in ids {
            if self.term_into(id, &mut term) {
                answer(&term);
            }
        }
    }

    fn scan(&self, mut answer: impl FnMut(&[u8])) {
        let mut terms = self.stream(..);
        while let Some((_, term)) = terms.next() {
            answer(term);
        }
    }

    fn batch_ids(&self, terms: &Terms, answer: impl FnMut(Option<u64>)) {
        self.ids(&terms.bytes).into_iter().for_each(answer);
    }

    fn batch_terms(&self, ids: &[u64], answer: impl FnMut(&[u8])) {
        self.terms(ids).iter().flatten().for_each(answer);
    }
}
