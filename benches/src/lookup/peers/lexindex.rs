//! lexindex's `DictIndex`, which takes UTF-8 only.

use std::path::Path;

use anyhow::{Context, Result};
use lexindex::DictIndex;

use crate::harness::Terms;
use crate::lookup::contender::{Contender, Load};

/// `ROUTED` adds lexindex's optional search table, which it unpacks on the heap at opening.
pub struct Lexindex<const ROUTED: bool>(DictIndex);

pub fn build(terms: &Terms) -> Result<Vec<u8>> {
    let text = terms.text.as_ref().context("the list is not UTF-8")?;
    Ok(DictIndex::build_sorted(text)?.to_bytes())
}

fn text(terms: &Terms) -> &[&str] {
    terms.text.as_ref().expect("a UTF-8 list has UTF-8 queries")
}

impl<const ROUTED: bool> Contender for Lexindex<ROUTED> {
    const BATCHES: bool = true;

    fn open(path: &Path, load: Load) -> Result<Self> {
        let index = match load {
            Load::Memory => DictIndex::from_bytes(&std::fs::read(path)?)?,
            // SAFETY: the benchmark never changes a file once it has written it.
            Load::Mapped => unsafe { DictIndex::load_mmap(path)? },
            // SAFETY: as above.
            Load::MappedChecked => unsafe { DictIndex::load_mmap_verified(path)? },
        };
        if ROUTED {
            index.route_microblocks();
        }
        Ok(Lexindex(index))
    }

    fn ids(&self, terms: &Terms, mut answer: impl FnMut(Option<u64>)) {
        text(terms).iter().for_each(|term| answer(self.0.id(term)));
    }

    fn terms(&self, ids: &[u64], mut answer: impl FnMut(&[u8])) {
        let mut term = String::new();
        for &id in ids {
            if self.0.key_into(id, &mut term) {
                answer(term.as_bytes());
            }
        }
    }

    fn scan(&self, mut answer: impl FnMut(&[u8])) {
        self.0.iter().for_each(|(term, _)| answer(term.as_bytes()));
    }

    fn batch_ids(&self, terms: &Terms, answer: impl FnMut(Option<u64>)) {
        self.0.ids_of(text(terms)).into_iter().for_each(answer);
    }

    fn batch_terms(&self, ids: &[u64], mut answer: impl FnMut(&[u8])) {
        for term in self.0.keys_of(ids).into_iter().flatten() {
            answer(term.as_bytes());
        }
    }
}
