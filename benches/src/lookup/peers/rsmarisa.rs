//! The Rust port of marisa-trie, whose IDs are in an order of its own.

use std::path::Path;

use anyhow::{Context, Result};
use rsmarisa::grimoire::io::Writer;
use rsmarisa::{Agent, Keyset, Trie};

use crate::harness::Terms;
use crate::lookup::contender::{Contender, Load};

pub type Marisa = Trie;

pub fn build(terms: &Terms) -> Result<Vec<u8>> {
    let mut keyset = Keyset::new();
    for term in &terms.bytes {
        keyset.push_back_bytes(term, 1.0)?;
    }
    let mut trie = Trie::new();
    trie.build(&mut keyset, 0);
    let mut writer = Writer::from_vec(Vec::new());
    trie.write(&mut writer)?;
    Ok(writer.into_inner()?)
}

impl Contender for Marisa {
    const RANKED: bool = false;
    const CHECKS: bool = false;

    fn open(path: &Path, load: Load) -> Result<Self> {
        let path = path.to_str().context("rsmarisa needs a UTF-8 path")?;
        let mut trie = Trie::new();
        match load {
            Load::Memory => trie.load(path)?,
            _ => trie.mmap(path)?,
        }
        Ok(trie)
    }

    fn ids(&self, terms: &Terms, mut answer: impl FnMut(Option<u64>)) {
        let mut agent = Agent::new();
        for term in &terms.bytes {
            agent.set_query_bytes(term);
            answer(self.lookup(&mut agent).then(|| agent.key().id() as u64));
        }
    }

    fn terms(&self, ids: &[u64], mut answer: impl FnMut(&[u8])) {
        let mut agent = Agent::new();
        for &id in ids {
            agent.set_query_id(id as usize);
            self.reverse_lookup(&mut agent);
            answer(agent.key().as_bytes());
        }
    }

    fn scan(&self, mut answer: impl FnMut(&[u8])) {
        let mut agent = Agent::new();
        agent.set_query_str("");
        while self.predictive_search(&mut agent) {
            answer(agent.key().as_bytes());
        }
    }
}
