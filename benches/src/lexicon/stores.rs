//! Two-way maps that give the new terms of a call the next IDs, in byte order.

use std::path::Path;

use anyhow::Result;
use dictc::Lexicon;
use heed::byteorder::BigEndian;
use heed::types::{Bytes, U64};
use heed::{CommitOrAbort, EnvOpenOptions, PutFlags};
use lasso::{Key, Rodeo, Spur};
use redb::{ReadableDatabase, ReadableTable, ReadableTableMetadata, TableDefinition};

pub type Open = fn(&Path) -> Result<Box<dyn Store>>;

pub const STORES: [(&str, Open); 4] = [
    ("dictc", |folder| {
        Ok(Box::new(Lexicon::open_writer(folder)?))
    }),
    ("LMDB", Lmdb::open),
    ("redb", |folder| {
        Ok(Box::new(redb::Database::create(folder.join("redb"))?))
    }),
    ("lasso", |_| Ok(Box::new(Rodeo::<Spur>::new()))),
];

/// A batch of reads shares one transaction.
pub trait Store {
    /// Adds and commits.
    fn add(&mut self, terms: &[&str]) -> Result<Vec<u64>>;

    /// The sum of the terms' IDs, asked for one at a time.
    fn sum_ids(&self, terms: &[&str]) -> Result<u64>;

    /// The sum of the terms' lengths, likewise.
    fn sum_lens(&self, ids: &[u64]) -> Result<usize>;
}

impl Store for Lexicon {
    fn add(&mut self, terms: &[&str]) -> Result<Vec<u64>> {
        let ids = Lexicon::add(self, terms)?;
        Ok(self.commit().map(|()| ids)?)
    }

    fn sum_ids(&self, terms: &[&str]) -> Result<u64> {
        Ok(terms.iter().filter_map(|term| self.id(term)).sum())
    }

    fn sum_lens(&self, ids: &[u64]) -> Result<usize> {
        let mut term = Vec::new();
        Ok(ids
            .iter()
            .filter_map(|&id| self.term_into(id, &mut term).then_some(term.len()))
            .sum())
    }
}

/// The ID of each of `terms`, and the new ones in order, whose IDs count from `next_id`.
fn assign<'a>(
    terms: &[&'a str],
    next_id: u64,
    get: impl Fn(&str) -> Result<Option<u64>>,
) -> Result<(Vec<u64>, Vec<&'a str>)> {
    let known = terms
        .iter()
        .map(|term| get(term))
        .collect::<Result<Vec<_>>>()?;
    let mut new = Vec::from_iter((0..terms.len()).filter(|&row| known[row].is_none()));
    new.sort_unstable_by_key(|&row| terms[row]);
    let (mut ids, mut distinct) = (
        Vec::from_iter(known.iter().map(|id| id.unwrap_or(0))),
        Vec::new(),
    );
    for rows in new.chunk_by(|&a, &b| terms[a] == terms[b]) {
        rows.iter()
            .for_each(|&row| ids[row] = next_id + distinct.len() as u64);
        distinct.push(terms[rows[0]]);
    }
    Ok((ids, distinct))
}

struct Lmdb {
    env: &'static heed::Env,
    ids: heed::Database<'static, Bytes, U64<BigEndian>>,
    terms: heed::Database<'static, U64<BigEndian>, Bytes>,
}

impl Lmdb {
    fn open(folder: &Path) -> Result<Box<dyn Store>> {
        // SAFETY: the folder is new, and nothing else opens it.
        let env = unsafe {
            EnvOpenOptions::new()
                .map_size(1 << 36)
                .max_dbs(2)
                .open(folder)?
        };
        let env = &*Box::leak(Box::new(env));
        let databases = env.create_databases_and_commit(env.write_txn()?, |opener, txn| {
            let ids = opener.create_database(txn, Some("ids"))?;
            let terms = opener.create_database(txn, Some("terms"))?;
            heed::Result::Ok(CommitOrAbort::<_, ()>::Commit((ids, terms)))
        });
        let (ids, terms) = databases?.unwrap_commit();
        Ok(Box::new(Self { env, ids, terms }))
    }
}

impl Store for Lmdb {
    fn add(&mut self, terms: &[&str]) -> Result<Vec<u64>> {
        let mut txn = self.env.write_txn()?;
        let next_id = self.terms.len(&txn)?;
        let (ids, new) = assign(terms, next_id, |term| {
            Ok(self.ids.get(&txn, term.as_bytes())?)
        })?;
        // Appending fills the pages, and is the quickest way in.
        let flags = if next_id == 0 {
            PutFlags::APPEND
        } else {
            PutFlags::empty()
        };
        for (id, term) in (next_id..).zip(new) {
            self.ids
                .put_with_flags(&mut txn, flags, term.as_bytes(), &id)?;
            self.terms
                .put_with_flags(&mut txn, PutFlags::APPEND, &id, term.as_bytes())?;
        }
        Ok(txn.commit().map(|()| ids)?)
    }

    fn sum_ids(&self, terms: &[&str]) -> Result<u64> {
        let txn = self.env.read_txn()?;
        terms
            .iter()
            .map(|term| Ok(self.ids.get(&txn, term.as_bytes())?.unwrap_or(0)))
            .sum()
    }

    fn sum_lens(&self, ids: &[u64]) -> Result<usize> {
        let txn = self.env.read_txn()?;
        ids.iter()
            .map(|id| Ok(self.terms.get(&txn, id)?.map_or(0, <[u8]>::len)))
            .sum()
    }
}

const IDS: TableDefinition<&[u8], u64> = TableDefinition::new("ids");
const TERMS: TableDefinition<u64, &[u8]> = TableDefinition::new("terms");

impl Store for redb::Database {
    fn add(&mut self, terms: &[&str]) -> Result<Vec<u64>> {
        let txn = self.begin_write()?;
        let (mut by_term, mut by_id) = (txn.open_table(IDS)?, txn.open_table(TERMS)?);
        let next_id = by_id.len()?;
        let get = |term: &str| Ok(by_term.get(term.as_bytes())?.map(|id| id.value()));
        let (ids, new) = assign(terms, next_id, get)?;
        for (id, term) in (next_id..).zip(new) {
            by_term.insert(term.as_bytes(), id)?;
            by_id.insert(id, term.as_bytes())?;
        }
        drop((by_term, by_id));
        Ok(txn.commit().map(|()| ids)?)
    }

    fn sum_ids(&self, terms: &[&str]) -> Result<u64> {
        let table = self.begin_read()?.open_table(IDS)?;
        terms
            .iter()
            .map(|term| Ok(table.get(term.as_bytes())?.map_or(0, |id| id.value())))
            .sum()
    }

    fn sum_lens(&self, ids: &[u64]) -> Result<usize> {
        let table = self.begin_read()?.open_table(TERMS)?;
        ids.iter()
            .map(|id| Ok(table.get(id)?.map_or(0, |term| term.value().len())))
            .sum()
    }
}

impl Store for Rodeo {
    fn add(&mut self, terms: &[&str]) -> Result<Vec<u64>> {
        let get = |term: &str| Ok(self.get(term).map(|key| key.into_usize() as u64));
        let (ids, new) = assign(terms, self.len() as u64, get)?;
        new.into_iter()
            .for_each(|term| _ = self.get_or_intern(term));
        Ok(ids)
    }

    fn sum_ids(&self, terms: &[&str]) -> Result<u64> {
        Ok(terms
            .iter()
            .filter_map(|term| self.get(term))
            .map(|key| key.into_usize() as u64)
            .sum())
    }

    fn sum_lens(&self, ids: &[u64]) -> Result<usize> {
        let keys = ids
            .iter()
            .filter_map(|&id| Spur::try_from_usize(id as usize));
        Ok(keys.map(|key| self.resolve(&key).len()).sum())
    }
}
