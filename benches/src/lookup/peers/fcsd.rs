//! fcsd's front-coded set.

use std::path::Path;

use anyhow::Result;
use fcsd::Set;
use memmap2::Mmap;

use crate::harness::Terms;
use crate::lookup::contender::{Contender, Load, load_bytes};

const BUCKET_SIZE: usize = 8;

pub type Fcsd = Set<Mmap>;

pub fn build(terms: &Terms) -> Result<Vec<u8>> {
    let set = Set::with_bucket_size(&terms.bytes, BUCKET_SIZE)?;
    Ok(set.as_bytes().to_vec())
}

impl Contender for Fcsd {
    fn open(path: &Path, load: Load) -> Result<Self> {
        let bytes = load_bytes(path, load)?;
        Ok(match load {
            Load::MappedChecked => Set::from_bytes(bytes)?,
            _ => Set::from_bytes_trusted(bytes)?,
        })
    }

    fn ids(&self, terms: &Terms, mut answer: impl FnMut(Option<u64>)) {
        let mut locator = self.locator();
        for term in &terms.bytes {
            answer(locator.run(term).map(|id| id as u64));
        }
    }

    fn terms(&self, ids: &[u64], mut answer: impl FnMut(&[u8])) {
        let mut decoder = self.decoder();
        ids.iter().for_each(|&id| answer(&decoder.run(id as usize)));
    }

    fn scan(&self, mut answer: impl FnMut(&[u8])) {
        self.iter().for_each(|(_, term)| answer(&term));
    }
}
