//! tantivy's sstable with no values, its blocks compressed with zstd.

use std::path::Path;

use anyhow::Result;
use tantivy_common::OwnedBytes;
use tantivy_sstable::{Dictionary, VoidSSTable};

use crate::harness::Terms;
use crate::lookup::contender::{Contender, Load, load_bytes};

pub type Sstable = Dictionary<VoidSSTable>;

pub fn build(terms: &Terms) -> Result<Vec<u8>> {
    let mut writer = Sstable::builder(Vec::new())?;
    for term in &terms.bytes {
        writer.insert(term, &())?;
    }
    Ok(writer.finish()?)
}

impl Contender for Sstable {
    const CHECKS: bool = false;
    /// Every lookup decompresses a block.
    const THINNING: usize = 25;

    fn open(path: &Path, load: Load) -> Result<Self> {
        let bytes = OwnedBytes::new(load_bytes(path, load)?);
        Ok(Sstable::from_bytes(bytes)?)
    }

    fn ids(&self, terms: &Terms, mut answer: impl FnMut(Option<u64>)) {
        for term in &terms.bytes {
            answer(self.term_ord(term).expect("the table is whole"));
        }
    }

    fn terms(&self, ids: &[u64], mut answer: impl FnMut(&[u8])) {
        let mut term = Vec::new();
        for &id in ids {
            if self.ord_to_term(id, &mut term).expect("the table is whole") {
                answer(&term);
            }
        }
    }

    fn scan(&self, mut answer: impl FnMut(&[u8])) {
        let mut stream = self.stream().expect("the table is whole");
        while stream.advance() {
            answer(stream.key());
        }
    }
}
