//! An fst `Map` from each term to its rank.

use std::path::Path;

use anyhow::Result;
use fst::{Map, MapBuilder, Streamer};
use memmap2::Mmap;

use crate::harness::Terms;
use crate::lookup::contender::{Contender, Load, load_bytes};

pub type Fst = Map<Mmap>;

pub fn build(terms: &Terms) -> Result<Vec<u8>> {
    let mut builder = MapBuilder::memory();
    builder.extend_iter(terms.bytes.iter().zip(0..))?;
    Ok(builder.into_inner()?)
}

impl Contender for Fst {
    fn open(path: &Path, load: Load) -> Result<Self> {
        let map = Map::new(load_bytes(path, load)?)?;
        if load == Load::MappedChecked {
            map.as_fst().verify()?;
        }
        Ok(map)
    }

    fn ids(&self, terms: &Terms, mut answer: impl FnMut(Option<u64>)) {
        terms.bytes.iter().for_each(|term| answer(self.get(term)));
    }

    fn terms(&self, ids: &[u64], mut answer: impl FnMut(&[u8])) {
        let mut term = Vec::new();
        for &id in ids {
            term.clear();
            if self.as_fst().get_key_into(id, &mut term) {
                answer(&term);
            }
        }
    }

    fn scan(&self, mut answer: impl FnMut(&[u8])) {
        let mut keys = self.keys();
        while let Some(term) = keys.next() {
            answer(term);
        }
    }
}
